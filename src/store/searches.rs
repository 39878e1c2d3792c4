//! `state/searches/`: each finished search of `worst`, as a table of one row.
//!
//! A file is named by its contents and never changes, so any number of processes can add to the folder. The
//! searches have seeds of their own, and do not belong to the folder's owner.

use std::path::{Path, PathBuf};

use super::folder::make_writable;
use super::{Folder, reading, worst_table};
use crate::error::Result;
use crate::search::WorstHomes;

const DIR: &str = "searches";
const SUFFIX: &str = ".parquet";

impl Folder<'_> {
    /// Makes the folder with a place for searches, and proves that it can be written.
    pub fn create_for_searches(&self) -> Result<()> {
        self.create_bare()?;
        let staging = self.make_staging()?;
        self.staging.get_or_init(|| staging);
        make_writable(&self.state(DIR))
    }

    pub fn search_paths(&self) -> Result<Vec<PathBuf>> {
        reading::list(&self.state(DIR), |name| name.ends_with(SUFFIX))
    }

    /// Reads a stored search. Returns `None` if its file is gone, or was damaged and has been set aside.
    pub fn read_search(&self, path: &Path) -> Result<Option<WorstHomes>> {
        Ok(self.read_listed(path, worst_table::read)?.and_then(|mut rows| rows.pop()))
    }

    /// Stores a search, and returns its path.
    pub fn write_search(&self, found: &WorstHomes) -> Result<PathBuf> {
        let cell = found.cell();
        let name = format!("{}-n{}-{:016x}{SUFFIX}", cell.algorithm(), cell.n(), found.id().bits() as u64);
        let (table, origin) = worst_table::encode(&[found])?;
        table.write_parquet(&self.staging(), &self.state(DIR), &name, origin)?;
        Ok(self.state(DIR).join(name))
    }

    /// Moves searches and the last tuning to `state/replaced/`, and removes the table that may show them. Returns
    /// what became of them, in words.
    pub fn set_aside_searches<'a>(&self, paths: impl Iterator<Item = &'a PathBuf>) -> Result<String> {
        let table = self.table_path(worst_table::NAME);
        self.withdraw_figure_of_search(worst_table::NAME)?;
        self.withdraw(&[table.with_extension("csv"), table])?;
        for path in paths.cloned().chain(self.our_tuning()?) {
            self.set_aside(&path, "replaced")?;
        }
        Ok(format!("set aside in {}", self.state("replaced").display()))
    }
}
