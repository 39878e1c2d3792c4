//! Warnings about cells whose variance is infinite, or is not known to be finite.

use crate::model::{Metric, Tail};
use crate::stats::Row;

/// A variance rests on a few trials if the largest alone makes up this share of it.
const LARGEST_SHARE: f64 = 0.25;

pub const ASSUMED_TAIL: &str =
    "Intervals assume a finite variance, as the algorithm does not say when its tail is heavy.";
pub const FEW_TRIALS: &str = "variance rests on a few trials";

impl Row {
    pub(crate) fn has_undeclared_tail(&self) -> bool {
        self.cell.tail() == Tail::Undeclared
    }

    /// The sign of a heavy tail where the algorithm does not declare one.
    pub(crate) fn rests_on_few_trials(&self) -> bool {
        let share = || {
            let excess = self.measures.as_ref()?.max - self.mean(Metric::DistanceRatio)?;
            let (error, trials) = (self.standard_error(Metric::DistanceRatio)?, self.trials as f64);
            Some((excess / error).powi(2) / (trials * (trials - 1.0))).filter(|share| share.is_finite())
        };
        self.has_undeclared_tail() && share() > Some(LARGEST_SHARE)
    }

    /// Whether the standard errors of distance and time mean nothing, or look as if they do not.
    pub(crate) fn is_heavy(&self) -> bool {
        self.cell.has_heavy_tail() || self.rests_on_few_trials()
    }

    /// All that speaks against this row, or nothing.
    pub(crate) fn marks(&self) -> String {
        let marks = [
            (!self.is_finished(), "unfinished"),
            (self.cell.has_heavy_tail(), "heavy tail"),
            (self.rests_on_few_trials(), FEW_TRIALS),
        ];
        marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect::<Vec<_>>().join(", ")
    }
}
