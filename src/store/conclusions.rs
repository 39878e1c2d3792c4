//! The tables that are concluded from the summary: `best-r.csv` and `comparison.csv`.

use std::path::PathBuf;

use super::reading::beginning;
use super::{Folder, reading};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::{Advice, BestRadius, RadiusChoice, Ranking};
use crate::error::Result;
use crate::model::column::{AlgorithmColumns, Column, Field, csv};
use crate::model::number::compact;

/// A table's file. Users may have given its name to one of their own.
#[derive(Clone, Copy)]
struct TableFile {
    name: &'static str,
    /// How it begins if it is ours.
    start: &'static str,
}

const BEST_R: TableFile = TableFile {
    name: "best-r.csv",
    start: "n,by,r,ratio,low,high,as_good,ranked,not_ranked,placements,d_from,d_to,d_values,d_shared",
};
const COMPARISON: TableFile = TableFile { name: "comparison.csv", start: Comparison::CSV_START };

pub struct Table {
    file: TableFile,
    /// Nothing if this summary has no such table.
    csv: Option<String>,
}

impl Table {
    pub const NAMES: [&str; 2] = [BEST_R.name, COMPARISON.name];

    pub fn name(&self) -> &'static str {
        self.file.name
    }

    pub fn of_best_r(advice: &Advice) -> Self {
        Self { file: BEST_R, csv: best_r_csv(advice) }
    }

    pub fn of_comparison(comparison: Option<&Comparison>) -> Self {
        Self { file: COMPARISON, csv: comparison.and_then(Comparison::csv) }
    }
}

/// The best radius by one criterion, with the ranking that it comes from.
struct BestRow<'a> {
    choice: &'a RadiusChoice,
    ranking: &'a Ranking,
    best: &'a BestRadius,
}

/// Nothing if there is no ranking.
fn best_r_csv(advice: &Advice) -> Option<String> {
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

impl Folder<'_> {
    fn if_ours(&self, TableFile { name, start }: TableFile) -> Result<Option<PathBuf>> {
        let path = self.root().join(name);
        Ok(beginning(&path)?.starts_with(start).then_some(path))
    }

    pub(super) fn our_conclusions(&self) -> Result<Vec<PathBuf>> {
        Ok([self.if_ours(BEST_R)?, self.if_ours(COMPARISON)?].into_iter().flatten().collect())
    }

    /// Whether the table's file is ours, or will be with the next report.
    pub fn reserves_name_of(&self, table: &Table) -> Result<bool> {
        let is_due = table.csv.is_some() && !reading::exists(&self.root().join(table.name()))?;
        Ok(is_due || self.if_ours(table.file)?.is_some())
    }

    /// Writes the table, if the summary has one.
    pub fn write_conclusion(&self, table: &Table) -> Result<()> {
        let Some(csv) = &table.csv else { return Ok(()) };
        let path = self.root().join(table.file.name);
        if reading::exists(&path)? && self.if_ours(table.file)?.is_none() {
            self.note(&format!("{} is not our table of that name, and is left as it is", path.display()));
            return Ok(());
        }
        self.write(&path, csv.as_bytes())
    }

    /// Takes away our earlier table of this kind, unless it says the same.
    pub fn withdraw_if_outdated(&self, table: &Table) -> Result<()> {
        match self.if_ours(table.file)? {
            Some(path) if reading::read(&path)?.as_deref() != table.csv.as_deref().map(str::as_bytes) => {
                self.withdraw(&[path])
            }
            _ => Ok(()),
        }
    }
}
