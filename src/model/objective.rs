//! The expectation that a search maximises, or that a verdict is about.

use super::{Metric, Quantity, Statistic};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
            Self::WorstRobot => "worst_robot_ratio",
        }
    }

    /// The order in which a table's metrics are shown, and in which one is taken by default.
    pub const BY_PREFERENCE: [Self; 4] = [Self::ALL[1], Self::ALL[2], Self::ALL[3], Self::ALL[0]];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|objective| objective.name() == name)
    }

    /// The words for a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Mean(metric) => metric.label(),
            Self::WorstRobot => "worst robot's ratio",
        }
    }

    pub fn statistic(self) -> Statistic {
        match self {
            Self::Mean(metric) => Statistic::Mean(metric),
            Self::WorstRobot => Statistic::WorstRobot,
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
}

impl From<Metric> for Objective {
    fn from(metric: Metric) -> Self {
        Self::Mean(metric)
    }
}
