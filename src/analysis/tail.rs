//! The reasons to doubt a mean: a heavy tail, one that is not declared, or missing trials.

use crate::model::{Metric, Quantity, Tail};
use crate::stats::Row;

/// Why a value is marked, from the mildest reason. Of several, the gravest is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caveat {
    /// The algorithm does not say whether its variance is finite, so the value has only a lower end.
    UndeclaredTail,
    /// Some of the value's cells or trials are missing.
    Incomplete,
    HeavyTail,
    InfiniteMean,
}

impl Caveat {
    pub fn words(self) -> &'static str {
        match self {
            Self::Incomplete => "incomplete",
            Self::UndeclaredTail => "undeclared tail",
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
            Tail::Undeclared => Some(Caveat::UndeclaredTail),
            Tail::Variance => Some(Caveat::HeavyTail),
            Tail::Mean => Some(Caveat::InfiniteMean),
        }
    }

    /// Returns the words for each reason to doubt this row.
    pub(crate) fn marks(&self) -> Vec<&'static str> {
        let unfinished = (!self.is_finished()).then_some("unfinished");
        unfinished.into_iter().chain(self.tail_caveat().map(Caveat::words)).collect()
    }
}
