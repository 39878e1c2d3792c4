//! Simulates the first trials of a cell for its witness.

use std::ops::Range;

use super::Worker;
use super::cost::chunk_size;
use crate::error::{Error, Result};
use crate::model::{Cell, Outcomes, Witness};
use crate::sim::Streams;

impl Witness {
    /// How many trials a witness has: about a millisecond's worth.
    pub fn size(cell: &Cell, planned: u64) -> u64 {
        (chunk_size(cell) / 32).max(2).min(planned)
    }

    /// The witness of a cell that needs one, from the outcomes of its first task.
    pub fn of_first(cell: &Cell, outcomes: &Outcomes) -> Option<Self> {
        let trials = Self::size(cell, outcomes.len() as u64);
        cell.needs_witness().then(|| Self::default().with(outcomes, 0..trials))
    }

    /// Simulates a cell's first trials. Returns nothing if it was told to stop.
    pub fn take(worker: &mut Worker, cell: &Cell, seed: u64, trials: u64) -> Result<Option<Self>> {
        Self::take_in_parts(worker, cell, seed, std::slice::from_ref(&(0..trials)))
    }

    /// Simulates a cell's first trials in parts, which may come in any order.
    fn take_in_parts(
        worker: &mut Worker,
        cell: &Cell,
        seed: u64,
        parts: &[Range<u64>],
    ) -> Result<Option<Self>> {
        let mut witness = Self::default();
        for part in parts {
            let Some(outcomes) = worker.simulate(cell, Streams::of(cell, seed), part.clone())? else {
                return Ok(None);
            };
            witness = witness.with(outcomes, part.clone());
        }
        Ok(Some(witness))
    }

    /// Plays a cell's first trials twice, and refuses an algorithm that does not give the same.
    pub fn take_twice(worker: &mut Worker, cell: &Cell, seed: u64, trials: u64) -> Result<Option<Self>> {
        let first = Self::take(worker, cell, seed, trials)?;
        // The second time, the trials are played in another order. That also reveals state that is carried
        // from trial to trial.
        let second =
            Self::take_in_parts(&mut worker.anew(), cell, seed, &[trials / 2..trials, 0..trials / 2])?;
        if first.zip(second).is_some_and(|(first, second)| first != second) {
            return Err(Error::Algorithm(format!(
                "the trials of {cell} come out differently when they are played twice: the algorithm takes \
                 randomness from elsewhere, or keeps state between trials. Use only the robot's `flip_coin` \
                 and `uniform`, and keep all that changes in its memory"
            )));
        }
        Ok(second)
    }
}
