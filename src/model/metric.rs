//! The table of metrics, which drives columns, figures and checks.

/// What a simulator measures. Every metric is one of these, or one of these over `d / 2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Distance,
    RobotDistance,
    Time,
    Rounds,
}

impl Quantity {
    pub const COUNT: usize = 4;
}

/// Something measured in every trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The most that any robot walked.
    Distance,
    /// The mean over the robots of what they walked.
    RobotDistance,
    /// The clock at rendezvous.
    Time,
    /// The rounds begun.
    Rounds,
    /// [`Metric::Distance`] over the offline optimum `d / 2`.
    DistanceRatio,
    /// [`Metric::RobotDistance`] over `d / 2`.
    RobotDistanceRatio,
    /// [`Metric::Time`] over `d / 2`.
    TimeRatio,
}

struct MetricSpec {
    metric: Metric,
    name: &'static str,
    label: &'static str,
    quantity: Quantity,
    ratio: bool,
}

const fn define(
    metric: Metric,
    name: &'static str,
    label: &'static str,
    quantity: Quantity,
    ratio: bool,
) -> MetricSpec {
    MetricSpec { metric, name, label, quantity, ratio }
}

/// The metrics in the order of the variants, which is also that of the columns.
#[rustfmt::skip]
const TABLE: [MetricSpec; Metric::COUNT] = [
    define(Metric::Distance, "distance", "distance travelled", Quantity::Distance, false),
    define(Metric::RobotDistance, "robot_distance", "distance per robot", Quantity::RobotDistance, false),
    define(Metric::Time, "time", "total time", Quantity::Time, false),
    define(Metric::Rounds, "rounds", "number of rounds", Quantity::Rounds, false),
    define(Metric::DistanceRatio, "distance_ratio", "distance ratio", Quantity::Distance, true),
    define(Metric::RobotDistanceRatio, "robot_distance_ratio", "distance ratio per robot", Quantity::RobotDistance, true),
    define(Metric::TimeRatio, "time_ratio", "time ratio", Quantity::Time, true),
];

impl Metric {
    pub(crate) const COUNT: usize = 7;

    /// Every metric, in the order of the summary's columns.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|definition| definition.metric)
    }

    /// The name used in files, flags and columns.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].name
    }

    /// The words for an axis.
    pub(crate) fn label(self) -> &'static str {
        TABLE[self as usize].label
    }

    pub(crate) fn quantity(self) -> Quantity {
        TABLE[self as usize].quantity
    }

    pub(crate) fn is_ratio(self) -> bool {
        TABLE[self as usize].ratio
    }

    /// Whether the paper's bound speaks of this metric.
    pub(crate) fn is_bounded(self) -> bool {
        self.is_ratio() && self.quantity() != Quantity::Time
    }

    /// Turns a value of the underlying quantity into this metric.
    pub(crate) fn scale(self, value: f64, d: f64) -> f64 {
        if self.is_ratio() { value / (d / 2.0) } else { value }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_variants() {
        assert!(Metric::all().enumerate().all(|(row, metric)| metric as usize == row));
    }
}
