//! What is known of one setting's ratio on the homes of a question: always a lower end, and often an upper.

use std::collections::BTreeMap;

use super::question::Question;
use crate::analysis::interval::FEWEST_TRIALS;
use crate::analysis::lower_end::TrialSet;
use crate::analysis::selection::Obstacle;
use crate::analysis::series::{Series, measured};
use crate::analysis::{Caveat, Estimate};
use crate::model::period::Coverage;
use crate::model::{Cell, Criterion, DELAY, Metric, Parameter, Statistic, Value};
use crate::stats::{Confidence, Interval, Row};

/// The parameters that make up a setting of a cell's algorithm.
pub fn tuned(cell: &Cell) -> Vec<Parameter> {
    let own = cell.own_values().iter().filter(|(spec, _)| spec.name() != DELAY.name());
    [Parameter::R].into_iter().chain(own.map(|&(spec, _)| Parameter::Own(spec))).collect()
}

pub struct Setting<'a> {
    /// A cell that stands for the setting.
    pub cell: &'a Cell,
    /// A series for each case of the question that the setting has.
    series: Vec<Series<'a>>,
    /// The range of `d` of each placement or shape.
    ranges: BTreeMap<Value, [f64; 2]>,
    /// Each case that the setting lacks, in words.
    pub lacked: Vec<String>,
    /// Whether the cells contradict the algorithm's period.
    pub drifts: bool,
    /// Why the ratio has no upper end.
    pub obstacle: Option<Obstacle>,
}

/// How two settings' ranges of `d` lie to each other. A ratio repeats only roughly, so its range matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ranges {
    Equal,
    Different,
    /// The ranges share no value, and both ratios depend on `d`. Such settings cannot be told apart.
    Disjoint,
}

/// A setting's ratio by one criterion.
pub struct Rating<'a> {
    pub setting: &'a Setting<'a>,
    /// The measured ratio, or `None` before the first trial.
    pub measured: Option<f64>,
    /// An interval for the ratio. Its upper end is infinite if the setting has an obstacle. With an infinite
    /// mean, so is its lower end.
    pub interval: Interval,
    /// The estimate that gives the upper end.
    pub estimate: Option<Estimate>,
}

impl<'a> Setting<'a> {
    /// Sets a setting against a question. `rows` are all cells that the plan has of the setting.
    pub fn of(rows: &[&'a Row], question: &Question<'a>) -> Self {
        let series = question.series(rows);
        let mut setting = Self {
            cell: &rows[0].cell,
            lacked: question.lacked_by(rows),
            drifts: series.iter().any(Series::drifts),
            ranges: question.ranges(&series),
            series,
            obstacle: None,
        };
        setting.obstacle = setting.find_obstacle();
        setting
    }

    fn find_obstacle(&self) -> Option<Obstacle> {
        let rows: Vec<&Row> = self.rows().collect();
        let is_doubtful = |row: &&Row| row.tail_caveat() == Some(Caveat::DoubtfulTail);
        if let Some(tail) = Obstacle::of_tail(&rows) {
            Some(tail)
        } else if !self.lacked.is_empty() {
            Some(Obstacle::OtherCells)
        } else if !self.series.iter().all(Series::covers_a_period) {
            Some(Obstacle::NoPeriod)
        } else if rows.iter().any(|row| row.trials < FEWEST_TRIALS) {
            Some(Obstacle::FewTrials)
        } else {
            rows.iter().any(is_doubtful).then_some(Obstacle::DoubtfulTail)
        }
    }

    fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.series.iter().flat_map(|series| series.rows().iter().copied())
    }

    /// Compares the two settings' ranges of `d` on each placement or shape, and returns the furthest apart.
    pub fn ranges_against(&self, other: &Self) -> Ranges {
        let is_either_flat = self.cell.is_flat_in_d() || other.cell.is_flat_in_d();
        let of_case = |(case, &[from, to]): (&Value, &[f64; 2])| match *other.ranges.get(case)? {
            theirs if theirs == [from, to] => None,
            [start, end] if !is_either_flat && (to < start || end < from) => Some(Ranges::Disjoint),
            _ => Some(Ranges::Different),
        };
        self.ranges.iter().filter_map(of_case).max().unwrap_or(Ranges::Equal)
    }

    /// Whether the values of `d` cover a period, but may miss its peak.
    pub fn is_thin(&self) -> bool {
        self.series.iter().map(Series::coverage).min() == Some(Coverage::Thin)
    }

    pub fn is_finished(&self) -> bool {
        self.rows().all(Row::is_finished)
    }

    pub fn has_undeclared_tail(&self) -> bool {
        self.rows().any(Row::has_undeclared_tail)
    }

    /// Returns the ratio over the cells that have trials.
    pub fn measured(&self, by: Criterion, metric: Metric) -> Option<f64> {
        measured(&self.series, by, metric)
    }

    pub fn rate(&self, by: Criterion, metric: Metric, confidence: Confidence) -> Rating<'_> {
        let confidence = confidence.of_parts(by, self.series.len() + self.lacked.len());
        let estimate = self.estimate(by, metric, confidence);
        let interval = Interval {
            low: self.lower_end(by, metric, confidence),
            high: estimate
                .and_then(|estimate| estimate.interval)
                .map_or(f64::INFINITY, |interval| interval.high),
        };
        Rating { setting: self, measured: self.measured(by, metric), interval, estimate }
    }

    /// Returns the estimate that gives the upper end, or `None` if the setting has an obstacle.
    fn estimate(&self, by: Criterion, metric: Metric, confidence: Confidence) -> Option<Estimate> {
        if self.obstacle.is_some() {
            return None;
        }
        let of_case = |series: &Series| series.estimate(by, Statistic::Mean(metric), confidence);
        Estimate::reduced(by, &self.series.iter().map(of_case).collect::<Option<Vec<_>>>()?)
    }

    /// Returns a lower end for the ratio. Every missing cell and case counts as 0.
    fn lower_end(&self, by: Criterion, metric: Metric, confidence: Confidence) -> f64 {
        if self.obstacle == Some(Obstacle::InfiniteMean) {
            return f64::INFINITY;
        }
        let of_sample = |sample: TrialSet| {
            let of_case = |series: &Series| series.lower_end(by, metric, sample, confidence);
            let mut cases: Vec<Estimate> = self.series.iter().map(of_case).collect::<Option<_>>()?;
            cases.extend(self.lacked.iter().map(|_| Estimate::UNKNOWN));
            Some(Estimate::reduced(by, &cases)?.interval?.low)
        };
        TrialSet::ALL.into_iter().filter_map(of_sample).fold(0.0, f64::max)
    }
}
