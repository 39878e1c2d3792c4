//! What a figure can show of a cell.

use super::{Metric, Objective};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Mean(Metric),
    /// The median of the distance ratio.
    Median,
    /// The 99th percentile of the distance ratio.
    Percentile99,
    /// The largest distance ratio of any trial.
    Largest,
    /// The worst robot's expected distance ratio, which only searches measure.
    WorstRobot,
}

impl Statistic {
    /// All that a run measures.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Metric::all().map(Self::Mean).chain([Self::Median, Self::Percentile99, Self::Largest])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mean(metric) => metric.name(),
            Self::Median => "distance_ratio_p50",
            Self::Percentile99 => "distance_ratio_p99",
            Self::Largest => "distance_ratio_max",
            Self::WorstRobot => Objective::WorstRobot.name(),
        }
    }

    /// The words for an axis.
    pub fn label(self) -> String {
        match self {
            Self::Mean(metric) => format!("mean {}", metric.label()),
            Self::Median => "median distance ratio".into(),
            Self::Percentile99 => "distance ratio, 99th percentile".into(),
            Self::Largest => "largest distance ratio".into(),
            Self::WorstRobot => "worst robot's expected distance ratio".into(),
        }
    }

    /// The statistic's name in the plural, for a caption.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Mean(_) | Self::WorstRobot => "means",
            Self::Median => "medians",
            Self::Percentile99 => "99th percentiles",
            Self::Largest => "maxima",
        }
    }

    pub fn is_ratio(self) -> bool {
        !matches!(self, Self::Mean(metric) if !metric.is_ratio())
    }

    pub fn is_bounded(self) -> bool {
        self.as_objective().is_some_and(|mean| mean.metric().is_bounded())
    }

    /// Returns the expectation that this is, if it is one.
    pub fn as_objective(self) -> Option<Objective> {
        match self {
            Self::Mean(metric) => Some(Objective::Mean(metric)),
            Self::WorstRobot => Some(Objective::WorstRobot),
            _ => None,
        }
    }
}
