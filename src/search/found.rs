//! The worst homes that a search has found.

use std::collections::HashMap;

use super::{Objective, Question};
use crate::analysis::WorstRobot;
use crate::model::{Cell, DRanges, Fingerprint, Metric, Value};
use crate::stats::{Confidence, Interval, Row};

#[derive(Clone)]
pub struct WorstHomes {
    pub question: Question,
    /// The trials that a run with the question's seed has, but with exact means where they are needed.
    pub row: Row,
    /// The worst robot. A table from before version 0.1.6 has it only if its ratio was maximised.
    pub worst_robot: Option<WorstRobot>,
    /// Whether the maximised ratio is summed over all coins, and not sampled.
    pub is_exact: bool,
    /// A low estimate of the ratio, from the trials that chose these homes. An exact ratio needs none, and searches
    /// from before version 0.1.7 have none.
    pub score: Option<f64>,
    /// The range of `d` that was searched. A row of a table has those of all its searches.
    pub ranges: DRanges,
}

impl WorstHomes {
    pub fn cell(&self) -> &Cell {
        &self.row.cell
    }

    pub fn question_id(&self) -> Fingerprint {
        self.question.id(self.cell())
    }

    /// Returns a hash of the question and its answer. Versions of an algorithm that answer differently differ
    /// in it.
    pub fn id(&self) -> Fingerprint {
        let version = self.cell().signature().version.into();
        let means = Metric::all().filter_map(|metric| self.row.mean(metric)).map(f64::to_bits);
        means.fold(self.question_id().with_all(self.cell().id()).with(version), Fingerprint::with)
    }

    /// Returns the ratio that was maximised.
    pub fn ratio(&self) -> f64 {
        self.value(self.question.objective).unwrap_or_default()
    }

    /// Returns the number by which a row is chosen among searches.
    pub fn score(&self) -> f64 {
        self.score.unwrap_or(self.ratio())
    }

    pub fn value(&self, ratio: Objective) -> Option<f64> {
        match ratio {
            Objective::Mean(metric) => self.row.mean(metric),
            // The worst robot's ratio may rest on fewer trials than the two ratios that it must lie between.
            Objective::WorstRobot => {
                let at_least = self.worst_robot?.ratio.max(self.row.mean(Metric::RobotDistanceRatio)?);
                Some(at_least.min(self.row.mean(Metric::DistanceRatio)?))
            }
        }
    }

    /// Whether the row has a mean from the sum over all coins, and not from its trials.
    pub fn has_exact(&self, mean: Objective) -> bool {
        // Under a heavy tail, exact means replace the others even where the maximised one is sampled.
        let may_be_exact = self.is_exact || self.cell().has_heavy_tail() || mean == Objective::WorstRobot;
        may_be_exact && self.cell().is_in_paper() && mean.can_be_exact() && self.error_of(mean) == Some(0.0)
    }

    /// Returns the standard error of the ratio that was maximised.
    pub fn standard_error(&self) -> Option<f64> {
        self.error_of(self.question.objective)
    }

    fn error_of(&self, mean: Objective) -> Option<f64> {
        match mean {
            Objective::Mean(metric) => self.row.standard_error(metric),
            Objective::WorstRobot => Some(self.worst_robot?.error),
        }
    }

    /// Returns the 95% interval of the ratio that was maximised.
    pub fn interval(&self) -> Interval {
        self.interval_of(self.question.objective).unwrap_or(Interval { low: 0.0, high: f64::INFINITY })
    }

    /// Returns the 95% interval of a ratio. Unless that is exact or the tail is light, its upper end is infinite.
    pub fn interval_of(&self, ratio: Objective) -> Option<Interval> {
        let confidence = Confidence::NINETY_FIVE;
        let at_least = |metric| Interval { low: self.row.lower_end(metric, confidence), high: f64::INFINITY };
        Some(match ratio {
            _ if self.has_exact(ratio) => Interval::point(self.value(ratio)?),
            Objective::Mean(metric) => {
                self.row.interval(metric, confidence).unwrap_or_else(|| at_least(metric))
            }
            Objective::WorstRobot => self.worst_robot?.interval(&self.row),
        })
    }
}

/// Returns a row for each setting and `n`, in the order in which those first appear. It is the search with the highest
/// score, whatever the order. The largest of the reported means would be the luckiest, and so too high.
pub fn table_of<'a>(searches: impl IntoIterator<Item = &'a WorstHomes>) -> Vec<WorstHomes> {
    // Exact ratios can tie. The newer search then wins, as it says more of itself.
    let rank = |found: &WorstHomes| (Value::number(found.score()), found.question.extent.method, found.id());
    let mut rows = Vec::<WorstHomes>::new();
    let mut places = HashMap::new();
    for found in searches {
        let place = *places.entry(found.cell().id_without_homes()).or_insert(rows.len());
        let Some(row) = rows.get_mut(place) else {
            rows.push(found.clone());
            continue;
        };
        let ranges = row.ranges.with(&found.ranges, found.cell().r());
        if rank(found) > rank(row) {
            *row = found.clone();
        }
        row.ranges = ranges;
    }
    rows
}
