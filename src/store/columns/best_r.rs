//! The columns of `best-r.csv`.

use crate::analysis::radius::{Advice, BestRadius, RadiusChoice, Ranking};
use crate::model::column::{AlgorithmColumns, Column, Field, csv};
use crate::model::number::compact;

/// How every `best-r.csv` begins.
pub const BEST_R_START: &str =
    "n,by,r,ratio,low,high,as_good,ranked,not_ranked,placements,d_from,d_to,d_values,d_shared";

/// The best radius by one criterion, with the ranking that it comes from.
struct BestRow<'a> {
    choice: &'a RadiusChoice,
    ranking: &'a Ranking,
    best: &'a BestRadius,
}

/// Returns the text of `best-r.csv`, or `None` if there is no ranking.
pub fn best_r_csv(advice: &Advice) -> Option<String> {
    let mut rows = Vec::new();
    for (choice, ranking) in advice.rankings() {
        rows.extend(ranking.best.iter().map(|best| BestRow { choice, ranking, best }));
    }
    if rows.is_empty() {
        return None;
    }
    let algorithms = AlgorithmColumns::of(rows.iter().map(|row| &row.choice.cell));
    let mut columns = best_r_columns();
    for column in algorithms.columns() {
        columns.push(column.within(|row: &BestRow| &row.choice.cell));
    }
    Some(csv(&columns, &rows))
}

fn best_r_columns<'a>() -> Vec<Column<'a, BestRow<'a>>> {
    let list = |values: &[f64]| values.iter().map(|&value| compact(value)).collect::<Vec<_>>().join(" ");
    vec![
        Column::whole("n", |row: &BestRow| row.choice.cell.n() as u64),
        Column::text("by", |row: &BestRow| row.best.by.name()),
        Column::text("r", |row: &BestRow| compact(row.best.r)),
        Column::text("ratio", |row: &BestRow| compact(row.best.ratio)),
        Column::text("low", |row: &BestRow| compact(row.best.interval.low)),
        Column::text("high", |row: &BestRow| compact(row.best.interval.high)),
        Column::text("as_good", move |row: &BestRow| list(&row.best.ties)),
        Column::text("ranked", move |row: &BestRow| list(&row.ranking.radii)),
        Column::text("not_ranked", move |row: &BestRow| list(&row.choice.unranked_radii())),
        Column::text("placements", |row: &BestRow| row.ranking.basis.placement_names().join(" ")),
        Column::text("d_from", |row: &BestRow| compact(row.ranking.basis.least_d())),
        Column::text("d_to", |row: &BestRow| compact(row.ranking.basis.largest_d())),
        Column::whole("d_values", |row: &BestRow| row.ranking.basis.spans.len() as u64),
        Column::new("d_shared", |row: &BestRow| Field::Flag(row.ranking.basis.is_shared)),
    ]
}
