//! What a figure can show of a cell.

use super::Metric;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Mean(Metric),
    /// The median of the distance ratio.
    Median,
    /// The 99th percentile of the distance ratio.
    Percentile99,
    /// The largest distance ratio of any trial.
    Largest,
}

impl Statistic {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Metric::all().map(Self::Mean).chain([Self::Median, Self::Percentile99, Self::Largest])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mean(metric) => metric.name(),
            Self::Median => "distance_ratio_p50",
            Self::Percentile99 => "distance_ratio_p99",
            Self::Largest => "distance_ratio_max",
        }
    }

    /// The words for an axis.
    pub fn label(self) -> String {
        match self {
            Self::Mean(metric) => format!("mean {}", metric.label()),
            Self::Median => "median distance ratio".into(),
            Self::Percentile99 => "distance ratio, 99th percentile".into(),
            Self::Largest => "largest distance ratio".into(),
        }
    }

    /// The statistic's name in the plural, for a caption.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Mean(_) => "means",
            Self::Median => "medians",
            Self::Percentile99 => "99th percentiles",
            Self::Largest => "maxima",
        }
    }

    pub fn is_ratio(self) -> bool {
        !matches!(self, Self::Mean(metric) if !metric.is_ratio())
    }

    pub fn is_bounded(self) -> bool {
        matches!(self, Self::Mean(metric) if metric.is_bounded())
    }
}
