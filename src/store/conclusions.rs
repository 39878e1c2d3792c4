//! The tables that exist only as CSV: `best-r.csv` and `comparison.csv`, which are concluded from the summary, and
//! `tuning.csv`.

use std::path::PathBuf;

use super::columns::{BEST_R_START, COMPARISON_START, TUNING_START, best_r_csv, tuning_csv};
use super::reading::beginning;
use super::{Folder, reading};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::error::Result;
use crate::tuning::Tuned;

/// A table's file. Users may have given its name to one of their own.
#[derive(Clone, Copy)]
struct TableFile {
    name: &'static str,
    /// How the file begins if we wrote it.
    start: &'static str,
}

const BEST_R: TableFile = TableFile { name: "best-r.csv", start: BEST_R_START };
const COMPARISON: TableFile = TableFile { name: "comparison.csv", start: COMPARISON_START };
const TUNING: TableFile = TableFile { name: "tuning.csv", start: TUNING_START };

pub struct Table {
    file: TableFile,
    /// The table's text, or `None` if there is no such table.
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

    pub(super) fn of_tunings(tunings: &[&Tuned]) -> Self {
        Self { file: TUNING, csv: tuning_csv(tunings) }
    }
}

impl Folder<'_> {
    fn if_ours(&self, TableFile { name, start }: TableFile) -> Result<Option<PathBuf>> {
        let path = self.root().join(name);
        Ok(beginning(&path)?.starts_with(start).then_some(path))
    }

    pub(super) fn our_conclusions(&self) -> Result<Vec<PathBuf>> {
        Ok([self.if_ours(BEST_R)?, self.if_ours(COMPARISON)?].into_iter().flatten().collect())
    }

    pub(super) fn our_tuning(&self) -> Result<Option<PathBuf>> {
        self.if_ours(TUNING)
    }

    /// Whether the table's file is ours, or will be with the next report.
    pub fn reserves_name_of(&self, table: &Table) -> Result<bool> {
        let is_due = table.csv.is_some() && !reading::exists(&self.root().join(table.name()))?;
        Ok(is_due || self.if_ours(table.file)?.is_some())
    }

    /// Writes the table, if there is one.
    pub fn write_conclusion(&self, table: &Table) -> Result<()> {
        let Some(csv) = &table.csv else { return Ok(()) };
        let path = self.root().join(table.file.name);
        if reading::exists(&path)? && self.if_ours(table.file)?.is_none() {
            self.note(&format!("{} is not our table of that name, and is left as it is", path.display()));
            return Ok(());
        }
        self.write(&path, csv.as_bytes())
    }

    /// Removes our earlier table of this kind, unless it has the same text.
    pub fn withdraw_if_outdated(&self, table: &Table) -> Result<()> {
        match self.if_ours(table.file)? {
            Some(path) if reading::read(&path)?.as_deref() != table.csv.as_deref().map(str::as_bytes) => {
                self.withdraw(&[path])
            }
            _ => Ok(()),
        }
    }
}
