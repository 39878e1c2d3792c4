//! What each command does to a results folder, without any printing.

pub mod answers;
mod builds;
mod checkpoint;
mod contradictions;
mod dropped_cells;
mod exact_verdicts;
mod kept_repair;
mod merge;
mod place;
pub mod plot;
mod preconditions;
mod publish;
mod read_summary;
mod run;
mod session;
mod status;
mod stored;
pub mod submit;
pub mod suprema;
mod tables;
mod unchanged;
pub mod worst;

pub use builds::Remedies;
pub use exact_verdicts::{MOST_EXACT_ROBOTS, decide_exactly};
pub use merge::{Merged, merge};
pub use place::Place;
pub use publish::{Results, report};
pub use read_summary::current_summary;
pub use run::{Ending, Preview, Run};
pub use status::{FolderStatus, Status};
use stored::Stored;
pub use tables::{AnswerCounts, StoredTable, keep_searches_for, read_rows, report_answers};
pub use unchanged::Unchanged;

use crate::model::{Cell, rounding_warnings};

/// How far one stage of a command has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub stage: &'static str,
    /// The share that is done, from 0 to 1, with each cell weighted by its cost.
    pub share: f64,
    pub trials: u64,
}

/// Whoever waits for a command. It receives notes and progress, and may interrupt the command.
pub trait Observer: Sync {
    fn note(&self, _message: &str) {}

    fn note_rounding(&self, cells: &[&Cell]) {
        for warning in &rounding_warnings(cells.iter().copied()) {
            self.note(warning);
        }
    }

    fn progress(&self, _progress: Progress) {}

    /// The stage that is under way has found this. The next progress may show it.
    fn best_so_far(&self, _description: &str) {}

    fn is_interrupted(&self) -> bool {
        false
    }

    /// Called when a thread does not stop, and all finished work is saved. It may end the process.
    fn abandon_if_asked(&self, _why: &str) {}
}

/// The observer that ignores everything.
impl Observer for () {}
