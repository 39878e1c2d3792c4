//! Runs trials on the thread pool until the work is done, the time is up or a signal comes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::checkpoint::Checkpointer;
use super::{Observer, Progress};
use crate::error::Result;
use crate::model::{Cell, Outcomes, Witness};
use crate::store::{KeptRows, KeptWriter};
use crate::sweep::{Ledger, Pool, Schedule, Task, TaskResult, Work, Worker, count, precision, trial_cost};

/// How long to wait for the threads after a stop. Simulators heed one within milliseconds, unless an
/// algorithm does not return.
const PATIENCE: Duration = Duration::from_secs(2);

/// The threads, and the reasons for which they may have to stop.
pub struct Session<'a> {
    pub pool: &'a Pool,
    pub seed: u64,
    pub observer: &'a dyn Observer,
    pub deadline: Deadline,
}

/// The time at which work stops.
pub struct Deadline {
    /// `None` if it never comes.
    time: Option<Instant>,
    awaits_progress: AtomicBool,
}

impl Deadline {
    pub fn after(limit: Duration) -> Self {
        Self { time: Instant::now().checked_add(limit), awaits_progress: false.into() }
    }

    /// Puts the deadline off until one task has been finished, so that even runs with too short a limit get on.
    pub fn or_first_task(self) -> Self {
        Self { awaits_progress: true.into(), ..self }
    }

    fn note_progress(&self) {
        self.awaits_progress.store(false, Ordering::Relaxed);
    }

    fn has_passed(&self) -> bool {
        !self.awaits_progress.load(Ordering::Relaxed) && self.time.is_some_and(|time| Instant::now() >= time)
    }
}

/// A task that has run to its end.
struct Performed<'a> {
    cell: &'a Cell,
    block: TaskResult,
    kept_trials: usize,
}

fn lock(writer: &Mutex<KeptWriter>) -> MutexGuard<'_, KeptWriter> {
    writer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Session<'a> {
    pub fn new(pool: &'a Pool, seed: u64, observer: &'a dyn Observer) -> Self {
        Self { pool, seed, observer, deadline: Deadline::after(Duration::MAX) }
    }

    pub fn may_go_on(&self) -> bool {
        !self.observer.is_interrupted() && !self.deadline.has_passed()
    }

    /// Performs tasks as [`Pool::run`] does, until the time is up or a signal comes. From then on, `collect`
    /// must save what it has whenever it gets `None`, since a thread that is stuck may never let this return.
    pub fn run<T: Send, U: Send>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        perform: impl Fn(&mut Worker, T) -> Result<Option<U>> + Sync,
        mut collect: impl FnMut(Option<U>) -> Result<bool>,
    ) -> Result<()> {
        let mut stopped_at = None;
        let mut has_warned = false;
        self.pool.run(tasks, perform, |result| {
            let is_idle = result.is_none();
            let wants_more = collect(result)?;
            if self.may_go_on() {
                return Ok(wants_more);
            }
            let is_overdue = stopped_at.get_or_insert_with(Instant::now).elapsed() > PATIENCE;
            if is_idle
                && is_overdue
                && let Some(cell) = self.pool.busy_cell()
            {
                let why = format!(
                    "a trial of {cell} does not stop: the algorithm may have an endless loop. The finished \
                     work is saved"
                );
                self.observer.abandon_if_asked(&why);
                if !has_warned {
                    self.observer.note(&format!("{why}, and a repeated signal ends the process"));
                    has_warned = true;
                }
            }
            Ok(false)
        })
    }

    /// Finds the count that each cell, given with its cap and its stored witness, needs for a precision.
    /// With `keep_work`, the pilots' trials count toward the results.
    pub fn pilots(
        &self,
        cells: &[(&Cell, u64, Option<Witness>)],
        precision: f64,
        keep_work: bool,
        ledger: &mut Ledger,
        checkpointer: &mut Checkpointer,
    ) -> Result<()> {
        let mut progress = Progress { stage: "pilots", ..Progress::default() };
        self.run(
            cells.iter(),
            |worker, &(cell, cap, witness)| {
                Witness::confirm(witness, worker, cell, self.seed, cap)?;
                Ok(precision::pilot(worker, cell, self.seed, precision)?.map(|pilot| ((cell, cap), pilot)))
            },
            |result| {
                let is_last_chance = result.is_none() && !self.may_go_on();
                if let Some(((cell, cap), (wanted, block))) = result {
                    self.deadline.note_progress();
                    checkpointer.add_pilot(ledger, cell, precision, wanted);
                    if keep_work && block.simulated <= cap {
                        checkpointer.add(ledger, cell, &block);
                    }
                    progress.share += 1.0 / cells.len() as f64;
                    progress.trials += block.simulated;
                }
                self.observer.progress(progress);
                checkpointer.save_if_due(ledger, is_last_chance)?;
                Ok(true)
            },
        )
    }

    /// Does the work, and returns whether all of it was done. `collect` gets each block with its cell,
    /// and `None` now and then.
    pub fn sweep(
        &self,
        work: &[Work],
        kept: KeptWriter,
        mut collect: impl FnMut(Option<(&Cell, &TaskResult)>) -> Result<()>,
    ) -> Result<bool> {
        let kept = Mutex::new(kept);
        let total_cost = work.iter().map(Work::cost).sum::<f64>();
        let mut to_do: u128 = work.iter().map(|work| u128::from(work.trials())).sum();
        let mut to_keep: u128 = work.iter().map(|work| u128::from(count(&work.keep))).sum();
        let mut progress = Progress { stage: "trials", ..Progress::default() };
        let swept = self.run(
            Schedule::new(work, self.pool.threads()),
            |worker, task| self.perform(worker, task, &kept),
            |result| {
                if let Some(Performed { cell, block, kept_trials }) = &result {
                    self.deadline.note_progress();
                    progress.share += block.simulated as f64 * trial_cost(cell) / total_cost;
                    progress.trials += block.simulated;
                    to_do -= u128::from(block.simulated);
                    to_keep -= *kept_trials as u128;
                }
                self.observer.progress(progress);
                collect(result.as_ref().map(|done| (done.cell, &done.block)))?;
                // A writer that is locked is in use, and so checks for itself whether its file is due.
                if let Ok(mut kept) = kept.try_lock() {
                    let is_last_chance = result.is_none() && !self.may_go_on();
                    if to_keep == 0 || is_last_chance {
                        kept.close()?;
                    } else {
                        kept.tend()?;
                    }
                }
                Ok(true)
            },
        );
        // The kept trials are saved even after an error.
        let closed = lock(&kept).close();
        swept?;
        closed?;
        Ok(to_do == 0)
    }

    /// Performs one task, and writes its kept trials. Returns `None` if it was stopped.
    fn perform<'t>(
        &self,
        worker: &mut Worker,
        task: Task<'t>,
        kept: &Mutex<KeptWriter>,
    ) -> Result<Option<Performed<'t>>> {
        let cell = &task.work.cell;
        let mut pieces = Vec::new();
        let keep = |start: u64, chunk: &Outcomes| {
            let end = start + chunk.len() as u64;
            for range in task.work.keep.overlapping(start..end) {
                let first = range.start.max(start);
                let last = range.end.min(end);
                let outcomes = chunk.slice((first - start) as usize..(last - start) as usize);
                pieces.push(KeptRows { index: task.index, cell: cell.clone(), first, outcomes });
            }
        };
        let Some(block) = task.perform(worker, self.seed, keep)? else {
            return Ok(None);
        };
        let kept_trials = pieces.iter().map(|piece| piece.outcomes.len()).sum();
        if kept_trials > 0 {
            let mut kept = lock(kept);
            // Many threads may be queueing here, and a stop must not wait for them all to write.
            if self.observer.is_interrupted() {
                return Ok(None);
            }
            for piece in pieces {
                kept.push(piece)?;
            }
        }
        Ok(Some(Performed { cell, block, kept_trials }))
    }
}
