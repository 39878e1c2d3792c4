//! A digest of a cell's first trials, by which a later run can tell whether its algorithm still gives them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Fingerprint, Outcomes};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub trials: u64,
    digest: u64,
    /// The digest of trial 0 alone, for an algorithm that is too slow to replay the rest. Only saved work has it.
    #[serde(skip)]
    pub of_first: Option<u64>,
}

impl Witness {
    /// Adds some trials, whose outcomes are the first rows of `outcomes`.
    pub fn with(mut self, outcomes: &Outcomes, trials: Range<u64>) -> Self {
        for (row, trial) in trials.enumerate() {
            let values = outcomes.columns.iter().map(|column| column[row].to_bits());
            self.digest ^= Fingerprint::of(values.chain([trial])).bits() as u64;
            self.trials += 1;
            if self.trials == 1 && trial == 0 {
                self.of_first = Some(self.digest);
            }
        }
        self
    }

    /// Whether two witnesses of one cell differ in trials that both cover.
    pub fn contradicts(&self, other: &Self) -> bool {
        let differ_in_first = self.of_first.zip(other.of_first).is_some_and(|(ours, theirs)| ours != theirs);
        differ_in_first || self.trials == other.trials && self.digest != other.digest
    }
}
