//! Hands a run to Slurm so that a refusal changes nothing, and finds out what its jobs have left.

use std::path::{Path, PathBuf};

use super::{Observer, Run, Status, Stored};
use crate::error::{Result, quote_path};
use crate::slurm::{self, Job, Submission};
use crate::store::{EqualBuilds, Folder, Verify};

pub struct Jobs {
    pub array: Job,
    pub report: Job,
}

/// What a folder holds once its jobs have ended.
pub enum JobsEnding {
    WorkLeft,
    NoReport,
    Reported { page: PathBuf },
}

/// Submits a run's jobs. The folder gets its new plan only once Slurm has taken them, but it must have the
/// `equal_builds` before a task can start.
pub fn submit(
    run: &Run,
    equal_builds: &[EqualBuilds],
    submission: &Submission,
    observer: &dyn Observer,
) -> Result<Jobs> {
    slurm::check_presence()?;
    // If `undo` is dropped, it takes back all that was written.
    let undo = submission.freeze(equal_builds)?;
    let array = submission.submit_array()?;
    let id = &array.id;
    let report = match submission.submit_report(&array) {
        Ok(report) => Ok(report),
        Err(refusal) => {
            if array.cancel().is_ok() {
                observer.note(&format!("job array {id} is cancelled, since its reporting job was refused"));
                return Err(refusal);
            }
            let command = format!("rendezvous report {}", quote_path(&run.out));
            observer
                .note(&format!("job array {id} runs without a reporting job: afterwards, run `{command}`"));
            Err(refusal)
        }
    };
    undo.keep();
    let run = Run { unchanged: Vec::new(), ..run.clone() };
    run.prepare_for_shards(submission.shards, observer)?;
    Ok(Jobs { array, report: report? })
}

impl JobsEnding {
    pub fn of(dir: &Path) -> Result<Self> {
        let folder = Folder::new(dir, &|_| {}).read_only();
        let stored = Stored::read(&folder, Verify::Footer)?;
        let experiment = stored.experiment(&folder)?;
        let summary = stored.summary(&experiment);
        if Status::of(&stored, &experiment, &summary).lacks_work(&summary) {
            return Ok(Self::WorkLeft);
        }
        if folder.has_summary_csv_of(&summary)? && folder.has_report_of(&experiment.text)? {
            Ok(Self::Reported { page: folder.report_path() })
        } else {
            Ok(Self::NoReport)
        }
    }
}
