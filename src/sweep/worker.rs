//! One thread's simulator, which is reused from task to task.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::cost::chunk_size;
use crate::error::Result;
use crate::model::{Cell, Outcomes};
use crate::sim::{Kernel, Simulator, Streams};
use crate::stats::Tally;

/// How long a slice of trials should take. A stop loses the slice that is under way.
const SLICE: Duration = Duration::from_millis(100);
/// The most by which a slice exceeds the one before, as a few quick trials say little of the next.
const SLICE_GROWTH: u64 = 16;

/// The cell that a thread is simulating.
#[derive(Default)]
pub(super) struct Busy(Mutex<Option<Cell>>);

impl Busy {
    pub fn cell(&self) -> MutexGuard<'_, Option<Cell>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Worker<'a> {
    kernel: Kernel,
    stop: &'a AtomicBool,
    busy: Option<&'a Busy>,
    simulator: Option<Simulator>,
    /// The trials of the simulator's cell that fit a slice, as far as that is known.
    slice: u64,
    outcomes: Outcomes,
}

impl<'a> Worker<'a> {
    pub fn new(kernel: Kernel, stop: &'a AtomicBool) -> Self {
        Self { kernel, stop, busy: None, simulator: None, slice: 1, outcomes: Outcomes::default() }
    }

    pub(super) fn announcing_in(self, busy: Option<&'a Busy>) -> Self {
        Self { busy, ..self }
    }

    /// Returns a worker like this one that has not simulated anything yet.
    pub fn anew(&self) -> Self {
        Self::new(self.kernel, self.stop).announcing_in(self.busy)
    }

    /// Simulates some trials of a cell. Returns `None` if it was told to stop.
    pub fn simulate(
        &mut self,
        cell: &Cell,
        streams: Streams,
        trials: Range<u64>,
    ) -> Result<Option<&Outcomes>> {
        self.announce(Some(cell));
        let finished = self.run(cell, streams, trials);
        self.announce(None);
        let is_finished = finished?;
        Ok(is_finished.then_some(&self.outcomes))
    }

    /// Simulates the first of some trials of one chunk: as many as take a moment, and at least one.
    ///
    /// Only the clock can tell what a user's algorithm costs. A chunk of MSR is always short, and is not cut.
    pub fn simulate_slice(
        &mut self,
        cell: &Cell,
        streams: Streams,
        trials: Range<u64>,
    ) -> Result<Option<&Outcomes>> {
        if !cell.runs_on_event_engine() {
            return self.simulate(cell, streams, trials);
        }
        let most = if self.has_simulator_of(cell) { self.slice } else { 1 };
        let count = most.min(trials.end - trials.start);
        let began = Instant::now();
        let is_finished = self.simulate(cell, streams, trials.start..trials.start + count)?.is_some();
        let fitting = count as f64 * SLICE.div_duration_f64(began.elapsed());
        self.slice = (fitting as u64).clamp(1, most.saturating_mul(SLICE_GROWTH));
        Ok(is_finished.then_some(&self.outcomes))
    }

    fn announce(&self, cell: Option<&Cell>) {
        if let Some(busy) = self.busy {
            *busy.cell() = cell.cloned();
        }
    }

    fn has_simulator_of(&self, cell: &Cell) -> bool {
        self.simulator.as_ref().is_some_and(|simulator| simulator.cell() == cell)
    }

    fn run(&mut self, cell: &Cell, streams: Streams, trials: Range<u64>) -> Result<bool> {
        // The old simulator is dropped first, so that a thread never needs the memory of two.
        if !self.has_simulator_of(cell) {
            self.simulator = None;
            self.slice = 1;
        }
        let simulator = match self.simulator.take() {
            Some(simulator) => simulator,
            None => Simulator::new(cell, self.kernel)?,
        };
        self.simulator.insert(simulator).run(streams, trials, self.stop, &mut self.outcomes)
    }

    /// Simulates trials that begin a chunk, in one go. Returns `None` if it was told to stop.
    pub fn tally(&mut self, cell: &Cell, streams: Streams, trials: Range<u64>) -> Result<Option<Tally>> {
        let chunk = chunk_size(cell);
        let mut total = Tally::default();
        for start in trials.clone().step_by(chunk as usize) {
            let Some(outcomes) = self.simulate(cell, streams, start..trials.end.min(start + chunk))? else {
                return Ok(None);
            };
            total.add(&Tally::of(outcomes, start));
        }
        Ok(Some(total))
    }
}
