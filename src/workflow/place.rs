//! The progress of a command that computes one row after another.

use std::sync::{Mutex, PoisonError};

use super::{Observer, Progress};

/// The index of the row that is being computed, and the number of all rows.
#[derive(Clone, Copy)]
pub struct Place {
    pub index: usize,
    pub count: usize,
}

impl Place {
    /// Returns a function that takes each share of this row's work as it is done, and reports the progress
    /// over all rows.
    pub(super) fn reporter(self, stage: &'static str, observer: &dyn Observer) -> impl Fn(f64) + Sync {
        let done = Mutex::new(self.index as f64);
        move |share: f64| {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            // Rounding must not carry the sum past the start of the next row.
            *done = (*done + share).min((self.index + 1) as f64);
            observer.progress(Progress { stage, share: *done / self.count as f64, trials: 0 });
        }
    }
}
