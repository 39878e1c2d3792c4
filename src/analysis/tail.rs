//! The reasons to doubt a mean: a heavy tail, or too few trials to show the tail.

use crate::model::{Metric, Quantity, Tail};
use crate::stats::Row;

/// A variance rests on a few trials if the largest alone makes up this share of it.
pub(super) const LARGEST_SHARE: f64 = 0.25;

pub const ASSUMED_TAIL: &str =
    "Intervals assume a finite variance, as the algorithm does not say when its tail is heavy.";

/// Why a value is marked, from the mildest reason. Of several, the gravest is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caveat {
    /// Some of the value's cells or trials are missing.
    Incomplete,
    /// The variance rests on a few trials, and the algorithm does not say whether it is finite.
    DoubtfulTail,
    HeavyTail,
    InfiniteMean,
}

impl Caveat {
    pub fn words(self) -> &'static str {
        match self {
            Self::Incomplete => "incomplete",
            Self::DoubtfulTail => "needs more trials",
            Self::HeavyTail => "heavy tail",
            Self::InfiniteMean => "infinite mean",
        }
    }

    /// Joins the caveats' words: "incomplete or heavy tail".
    pub fn any_of(caveats: impl IntoIterator<Item = Self>) -> String {
        caveats.into_iter().map(Self::words).collect::<Vec<_>>().join(" or ")
    }
}

impl Row {
    pub(crate) fn has_undeclared_tail(&self) -> bool {
        self.cell.tail() == Tail::Undeclared
    }

    /// Why the standard error of a metric cannot be trusted. Rounds never have a heavy tail.
    pub(crate) fn caveat(&self, metric: Metric) -> Option<Caveat> {
        if metric.quantity() == Quantity::Rounds { None } else { self.tail_caveat() }
    }

    /// Why the standard errors of distance and time cannot be trusted, if they cannot.
    pub(crate) fn tail_caveat(&self) -> Option<Caveat> {
        match self.cell.tail() {
            Tail::Light | Tail::FourthMoment => None,
            Tail::Undeclared => (self.share_of_largest()? > LARGEST_SHARE).then_some(Caveat::DoubtfulTail),
            Tail::Variance => Some(Caveat::HeavyTail),
            Tail::Mean => Some(Caveat::InfiniteMean),
        }
    }

    /// The share of the variance that the largest trial makes up.
    pub(super) fn share_of_largest(&self) -> Option<f64> {
        let excess = self.measures.as_ref()?.max - self.mean(Metric::DistanceRatio)?;
        let error = self.standard_error(Metric::DistanceRatio)?;
        let trials = self.trials as f64;
        let share = (excess / error).powi(2) / (trials * (trials - 1.0));
        share.is_finite().then_some(share)
    }

    /// Returns the words for each reason to doubt this row.
    pub(crate) fn marks(&self) -> Vec<&'static str> {
        let unfinished = (!self.is_finished()).then_some("unfinished");
        unfinished.into_iter().chain(self.tail_caveat().map(Caveat::words)).collect()
    }
}
