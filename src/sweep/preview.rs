//! The first few trials of a cell, run early so that every cell of a wide sweep soon has a result.

use std::sync::{Mutex, PoisonError};

use super::Worker;
use super::cost::chunk_size;
use crate::error::Result;
use crate::model::{Cell, Outcomes, Witness};
use crate::sim::Streams;
use crate::stats::{OpenChunk, Tally};

/// A cell's first chunk, done in two tasks. The second goes on from the sums of the first.
pub struct Preview {
    /// The number of trials of the first task.
    pub trials: u64,
    /// The sums so far, as a packed `OpenChunk`, since a wide sweep holds one for every cell. It is `None`
    /// once the chunk is whole.
    begun: Mutex<Option<Vec<u8>>>,
}

impl Preview {
    /// Returns `None` if a preview would be the whole chunk.
    pub fn of(cell: &Cell) -> Option<Self> {
        let for_witness = if cell.is_built_in() { 0 } else { Witness::size(cell, u64::MAX) };
        let trials = (chunk_size(cell) / 64).max(8).max(for_witness);
        (trials < chunk_size(cell)).then(|| Self { trials, begun: Mutex::new(Some(Vec::new())) })
    }

    /// Simulates what the chunk lacks up to `end`. The two tasks may come in either order. Returns the tally
    /// from trial 0 and the count of new trials, or `None` if there are none or it was stopped.
    pub fn extend(
        &self,
        worker: &mut Worker,
        cell: &Cell,
        streams: Streams,
        end: u64,
        mut each: impl FnMut(u64, &Outcomes),
    ) -> Result<Option<(Tally, u64)>> {
        let mut begun = self.begun.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(packed) = begun.take() else { return Ok(None) };
        let mut chunk: OpenChunk = postcard::from_bytes(&packed).unwrap_or_default();
        let start = chunk.trials();
        let Some(outcomes) = worker.simulate(cell, streams, start..end)? else { return Ok(None) };
        chunk.extend(outcomes, start);
        each(start, outcomes);
        *begun = (end == self.trials)
            .then(|| postcard::to_stdvec(&chunk).expect("a chunk serialises into memory"));
        Ok(Some((chunk.tally(), end - start)))
    }
}
