//! The tables that are concluded from the summary: `best-r.csv` and `comparison.csv`.

use std::path::PathBuf;

use super::reading::beginning;
use super::{Folder, atomic, reading};
use crate::error::Result;
use crate::model::column::AlgorithmColumns;
use crate::model::number::compact;
use crate::theory::comparison::Comparison;
use crate::theory::radius::Advice;

const BEST_R_HEADER: &str =
    "n,by,r,ratio,low,high,as_good,ranked,not_ranked,placements,d_from,d_to,d_values,d_shared";

/// Each file's name, and how it begins if it is ours: users may have given that name to a file of their own.
const BEST_R: (&str, &str) = ("best-r.csv", BEST_R_HEADER);
const COMPARISON: (&str, &str) = ("comparison.csv", Comparison::CSV_START);

pub struct Table {
    file: (&'static str, &'static str),
    /// Nothing if this summary has no such table.
    csv: Option<String>,
}

impl Table {
    pub fn of_best_r(advice: &Advice) -> Self {
        Self { file: BEST_R, csv: best_r_csv(advice) }
    }

    pub fn of_comparison(comparison: Option<&Comparison>) -> Self {
        Self { file: COMPARISON, csv: comparison.and_then(Comparison::csv) }
    }
}

/// Nothing if there is no ranking.
fn best_r_csv(advice: &Advice) -> Option<String> {
    let list = |values: &[f64]| values.iter().map(|&value| compact(value)).collect::<Vec<_>>().join(" ");
    let algorithms = AlgorithmColumns::of(advice.rankings().map(|(choice, _)| &choice.cell));
    let gained = algorithms.columns();
    let mut lines =
        vec![gained.iter().fold(BEST_R_HEADER.to_owned(), |header, column| header + "," + &column.name)];
    for (choice, ranking) in advice.rankings() {
        let basis = &ranking.basis;
        let spans = &ranking.basis.spans;
        for best in &ranking.best {
            let mut fields = vec![choice.cell.n().to_string(), best.by.name().to_owned()];
            fields.extend([best.r, best.ratio, best.interval.low, best.interval.high].map(compact));
            fields.extend([list(&best.ties), list(&ranking.radii), list(&choice.unranked_radii())]);
            fields.extend([
                basis.placement_names().join(" "),
                compact(spans[0]),
                compact(spans[spans.len() - 1]),
            ]);
            fields.extend([spans.len().to_string(), basis.is_shared.to_string()]);
            fields.extend(gained.iter().map(|column| column.of(&choice.cell).to_string()));
            lines.push(fields.join(","));
        }
    }
    (lines.len() > 1).then(|| lines.join("\n") + "\n")
}

impl Folder<'_> {
    fn if_ours(&self, (name, start): (&str, &str)) -> Result<Option<PathBuf>> {
        let path = self.root().join(name);
        Ok(beginning(&path)?.starts_with(start).then_some(path))
    }

    pub(super) fn our_conclusions(&self) -> Result<Vec<PathBuf>> {
        Ok([self.if_ours(BEST_R)?, self.if_ours(COMPARISON)?].into_iter().flatten().collect())
    }

    /// Writes the table, or removes an earlier one if there is none now.
    pub fn write_conclusion(&self, table: &Table) -> Result<()> {
        let Some(csv) = &table.csv else { return self.remove_if_outdated(table) };
        let path = self.root().join(table.file.0);
        if reading::exists(&path)? && self.if_ours(table.file)?.is_none() {
            self.note(&format!("{} is not our table of that name, and is left as it is", path.display()));
            return Ok(());
        }
        self.write(&path, csv.as_bytes())
    }

    pub fn remove_if_outdated(&self, table: &Table) -> Result<()> {
        match self.if_ours(table.file)? {
            Some(path) if reading::read(&path)?.as_deref() != table.csv.as_deref().map(str::as_bytes) => {
                atomic::remove(&path)
            }
            _ => Ok(()),
        }
    }
}
