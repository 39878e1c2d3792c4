//! Cuts work into tasks, in an order that advances all cells together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::cost::{chunk_size, trial_cost};
use super::preview::Preview;
use super::{Ledger, Trials, Worker, count};
use crate::error::Result;
use crate::model::{Cell, Outcomes, Witness};
use crate::sim::Streams;
use crate::stats::Tally;

/// The length of a task: long enough to make scheduling free, and short enough that cores finish together.
const TASK_NANOSECONDS: f64 = 2e7;
/// The longest that a cell should have to wait for its first result.
const PREVIEW_NANOSECONDS: f64 = 5e8;
/// The most kept trials of one task. They wait in memory until it ends.
const MOST_KEPT: u64 = 1 << 15;

/// What is to be simulated of one cell.
pub struct Work {
    pub cell: Cell,
    /// The trials to simulate. Each range begins a chunk, and ends one or the cell.
    trials: Trials,
    /// The trials whose outcomes are to be stored.
    pub keep: Trials,
    /// The number of the cell's other trials, which sets its place in the queue.
    done_before: u64,
    preview: Option<Preview>,
    stored_witness: Option<Witness>,
    /// The witness, once this process has confirmed it.
    confirmed_witness: Mutex<Option<Witness>>,
}

impl Work {
    /// Widens the wanted trials to whole chunks, as statistics come in no smaller unit.
    pub fn new(cell: Cell, planned: u64, to_tally: &Trials, keep: Trials, witness: Option<Witness>) -> Self {
        let chunk = chunk_size(&cell);
        let widen =
            |range: &Range<u64>| range.start / chunk * chunk..range.end.next_multiple_of(chunk).min(planned);
        let trials: Trials = to_tally.iter().chain(keep.iter()).map(widen).collect();
        Self {
            cell,
            done_before: planned - count(&trials),
            trials,
            keep,
            preview: None,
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

/// Begins each new, long cell with a preview, if there are so many cells that a whole chunk of each would
/// take a while. A run that is stopped early then has a result for every cell.
pub fn plan_previews(work: &mut [Work], ledger: &Ledger, threads: usize) {
    let is_new = |work: &Work| work.trials.contains(&0) && ledger.account(&work.cell).extent() == 0;
    let is_long = |work: &Work| work.trials() > 4 * chunk_size(&work.cell);
    let long: Vec<&mut Work> = work.iter_mut().filter(|work| is_new(work) && is_long(work)).collect();
    let first_chunks: f64 =
        long.iter().map(|work| chunk_size(&work.cell) as f64 * trial_cost(&work.cell)).sum();
    if first_chunks > PREVIEW_NANOSECONDS * threads as f64 {
        for work in long {
            work.preview = Preview::of(&work.cell);
        }
    }
}

/// One block of trials.
pub struct Task<'a> {
    pub work: &'a Work,
    /// The index of `work` in its list.
    pub index: usize,
    trials: Range<u64>,
}

/// What a task has done.
pub struct TaskResult {
    pub start: u64,
    pub tally: Tally,
    /// The number of trials that the task simulated. A preview's trials are in the tally of their chunk
    /// again, but count here only once.
    pub simulated: u64,
    /// The cell's witness, if its algorithm is a user's.
    pub witness: Option<Witness>,
}

impl Task<'_> {
    /// Performs the task, and calls `each` with the first trial and the outcomes of all that is simulated.
    /// Returns `None` if it was told to stop, or had nothing left to do.
    pub fn perform(
        &self,
        worker: &mut Worker,
        seed: u64,
        mut each: impl FnMut(u64, &Outcomes),
    ) -> Result<Option<TaskResult>> {
        let cell = &self.work.cell;
        let Range { start, end } = self.trials.clone();
        let streams = Streams::of(cell, seed);
        // A worker that was stopped during the replay simulates nothing more.
        let mut witness = self.work.confirm_witness(worker, seed)?;
        let each = |first: u64, outcomes: &Outcomes| {
            if first == 0 {
                witness = Witness::of_first(cell, outcomes);
            }
            each(first, outcomes);
        };
        let (start, done) = match self.work.preview.as_ref().filter(|preview| start <= preview.trials) {
            Some(preview) => (0, preview.extend(worker, cell, streams, end, each)?),
            None => (start, worker.tally(cell, streams, start..end, each)?.map(|tally| (tally, end - start))),
        };
        Ok(done.map(|(tally, simulated)| TaskResult { start, tally, simulated, witness }))
    }
}

/// A cell's place in the queue.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    /// The bits of the cell's share that is done, which sort as the shares do.
    share: u64,
    index: usize,
    next: u64,
    done: u64,
    planned: u64,
}

/// The order of tasks. It always serves the cell that has the smallest share done.
pub struct Schedule<'a> {
    work: &'a [Work],
    task_cost: f64,
    queue: BinaryHeap<Reverse<Turn>>,
}

impl<'a> Schedule<'a> {
    pub fn new(work: &'a [Work], threads: usize) -> Self {
        let task_cost =
            (work.iter().map(Work::cost).sum::<f64>() / (32 * threads) as f64).min(TASK_NANOSECONDS);
        let mut schedule = Self { work, task_cost, queue: BinaryHeap::new() };
        for (index, work) in work.iter().enumerate() {
            schedule.enqueue(index, 0, work.done_before, work.done_before + work.trials());
        }
        schedule
    }

    fn enqueue(&mut self, index: usize, next: u64, done: u64, planned: u64) {
        if done < planned {
            let share = (done as f64 / planned as f64).to_bits();
            self.queue.push(Reverse(Turn { share, index, next, done, planned }));
        }
    }
}

impl<'a> Iterator for Schedule<'a> {
    type Item = Task<'a>;

    fn next(&mut self) -> Option<Task<'a>> {
        let Reverse(Turn { index, next, done, planned, .. }) = self.queue.pop()?;
        let work = &self.work[index];
        let range = work.trials.overlapping(next..u64::MAX).next()?;
        let start = range.start.max(next);
        let chunk = chunk_size(&work.cell);
        // No task is larger than what its cell has done, so every cell soon has a first estimate.
        let mut most = ((self.task_cost / trial_cost(&work.cell)) as u64).min(range.end - start).min(done);
        if work.keep.overlaps(&(start..range.end)) {
            most = most.min(MOST_KEPT);
        }
        let len = 1 << most.max(chunk).ilog2().min(start.trailing_zeros());
        let trials = match &work.preview {
            Some(preview) if start == 0 => 0..preview.trials,
            Some(preview) if start == preview.trials => start..chunk,
            _ => start..range.end.min(start + len),
        };
        self.enqueue(index, trials.end, done + (trials.end - start), planned);
        Some(Task { work, index, trials })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Placement;
    use crate::sim::Kernel;
    use crate::sweep::first;

    #[test]
    fn a_preview_is_part_of_its_chunk_whichever_task_comes_first() {
        let cell = Cell::new(9, 75.0, 1.28, Placement::Uniform).unwrap();
        let stop = false.into();
        let chunk = chunk_size(&cell);
        let mut worker = Worker::new(Kernel::Auto, &stop);
        let whole = worker.tally(&cell, Streams::of(&cell, 1), 0..chunk, |_, _| {}).unwrap().unwrap();
        for (order, want) in [([0, 1], vec![chunk / 64, chunk - chunk / 64]), ([1, 0], vec![chunk])] {
            let work = [Work {
                preview: Preview::of(&cell),
                ..Work::new(cell.clone(), chunk, &first(chunk), first(0), None)
            }];
            let tasks: Vec<Task> = Schedule::new(&work, 1).collect();
            let blocks: Vec<TaskResult> =
                order.iter().filter_map(|&i| tasks[i].perform(&mut worker, 1, |_, _| {}).unwrap()).collect();
            assert_eq!(blocks.iter().map(|block| block.simulated).collect::<Vec<_>>(), want);
            assert_eq!(blocks.last().unwrap().tally, whole);
        }
    }

    #[test]
    fn cells_advance_together_and_every_trial_is_served_once() {
        let cell = |n| Cell::new(n, 75.0, 1.28, Placement::Uniform).unwrap();
        let work = [(4, 30_000_001), (64, 5_000_003)]
            .map(|(n, count)| Work::new(cell(n), count, &first(count), first(9), None));
        let mut served = [0, 0];
        for task in Schedule::new(&work, 2) {
            assert_eq!(task.trials.start, served[task.index]);
            served[task.index] = task.trials.end;
            assert!((served[0] as f64 / 3e7 - served[1] as f64 / 5e6).abs() < 0.02);
        }
        assert_eq!(served, [30_000_001, 5_000_003]);
    }
}
