//! Simulates or traces the trials of a cell, whatever its algorithm.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use crate::error::{Error, Result};
use crate::model::{Cell, Outcome, Outcomes};
use crate::sim::{Kernel, Script, Simulator, Streams, Trace};

impl Simulator {
    pub fn new(cell: &Cell, kernel: Kernel) -> Result<Self> {
        cell.definition().simulator(cell, kernel)
    }
}

/// Simulates some trials of a cell on the calling thread. A run with this seed has exactly these trials under
/// these numbers.
pub fn simulate(cell: &Cell, seed: u64, trials: Range<u64>, kernel: Kernel) -> Result<Vec<Outcome>> {
    let mut simulator = Simulator::new(&cell.in_this_build(), kernel)?;
    let mut out = Outcomes::default();
    let mut all = Vec::new();
    let wanted = usize::try_from(trials.end.saturating_sub(trials.start)).unwrap_or(usize::MAX);
    all.try_reserve_exact(wanted)
        .map_err(|_| Error::Input(format!("{wanted} outcomes do not fit in memory")))?;
    for first in trials.clone().step_by(4096) {
        let piece = first..trials.end.min(first.saturating_add(4096));
        simulator.run(Streams::of(cell, seed), piece, &AtomicBool::new(false), &mut out)?;
        all.extend(out.iter());
    }
    Ok(all)
}

impl Trace {
    /// Replays the trial that a run with this seed has under this number.
    pub fn replay(cell: &Cell, seed: u64, trial: u64) -> Result<Self> {
        Self::attempt(cell, seed, trial, None)?.whole()
    }

    /// Plays a cell with fixed homes on given coins. The `k`-th entry has an `L` or `R` for each robot's
    /// `k`-th coin.
    pub fn with_coins(cell: &Cell, coins: &[impl AsRef<str>]) -> Result<Self> {
        Self::with_starts(cell, coins, &[])
    }

    /// Plays a cell on given coins, as [`Self::with_coins`] does, and with a given start time for each robot.
    /// The algorithm must have a `delay`.
    pub fn with_starts(cell: &Cell, coins: &[impl AsRef<str>], starts: &[f64]) -> Result<Self> {
        Self::attempt(cell, 0, 0, Some(&Script::new(cell, coins, starts)?))?.whole()
    }

    /// Records a trial, up to its end or its fault.
    pub(crate) fn attempt(cell: &Cell, seed: u64, trial: u64, script: Option<&Script>) -> Result<Self> {
        let cell = &cell.in_this_build();
        cell.definition().trace(cell, Streams::of(cell, seed), trial, script)
    }

    pub(crate) fn whole(self) -> Result<Self> {
        match self.fault {
            Some(fault) => Err(Error::Algorithm(fault)),
            None => Ok(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Placement;

    #[test]
    fn a_limit_on_events_holds_whether_it_is_set_before_or_after_the_algorithm() {
        let cell = Cell::new(8, 75.0, 1.28, Placement::Uniform).unwrap();
        let before = cell.clone().with_event_limit(5).with_algorithm("async", &[]).unwrap();
        let after = cell.with_algorithm("async", &[]).unwrap().with_event_limit(5);
        for cell in [before, after] {
            let error = simulate(&cell, 0, 0..1, Kernel::Auto).unwrap_err();
            assert!(error.to_string().contains("after 5 events"));
        }
    }
}
