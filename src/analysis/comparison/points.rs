//! The rows of a comparison as the points of a figure.

use super::{BestSetting, Comparison};
use crate::analysis::{Caveat, Estimate};
use crate::model::{Cell, Criterion, Metric, Objective};

impl Comparison {
    /// Returns a point for each algorithm, delay and `n`: a cell that stands for those, and the best
    /// setting's ratio once there are trials. `metric` is the one that is compared, the distance ratio or
    /// the time ratio. Only the first has an interval, and only if some setting has an upper end or the tail is
    /// not declared.
    pub fn points(&self, by: Criterion, metric: Metric) -> Vec<(&Cell, Option<Estimate>)> {
        let is_compared = Objective::Mean(metric) == self.metric;
        let mut points = Vec::new();
        for entry in self.entries.iter().filter(|entry| entry.by == by) {
            let estimate = |best: &BestSetting| {
                let ratio = match metric {
                    _ if is_compared => best.ratios.compared,
                    Metric::TimeRatio => best.ratios.time,
                    _ => best.ratios.distance,
                };
                let has_interval = best.has_upper_end || best.caveat == Some(Caveat::UndeclaredTail);
                let interval = Some(entry.interval).filter(|_| is_compared && has_interval);
                Estimate::new(ratio, interval, best.caveat)
            };
            points.push((&entry.cell, entry.best.as_ref().map(estimate)));
        }
        // An algorithm without a delay has a row for each delay of the baseline, and one point.
        points.dedup_by_key(|&mut (cell, _)| cell);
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
