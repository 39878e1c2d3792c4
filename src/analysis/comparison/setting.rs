//! What is known of one setting's ratio on the homes of a question: always a lower end, and often an upper.

use std::collections::BTreeMap;

use super::narrowing::narrowing;
use super::question::Question;
use crate::analysis::interval::FEWEST_TRIALS;
use crate::analysis::lower_end::TrialSet;
use crate::analysis::sentences::first_few;
use crate::analysis::series::{Series, measured};
use crate::analysis::{Caveat, Estimate};
use crate::model::period::Coverage;
use crate::model::{Cell, Criterion, DELAY, Objective, Parameter, Value};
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
    pub series: Vec<Series<'a>>,
    /// The range of `d` of each placement or shape.
    ranges: BTreeMap<Value, [f64; 2]>,
    /// The number of the question's cases that the setting lacks.
    lacked: usize,
    /// Whether the cells contradict the algorithm's period.
    pub drifts: bool,
    pub caveat: Option<Caveat>,
    /// Why the ratio has no upper end, as the rest of a sentence about the setting: "has a heavy tail".
    pub obstacle: Option<String>,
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
    pub fn of(rows: &[&'a Row], question: &Question<'a>, metric: Objective) -> Self {
        let series = question.series(rows);
        let lacked = question.lacked_by(rows);
        let (caveat, obstacle) = obstacle(&series, &lacked, question, metric).unzip();
        let is_finished = series.iter().flat_map(Series::rows).all(|row| row.is_finished());
        Self {
            cell: &rows[0].cell,
            lacked: lacked.len(),
            drifts: series.iter().any(Series::drifts),
            ranges: question.ranges(&series),
            series,
            caveat: caveat.or((!is_finished).then_some(Caveat::Incomplete)),
            obstacle,
        }
    }

    pub fn is_ruled_out(&self) -> bool {
        self.caveat == Some(Caveat::InfiniteMean)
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

    /// Returns the ratio over the cells that have trials.
    pub fn measured(&self, by: Criterion, metric: Objective) -> Option<f64> {
        measured(&self.series, by, metric)
    }

    pub fn rate(&self, by: Criterion, metric: Objective, confidence: Confidence) -> Rating<'_> {
        let confidence = confidence.of_parts(by, self.series.len() + self.lacked);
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
    fn estimate(&self, by: Criterion, metric: Objective, confidence: Confidence) -> Option<Estimate> {
        if self.obstacle.is_some() {
            return None;
        }
        let of_case = |series: &Series| series.estimate(by, metric.statistic(), confidence);
        Estimate::reduced(by, &self.series.iter().map(of_case).collect::<Option<Vec<_>>>()?)
    }

    /// Returns a lower end for the ratio. Every missing cell and case counts as 0.
    fn lower_end(&self, by: Criterion, metric: Objective, confidence: Confidence) -> f64 {
        if self.is_ruled_out() {
            return f64::INFINITY;
        }
        if let Some(row) = self.rows().find(|row| row.found.is_some()) {
            return row.interval_of(metric, confidence).map_or(0.0, |interval| interval.low);
        }
        let of_sample = |sample: TrialSet| {
            let of_case = |series: &Series| series.lower_end(by, metric.metric(), sample, confidence);
            let mut cases: Vec<Estimate> = self.series.iter().map(of_case).collect::<Option<_>>()?;
            cases.extend(std::iter::repeat_n(Estimate::UNKNOWN, self.lacked));
            Some(Estimate::reduced(by, &cases)?.interval?.low)
        };
        TrialSet::ALL.into_iter().filter_map(of_sample).fold(0.0, f64::max)
    }
}

/// Returns why a setting has no upper end, if it has none: as a mark, and as the rest of a sentence.
fn obstacle(
    series: &[Series],
    lacked: &[&Cell],
    question: &Question,
    metric: Objective,
) -> Option<(Caveat, String)> {
    let rows = || series.iter().flat_map(Series::rows);
    let tail = rows().filter_map(|row| row.caveat_of(metric)).max();
    let (caveat, reason) = match tail {
        Some(tail @ Caveat::InfiniteMean) => (tail, "has an infinite mean"),
        Some(tail @ Caveat::HeavyTail) => (tail, "has a heavy tail"),
        _ if !lacked.is_empty() => {
            let names: Vec<String> = lacked.iter().map(|cell| question.name_case(cell)).collect();
            let own: Vec<&Cell> = rows().map(|row| &row.cell).collect();
            let fixed = narrowing(Parameter::Placement, &own, &[], lacked);
            let or_narrow =
                fixed.map(|fixed| format!(", or try `compare --fixed {fixed}`")).unwrap_or_default();
            return Some((
                Caveat::Incomplete,
                format!("lacks cells ({}): add them{or_narrow}", first_few(&names)),
            ));
        }
        _ if !series.iter().all(Series::covers_a_period) => {
            (Caveat::Incomplete, "needs more values of d to cover its period")
        }
        _ if rows().any(|row| row.trials < FEWEST_TRIALS) => {
            (Caveat::Incomplete, "needs five trials in each cell")
        }
        _ => (tail?, "has no declared tail"),
    };
    Some((caveat, reason.to_owned()))
}
