//! `state/work/`: the ledger on disk.
//!
//! Files never change, and their contents may overlap freely. A writer adds a file with the cells
//! that changed, and now and then one that replaces several. It removes only files whose contents
//! it has just saved, so any number of processes can share the folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::origin::CellRecord;
use super::provenance::unique_name;
use super::{Folder, Origin, Selection, Staging, Unusable, atomic, damaged, reading, sealed};
use crate::error::Result;
use crate::model::Cell;
use crate::sweep::{Account, Ledger, Shard};

const SUFFIX: &str = ".work";
/// A writer's files are replaced by one when they get this many.
const MOST_FILES: usize = 12;

/// A file that has been added to a ledger.
pub struct WorkFile {
    pub path: PathBuf,
    pub origin: Origin,
    cells: Vec<Cell>,
}

pub fn paths(folder: &Folder) -> Result<Vec<PathBuf>> {
    reading::list(&folder.state("work"), |name| name.ends_with(SUFFIX))
}

fn read(path: &Path, only: Selection, ledger: &mut Ledger) -> Result<Option<WorkFile>, Unusable> {
    let Some((origin, records)) = sealed::read::<(Origin, Vec<(CellRecord, Account)>)>(path)? else {
        return Ok(None);
    };
    let cells: Vec<Cell> =
        records.iter().map(|(record, _)| record.cell()).collect::<Result<_>>().map_err(damaged)?;
    if !cells.iter().zip(&records).all(|(cell, (_, account))| account.fits(cell)) {
        return Err(damaged("it has an impossible range of trials"));
    }
    if only.takes(origin) {
        cells.iter().zip(records).for_each(|(cell, (_, account))| ledger.add_account(cell.clone(), account));
    }
    Ok(Some(WorkFile { path: path.to_owned(), origin, cells }))
}

impl Folder<'_> {
    /// Adds all saved work to a ledger. The caller must check that the files' origins agree.
    pub fn read_work(&self, only: Selection, ledger: &mut Ledger) -> Result<Vec<WorkFile>> {
        let (mut files, mut seen) = (Vec::new(), HashSet::new());
        // A file that vanishes has been replaced by a newer one, which the next listing shows.
        loop {
            let mut complete = true;
            for path in paths(self)?.into_iter().filter(|path| seen.insert(path.clone())) {
                let file = self.read_listed(&path, |path| read(path, only, ledger))?;
                complete &= file.is_some();
                files.extend(file.filter(|file| only.takes(file.origin)));
            }
            if complete {
                return Ok(files);
            }
        }
    }
}

/// Saves one process's work.
pub struct Journal {
    staging: Staging,
    dir: PathBuf,
    writer: String,
    origin: Origin,
    /// The files that this writer may replace, and the cells in them.
    files: Vec<PathBuf>,
    cells: HashSet<Cell>,
    changed: HashSet<Cell>,
}

impl Journal {
    /// Takes over the files that were read: all of them, or for a shard only its own.
    pub fn new(folder: &Folder, origin: Origin, shard: Option<Shard>, read: Vec<WorkFile>) -> Self {
        let (dir, writer) = (
            folder.state("work"),
            shard.map_or("run-".into(), |s| format!("shard-{}-of-{}-", s.index, s.count)),
        );
        let named_so =
            |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&writer));
        let (mut files, mut cells) = (Vec::new(), HashSet::new());
        for file in read.into_iter().filter(|file| shard.is_none() || named_so(&file.path)) {
            files.push(file.path);
            cells.extend(file.cells);
        }
        Self { staging: folder.staging(), dir, writer, origin, files, cells, changed: HashSet::new() }
    }

    pub fn mark_changed(&mut self, cell: &Cell) {
        self.changed.insert(cell.clone());
    }

    /// Saves what changed.
    pub fn save(&mut self, ledger: &Ledger) -> Result<()> {
        if self.files.len() >= MOST_FILES {
            return self.save_as_one(ledger);
        }
        if !self.changed.is_empty() {
            self.files.push(self.write(&self.changed, ledger)?);
            self.cells.extend(self.changed.drain());
        }
        Ok(())
    }

    /// Saves everything in a single file.
    pub fn save_as_one(&mut self, ledger: &Ledger) -> Result<()> {
        if self.changed.is_empty() && self.files.len() <= 1 {
            return Ok(());
        }
        self.cells.extend(self.changed.iter().cloned());
        let whole = self.write(&self.cells, ledger)?;
        self.changed.clear();
        std::mem::replace(&mut self.files, vec![whole]).iter().try_for_each(|path| atomic::remove(path))
    }

    fn write(&self, cells: &HashSet<Cell>, ledger: &Ledger) -> Result<PathBuf> {
        let records: Vec<_> = cells.iter().map(|cell| (CellRecord::of(cell), ledger.account(cell))).collect();
        let path = self.dir.join(format!("{}{}{SUFFIX}", self.writer, unique_name()));
        self.staging.write(&path, &sealed::encode(&path, &(self.origin, records))?)?;
        Ok(path)
    }
}
