//! The tables that exist only as CSV: `best-r.csv` and `comparison.csv`, which are concluded from the summary, and
//! `tuning.csv`.

use super::columns::{best_r_csv, tuning_csv};
use super::{Folder, atomic};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::error::Result;
use crate::tuning::Tuned;

pub struct Table {
    name: &'static str,
    /// The table's text, or `None` if there is no such table.
    csv: Option<String>,
}

impl Table {
    /// The names of the tables that are concluded from the summary.
    pub const OF_RUN: [&str; 2] = ["best-r.csv", "comparison.csv"];

    pub fn of_best_r(advice: &Advice) -> Self {
        Self { name: Self::OF_RUN[0], csv: best_r_csv(advice) }
    }

    pub fn of_comparison(comparison: Option<&Comparison>) -> Self {
        Self { name: Self::OF_RUN[1], csv: comparison.and_then(Comparison::csv) }
    }

    pub fn of_tunings(tunings: &[&Tuned]) -> Self {
        Self { name: "tuning.csv", csv: tuning_csv(tunings) }
    }
}

impl Folder<'_> {
    /// Writes the table, if there is one.
    pub fn write_conclusion(&self, Table { name, csv }: &Table) -> Result<()> {
        csv.as_ref().map_or(Ok(()), |csv| self.write_output(&self.root().join(name), csv.as_bytes()))
    }

    /// Takes away an earlier table of this kind, unless it has the same text.
    pub fn withdraw_if_outdated(&self, Table { name, csv }: &Table) -> Result<()> {
        let path = self.root().join(name);
        let is_current = csv.as_ref().is_some_and(|csv| atomic::holds(&path, csv.as_bytes()));
        if is_current { Ok(()) } else { self.withdraw(&[path]) }
    }
}
