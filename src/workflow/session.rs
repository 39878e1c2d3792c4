//! Runs trials on the thread pool until the work is done, the time is up or a signal comes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::checkpoint::Checkpointer;
use super::{Observer, Progress};
use crate::error::Result;
use crate::model::{Cell, Witness};
use crate::store::{KeptRows, KeptWriter};
use crate::sweep::{
    Account, Gain, Ledger, OpenPilot, Pool, Schedule, Task, Work, Worker, count, precision, trial_cost,
};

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

    /// Puts the deadline off until some new trials are done, so that even runs with too short a limit get on.
    pub fn or_first_gain(self) -> Self {
        Self { awaits_progress: true.into(), ..self }
    }

    fn note_progress(&self) {
        self.awaits_progress.store(false, Ordering::Relaxed);
    }

    fn has_passed(&self) -> bool {
        !self.awaits_progress.load(Ordering::Relaxed) && self.time.is_some_and(|time| Instant::now() >= time)
    }
}

/// What a pilot has done since it last sent word.
struct PilotGain<'a> {
    cell: &'a Cell,
    cap: u64,
    /// All its trials so far.
    done: Account,
    simulated: u64,
    /// The count of trials that the cell needs, once that is known.
    count: Option<u64>,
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
        perform: impl Fn(&mut Worker, T, &dyn Fn(U)) -> Result<()> + Sync,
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
    pub fn pilots<'c>(
        &self,
        cells: &[(&'c Cell, u64, Option<Witness>)],
        precision: f64,
        keep_work: bool,
        ledger: &mut Ledger,
        checkpointer: &mut Checkpointer,
    ) -> Result<()> {
        let mut progress = Progress { stage: "pilots", ..Progress::default() };
        let begun = |&(cell, cap, witness): &(&'c Cell, u64, Option<Witness>)| {
            let open = ledger.account(cell).open_pilot.as_ref().filter(|open| open.precision == precision);
            let mut done = open.map(|open| open.done.clone()).unwrap_or_default();
            done.witness = witness;
            (cell, cap, done)
        };
        let tasks: Vec<_> = cells.iter().map(begun).collect();
        self.run(
            tasks.into_iter(),
            |worker, (cell, cap, mut done), send| {
                let on_gain = |done: &Account, simulated| {
                    send(PilotGain { cell, cap, done: done.clone(), simulated, count: None });
                };
                let count = precision::pilot(worker, cell, self.seed, precision, &mut done, on_gain)?;
                send(PilotGain { cell, cap, done, simulated: 0, count });
                Ok(())
            },
            |result| {
                let is_last_chance = result.is_none() && !self.may_go_on();
                if let Some(PilotGain { cell, cap, done, simulated, count }) = result {
                    self.deadline.note_progress();
                    let counted = if keep_work { simulated } else { 0 };
                    let gain = Gain { simulated: counted, witness: done.witness, ..Gain::default() };
                    checkpointer.add(ledger, cell, gain);
                    progress.trials += simulated;
                    if let Some(count) = count {
                        ledger.add_pilot(cell, precision, count);
                        if keep_work && done.extent() <= cap {
                            ledger.add_account(cell.clone(), done);
                        }
                        progress.share += 1.0 / cells.len() as f64;
                    } else {
                        ledger.add_open_pilot(cell, OpenPilot { precision, done });
                    }
                }
                self.observer.progress(progress);
                checkpointer.save_if_due(ledger, is_last_chance)?;
                Ok(true)
            },
        )
    }

    /// Does the work, and returns whether all of it was done. `collect` gets each gain with its cell,
    /// and `None` now and then.
    pub fn sweep(
        &self,
        work: &[Work],
        kept: KeptWriter,
        mut collect: impl FnMut(Option<(&Cell, Gain)>) -> Result<()>,
    ) -> Result<bool> {
        let kept = Mutex::new(kept);
        let total_cost = work.iter().map(Work::cost).sum::<f64>();
        let mut to_do: u128 = work.iter().map(|work| u128::from(work.trials())).sum();
        let mut to_keep: u128 = work.iter().map(|work| u128::from(count(&work.keep))).sum();
        let mut progress = Progress { stage: "trials", ..Progress::default() };
        let swept = self.run(
            Schedule::new(work, self.pool.threads()),
            |worker, task, send| {
                task.perform(worker, self.seed, |mut gain| {
                    if let Some(kept_trials) = self.keep(&task, &mut gain, &kept)? {
                        send((&task.work.cell, gain, kept_trials));
                    }
                    Ok(())
                })
            },
            |result| {
                let is_idle = result.is_none();
                if let Some((cell, gain, kept_trials)) = &result {
                    if gain.is_progress {
                        self.deadline.note_progress();
                    }
                    progress.share += gain.simulated as f64 * trial_cost(cell) / total_cost;
                    progress.trials += gain.simulated;
                    to_do -= u128::from(gain.simulated);
                    to_keep -= *kept_trials as u128;
                }
                self.observer.progress(progress);
                collect(result.map(|(cell, gain, _)| (cell, gain)))?;
                // A writer that is locked is in use, and so checks for itself whether its file is due.
                if let Ok(mut kept) = kept.try_lock() {
                    let is_last_chance = is_idle && !self.may_go_on();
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

    /// Writes the kept trials of a gain, and returns their number. Returns `None` if the gain is given up.
    fn keep(&self, task: &Task, gain: &mut Gain, writer: &Mutex<KeptWriter>) -> Result<Option<usize>> {
        let kept_trials = gain.kept.iter().map(|(_, outcomes)| outcomes.len()).sum();
        if kept_trials > 0 {
            let mut writer = lock(writer);
            // Many threads may be queueing here, and a stop must not wait for them all to write.
            if self.observer.is_interrupted() {
                return Ok(None);
            }
            for (first, outcomes) in gain.kept.drain(..) {
                writer.push(KeptRows { index: task.index, cell: task.work.cell.clone(), first, outcomes })?;
            }
        }
        Ok(Some(kept_trials))
    }
}
