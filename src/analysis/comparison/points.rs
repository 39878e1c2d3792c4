//! The rows of a comparison as the points of a figure.

use super::Comparison;
use crate::analysis::Caveat;
use crate::model::{Cell, Criterion, Metric};
use crate::stats::Interval;

/// A ratio of one algorithm at its best setting, for one `n`.
pub struct BestPoint<'a> {
    /// A cell of the best setting.
    pub cell: &'a Cell,
    pub ratio: f64,
    /// The interval of the ratio. Only the metric that is compared has one, and only if some setting has an
    /// upper end.
    pub interval: Option<Interval>,
    pub caveat: Option<Caveat>,
}

impl Comparison {
    /// Returns a point for each algorithm, delay and `n`. `metric` is the one that is compared, the distance
    /// ratio or the time ratio.
    pub fn points(&self, by: Criterion, metric: Metric) -> Vec<BestPoint<'_>> {
        let mut points = Vec::<BestPoint>::new();
        for (entry, best) in self.measured().filter(|(entry, _)| entry.by == by) {
            // An algorithm without a delay has a row for each delay of the baseline, and one point.
            if points.last().is_some_and(|last| last.cell == &best.cell) {
                continue;
            }
            let is_compared = metric == self.metric;
            let ratio = match metric {
                _ if is_compared => best.ratios.compared,
                Metric::TimeRatio => best.ratios.time,
                _ => best.ratios.distance,
            };
            let interval = Some(entry.interval).filter(|_| is_compared && best.has_upper_end);
            points.push(BestPoint { cell: &best.cell, ratio, interval, caveat: best.caveat });
        }
        points
    }

    /// Returns the caption of the comparison's figure.
    pub fn caption(&self) -> String {
        let label = self.metric.label();
        format!(
            "For each n, an algorithm has the setting with the least {label}. The 95% intervals of that ratio \
             allow for the trials, for the gaps in d and for picking the best."
        )
    }

    /// Returns a sentence for each way in which the comparison's figure could mislead.
    pub fn figure_warnings(&self) -> Vec<String> {
        let all: Vec<_> = self.measured().map(|(entry, _)| &entry.homes).collect();
        let mut warnings = Vec::new();
        if all.iter().any(|homes| !homes.is_like(all[0]) || !homes.left_out.is_empty()) {
            warnings.push(
                "The points do not all rest on the same homes: the comparison's notes name them.".to_owned(),
            );
        }
        if all.iter().any(|homes| !homes.is_over_period) {
            warnings.push(
                "Where the values of d cover no period, a point holds for those values alone.".to_owned(),
            );
        }
        if self.measured().any(|(_, best)| best.lower.is_some()) {
            let cause = "a setting with only a lower bound measured lower than the point";
            warnings.push(format!("Where an interval reaches far down, {cause}."));
        }
        warnings
    }
}
