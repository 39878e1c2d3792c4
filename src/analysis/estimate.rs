//! One number from one cell or many, with its confidence interval.

use super::Caveat;
use crate::model::{Criterion, Statistic};
use crate::stats::{Confidence, Interval, Row};

/// An interval that is wider than this share of its value says little.
const WIDEST_INTERVAL: f64 = 0.3;

/// How far an interval reaches below and above its value.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Margins {
    pub below: f64,
    pub above: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    /// The confidence interval. Only a mean has one, and only if each of its cells has.
    pub interval: Option<Interval>,
    /// The part of the interval that allows for the gaps between values of `d`. More trials do not shrink it.
    pub(super) gaps: Margins,
    /// The bounds of the cells, reduced as their values are.
    pub bound: Option<f64>,
    /// The cells' limits for many robots, reduced as their values are.
    pub asymptote: Option<f64>,
    /// The number of cells that have trials.
    pub cells: usize,
    pub caveat: Option<Caveat>,
}

impl Estimate {
    /// The lower end of a ratio that has not been measured.
    pub(super) const UNKNOWN: Self = Self::at_least(0.0, 0.0);

    /// Returns an estimate that has only a lower end. `value` is the mean that the lower end was worked from.
    pub(super) const fn at_least(low: f64, value: f64) -> Self {
        Self::new(value, Some(Interval { low, high: value }), None)
    }

    /// Returns an estimate that has no bound, and counts no cells.
    pub const fn new(value: f64, interval: Option<Interval>, caveat: Option<Caveat>) -> Self {
        let gaps = Margins { below: 0.0, above: 0.0 };
        Self { value, interval, gaps, bound: None, asymptote: None, cells: 0, caveat }
    }

    pub fn is_vague(&self) -> bool {
        // Without an upper end, the lower margin stands for both.
        let width =
            |Interval { low, high }| if high.is_finite() { high - low } else { 2.0 * (self.value - low) };
        self.interval.is_some_and(|interval| width(interval) > WIDEST_INTERVAL * self.value)
    }

    /// Whether rare trials may have put the value far from the others, so that it should not set the scale of
    /// an axis.
    pub fn is_wild(&self) -> bool {
        match self.caveat {
            None | Some(Caveat::Incomplete) => false,
            Some(Caveat::UndeclaredTail) => self.is_vague(),
            Some(Caveat::HeavyTail | Caveat::InfiniteMean) => true,
        }
    }

    /// Returns the largest or the plain average of some parts. Their intervals must have the level of
    /// [`Confidence::of_parts`].
    pub(super) fn reduced(criterion: Criterion, parts: &[Self]) -> Option<Self> {
        match criterion {
            Criterion::Worst => Self::largest(parts.iter().copied()),
            Criterion::Mean => Self::average(&parts.iter().map(|&part| (part, 1.0)).collect::<Vec<_>>()),
        }
    }

    /// Returns the largest of some parts, whose intervals must hold together.
    pub(super) fn largest(parts: impl Iterator<Item = Self>) -> Option<Self> {
        parts.reduce(|a, b| Self {
            value: a.value.max(b.value),
            interval: a.interval.zip(b.interval).map(|(a, b)| a.of_largest(b)),
            gaps: Margins { below: a.gaps.below.max(b.gaps.below), above: a.gaps.above.max(b.gaps.above) },
            bound: a.bound.zip(b.bound).map(|(a, b)| a.max(b)),
            asymptote: a.asymptote.zip(b.asymptote).map(|(a, b)| a.max(b)),
            cells: a.cells + b.cells,
            caveat: a.caveat.max(b.caveat),
        })
    }

    /// Returns the weighted average of some parts. Their trials are independent, so those margins add in
    /// squares. The margins for their gaps add plainly, as they may all err the same way.
    pub(super) fn average(parts: &[(Self, f64)]) -> Option<Self> {
        if parts.len() < 2 {
            return parts.first().map(|part| part.0);
        }
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let mean = |of: fn(&Self) -> Option<f64>| {
            let sum: Option<f64> = parts.iter().map(|(part, weight)| Some(weight * of(part)?)).sum();
            Some(sum? / total)
        };
        let in_squares = |of: fn(Margins) -> f64| {
            let square =
                |(part, weight): &(Self, f64)| Some((weight * of(part.margins_of_trials()?)).powi(2));
            Some(parts.iter().map(square).sum::<Option<f64>>()?.sqrt() / total)
        };
        let value = mean(|part| Some(part.value))?;
        let margins = in_squares(|margins| margins.below).zip(in_squares(|margins| margins.above));
        let average = Self {
            value,
            interval: margins.map(|(below, above)| Interval { low: value - below, high: value + above }),
            gaps: Margins::default(),
            bound: mean(|part| part.bound),
            asymptote: mean(|part| part.asymptote),
            cells: parts.iter().map(|part| part.0.cells).sum(),
            caveat: parts.iter().filter_map(|part| part.0.caveat).max(),
        };
        let gaps = Margins {
            below: mean(|part| Some(part.gaps.below))?,
            above: mean(|part| Some(part.gaps.above))?,
        };
        Some(average.widened_by(gaps))
    }

    fn margins_of_trials(&self) -> Option<Margins> {
        let Interval { low, high } = self.interval?;
        Some(Margins {
            below: self.value - low - self.gaps.below,
            above: high - self.value - self.gaps.above,
        })
    }

    /// Widens the interval to allow for the gaps between values of `d`.
    pub(super) fn widened_by(self, gaps: Margins) -> Self {
        let widen = |Interval { low, high }| Interval { low: low - gaps.below, high: high + gaps.above };
        Self { interval: self.interval.map(widen), gaps, ..self }
    }

    pub fn of(row: &Row, statistic: Statistic, confidence: Confidence) -> Option<Self> {
        let measures = row.measures.as_ref()?;
        let (value, interval, caveat) = match statistic {
            Statistic::Mean(metric) if row.found.is_none() => {
                (row.mean(metric)?, row.interval(metric, confidence), row.caveat(metric))
            }
            Statistic::Mean(_) | Statistic::WorstRobot => {
                let mean = statistic.as_objective()?;
                (row.value_of(mean)?, row.interval_of(mean, confidence), row.caveat_of(mean))
            }
            Statistic::Median => (measures.p50, None, None),
            Statistic::Percentile99 => (measures.p99, None, None),
            Statistic::Largest => {
                (measures.max, None, row.tail_caveat().filter(|_| row.cell.has_heavy_tail()))
            }
        };
        Some(Self {
            value,
            interval,
            gaps: Margins::default(),
            bound: row.cell.bound(),
            asymptote: row.cell.asymptote(),
            cells: 1,
            caveat,
        })
    }
}
