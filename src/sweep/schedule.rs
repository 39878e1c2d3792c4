//! Cuts work into tasks, in an order that advances all cells together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cost::{chunk_size, trial_cost};
use super::{Ledger, Task, Trials, Work, count, first};
use crate::model::Cell;

/// The length of a task: long enough to make scheduling free, and short enough that cores finish together.
const TASK_NANOSECONDS: f64 = 2e7;
/// The longest that a cell should have to wait for its first result.
const PREVIEW_NANOSECONDS: f64 = 5e8;
/// The most kept trials of one task. They wait in memory until it ends.
const MOST_KEPT: u64 = 1 << 15;

/// Returns the first few trials of each new, long share, if there are so many that a whole chunk of each would take
/// a while. They are run before the rest, so that a run that is stopped early has a result for every cell.
pub fn previews(
    plan: &[(&Cell, u64)],
    shares: &[Trials],
    ledger: &Ledger,
    threads: usize,
) -> Option<Vec<Trials>> {
    let mut first_chunks = 0.0;
    let mut previews = Vec::new();
    for (&(cell, _), share) in plan.iter().zip(shares) {
        let chunk = chunk_size(cell);
        let is_due = share.contains(&0) && count(share) > 4 * chunk && ledger.account(cell).extent() == 0;
        first_chunks += if is_due { chunk as f64 * trial_cost(cell) } else { 0.0 };
        previews.push(first(if is_due { (chunk / 64).max(8) } else { 0 }));
    }
    (first_chunks > PREVIEW_NANOSECONDS * threads as f64).then_some(previews)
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
            schedule.enqueue(index, 0, work.planned - work.trials(), work.planned);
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
        let end = if start % chunk == 0 { start + len } else { start.next_multiple_of(chunk) };
        let trials = start..range.end.min(end);
        self.enqueue(index, trials.end, done + (trials.end - start), planned);
        Some(Task { work, index, trials })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Placement;
    use crate::sweep::Account;

    #[test]
    fn cells_advance_together_and_every_trial_is_served_once() {
        let cell = |n| Cell::new(n, 75.0, 1.28, Placement::Uniform).unwrap();
        let work = [(4, 30_000_001), (64, 5_000_003)]
            .map(|(n, count)| Work::new(cell(n), count, &Account::default(), &first(count), first(9), None));
        let mut served = [0, 0];
        for task in Schedule::new(&work, 2) {
            assert_eq!(task.trials.start, served[task.index]);
            served[task.index] = task.trials.end;
            assert!((served[0] as f64 / 3e7 - served[1] as f64 / 5e6).abs() < 0.02);
        }
        assert_eq!(served, [30_000_001, 5_000_003]);
    }
}
