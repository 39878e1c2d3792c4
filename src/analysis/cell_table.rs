//! The columns of a table of cells for people. The terminal and the page each choose some.

use super::Judgement;
use crate::model::column::Column;
use crate::model::number::{grouped, significant};
use crate::model::{CellLabels, Metric, Parameter};
use crate::stats::Interval;

/// A column of judged cells, as text.
pub type Shown<'a> = Column<'a, Judgement<'a>, String>;

pub fn number(value: Option<f64>, digits: usize) -> String {
    value.map_or("-".to_owned(), |value| significant(value, digits))
}

/// The columns that tell the cells apart.
pub fn shown_cell<'a>(labels: &'a CellLabels) -> Vec<Shown<'a>> {
    let column = |&parameter: &Parameter| {
        let heading = if parameter == Parameter::Placement { "homes" } else { parameter.name() };
        Column::new(heading, move |judged: &Judgement| labels.value(parameter, &judged.row.cell))
    };
    labels.parameters.iter().map(column).collect()
}

pub fn shown_trials<'a>() -> Shown<'a> {
    Column::new("trials", |&Judgement { row, .. }| {
        if row.is_finished() {
            grouped(row.trials)
        } else {
            format!("{} of {}", grouped(row.trials), grouped(row.trials_planned))
        }
    })
}

pub fn shown_number<'a>(
    heading: &str,
    digits: usize,
    value: impl Fn(&Judgement) -> Option<f64> + 'a,
) -> Shown<'a> {
    Column::new(heading, move |judged| number(value(judged), digits))
}

/// The column of a mean's upper margin, which is the wider one. Without an upper end, it has the lower end.
pub fn shown_margin<'a>(
    heading: &str,
    interval: impl Fn(&Judgement) -> Option<(f64, Interval)> + 'a,
) -> Shown<'a> {
    Column::new(heading, move |judged| match interval(judged) {
        Some((_, Interval { low, high: f64::INFINITY })) => format!("≥ {}", significant(low, 4)),
        found => number(found.map(|(mean, interval)| interval.high - mean), 2),
    })
}

pub fn shown_mean<'a>(heading: &str, digits: usize, metric: Metric) -> Shown<'a> {
    shown_number(heading, digits, move |judged| judged.row.mean(metric))
}
