//! What users are told about two versions of an algorithm.

use std::path::Path;

use super::evidence::Evidence;
use crate::error::{Error, quote_path};
use crate::model::Cell;
use crate::store::Folder;

/// Stored work that this program does not give.
pub struct Change {
    /// A cell that shows the change.
    pub cell: Cell,
    /// Whether this program would give the work if it counted the time from the first move.
    pub is_of_clock: bool,
    /// The fault of a trial that now goes wrong. It names its cause, which may be only a lower limit on events.
    pub fault: Option<Error>,
}

impl Change {
    pub fn of(cell: &Cell) -> Self {
        Self { cell: cell.clone(), is_of_clock: false, fault: None }
    }

    /// Returns a message: `holder`, such as "DIR holds", then the work and how the change shows, and then the
    /// sentence `consequence`, which has no full stop.
    pub fn message(&self, holder: &str, consequence: &str) -> String {
        let cell = &self.cell;
        let sign = if self.is_of_clock {
            "its times count from the first move, as they did up to version 0.1.5, and now count from the start"
                .to_owned()
        } else if cell.can_be_simulated() {
            format!(
                "stored trials of {cell} now come out differently, so it was edited or takes randomness from \
                 elsewhere"
            )
        } else {
            "its VERSION or its PARAMETERS have changed".to_owned()
        };
        let name = cell.algorithm();
        let mut message =
            format!("{holder} work of another version of the algorithm `{name}`: {sign}. {consequence}");
        if self.is_of_clock {
            message += ". To go on with the earlier clock, add this line to the algorithm:\n  \
                const TIME_FROM_FIRST_MOVE: bool = true;";
        }
        message
    }
}

pub fn edited(folder: &Folder, change: &Change) -> String {
    change.message(
        &format!("{} holds", folder.root().display()),
        "The numbers below are the old version's, and a trace plays the new one",
    )
}

pub fn stray_kept_trials(evidence: &Evidence) -> String {
    let path = evidence.file().map_or(Path::new(""), |file| &file.path);
    format!(
        "{} has kept trials of another version of the algorithm `{}` than the results beside it. Remove the \
         kept trials, and `run` makes them again:\n  rm -r {}",
        path.display(),
        evidence.cell.algorithm(),
        quote_path(path.parent().unwrap_or(path))
    )
}

pub fn unconfirmed(folder: &Folder, algorithm: &str) -> String {
    format!(
        "{} has some trials of `{algorithm}` only in its summary and others only in state/, and it takes the \
         program that made them to tell whether one version made all. Use that program, or {}",
        folder.root().display(),
        remedies(folder)
    )
}

pub fn blend(folder: &Folder, algorithm: &str) -> Error {
    Error::Folder(format!(
        "the summary and the saved work in {} are from two versions of the algorithm `{algorithm}`, as after \
         a copy without state/. Nothing is changed: {}",
        folder.root().display(),
        remedies(folder)
    ))
}

/// Returns the two ways to mend a folder with two versions. Its kept trials may be of either, and a run keeps
/// them again.
fn remedies(folder: &Folder) -> String {
    let path = |name: &str| quote_path(folder.root().join(name));
    let kept =
        if folder.root().join("trials").exists() { format!(" {}", path("trials")) } else { String::new() };
    format!(
        "drop one of the two.\n  to keep the saved work:  rm -r {} {}{kept}\n  to keep the summary:     rm \
         -r {}{kept}",
        path("summary.parquet"),
        path("summary.csv"),
        path("state")
    )
}

pub fn mixed_versions(algorithm: &str, path: &Path) -> Error {
    Error::Folder(format!(
        "{} was made by another version of the algorithm `{algorithm}` than the rest of this work, and their \
         trials cannot be joined. Keep each version's work in a folder of its own",
        path.display()
    ))
}
