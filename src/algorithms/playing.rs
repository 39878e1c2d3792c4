//! Methods of a cell that depend on its algorithm, and the function that simulates its trials.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::catalog::Catalog;
use super::definition::Definition;
use super::msr::Msr;
use super::recorded::Recorded;
use super::table;
use crate::error::{Error, Result};
use crate::model::{Cell, Facts, Outcome, Outcomes, Tail, period};
use crate::sim::{Kernel, Script, Simulator, Streams, Trace};

impl Cell {
    /// The same homes and `r` under another algorithm, with values for any of its own parameters.
    pub fn with_algorithm(&self, name: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let signature = Catalog::default().get(name)?;
        for &(name, value) in parameters {
            let lacking =
                || Error::Input(format!("the algorithm `{}` has no parameter `{name}`", signature.name));
            signature.parameter(name).ok_or_else(lacking)?.range.check(value)?;
        }
        let cell = self
            .under(&signature, |name| parameters.iter().rfind(|given| given.0 == name).map(|given| given.1));
        cell.definition().admit(&cell)?;
        Ok(cell)
    }

    pub(crate) fn definition(&self) -> &'static dyn Definition {
        match self.signature() {
            _ if self.has_default_algorithm() => &Msr,
            signature if signature.recorded.is_some() => &Recorded,
            signature => table::definition(signature.name).unwrap_or(&Recorded),
        }
    }

    /// The algorithm's bound on a robot's expected distance ratio, if it has one for this cell. MSR's is
    /// worked from the proof of the paper's Theorem 1, and applies for `n ≥ 3`, `d > r` and a finite mean.
    pub fn bound(&self) -> Option<f64> {
        self.definition().bound(self)
    }

    /// Whether distance and time are known to have infinite variance, so that their standard errors mean
    /// nothing.
    pub fn has_heavy_tail(&self) -> bool {
        self.tail() >= Tail::Variance
    }

    /// Whether distance and time are known to have an infinite mean, so that their averages estimate nothing.
    pub fn has_infinite_mean(&self) -> bool {
        self.tail() == Tail::Mean
    }

    pub(crate) fn asymptote(&self) -> Option<f64> {
        self.definition().asymptote(self)
    }

    pub(crate) fn tail(&self) -> Tail {
        self.definition().tail(self)
    }

    pub(crate) fn period(&self) -> f64 {
        self.definition().period(self)
    }

    /// Whether the algorithm declares that its ratio is the same at every `d`.
    pub(crate) fn is_flat_in_d(&self) -> bool {
        self.period() == period::FLAT
    }

    /// The factor by which one more round multiplies the cost: the period, or `r²` for a flat ratio.
    pub(crate) fn round_growth(&self) -> f64 {
        if self.is_flat_in_d() { self.r() * self.r() } else { self.period() }
    }

    pub(crate) fn facts(&self) -> Facts {
        Facts { bound: self.bound(), tail: self.tail(), period: self.period() }
    }

    pub(crate) fn is_in_paper(&self) -> bool {
        self.definition().is_in_paper()
    }

    /// Otherwise it has the vector kernel, which is several times as fast and counts no events.
    pub(crate) fn runs_on_event_engine(&self) -> bool {
        self.definition().runs_on_event_engine()
    }

    /// Whether stored trials must be replayed to show that this program still gives them. The version of the
    /// streams vouches for those of the kernel.
    pub(crate) fn needs_witness(&self) -> bool {
        self.runs_on_event_engine()
    }

    /// Whether every build of this program has its algorithm, so that no user has edited it.
    pub(crate) fn is_built_in(&self) -> bool {
        table::is_built_in(self.algorithm())
    }

    /// Whether this program has the very algorithm.
    pub(crate) fn can_be_simulated(&self) -> bool {
        self.signature().recorded.is_none()
    }

    /// There are no worst homes where all are infinitely bad.
    pub(crate) fn require_finite_mean(&self) -> Result<()> {
        if !self.has_infinite_mean() {
            return Ok(());
        }
        let why = if self.is_built_in() {
            "the expected ratio is infinite for any homes, since r² ≥ 2^(n-1): choose a smaller r or a \
             larger n"
        } else {
            "the algorithm declares an infinite mean, so no homes are the worst: choose other parameters"
        };
        Err(Error::Input(format!("at n = {} and r = {} {why}", self.n(), self.r())))
    }
}

impl Simulator {
    pub fn new(cell: &Cell, kernel: Kernel) -> Result<Self> {
        cell.definition().simulator(cell, kernel)
    }
}

/// Simulates some trials of a cell on the calling thread. They are the very trials that a run with
/// this seed has under these numbers.
pub fn simulate(cell: &Cell, seed: u64, trials: Range<u64>, kernel: Kernel) -> Result<Vec<Outcome>> {
    let mut simulator = Simulator::new(cell, kernel)?;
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

    /// The same with the time at which each robot starts, for an algorithm that has a `delay`.
    pub fn with_starts(cell: &Cell, coins: &[impl AsRef<str>], starts: &[f64]) -> Result<Self> {
        Self::attempt(cell, 0, 0, Some(&Script::new(cell, coins, starts)?))?.whole()
    }

    /// Records a trial as far as it gets.
    pub(crate) fn attempt(cell: &Cell, seed: u64, trial: u64, script: Option<&Script>) -> Result<Self> {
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
