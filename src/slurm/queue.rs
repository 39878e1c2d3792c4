//! What becomes of jobs that were taken: why they pend, and when they end.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::commands::{Job, ask};
use crate::error::{Error, Result, quote};

/// The pauses after which a job's reason is asked for. Slurm gives one only once its scheduler has seen the
/// job.
const PAUSES_FOR_A_REASON: [Duration; 3] =
    [Duration::from_millis(300), Duration::from_secs(1), Duration::from_secs(2)];
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A controller that is restarted, or that fails over to its backup, is away for some minutes.
const LONGEST_SILENCE: Duration = Duration::from_mins(15);

/// Why a job is pending.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct PendingReason {
    /// The reason as Slurm gives it.
    pub reason: String,
    /// What to submit with instead, if the reason cannot clear.
    pub remedy: Option<&'static str>,
}

impl PendingReason {
    /// Reads a line of `squeue`, unless its task is not pending or has no reason yet.
    fn of(line: &str) -> Option<Self> {
        let (partitions, reason) = line.strip_prefix("PENDING ")?.split_once(' ')?;
        let remedy = match reason {
            "None" | "WaitingForScheduling" => return None,
            "DependencyNeverSatisfied" => Some("another --dependency"),
            // The reason may be that of just one partition, and the job may start in another.
            _ if partitions.contains(',') => None,
            _ => remedy(reason),
        };
        Some(Self { reason: reason.to_owned(), remedy })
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
            ["--noheader", "--all", "--format=%T %P %r", &jobs].into_iter().chain(cluster.as_deref());
        Ok(ask("squeue", arguments)?
            .lines()
            .filter(|line| !line.starts_with("CLUSTER:"))
            .collect::<Vec<_>>()
            .join("\n"))
    }

    /// Returns why a job that has just been submitted is pending.
    pub fn first_reasons(&self) -> BTreeSet<PendingReason> {
        let mut lines = self.reasons().unwrap_or_default();
        for pause in PAUSES_FOR_A_REASON {
            if lines.starts_with("PENDING") && pending(&lines).is_empty() {
                std::thread::sleep(pause);
                lines = self.reasons().unwrap_or_default();
            }
        }
        pending(&lines)
    }

    /// Waits until the job has ended, or returns false once it is clear that it never will. `on_reason` gets each
    /// reason that is not among the `known` ones, or that comes back. It fails if Slurm gives no answer for
    /// `LONGEST_SILENCE`.
    pub fn wait(
        &self,
        known: BTreeSet<PendingReason>,
        on_reason: impl FnMut(&PendingReason),
    ) -> Result<bool> {
        let began = Instant::now();
        poll(|| self.reasons(), || began.elapsed(), std::thread::sleep, known, on_reason)
    }

    pub fn cancel(&self) -> Result<()> {
        ask("scancel", self.cluster_flag().as_deref().into_iter().chain([self.id.as_str()])).map(drop)
    }
}

fn pending(lines: &str) -> BTreeSet<PendingReason> {
    lines.lines().filter_map(PendingReason::of).collect()
}

fn poll(
    mut reasons: impl FnMut() -> Result<String>,
    clock: impl Fn() -> Duration,
    mut sleep: impl FnMut(Duration),
    mut known: BTreeSet<PendingReason>,
    mut on_reason: impl FnMut(&PendingReason),
) -> Result<bool> {
    let mut pause = Duration::from_millis(500);
    let mut last_answer = clock();
    loop {
        match reasons() {
            Ok(lines) if lines.trim().is_empty() => return Ok(true),
            Err(Error::Input(said)) if said.contains("Invalid job id") => return Ok(true),
            Ok(lines) => {
                let current = pending(&lines);
                for reason in current.difference(&known) {
                    on_reason(reason);
                }
                if current.iter().any(|reason| reason.remedy.is_some()) {
                    return Ok(false);
                }
                known = current;
                last_answer = clock();
            }
            Err(error) if clock() - last_answer >= LONGEST_SILENCE => return Err(error),
            Err(_) => {}
        }
        sleep(pause);
        pause = LONGEST_PAUSE.min(pause.mul_f64(1.2));
    }
}

/// Returns what to change for a reason that cannot clear in the job's one partition. A limit on all jobs of a user
/// may clear as those end, and an invalid account once the controller has caught up with its database.
fn remedy(reason: &str) -> Option<&'static str> {
    let has = |parts: &[&str]| parts.iter().any(|part| reason.contains(part));
    let is_per_job = reason.contains("Max") && has(&["PerJob", "PerNode", "MemPerLimit"]);
    Some(match reason {
        "PartitionTimeLimit" => "a shorter --time, or another --partition",
        "PartitionConfig" | "BadConstraints" => {
            "less of --time, --nodes, --cpus-per-task, --mem or --constraint, or a --partition that allows as much"
        }
        // Slurm gives a sentence in the place of `AccountNotAllowed` and `QOSNotAllowed`.
        _ if has(&["permitted to use this partition", "AccountNotAllowed", "QOSNotAllowed"]) => {
            "an --account and a --qos that this partition allows"
        }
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

    /// Waits for a job that runs for three hours, while the controller is away for the first minutes of each. A
    /// question then takes a minute to fail.
    fn minutes_waited(minutes_away: u64) -> (u64, bool) {
        let now = Cell::new(Duration::ZERO);
        let minute = || now.get().as_secs() / 60;
        let sleep = |pause| now.set(now.get() + pause);
        let squeue = || match minute() {
            180.. => Ok(String::new()),
            minute if minute % 60 < minutes_away => {
                sleep(Duration::from_mins(1));
                Err(Error::Input("Unable to contact slurm controller".into()))
            }
            _ => Ok("RUNNING main None".into()),
        };
        let ending = poll(squeue, || now.get(), sleep, BTreeSet::new(), |_| {});
        (minute(), ending.is_ok())
    }

    #[test]
    fn waiting_outlasts_each_outage_of_under_a_quarter_of_an_hour() {
        assert_eq!(minutes_waited(13), (180, true));
        assert_eq!(minutes_waited(20), (15, false));
    }

    #[test]
    fn each_new_reason_is_told_and_only_one_that_cannot_clear_ends_the_waiting() {
        let refused = "Job's QOS not permitted to use this partition (long allows a not b)";
        let mut lines = [
            "long,short PartitionTimeLimit",
            "long InvalidAccount",
            "long InvalidAccount",
            "long QOSMaxCpuPerUserLimit",
            &format!("long {refused}"),
        ]
        .map(|rest| format!("PENDING {rest}"))
        .into_iter();
        let mut told = Vec::new();
        let on_reason = |it: &PendingReason| told.push(it.reason.clone());
        assert!(
            !poll(|| Ok(lines.next().unwrap()), Duration::default, drop, BTreeSet::new(), on_reason).unwrap()
        );
        assert_eq!(told, ["PartitionTimeLimit", "InvalidAccount", "QOSMaxCpuPerUserLimit", refused]);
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
