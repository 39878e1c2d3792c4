//! A digest of a cell's first trials, by which a later run can tell whether its algorithm still gives them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Worker;
use super::cost::chunk_size;
use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint};
use crate::sim::Streams;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub trials: u64,
    digest: u64,
}

impl Witness {
    /// How many trials a witness has: about a millisecond's worth.
    pub fn size(cell: &Cell, planned: u64) -> u64 {
        (chunk_size(cell) / 32).max(2).min(planned)
    }

    /// Simulates a cell's first trials. Returns nothing if it was told to stop.
    pub fn take(worker: &mut Worker, cell: &Cell, seed: u64, trials: u64) -> Result<Option<Self>> {
        Self::take_in_parts(worker, cell, seed, std::slice::from_ref(&(0..trials)))
    }

    /// The parts may come in any order.
    fn take_in_parts(
        worker: &mut Worker,
        cell: &Cell,
        seed: u64,
        parts: &[Range<u64>],
    ) -> Result<Option<Self>> {
        let mut witness = Self { trials: 0, digest: 0 };
        for part in parts {
            let Some(outcomes) = worker.simulate(cell, Streams::of(cell, seed), part.clone())? else {
                return Ok(None);
            };
            for (row, trial) in part.clone().enumerate() {
                let values = outcomes.columns.iter().map(|column| column[row].to_bits());
                witness.digest ^= Fingerprint::of(values.chain([trial])).bits() as u64;
                witness.trials += 1;
            }
        }
        Ok(Some(witness))
    }

    /// Plays a cell's first trials twice, and refuses an algorithm that does not give the same.
    pub fn take_twice(worker: &mut Worker, cell: &Cell, seed: u64, trials: u64) -> Result<Option<Self>> {
        let first = Self::take(worker, cell, seed, trials)?;
        // In another order, which also shows state that is carried from trial to trial.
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
