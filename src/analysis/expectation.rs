//! What a row says of an expectation. A row of `worst` may know it exactly, and knows the worst robot's too.

use super::Caveat;
use crate::model::{Metric, Objective};
use crate::stats::{Confidence, Interval, Row, WorstRobot};

impl Row {
    fn worst_robot(&self) -> Option<WorstRobot> {
        self.found.as_ref()?.worst_robot
    }

    pub(crate) fn value_of(&self, mean: Objective) -> Option<f64> {
        match mean {
            Objective::Mean(metric) => self.mean(metric),
            // The worst robot's ratio may rest on fewer trials than the two ratios that it must lie between.
            Objective::WorstRobot => {
                let at_least = self.worst_robot()?.ratio.max(self.mean(Metric::RobotDistanceRatio)?);
                Some(at_least.min(self.mean(Metric::DistanceRatio)?))
            }
        }
    }

    pub(crate) fn error_of(&self, mean: Objective) -> Option<f64> {
        match mean {
            Objective::Mean(metric) => self.standard_error(metric),
            Objective::WorstRobot => Some(self.worst_robot()?.error),
        }
    }

    /// Whether the row has a mean from the sum over all coins, and not from its trials.
    pub(crate) fn has_exact(&self, mean: Objective) -> bool {
        let Some(found) = &self.found else { return false };
        // Under a heavy tail, exact means replace the others even where the maximised one is sampled.
        let may_be_exact = found.is_exact || self.cell.has_heavy_tail() || mean == Objective::WorstRobot;
        may_be_exact && self.cell.is_in_paper() && mean.can_be_exact() && self.error_of(mean) == Some(0.0)
    }

    /// Why the standard error of a mean cannot be trusted, if it cannot.
    pub(crate) fn caveat_of(&self, mean: Objective) -> Option<Caveat> {
        self.caveat(mean.metric()).filter(|_| !self.has_exact(mean))
    }

    /// Returns an interval for a mean under any tail. Unless the mean is exact or the tail is light, its upper end is
    /// infinite.
    pub(crate) fn interval_of(&self, mean: Objective, confidence: Confidence) -> Option<Interval> {
        match mean {
            _ if self.has_exact(mean) => self.value_of(mean).map(Interval::point),
            Objective::WorstRobot => Some(self.worst_robot()?.interval(self, confidence)),
            Objective::Mean(metric) if self.caveat(metric).is_none() => self.interval(metric, confidence),
            Objective::Mean(metric) => {
                Some(Interval { low: self.lower_end(metric, confidence), high: f64::INFINITY })
            }
        }
    }
}
