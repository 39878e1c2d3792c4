//! Takes a cell's witness, and replays it before the cell gains trials.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::Worker;
use super::cost::chunk_size;
use crate::error::{Error, Result};
use crate::model::{Cell, Outcomes, Witness};
use crate::sim::Streams;

/// The test for randomness from elsewhere plays one in this many of a cell's trials, so that it costs little.
const TRIALS_PER_TESTED: u64 = 128;
/// The time after which a check before new trials ends, so that even short runs of a slow algorithm get on.
const LONGEST_CHECK: Duration = Duration::from_millis(250);

impl Witness {
    /// How many trials a witness has: about a millisecond's worth.
    pub fn size(cell: &Cell, planned: u64) -> u64 {
        (chunk_size(cell) / 32).max(2).min(planned)
    }

    /// Adds what the witness lacks of the outcomes that begin at trial `first`, unless that would leave a gap.
    pub fn extended(self, cell: &Cell, first: u64, outcomes: &Outcomes) -> Self {
        let end = Self::size(cell, first + outcomes.len() as u64);
        if !(first..end).contains(&self.trials) {
            return self;
        }
        self.with(&outcomes.slice((self.trials - first) as usize..(end - first) as usize), self.trials..end)
    }

    /// Simulates a cell's first trials. Returns nothing if it was told to stop.
    pub fn take(worker: &mut Worker, cell: &Cell, seed: u64, trials: u64) -> Result<Option<Self>> {
        Self::default().with_trials(worker, cell, seed, 0..trials, Duration::MAX)
    }

    /// Simulates some trials and adds them, or only the first of them if that takes `longest`.
    fn with_trials(
        mut self,
        worker: &mut Worker,
        cell: &Cell,
        seed: u64,
        mut trials: Range<u64>,
        longest: Duration,
    ) -> Result<Option<Self>> {
        let began = Instant::now();
        while !trials.is_empty() {
            let Some(outcomes) = worker.simulate_slice(cell, Streams::of(cell, seed), trials.clone())? else {
                return Ok(None);
            };
            let end = trials.start + outcomes.len() as u64;
            self = self.with(outcomes, trials.start..end);
            trials.start = if began.elapsed() < longest { end } else { trials.end };
        }
        Ok(Some(self))
    }

    /// Whether this program gives the witness's trials. Returns `None` if it was told to stop.
    pub fn agrees(&self, worker: &mut Worker, cell: &Cell, seed: u64) -> Result<Option<bool>> {
        Ok(Self::take(worker, cell, seed, self.trials)?.map(|ours| !ours.contradicts(self)))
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
        // A replay that ends early is judged by its first trial, so a witness without that is replayed whole.
        let longest = if stored.of_first.is_some() { LONGEST_CHECK } else { Duration::MAX };
        match Self::default().with_trials(worker, cell, seed, 0..stored.trials, longest)? {
            Some(ours) if ours.contradicts(&stored) => Err(Error::Folder(format!(
                "{}. That cell gains no trials: put back what has changed, or start again with another --out or \
                 with --fresh",
                Self::difference_in(cell)
            ))),
            replayed => Ok(replayed.map(|ours| if ours.trials == stored.trials { ours } else { stored })),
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
        let Some(first) = Self::default().with_trials(worker, cell, seed, 0..trials, LONGEST_CHECK)? else {
            return Ok(None);
        };
        // The second time, the trials are played in another order. That also reveals state that is carried
        // from trial to trial.
        let mut second = Self::default();
        let other_worker = &mut worker.anew();
        for half in [first.trials / 2..first.trials, 0..first.trials / 2] {
            let Some(more) = second.with_trials(other_worker, cell, seed, half, Duration::MAX)? else {
                return Ok(None);
            };
            second = more;
        }
        if second.contradicts(&first) {
            return Err(Error::Algorithm(format!(
                "the trials of {cell} come out differently when they are played twice: the algorithm takes \
                 randomness from elsewhere, or keeps state between trials. Use only the robot's `flip_coin` \
                 and `uniform`, and keep all that changes in its memory"
            )));
        }
        Ok(Some(first))
    }
}
