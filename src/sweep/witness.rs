//! Takes a cell's witness, and replays it before the cell gains trials.

use std::ops::Range;

use super::Worker;
use super::cost::chunk_size;
use crate::error::{Error, Result};
use crate::model::{Cell, Outcomes, Witness};
use crate::sim::Streams;

/// The test for randomness from elsewhere plays one in this many of a cell's trials, so that it costs little.
const TRIALS_PER_TESTED: u64 = 128;

impl Witness {
    /// How many trials a witness has: about a millisecond's worth.
    pub fn size(cell: &Cell, planned: u64) -> u64 {
        (chunk_size(cell) / 32).max(2).min(planned)
    }

    /// Returns the witness of a user's algorithm, from the outcomes of the cell's first task.
    pub fn of_first(cell: &Cell, outcomes: &Outcomes) -> Option<Self> {
        let trials = Self::size(cell, outcomes.len() as u64);
        (!cell.is_built_in()).then(|| Self::default().with(outcomes, 0..trials))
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

    /// Whether this program gives the witness's trials. Returns `None` if it was told to stop.
    pub fn agrees(&self, worker: &mut Worker, cell: &Cell, seed: u64) -> Result<Option<bool>> {
        Ok(Self::take(worker, cell, seed, self.trials)?.map(|ours| ours == *self))
    }

    /// Checks a user's algorithm before a cell gains trials, of which `planned` are asked for. It must give the stored
    /// witness, or without one the same trials twice. Returns the witness, or `None` if the algorithm is built in or the
    /// worker was told to stop.
    pub fn confirm(
        stored: Option<Self>,
        worker: &mut Worker,
        cell: &Cell,
        seed: u64,
        planned: u64,
    ) -> Result<Option<Self>> {
        if cell.is_built_in() {
            return Ok(None);
        }
        let Some(stored) = stored else {
            let trials = Self::size(cell, planned).min(2 + planned / TRIALS_PER_TESTED);
            return Self::take_twice(worker, cell, seed, trials);
        };
        match stored.agrees(worker, cell, seed)? {
            Some(false) => Err(Error::Folder(format!(
                "{}. That cell gains no trials: put back what has changed, or start again with another --out or \
                 with --fresh",
                Self::difference_in(cell)
            ))),
            agrees => Ok(agrees.map(|_| stored)),
        }
    }

    /// Says that a cell's witness differs, though the build is the same.
    pub fn difference_in(cell: &Cell) -> String {
        format!(
            "the stored trials of {cell} now come out differently: the algorithm reads a file or a variable that has \
             changed, or takes randomness from elsewhere"
        )
    }

    /// Plays a cell's first trials twice, and refuses an algorithm that does not give the same.
    fn take_twice(worker: &mut Worker, cell: &Cell, seed: u64, trials: u64) -> Result<Option<Self>> {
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
        Ok(first.and(second))
    }
}
