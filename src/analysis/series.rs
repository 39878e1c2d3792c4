//! Cells that differ in `d` alone, and the worst and the mean of a ratio over a period of them.
//!
//! Between two cells, the ratio is bounded by one assumption: a larger `d` never costs less. So over a gap
//! `w` in `ln d` it falls by a factor of at most `e^w`, however steeply it may rise. That can fail at fixed
//! homes, so the largest fall of the cost that the cells show is allowed for too.

use std::collections::{BTreeMap, BTreeSet};

use super::Estimate;
use super::estimate::Margins;
use super::lower_end::TrialSet;
use crate::model::period::{self, Coverage, Folded};
use crate::model::{Criterion, Metric, Objective, Parameter, Statistic, Value};
use crate::stats::{Confidence, Interval, Row};

/// The ratio counts as repeating if it is at most this share lower a period away.
const MOST_DRIFT: f64 = 0.05;

/// Groups the rows that differ in these parameters alone, in the order of the other parameters.
pub fn differing_in<'a>(
    parameters: &[Parameter],
    rows: impl IntoIterator<Item = &'a Row>,
) -> BTreeMap<Vec<Value>, Vec<&'a Row>> {
    let mut groups = BTreeMap::<Vec<Value>, Vec<&Row>>::new();
    for row in rows {
        groups.entry(Parameter::all_but(parameters, &row.cell)).or_default().push(row);
    }
    groups
}

/// Rows that differ in `d` alone, in the order of `d`.
#[derive(Clone)]
pub struct Series<'a> {
    rows: Vec<&'a Row>,
    period: f64,
    /// By how much the logarithm of the cost may fall within a gap.
    fall: f64,
}

impl<'a> Series<'a> {
    /// Sorts rows into a series. There must be at least one.
    pub fn new(mut rows: Vec<&'a Row>) -> Self {
        rows.sort_by_key(|row| Parameter::D.of(&row.cell));
        Self { period: rows[0].cell.period(), rows, fall: 0.0 }
    }

    /// Returns a series of one cell that needs no other values of `d`, as the question is about that cell
    /// alone.
    pub fn of_one_cell(row: &'a Row) -> Self {
        Self { rows: vec![row], period: period::FLAT, fall: 0.0 }
    }

    /// Groups any rows into series.
    pub fn all_of(rows: impl IntoIterator<Item = &'a Row>) -> impl Iterator<Item = Self> {
        differing_in(&[Parameter::D], rows).into_values().map(Self::new)
    }

    pub fn rows(&self) -> &[&'a Row] {
        &self.rows
    }

    fn only(&self, keeps: impl Fn(&Row) -> bool) -> Self {
        Self { rows: self.rows.iter().copied().filter(|row| keeps(row)).collect(), ..*self }
    }

    /// Widens the allowance for each gap by a fall that [`largest_fall`] has found.
    pub fn allow_for(&mut self, fall: f64) {
        self.fall = fall;
    }

    /// Returns the series' values of `d`.
    pub fn values(&self) -> BTreeSet<Value> {
        self.rows.iter().map(|row| Parameter::D.of(&row.cell)).collect()
    }

    /// Returns the least and the largest `d`.
    pub fn range(&self) -> [f64; 2] {
        [0, self.rows.len() - 1].map(|index| self.rows[index].cell.d())
    }

    fn spans(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.cell.d()).collect()
    }

    pub fn covers_a_period(&self) -> bool {
        self.coverage() > Coverage::Lacking
    }

    pub fn coverage(&self) -> Coverage {
        period::coverage(&self.spans(), self.period)
    }

    /// Whether the cells contradict their algorithm's period. A start delay causes that, until `d` is far
    /// larger.
    pub fn drifts(&self) -> bool {
        if self.period == period::FLAT { self.has_unequal_ratios() } else { self.falls_too_steeply() }
    }

    /// Whether the intervals of the cells' distance ratios have no value in common.
    fn has_unequal_ratios(&self) -> bool {
        let confidence = Confidence::joint(self.rows.len());
        let intervals = self.rows.iter().filter_map(|row| row.interval(Metric::DistanceRatio, confidence));
        let largest = intervals.clone().reduce(Interval::of_largest);
        let least = intervals.reduce(Interval::of_least);
        largest.zip(least).is_some_and(|(largest, least)| least.high < largest.low)
    }

    /// Whether the distance ratio falls between two neighbours on the period's circle by more than a
    /// repeating ratio could.
    fn falls_too_steeply(&self) -> bool {
        let confidence = Confidence::NINETY_FIVE.shared_by(self.rows.len());
        let interval = |place: &Folded| self.rows[place.index].interval(Metric::DistanceRatio, confidence);
        let circle = period::fold(&self.spans(), self.period);
        circle.iter().zip(circle.iter().cycle().skip(1)).any(|(below, above)| {
            let least = (1.0 - MOST_DRIFT) * libm::exp(-below.gap_above);
            interval(below).zip(interval(above)).is_some_and(|(below, above)| above.high < least * below.low)
        })
    }

    /// The worst or the mean of what has been measured: over a period if the cells with trials cover one, and
    /// else over those cells.
    fn measured(&self, criterion: Criterion, metric: Objective) -> Option<Estimate> {
        let statistic = metric.statistic();
        let confidence = Confidence::NINETY_FIVE;
        self.estimate(criterion, statistic, confidence).or_else(|| {
            let cells = self.rows.iter().filter_map(|row| Estimate::of(row, statistic, confidence));
            Estimate::reduced(criterion, &cells.collect::<Vec<_>>())
        })
    }

    /// The worst or the mean over a period. Returns `None` unless the cells with trials cover one.
    pub fn estimate(
        &self,
        criterion: Criterion,
        statistic: Statistic,
        confidence: Confidence,
    ) -> Option<Estimate> {
        let tried = self.only(|row| row.trials > 0);
        if !tried.covers_a_period() {
            return None;
        }
        tried.reduce(criterion, confidence, |row, confidence| Estimate::of(row, statistic, confidence))
    }

    /// A lower end for the worst or the mean over a period, whatever the cells without trials contain.
    pub(super) fn lower_end(
        &self,
        criterion: Criterion,
        metric: Metric,
        sample: TrialSet,
        confidence: Confidence,
    ) -> Option<Estimate> {
        self.reduce(criterion, confidence, |row, confidence| Some(sample.lower_end(row, metric, confidence)))
    }

    fn reduce(
        &self,
        criterion: Criterion,
        confidence: Confidence,
        of_cell: impl Fn(&Row, Confidence) -> Option<Estimate>,
    ) -> Option<Estimate> {
        let confidence = confidence.of_parts(criterion, self.rows.len());
        let estimates: Vec<Estimate> =
            self.rows.iter().map(|row| of_cell(row, confidence)).collect::<Option<_>>()?;
        if self.period == period::FLAT {
            return Estimate::reduced(criterion, &estimates);
        }
        let circle = period::fold(&self.spans(), self.period);
        let samples: Vec<_> = circle.into_iter().map(|place| (estimates[place.index], place)).collect();
        match criterion {
            Criterion::Worst => worst(&samples, self.fall),
            Criterion::Mean => mean(&samples, self.fall),
        }
    }
}

/// Returns the worst or the mean of a ratio over some series, as far as they have trials. It has no interval.
pub fn measured<'a>(
    all: impl IntoIterator<Item = &'a Series<'a>>,
    criterion: Criterion,
    metric: Objective,
) -> Option<f64> {
    let parts: Vec<Estimate> =
        all.into_iter().filter_map(|series| series.measured(criterion, metric)).collect();
    Some(Estimate::reduced(criterion, &parts)?.value)
}

/// Returns the most by which the logarithm of the cost falls from one value of `d` to the next in any of these
/// series, or 0. A fall counts only if it exceeds its noise. The cost is a ratio times `d`.
pub fn largest_fall(all: &[&Series], ratio: Metric) -> f64 {
    let confidence = Confidence::NINETY_FIVE.shared_by(all.iter().map(|series| series.rows.len()).sum());
    let fall = |&[near, far]: &[&Row; 2]| {
        let from = near.mean(ratio)? * near.cell.d();
        let to = far.mean(ratio)? * far.cell.d();
        if from <= to {
            return None;
        }
        let below = from - near.interval(ratio, confidence)?.low * near.cell.d();
        let above = far.interval(ratio, confidence)?.high * far.cell.d() - to;
        (from - to > libm::hypot(below, above)).then(|| libm::log(from / to))
    };
    all.iter().flat_map(|series| series.rows.array_windows()).filter_map(fall).fold(0.0, f64::max)
}

/// Returns the largest sample, with an interval that allows for a peak in the gap below each.
fn worst(samples: &[(Estimate, Folded)], fall: f64) -> Option<Estimate> {
    let with_peak = |(estimate, place): &(Estimate, Folded)| {
        let high = estimate.interval.and_then(Interval::upper_end).unwrap_or(0.0);
        estimate.widened_by(Margins { below: 0.0, above: high * libm::expm1(place.gap_below + fall) })
    };
    Estimate::largest(samples.iter().map(with_peak))
}

/// Returns the average of the samples, each weighted by its share of the period's circle.
fn mean(samples: &[(Estimate, Folded)], fall: f64) -> Option<Estimate> {
    let weighted: Vec<(Estimate, f64)> =
        samples.iter().map(|(estimate, place)| (*estimate, place.gap_below + place.gap_above)).collect();
    let mean = Estimate::average(&weighted)?;

    let length: f64 = samples.iter().map(|(_, place)| place.gap_above).sum();
    let integral = |part: fn(&Folded) -> f64| {
        samples.iter().map(|(estimate, place)| estimate.value * part(place)).sum::<f64>() / length
    };
    let least = integral(|place| -libm::expm1(-place.gap_above));
    let most = integral(|place| libm::expm1(place.gap_below));
    // At small d the ratio drifts from period to period, which can cancel a margin. So each margin is at
    // least what a constant ratio would get.
    let level = integral(|place| place.gap_above * place.gap_above / 2.0);
    Some(mean.widened_by(Margins {
        below: level.max(mean.value - least) - mean.value * libm::expm1(-fall),
        above: level.max(most - mean.value) + mean.value * libm::expm1(fall),
    }))
}
