//! What a cell's algorithm says of it: its bound, its tail, its period, and how it is simulated.

use super::catalog::Catalog;
use super::definition::Definition;
use super::msr::Msr;
use super::recorded::Recorded;
use super::table;
use crate::error::{Error, Result};
use crate::model::{Cell, Facts, Tail, period};

impl Cell {
    /// Returns a cell with the same homes and `r` under another algorithm, with values for any of that
    /// algorithm's own parameters.
    pub fn with_algorithm(&self, name: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let cell = self.with_algorithm_unasked(name, parameters)?;
        cell.definition().admit(&cell)?;
        Ok(cell)
    }

    /// Returns the cell of [`Self::with_algorithm`], without asking the algorithm whether it takes that.
    pub(crate) fn with_algorithm_unasked(&self, name: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let signature = Catalog::default().get(name)?;
        for &(name, value) in parameters {
            let lacking =
                || Error::Input(format!("the algorithm `{}` has no parameter `{name}`", signature.name));
            signature.parameter(name).ok_or_else(lacking)?.range.check(value)?;
        }
        Ok(self
            .under(&signature, |name| parameters.iter().rfind(|given| given.0 == name).map(|given| given.1)))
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

    /// Whether a user has declared the variance finite. Unlike for a built-in algorithm, nothing more is known of it.
    pub(crate) fn is_declared_light(&self) -> bool {
        !self.is_built_in() && self.tail() < Tail::Undeclared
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

    /// Whether the event engine simulates this cell. If not, the vector kernel does, which is several times
    /// as fast and counts no events.
    pub(crate) fn runs_on_event_engine(&self) -> bool {
        self.definition().runs_on_event_engine()
    }

    /// Whether the cell's algorithm is part of every build of this program, so that no user has edited it.
    pub(crate) fn is_built_in(&self) -> bool {
        table::is_built_in(self.algorithm())
    }

    /// Whether this program has the cell's algorithm, in the cell's build.
    pub(crate) fn can_be_simulated(&self) -> bool {
        self.signature().recorded.is_none()
    }

    /// Returns a stored cell of another build under this program's algorithm, if that declares the same. The
    /// trials may differ, so they must not be joined with stored ones.
    pub(crate) fn in_this_build(&self) -> Self {
        match table::own_signature(self.algorithm()) {
            Some(own) if own.change_since(self.signature()).is_none() => self.redeclared(&own),
            _ => self.clone(),
        }
    }

    /// Refuses a cell with an infinite mean. All its homes are infinitely bad, so none are the worst.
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
