//! The columns of `best-r.csv`.

use crate::analysis::comparison::{BestSetting, Entry};
use crate::analysis::radius::{Advice, Ranking};
use crate::model::Cell;
use crate::model::column::{AlgorithmColumns, Column, Field, csv};
use crate::model::number::compact;

/// The best radius by one criterion, with the ranking that it comes from.
struct BestRow<'a> {
    ranking: &'a Ranking,
    entry: &'a Entry,
    best: &'a BestSetting,
}

/// Returns the text of `best-r.csv`, or `None` if there is no ranking.
pub fn best_r_csv(advice: &Advice) -> Option<String> {
    let mut rows = Vec::new();
    for ranking in &advice.rankings {
        rows.extend(ranking.best().map(|(entry, best)| BestRow { ranking, entry, best }));
    }
    if rows.is_empty() {
        return None;
    }
    let algorithms = AlgorithmColumns::of(rows.iter().map(|row| &row.entry.cell));
    let mut columns = best_r_columns();
    for column in algorithms.columns() {
        columns.push(column.within(|row: &BestRow| &row.entry.cell));
    }
    Some(csv(&columns, &rows))
}

fn best_r_columns<'a>() -> Vec<Column<'a, BestRow<'a>>> {
    let list = |values: &[f64]| values.iter().map(|&value| compact(value)).collect::<Vec<_>>().join(" ");
    vec![
        Column::whole("n", |row: &BestRow| row.entry.n as u64),
        Column::text("by", |row: &BestRow| row.entry.by.name()),
        Column::text("r", |row: &BestRow| compact(row.best.cell.r())),
        Column::text("ratio", |row: &BestRow| compact(row.best.ratios.compared)),
        Column::text("low", |row: &BestRow| compact(row.entry.interval.low)),
        Column::text("high", |row: &BestRow| compact(row.entry.interval.high)),
        Column::text("as_good", move |row: &BestRow| {
            list(&row.best.as_good.iter().map(Cell::r).collect::<Vec<_>>())
        }),
        Column::text("ranked", move |row: &BestRow| list(&row.ranking.ranked)),
        Column::text("not_ranked", move |row: &BestRow| list(&row.ranking.unranked)),
        Column::text("placements", |row: &BestRow| row.entry.homes.basis.placement_names().join(" ")),
        Column::text("d_from", |row: &BestRow| compact(row.entry.homes.basis.least_d())),
        Column::text("d_to", |row: &BestRow| compact(row.entry.homes.basis.largest_d())),
        Column::whole("d_values", |row: &BestRow| row.entry.homes.basis.spans.len() as u64),
        Column::new("d_shared", |row: &BestRow| Field::Flag(row.entry.homes.basis.is_shared)),
    ]
}
