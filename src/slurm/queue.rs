//! What becomes of jobs that were taken: why they pend, and when they end.

use std::time::Duration;

use super::commands::{Job, ask};
use crate::error::{Error, Result, quote};

/// The pauses after which a job's reason is asked for. Slurm gives one only once its scheduler has seen the
/// job.
const PAUSES_FOR_A_REASON: [Duration; 3] =
    [Duration::from_millis(300), Duration::from_secs(1), Duration::from_secs(2)];
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// A reason why a job is pending, other than a full queue.
pub enum PendingReason {
    /// Nodes or a partition are out of service for now. That may not even be what the job waits for.
    Outage {
        reason: String,
    },
    /// Slurm gives this reason both for an outage and for a request that no nodes can meet.
    Unclear {
        reason: String,
        remedy: &'static str,
    },
    Lasting {
        reason: String,
        remedy: &'static str,
    },
}

impl PendingReason {
    fn of(reason: &str) -> Option<Self> {
        // Slurm lists all nodes of the partition that are down, even for a job that only waits for a
        // reservation.
        if ["PartitionDown", "PartitionInactive"].contains(&reason) || reason.contains("UnavailableNodes") {
            return Some(Self::Outage { reason: reason.to_owned() });
        }
        if reason == "PartitionNodeLimit" {
            return Some(Self::Unclear {
                reason: reason.to_owned(),
                remedy: "other --nodes, or another --partition",
            });
        }
        Some(Self::Lasting { reason: reason.to_owned(), remedy: remedy(reason)? })
    }
}

impl Job {
    fn cluster_flag(&self) -> Option<String> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}"))
    }

    /// A line for each task, or group of tasks, that has not ended.
    fn reasons(&self) -> Result<String> {
        let jobs = format!("--jobs={}", self.id);
        let cluster = self.cluster_flag();
        let arguments =
            ["--noheader", "--all", "--format=%T %r", &jobs].into_iter().chain(cluster.as_deref());
        Ok(ask("squeue", arguments)?
            .lines()
            .filter(|line| !line.starts_with("CLUSTER:"))
            .collect::<Vec<_>>()
            .join("\n"))
    }

    pub fn obstacle(&self) -> Option<PendingReason> {
        let mut reasons = self.reasons().ok()?;
        for pause in PAUSES_FOR_A_REASON {
            if ["PENDING None", "PENDING WaitingForScheduling"].contains(&reasons.trim()) {
                std::thread::sleep(pause);
                reasons = self.reasons().ok()?;
            }
        }
        let mut pending = reasons.lines().filter_map(|line| line.strip_prefix("PENDING "));
        pending.find_map(PendingReason::of)
    }

    pub fn wait(&self) -> Result<()> {
        let mut pause = Duration::from_millis(500);
        let mut failures = 0;
        loop {
            match self.reasons() {
                Ok(reasons) if reasons.trim().is_empty() => return Ok(()),
                Err(Error::Input(said)) if said.contains("Invalid job id") => return Ok(()),
                // A busy controller fails to answer now and then.
                Err(error) if failures == 5 => return Err(error),
                answer => failures = if answer.is_ok() { 0 } else { failures + 1 },
            }
            std::thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause.mul_f64(1.2));
        }
    }

    pub fn cancel(&self) -> Result<()> {
        ask("scancel", self.cluster_flag().as_deref().into_iter().chain([self.id.as_str()])).map(drop)
    }
}

/// Returns what to change for a reason that will not clear by itself. Limits on all jobs of a user or a group
/// clear as those end, so they have no remedy.
fn remedy(reason: &str) -> Option<&'static str> {
    let has = |parts: &[&str]| parts.iter().any(|part| reason.contains(part));
    let is_per_job = reason.contains("Max") && has(&["PerJob", "PerNode", "MemPerLimit"]);
    Some(match reason {
        "PartitionTimeLimit" => "a shorter --time, or another --partition",
        "PartitionConfig" | "BadConstraints" => {
            "less of --time, --nodes, --cpus-per-task, --mem or --constraint, or a --partition that allows as much"
        }
        "DependencyNeverSatisfied" => "another --dependency",
        "InvalidAccount" | "AccountNotAllowed" => "an --account that this partition allows",
        "InvalidQOS" | "QOSNotAllowed" => "a --qos that this partition allows",
        _ if is_per_job && has(&["Wall", "Minutes"]) => "a shorter --time, or another --qos",
        _ if is_per_job && has(&["Mem"]) => "less --mem, or another --qos",
        _ if is_per_job => "fewer --cpus-per-task or other resources, or another --qos",
        _ if reason.starts_with("QOSMin") => "the least resources that its QOS demands, or another --qos",
        _ => return None,
    })
}

/// The commands that watch, and that cancel, an array and its report.
pub fn controls(array: &Job, report: &Job) -> [String; 2] {
    let on = array.cluster.as_ref().map_or(String::new(), |cluster| format!(" -M {}", quote(cluster)));
    [format!("squeue{on} --jobs {},{}", array.id, report.id), format!("scancel{on} {}", array.id)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn limits_on_one_job_last_and_those_on_many_clear() {
        let lasting = ["QOSMaxWallDurationPerJobLimit", "AssocMaxCpuPerNode", "QOSMinGRES", "MaxMemPerLimit"];
        let passing =
            ["QOSMaxJobsPerUserLimit", "AssocGrpCpuLimit", "Resources", "Dependency", "JobHeldUser"];
        assert!(lasting.iter().all(|reason| super::remedy(reason).is_some()));
        assert!(super::remedy("PartitionConfig").unwrap().contains("--nodes"));
        assert!(passing.iter().all(|reason| super::remedy(reason).is_none()));
    }
}
