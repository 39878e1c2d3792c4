//! What a tuning has found.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::Fingerprint;
use crate::stats::Row;

#[derive(Clone)]
pub struct Tuned {
    /// The best setting at the worst homes that the tuning knows. It has a witness, and no other trials.
    pub row: Row,
    pub record: TuningRecord,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct TuningRecord {
    pub question_id: Fingerprint,
    /// The question in words, by which tables tell tunings apart.
    pub question: String,
    pub metric: String,
    /// The seed of the witness.
    pub seed: u64,
    /// The parameters that do as well at an end of their range, though they allow values beyond.
    pub at_open_end: Vec<String>,
    pub candidates: Vec<Candidate>,
}

/// A setting that a tuning has tried.
#[derive(Clone, Serialize, Deserialize)]
pub struct Candidate {
    /// The generation, from 1. The last is that of the finalists.
    pub generation: usize,
    /// The values of `r` and of the algorithm's own parameters.
    pub setting: BTreeMap<String, f64>,
    /// The largest ratio that was found, or `None` if the setting has lost.
    pub score: Option<f64>,
    /// Whether it has had a search of its own. If not, it was scored on the worst homes of others.
    pub is_searched: bool,
}

impl Tuned {
    /// Returns a hash of the question and its answer.
    pub fn id(&self) -> Fingerprint {
        let cell = &self.row.cell;
        self.record.question_id.with_all(cell.id()).with(cell.signature().version.into())
    }
}
