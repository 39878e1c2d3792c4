//! What becomes of jobs that were taken: why they pend, and when they end.

use std::time::Duration;

use super::commands::{Job, ask};
use crate::error::{Error, Result, quote};

/// The pauses after which a job's reason is asked for. Slurm gives one only once its scheduler has seen the
/// job.
const PAUSES_FOR_A_REASON: [Duration; 3] =
    [Duration::from_millis(300), Duration::from_secs(1), Duration::from_secs(2)];
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A controller that is restarted, or that fails over to its backup, is away for some minutes.
const LONGEST_SILENCE: Duration = Duration::from_mins(15);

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
        obstacles(&reasons).next()
    }

    /// Waits until the job has ended, or returns the lasting reason why it never will. Fails if Slurm gives no
    /// answer for `LONGEST_SILENCE`.
    pub fn wait(&self) -> Result<Option<PendingReason>> {
        poll(|| self.reasons(), std::thread::sleep)
    }

    pub fn cancel(&self) -> Result<()> {
        ask("scancel", self.cluster_flag().as_deref().into_iter().chain([self.id.as_str()])).map(drop)
    }
}

fn obstacles(reasons: &str) -> impl Iterator<Item = PendingReason> {
    reasons.lines().filter_map(|line| PendingReason::of(line.strip_prefix("PENDING ")?))
}

fn poll(
    mut reasons: impl FnMut() -> Result<String>,
    mut sleep: impl FnMut(Duration),
) -> Result<Option<PendingReason>> {
    let mut pause = Duration::from_millis(500);
    let mut silence = Duration::ZERO;
    loop {
        match reasons() {
            Ok(reasons) if reasons.trim().is_empty() => return Ok(None),
            Err(Error::Input(said)) if said.contains("Invalid job id") => return Ok(None),
            Ok(reasons) => {
                let lasting = obstacles(&reasons).find(|it| matches!(it, PendingReason::Lasting { .. }));
                if lasting.is_some() {
                    return Ok(lasting);
                }
                silence = Duration::ZERO;
            }
            Err(error) if silence >= LONGEST_SILENCE => return Err(error),
            Err(_) => silence += pause,
        }
        sleep(pause);
        pause = LONGEST_PAUSE.min(pause.mul_f64(1.2));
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
    use std::cell::Cell;

    use super::*;

    /// Waits for a job that runs for three hours, while the controller is away for the first minutes of each.
    fn minutes_waited(minutes_away: u64) -> (u64, bool) {
        let now = Cell::new(Duration::ZERO);
        let minute = || now.get().as_secs() / 60;
        let squeue = || match minute() {
            180.. => Ok(String::new()),
            minute if minute % 60 < minutes_away => {
                Err(Error::Input("Unable to contact slurm controller".into()))
            }
            _ => Ok("RUNNING None".into()),
        };
        let ending = poll(squeue, |pause| now.set(now.get() + pause));
        (minute(), ending.is_ok())
    }

    #[test]
    fn waiting_outlasts_each_outage_of_under_a_quarter_of_an_hour() {
        assert_eq!(minutes_waited(14), (180, true));
        assert_eq!(minutes_waited(20), (15, false));
    }

    #[test]
    fn limits_on_one_job_last_and_those_on_many_clear() {
        let lasting = ["QOSMaxWallDurationPerJobLimit", "AssocMaxCpuPerNode", "QOSMinGRES", "MaxMemPerLimit"];
        let passing =
            ["QOSMaxJobsPerUserLimit", "AssocGrpCpuLimit", "Resources", "Dependency", "JobHeldUser"];
        assert!(lasting.iter().all(|reason| remedy(reason).is_some()));
        assert!(remedy("PartitionConfig").unwrap().contains("--nodes"));
        assert!(passing.iter().all(|reason| remedy(reason).is_none()));
    }
}
