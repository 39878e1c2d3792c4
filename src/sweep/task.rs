//! Simulates a range of one cell's trials, and hands in what is done as it goes.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::cost::{chunk_size, trial_cost};
use super::ledger::Block;
use super::{Account, Trials, Worker, count, without};
use crate::error::Result;
use crate::model::{Cell, Outcomes, Witness};
use crate::sim::Streams;
use crate::stats::{OpenChunk, Tally};

/// A task that takes longer than this hands in what it has.
const HAND_IN_EVERY: Duration = Duration::from_millis(250);

/// What is to be simulated of one cell.
pub struct Work {
    pub cell: Cell,
    pub(super) planned: u64,
    /// All trials to simulate.
    pub(super) trials: Trials,
    /// The trials to sum. Each range begins a chunk, or follows one of the `open_blocks`.
    to_tally: Trials,
    open_blocks: Vec<Block>,
    /// The trials that are done, but are summed again because the stored sums of their chunk cannot go on.
    repeated: Trials,
    /// The trials whose outcomes are to be stored.
    pub keep: Trials,
    stored_witness: Option<Witness>,
    /// The witness, once this process has confirmed it.
    confirmed_witness: Mutex<Option<Witness>>,
}

impl Work {
    /// Plans to sum the `missing` trials, beside those that `account` has, and to store the outcomes of `keep`.
    pub fn new(
        cell: Cell,
        planned: u64,
        account: &Account,
        missing: &Trials,
        keep: Trials,
        witness: Option<Witness>,
    ) -> Self {
        let chunk = chunk_size(&cell);
        let mut to_tally = missing.clone();
        let mut open_blocks = Vec::new();
        for start in missing.iter().map(|range| range.start).filter(|start| start % chunk != 0) {
            match account.open_block_before(start) {
                Some(block) => open_blocks.push(block.clone()),
                None => to_tally.insert(start / chunk * chunk..start),
            }
        }
        Self {
            cell,
            planned,
            trials: &to_tally | &keep,
            repeated: without(&to_tally, missing),
            to_tally,
            open_blocks,
            keep,
            stored_witness: witness,
            confirmed_witness: Mutex::default(),
        }
    }

    /// Does [`Witness::confirm`] once. Other threads that are about to add to the cell wait for that.
    pub fn confirm_witness(&self, worker: &mut Worker, seed: u64) -> Result<Option<Witness>> {
        let mut confirmed = self.confirmed_witness.lock().unwrap_or_else(PoisonError::into_inner);
        if confirmed.is_none() {
            *confirmed = Witness::confirm(self.stored_witness, worker, &self.cell, seed, self.trials())?;
        }
        Ok(*confirmed)
    }

    pub fn trials(&self) -> u64 {
        count(&self.trials)
    }

    pub fn cost(&self) -> f64 {
        self.trials() as f64 * trial_cost(&self.cell)
    }
}

/// One block of trials, or a part of one chunk.
pub struct Task<'a> {
    pub work: &'a Work,
    /// The index of `work` in its list.
    pub index: usize,
    pub(super) trials: Range<u64>,
}

/// What a task has done since it last handed something in.
#[derive(Default)]
pub struct Gain {
    pub blocks: Vec<Block>,
    /// The outcomes to keep, each with its first trial.
    pub kept: Vec<(u64, Outcomes)>,
    pub simulated: u64,
    /// Whether it has done more than repeat trials that were done before.
    pub is_progress: bool,
    /// The cell's witness, if its algorithm is a user's.
    pub witness: Option<Witness>,
}

/// The sums of a task that are not yet handed in.
#[derive(Default)]
struct Sums {
    /// Blocks of whole chunks, each with its first trial.
    whole: Vec<(u64, Tally)>,
    /// The chunk that is being summed, with its first trial.
    open: Option<(u64, OpenChunk)>,
}

impl Sums {
    /// Adds the outcomes that begin at trial `first`.
    fn add(&mut self, work: &Work, first: u64, outcomes: &Outcomes) {
        let size = chunk_size(&work.cell);
        let stored = || work.open_blocks.iter().find(|block| block.end() == first)?.unpack_open();
        let begun = || (first / size * size, stored().unwrap_or_default());
        let (mut start, mut chunk) = self.open.take().unwrap_or_else(begun);
        chunk.extend(outcomes, first);
        if chunk.trials() < size {
            self.open = Some((start, chunk));
            return;
        }
        // Two halves become one block, which spares the collector that work.
        let mut tally = chunk.tally();
        loop {
            let len = tally.trials();
            let is_twin = |(twin, half): &mut (u64, Tally)| *twin == start ^ len && half.trials() == len;
            let Some((twin, half)) = self.whole.pop_if(is_twin) else { break };
            tally.add(&half);
            start = twin;
        }
        self.whole.push((start, tally));
    }

    fn take_blocks(&mut self, work: &Work) -> Vec<Block> {
        let mut blocks: Vec<Block> =
            self.whole.drain(..).map(|(start, tally)| Block::pack(start, &tally)).collect();
        if let Some((start, chunk)) = &self.open {
            // Open sums would double the size of a wide sweep, and a built-in algorithm's chunk is soon repeated.
            let is_closed = work.cell.is_built_in() && start + chunk.trials() == work.planned;
            blocks.push(if is_closed {
                Block::pack(*start, &chunk.clone().tally())
            } else {
                Block::pack_open(*start, chunk)
            });
        }
        blocks
    }
}

impl Task<'_> {
    /// Performs the task, as far as it gets before it is told to stop.
    pub fn perform(
        &self,
        worker: &mut Worker,
        seed: u64,
        mut hand_in: impl FnMut(Gain) -> Result<()>,
    ) -> Result<()> {
        let Work { cell, to_tally, keep, repeated, .. } = self.work;
        let chunk = chunk_size(cell);
        let streams = Streams::of(cell, seed);
        // A worker that was stopped during the replay simulates nothing more.
        let mut witness = self.work.confirm_witness(worker, seed)?;
        let mut sums = Sums::default();
        let mut gain = Gain::default();
        let mut handed_in = Instant::now();
        let mut next = self.trials.start;
        while next < self.trials.end {
            // A slice lies within one chunk, and is either summed or only kept.
            let rest = next..self.trials.end.min((next + 1).next_multiple_of(chunk));
            let summed_from = to_tally.overlapping(&rest).next().map_or(rest.end, |range| range.start);
            let wanted = if summed_from > next { next..summed_from } else { rest };
            let Some(outcomes) = worker.simulate_slice(cell, streams, wanted)? else { break };
            let slice = next..next + outcomes.len() as u64;
            if summed_from <= next {
                sums.add(self.work, next, outcomes);
            }
            for range in keep.overlapping(&slice) {
                let [first, end] = [range.start.max(next), range.end.min(slice.end)];
                gain.kept.push((first, outcomes.slice((first - next) as usize..(end - next) as usize)));
            }
            witness = witness.map(|witness| witness.extended(cell, next, outcomes));
            gain.simulated += slice.end - next;
            gain.is_progress |= !repeated.contains(&(slice.end - 1));
            next = slice.end;
            if handed_in.elapsed() >= HAND_IN_EVERY {
                hand_in(Gain { blocks: sums.take_blocks(self.work), witness, ..std::mem::take(&mut gain) })?;
                handed_in = Instant::now();
            }
        }
        if gain.simulated > 0 {
            hand_in(Gain { blocks: sums.take_blocks(self.work), witness, ..gain })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::Placement;
    use crate::sim::Kernel;
    use crate::sweep::{Schedule, first};

    proptest! {
        #![proptest_config(crate::seeded(12))]

        /// A stop at a cut is like a plan that ends there, whether its sums are left open or not.
        #[test]
        fn a_run_that_is_cut_anywhere_has_the_bits_of_one_go(
            mut cuts in prop::collection::vec((1..700u64, any::<bool>()), 0..6),
            kept in 0..700u64,
            algorithm in prop::sample::select(vec!["msr", "async"]),
        ) {
            let cell = Cell::new(9, 1e6, 1.005, Placement::Uniform).unwrap().with_algorithm(algorithm, &[]).unwrap();
            prop_assert_eq!(chunk_size(&cell), 128);
            let stop = false.into();
            let worker = &mut Worker::new(Kernel::Auto, &stop);
            let mut account = Account::default();
            cuts.sort();
            for (cut, is_open) in cuts.into_iter().chain([(700, false)]) {
                let missing = without(&first(cut), &account.done());
                let keep = first(if cut == 700 { kept } else { 0 });
                let work = [Work::new(cell.clone(), cut + u64::from(is_open), &account, &missing, keep.clone(), None)];
                let mut outcomes = 0;
                for task in Schedule::new(&work, 1) {
                    let take = |gain: Gain| {
                        outcomes += gain.kept.iter().map(|(_, kept)| kept.len() as u64).sum::<u64>();
                        account.add_blocks(&cell, gain.blocks);
                        Ok(())
                    };
                    task.perform(worker, 1, take).unwrap();
                }
                prop_assert!(account.fits(&cell) && account.done() == first(cut) && outcomes == count(&keep));
            }
            prop_assert_eq!(Some(account.total()), worker.tally(&cell, Streams::of(&cell, 1), 0..700).unwrap());
        }
    }
}
