//! `state/searches/`: each finished search of `worst`, as a table of one row.
//!
//! A file is named by its contents and never changes, so any number of processes can add to the folder. The
//! searches have seeds of their own, and do not belong to the folder's owner.

use std::collections::BTreeMap;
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

    /// Reads all stored searches, by their paths.
    pub fn read_searches(&self) -> Result<BTreeMap<PathBuf, WorstHomes>> {
        let mut all = BTreeMap::new();
        for path in self.search_paths()? {
            all.extend(self.read_search(&path)?.map(|found| (path, found)));
        }
        Ok(all)
    }

    /// Reads a stored search. Returns `None` if its file is gone, or was damaged and has been set aside.
    pub fn read_search(&self, path: &Path) -> Result<Option<WorstHomes>> {
        Ok(self.read_listed(path, worst_table::read)?.and_then(|mut rows| rows.pop()))
    }

    /// Stores a search, and returns its path.
    pub fn write_search(&self, found: &WorstHomes) -> Result<PathBuf> {
        self.write_search_in(&self.state(DIR), found)
    }

    fn write_search_in(&self, dir: &Path, found: &WorstHomes) -> Result<PathBuf> {
        let cell = found.cell();
        let name = format!("{}-n{}-{:016x}{SUFFIX}", cell.algorithm(), cell.n(), found.id().bits() as u64);
        let (table, origin) = worst_table::encode(&[found])?;
        table.write_parquet(&self.staging(), dir, &name, origin)?;
        Ok(dir.join(name))
    }

    /// Moves searches and the last tuning to `state/replaced/`, and removes the table that may show them. `rows` are
    /// searches that only the table has. Returns where they all are now.
    pub fn set_aside_searches<'a>(
        &self,
        paths: impl Iterator<Item = &'a PathBuf>,
        rows: &[WorstHomes],
    ) -> Result<PathBuf> {
        let place = self.state("replaced");
        make_writable(&place)?;
        for row in rows {
            self.write_search_in(&place, row)?;
        }
        let table = self.table_path(worst_table::NAME);
        self.withdraw_figure_of_search(worst_table::NAME)?;
        self.withdraw(&[table.with_extension("csv"), table])?;
        for path in paths.cloned().chain(self.our_tuning()?) {
            self.set_aside(&path, "replaced")?;
        }
        Ok(place)
    }
}
