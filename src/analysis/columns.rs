//! The columns of results: stored, as JSON, and for people.

use super::{Caveat, Judgement};
use crate::model::column::{AlgorithmColumns, Column, Field, cell_columns};
use crate::model::number::{grouped, significant};
use crate::model::{CellLabels, Metric, Parameter};
use crate::stats::{Measures, Row};

/// All that the summary stores of a row, in its order.
pub fn stored<'a>(rows: &[Row], seed: u64, algorithms: &'a AlgorithmColumns) -> Vec<Column<'a, Row>> {
    let mut columns: Vec<_> = cell_columns().into_iter().map(|column| column.within(Row::cell)).collect();
    columns.extend([
        Column::whole("seed", move |_| seed),
        Column::whole("trials", Row::trials),
        Column::whole("trials_planned", Row::trials_planned),
        Column::new("heavy_tail", |row: &Row| Field::Flag(row.tail_caveat().is_some())),
        Column::number("bound", |row: &Row| row.cell.bound()),
    ]);
    for metric in Metric::all() {
        let name = metric.name();
        columns.push(Column::number(format!("{name}_mean"), move |row: &Row| row.mean(metric)));
        columns.push(Column::number(format!("{name}_se"), move |row: &Row| row.standard_error(metric)));
    }
    let ratio = |name: &str, value: fn(&Measures) -> f64| {
        Column::number(format!("distance_ratio_{name}"), move |row: &Row| row.measures.as_ref().map(value))
    };
    columns.extend([ratio("p50", |it| it.p50), ratio("p99", |it| it.p99), ratio("max", |it| it.max)]);
    columns.push(Column::new("worst_trial", |row: &Row| Field::Whole(row.worst_trial())));
    columns.extend(gained(rows, algorithms));
    columns
}

/// Some of those, for JSON, and all that other algorithms than MSR bring.
pub fn picked<'a>(names: &[&str], rows: &[Row], algorithms: &'a AlgorithmColumns) -> Vec<Column<'a, Row>> {
    static NONE: AlgorithmColumns = AlgorithmColumns::NONE;
    let named = stored(&[], 0, &NONE).into_iter().filter(|column| names.contains(&column.name.as_str()));
    named.chain(gained(rows, algorithms)).collect()
}

fn gained<'a>(
    rows: &[Row],
    algorithms: &'a AlgorithmColumns,
) -> impl Iterator<Item = Column<'a, Row>> + use<'a> {
    let tail = |row: &Row| match row.tail_caveat() {
        Some(Caveat::FewTrials) => "variance rests on a few trials",
        _ if row.has_undeclared_tail() => "finite variance assumed",
        _ => "declared",
    };
    let tail = Column::text("tail", tail);
    let own = algorithms.columns().into_iter().map(|column| column.within(Row::cell));
    own.chain(rows.iter().any(Row::has_undeclared_tail).then_some(tail))
}

/// A column for people: the terminal and the page each choose some.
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

pub fn shown_mean<'a>(heading: &str, digits: usize, metric: Metric) -> Shown<'a> {
    shown_number(heading, digits, move |judged| judged.row.mean(metric))
}
