//! The columns of the summary.

use crate::model::Metric;
use crate::model::column::{AlgorithmColumns, Column, Field, cell_columns};
use crate::stats::{Measures, Row};

/// Returns all columns of the summary, in order.
pub fn of_summary<'a>(rows: &[Row], seed: u64, algorithms: &'a AlgorithmColumns) -> Vec<Column<'a, Row>> {
    let mut columns: Vec<_> = cell_columns().into_iter().map(|column| column.within(Row::cell)).collect();
    columns.extend([
        Column::whole("seed", move |_| seed),
        Column::whole("trials", Row::trials),
        Column::whole("trials_planned", Row::trials_planned),
        Column::new("heavy_tail", |row: &Row| Field::Flag(row.cell.has_heavy_tail())),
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
    columns.extend(of_algorithms(rows, algorithms));
    columns
}

/// Returns the summary's columns with these names, for JSON, and those that other algorithms than MSR add.
pub fn picked_of_summary<'a>(
    names: &[&str],
    rows: &[Row],
    algorithms: &'a AlgorithmColumns,
) -> Vec<Column<'a, Row>> {
    static NONE: AlgorithmColumns = AlgorithmColumns::NONE;
    let named = of_summary(&[], 0, &NONE).into_iter().filter(|column| names.contains(&column.name.as_str()));
    named.chain(of_algorithms(rows, algorithms)).collect()
}

fn of_algorithms<'a>(
    rows: &[Row],
    algorithms: &'a AlgorithmColumns,
) -> impl Iterator<Item = Column<'a, Row>> + use<'a> {
    let tail =
        Column::text("tail", |row: &Row| if row.has_undeclared_tail() { "undeclared" } else { "declared" });
    let own = algorithms.columns().into_iter().map(|column| column.within(Row::cell));
    own.chain(rows.iter().any(Row::has_undeclared_tail).then_some(tail))
}
