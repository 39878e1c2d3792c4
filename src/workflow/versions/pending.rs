//! Replays that are put off until their cell is about to gain trials.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::evidence::{Evidence, RecordSource};
use super::messages::Change;
use super::replayer::{Mismatch, Replayer};
use crate::error::Result;
use crate::model::Cell;
use crate::sweep::Worker;
use crate::workflow::Stored;

pub struct PendingReplays {
    replayer: Replayer,
    /// The evidence on each cell that has not been confirmed yet.
    evidence: HashMap<Cell, Mutex<Vec<Evidence<'static>>>>,
}

impl PendingReplays {
    pub fn new<'a>(stored: &Stored, cells: impl Iterator<Item = &'a Cell>, max_events: Option<u64>) -> Self {
        let of_cell = |cell: &Cell| {
            let all =
                RecordSource::OF_RESULTS.into_iter().filter_map(|source| Evidence::of(stored, source, cell));
            (cell.clone(), Mutex::new(all.collect()))
        };
        let evidence = cells.filter(|cell| cell.needs_witness()).map(of_cell).collect();
        Self { replayer: Replayer { max_events }, evidence }
    }

    /// Replays a cell, unless that has been done. Other threads that ask about the cell wait for the answer.
    pub fn replay(&self, cell: &Cell, worker: &mut Worker) -> Result<Option<Change>> {
        let Some(pending) = self.evidence.get(cell) else { return Ok(None) };
        let mut pending = pending.lock().unwrap_or_else(PoisonError::into_inner);
        match pending.iter().find_map(|evidence| self.replayer.mismatch(worker, evidence.clone())) {
            Some(Mismatch { fault: Some(fault), .. }) => return Err(fault),
            Some(mismatch) => return Ok(Some(self.replayer.change(mismatch))),
            // A replay that was stopped has confirmed nothing. Its worker simulates no more either.
            None if worker.is_stopped() => {}
            None => pending.clear(),
        }
        Ok(None)
    }
}
