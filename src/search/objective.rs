//! What a search maximises.

use crate::exact::Expectation;
use crate::model::{ExactRatio, Metric, Quantity, Statistic};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    /// The mean of a ratio.
    Mean(Metric),
    WorstRobot,
}

impl Objective {
    /// The three ratios of distance, from the least to the largest, and then the time ratio.
    pub const ALL: [Self; 4] = [
        Self::Mean(Metric::RobotDistanceRatio),
        Self::WorstRobot,
        Self::Mean(Metric::DistanceRatio),
        Self::Mean(Metric::TimeRatio),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mean(metric) => metric.name(),
            Self::WorstRobot => ExactRatio::WorstRobot.name(),
        }
    }

    /// The words for an axis.
    pub fn label(self) -> String {
        match self {
            Self::Mean(metric) => Statistic::Mean(metric).label(),
            Self::WorstRobot => "worst robot's expected distance ratio".to_owned(),
        }
    }

    /// The nearest metric that the fast simulators measure.
    pub fn metric(self) -> Metric {
        match self {
            Self::Mean(metric) => metric,
            Self::WorstRobot => Metric::DistanceRatio,
        }
    }

    /// Whether a sum over all coins gives this ratio. It does not give the longest walk's.
    pub fn can_be_exact(self) -> bool {
        !matches!(self, Self::Mean(metric) if metric.quantity() == Quantity::Distance)
    }

    /// Returns this ratio of some exact expectations, or `None` unless [`Self::can_be_exact`].
    pub(super) fn exact(self, expectation: &Expectation) -> Option<f64> {
        match self {
            Self::WorstRobot => Some(expectation.worst_robot_ratio()),
            Self::Mean(metric) => self.can_be_exact().then(|| expectation.bracket(metric).low),
        }
    }
}
