//! `worst.parquet` and `exact.parquet` with their CSVs, which are derived from stored answers.

use std::path::PathBuf;

use super::{Answer, AnswerKind, Folder, Unusable};
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnswerTable {
    Worst,
    Exact,
}

impl AnswerTable {
    pub const ALL: [Self; 2] = [Self::Worst, Self::Exact];

    /// The stem of the table's files, and the name of its figure.
    pub fn name(self) -> &'static str {
        match self {
            Self::Worst => "worst",
            Self::Exact => "exact",
        }
    }

    pub fn kind(self) -> AnswerKind {
        match self {
            Self::Worst => AnswerKind::Search,
            Self::Exact => AnswerKind::Supremum,
        }
    }
}

impl Folder<'_> {
    pub fn table_path(&self, name: &str) -> PathBuf {
        self.root().join(format!("{name}.parquet"))
    }

    pub fn has_table(&self, name: &str) -> bool {
        self.table_path(name).exists()
    }

    /// Reads a table that must be there. A damaged one is left in place, and is an error.
    pub fn read_table(&self, table: AnswerTable) -> Result<Vec<Answer>> {
        let path = self.table_path(table.name());
        match table.kind().read(&path) {
            Ok(found) => found.ok_or_else(|| Error::Folder(format!("there is no {}", path.display()))),
            Err(Unusable::Refused(error)) => Err(error),
            Err(Unusable::Damaged(why)) => Err(Error::Folder(format!(
                "{} is damaged ({why}): `rendezvous report` makes it again from what is stored",
                path.display()
            ))),
        }
    }

    /// Reads a table that can be made again. It has no rows if it is absent, or was damaged and has been set aside.
    pub fn read_replaceable_table(&self, table: AnswerTable) -> Result<Vec<Answer>> {
        Ok(self
            .read_listed(&self.table_path(table.name()), |path| table.kind().read(path))?
            .unwrap_or_default())
    }

    /// Writes the table of these rows, as Parquet and as CSV.
    pub fn write_answer_table(&self, rows: &[Answer]) -> Result<()> {
        let (table, origin) = Answer::encode(rows)?;
        self.write_table(table, origin)
    }

    /// Writes the CSV alone, for a Parquet file that another process has written.
    pub fn write_answer_csv(&self, table: AnswerTable, rows: &[Answer]) -> Result<()> {
        self.write_output(&self.table_path(table.name()).with_extension("csv"), &Answer::encode(rows)?.0.csv)
    }
}
