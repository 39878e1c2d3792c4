//! Reduces many cells to one estimate. Every table and figure does that here.

use std::collections::BTreeMap;

use super::estimate::Estimate;
use super::series::{Series, largest_fall};
use crate::model::{Criterion, Over, Reduction, Statistic, Value};
use crate::stats::{Confidence, Row};

impl Estimate {
    /// Reduces rows that differ only in the reduced parameters. Returns `None` if no row has a trial, or if
    /// the reduction is over a period and the rows cover none.
    pub fn of_cells(
        rows: &[&Row],
        reduction: &Reduction,
        statistic: Statistic,
        confidence: Confidence,
    ) -> Option<Self> {
        let groups = grouped(rows, &reduction.max_over);
        let confidence = confidence.shared_by(groups.len());
        let of_part = |rows: Vec<&Row>| match reduction.of_period() {
            Some(criterion) => {
                let mut series = Series::new(rows);
                if let Statistic::Mean(ratio) = statistic {
                    series.allow_for(largest_fall(&[&series], ratio));
                }
                series.estimate(criterion, statistic, confidence)
            }
            None => Self::of(rows[0], statistic, confidence),
        };
        let of_group = |rows: &Vec<&Row>| {
            let parts: Vec<Self> =
                grouped(rows, &reduction.mean_over).into_iter().filter_map(of_part).collect();
            Self::reduced(Criterion::Mean, &parts)
        };
        Self::largest(groups.iter().filter_map(of_group))
    }
}

/// Groups the rows by their values of `over`. `Over::Period` does not split a group.
fn grouped<'a>(rows: &[&'a Row], over: &[Over]) -> Vec<Vec<&'a Row>> {
    let mut groups = BTreeMap::<Vec<Value>, Vec<&Row>>::new();
    for &row in rows {
        let parting = over.iter().filter(|&&over| over != Over::Period);
        groups.entry(parting.map(|over| over.parameter().of(&row.cell)).collect()).or_default().push(row);
    }
    groups.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::interval::tests::rows;
    use crate::model::{Cell, Metric, Parameter, Placement};
    use crate::stats::Interval;

    /// The cells all have one true mean, which is the hardest case for the interval of their largest.
    #[test]
    fn the_largest_and_the_average_of_equal_cells_are_covered() {
        let cell = Cell::new(4, 75.0, 1.28, Placement::Uniform).unwrap();
        let statistic = Statistic::Mean(Metric::DistanceRatio);
        let truth =
            rows(&cell, 2_000_000, 1 << 20..1 << 21).next().unwrap().mean(Metric::DistanceRatio).unwrap();
        // Each row is named by a `d` of its own, as the rows of a summary are.
        let renamed = |(row, i): (Row, i32)| Row {
            cell: Cell::new(4, 75.0 + 1e-9 * f64::from(i), 1.28, Placement::Uniform).unwrap(),
            ..row
        };
        let all: Vec<Row> = rows(&cell, 300, 0..12_000).zip(0..).map(renamed).collect();
        let mut misses = [0; 2];
        let mut bias = 0.0;
        for sweep in all.iter().collect::<Vec<_>>().chunks(30) {
            let [largest, average] = Criterion::ALL.map(|criterion| {
                let reduction = Reduction::by(criterion, vec![Over::Values(Parameter::D)]);
                Estimate::of_cells(sweep, &reduction, statistic, Confidence::NINETY_FIVE).unwrap()
            });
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
