//! A point of a figure, from one cell or as the mean or maximum of many, with its confidence interval.

use super::Caveat;
use crate::model::Statistic;
use crate::stats::{Confidence, Interval, Row};

/// An interval that is wider than this share of its value says little.
const WIDEST_INTERVAL: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    /// Only means have one, and only if each of the cells has.
    pub interval: Option<Interval>,
    /// The bounds of the cells, reduced likewise.
    pub bound: Option<f64>,
    /// And their limits for many robots.
    pub limit: Option<f64>,
    /// Those that have trials.
    pub cells: usize,
    pub caveat: Option<Caveat>,
}

impl Estimate {
    pub fn is_vague(&self) -> bool {
        self.interval.is_some_and(|interval| interval.high - interval.low > WIDEST_INTERVAL * self.value)
    }

    /// Whether rare trials may have put the value far from the others, so that it should set no scale.
    pub fn is_wild(&self) -> bool {
        match self.caveat {
            None | Some(Caveat::Incomplete) => false,
            Some(Caveat::FewTrials) => self.is_vague(),
            Some(Caveat::HeavyTail | Caveat::InfiniteMean) => true,
        }
    }

    /// The largest of the groups' averages. Returns nothing if no cell has a trial.
    ///
    /// The largest of many noisy numbers is biased upward. But if the intervals of all groups hold together,
    /// the true largest lies between the largest of their lower ends and the largest of their upper ends.
    pub fn largest(groups: &[&[&Row]], statistic: Statistic, confidence: Confidence) -> Option<Self> {
        let confidence = confidence.shared_by(groups.len());
        let averages = groups.iter().filter_map(|rows| Self::average(rows, statistic, confidence));
        averages.reduce(|a, b| Self {
            value: a.value.max(b.value),
            interval: a
                .interval
                .zip(b.interval)
                .map(|(a, b)| Interval { low: a.low.max(b.low), high: a.high.max(b.high) }),
            bound: a.bound.zip(b.bound).map(|(a, b)| a.max(b)),
            limit: a.limit.zip(b.limit).map(|(a, b)| a.max(b)),
            cells: a.cells + b.cells,
            caveat: a.caveat.max(b.caveat),
        })
    }

    pub fn average(rows: &[&Row], statistic: Statistic, confidence: Confidence) -> Option<Self> {
        Self::weighted(rows.iter().map(|&row| (row, 1.0)), statistic, confidence)
    }

    /// Cells have independent trials, so their margins add in squares.
    pub fn weighted<'a>(
        rows: impl Iterator<Item = (&'a Row, f64)>,
        statistic: Statistic,
        confidence: Confidence,
    ) -> Option<Self> {
        let parts: Vec<(Self, f64)> =
            rows.filter_map(|(row, weight)| Some((Self::of(row, statistic, confidence)?, weight))).collect();
        if parts.len() < 2 {
            return parts.first().map(|part| part.0);
        }
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let value = parts.iter().map(|(part, weight)| weight * part.value).sum::<f64>() / total;
        let margin = |end: fn(Interval) -> f64| {
            let margins =
                parts.iter().map(|(part, weight)| Some(weight * (end(part.interval?) - part.value)));
            Some(margins.map(|margin| Some(margin? * margin?)).sum::<Option<f64>>()?.sqrt() / total)
        };
        let margins = margin(|interval| interval.low).zip(margin(|interval| interval.high));
        let average = |of: fn(&Self) -> Option<f64>| {
            Some(parts.iter().map(|(part, weight)| Some(weight * of(part)?)).sum::<Option<f64>>()? / total)
        };
        Some(Self {
            value,
            interval: margins.map(|(below, above)| Interval { low: value - below, high: value + above }),
            bound: average(|part| part.bound),
            limit: average(|part| part.limit),
            cells: parts.len(),
            caveat: parts.iter().filter_map(|part| part.0.caveat).max(),
        })
    }

    pub fn of(row: &Row, statistic: Statistic, confidence: Confidence) -> Option<Self> {
        let measures = row.measures.as_ref()?;
        let (value, interval, caveat) = match statistic {
            Statistic::Mean(metric) => {
                (row.mean(metric)?, row.interval(metric, confidence), row.caveat(metric))
            }
            Statistic::Median => (measures.p50, None, None),
            Statistic::Percentile99 => (measures.p99, None, None),
            Statistic::Largest => (measures.max, None, row.tail_caveat()),
        };
        Some(Self { value, interval, bound: row.cell.bound(), limit: row.cell.limit(), cells: 1, caveat })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Cell, Metric, Placement};
    use crate::theory::interval::tests::rows;

    /// Cells with one true mean are the hardest case for the largest.
    #[test]
    fn the_largest_and_the_average_of_equal_cells_are_covered() {
        let (cell, statistic) =
            (Cell::new(4, 75.0, 1.28, Placement::Uniform).unwrap(), Statistic::Mean(Metric::DistanceRatio));
        let truth =
            rows(&cell, 2_000_000, 1 << 20..1 << 21).next().unwrap().mean(Metric::DistanceRatio).unwrap();
        let all: Vec<Row> = rows(&cell, 300, 0..12_000).collect();
        let (mut misses, mut bias) = ([0; 2], 0.0);
        for sweep in all.iter().collect::<Vec<_>>().chunks(30) {
            let largest =
                Estimate::largest(&sweep.chunks(1).collect::<Vec<_>>(), statistic, Confidence::NINETY_FIVE)
                    .unwrap();
            let average = Estimate::average(sweep, statistic, Confidence::NINETY_FIVE).unwrap();
            for (misses, Interval { low, high }) in
                misses.iter_mut().zip([largest, average].map(|it| it.interval.unwrap()))
            {
                *misses += usize::from(!(low..high).contains(&truth));
            }
            bias += (largest.value - truth) / 400.0;
        }
        assert!(bias > 0.3 && misses.iter().all(|&misses| misses <= 20), "{bias}, {misses:?} of 400");
    }
}
