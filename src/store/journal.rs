//! `state/work/`: the files that record which trials are done, with their statistics.
//!
//! Files never change, and their contents may overlap freely. A writer adds a file with the cells
//! that changed, and now and then one that replaces several. It removes only files whose contents
//! it has just saved, so any number of processes can share the folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize};

use super::algorithms::{self, VariantRecord};
use super::origin::CellRecord;
use super::provenance::unique_name;
use super::{Folder, Origin, OriginFilter, Staging, Unusable, atomic, damaged, reading, sealed};
use crate::error::Result;
use crate::model::{Cell, Witness};
use crate::sweep::{Account, Ledger, OpenPilot, Shard};

const SUFFIX: &str = ".work";
/// When a writer has this many files, it replaces them by one.
const MOST_FILES: usize = 12;

/// A file that has been added to a ledger.
pub struct WorkFile {
    pub path: PathBuf,
    pub origin: Origin,
    pub cells: Vec<Cell>,
    /// An algorithm of which this file has another witness than the earlier files, if there is one.
    pub differing: Option<&'static str>,
}

/// What format 2 adds to a work file. postcard stores a struct as its fields, in order.
#[derive(Serialize, Deserialize)]
struct Addition {
    /// The description of the algorithms.
    algorithms: String,
    /// An addition for each cell's record.
    cells: Vec<CellAddition>,
    /// For each cell: the digest of its witness's first trial, and its open pilot. Files from before version 0.1.7
    /// end before this.
    #[serde(deserialize_with = "unless_ended")]
    progress: Vec<(Option<u64>, Option<Box<OpenPilot>>)>,
}

fn unless_ended<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(rest: D) -> Result<T, D::Error> {
    Ok(T::deserialize(rest).unwrap_or_default())
}

#[derive(Serialize, Deserialize)]
struct CellAddition {
    variant: Option<VariantRecord>,
    witness: Option<Witness>,
}

/// The contents that a work file has in every format.
type Contents = (Origin, Vec<(CellRecord, Account)>);

pub fn paths(folder: &Folder) -> Result<Vec<PathBuf>> {
    reading::list(&folder.state("work"), |name| name.ends_with(SUFFIX))
}

fn read(path: &Path, only: OriginFilter, ledger: &mut Ledger) -> Result<Option<WorkFile>, Unusable> {
    let Some(((origin, records), addition)) = sealed::read_with::<Contents, Addition>(path)? else {
        return Ok(None);
    };
    let algorithms = algorithms::read(addition.as_ref().map(|addition| addition.algorithms.as_str()))?;
    let (additions, progress) =
        addition.map(|addition| (addition.cells, addition.progress)).unwrap_or_default();
    let mut cells = Vec::new();
    for (i, (record, account)) in records.iter().enumerate() {
        let variant = additions.get(i).and_then(|addition| addition.variant.as_ref());
        let cell = VariantRecord::apply(variant, record.cell().map_err(damaged)?, &algorithms)?;
        let open_pilot = progress.get(i).and_then(|(_, open)| open.as_ref());
        if !account.fits(&cell) || open_pilot.is_some_and(|open| !open.done.fits(&cell)) {
            return Err(damaged("it has an impossible range of trials"));
        }
        cells.push(cell);
    }
    let mut differing = None;
    if only.takes(origin) {
        for (i, (cell, addition)) in cells.iter().zip(&additions).enumerate() {
            let (of_first, open_pilot) = progress.get(i).cloned().unwrap_or_default();
            if let Some(open) = open_pilot {
                ledger.add_open_pilot(cell, *open);
            }
            let Some(mut witness) = addition.witness else { continue };
            witness.of_first = of_first;
            let agrees = ledger.add_witness(cell, witness);
            if !agrees {
                differing = Some(cell.signature().name);
            }
        }
        for (cell, (_, account)) in cells.iter().zip(records) {
            ledger.add_account(cell.clone(), account);
        }
    }
    Ok(Some(WorkFile { path: path.to_owned(), origin, cells, differing }))
}

impl Folder<'_> {
    pub fn has_saved_work(&self) -> bool {
        paths(self).is_ok_and(|files| !files.is_empty())
    }

    /// Adds all saved work to a ledger. The caller must check that the files' origins agree.
    pub fn read_work(&self, only: OriginFilter, ledger: &mut Ledger) -> Result<Vec<WorkFile>> {
        let mut files = Vec::new();
        let mut seen = HashSet::new();
        // A file that vanishes has been replaced by a newer one, which the next listing shows.
        loop {
            let mut complete = true;
            for path in paths(self)? {
                let is_new = seen.insert(path.clone());
                if !is_new {
                    continue;
                }
                match self.read_listed(&path, |path| read(path, only, ledger))? {
                    Some(file) if only.takes(file.origin) => files.push(file),
                    Some(_) => {}
                    None => complete = false,
                }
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
        let dir = folder.state("work");
        let writer = shard.map_or("run-".into(), |s| format!("shard-{}-of-{}-", s.index, s.count));
        let named_so =
            |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&writer));
        let mut files = Vec::new();
        let mut cells = HashSet::new();
        for file in read.into_iter().filter(|file| shard.is_none() || named_so(&file.path)) {
            files.push(file.path);
            cells.extend(file.cells);
        }
        let staging = folder.staging().taking_in(&files);
        Self { staging, dir, writer, origin, files, cells, changed: HashSet::new() }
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
        let replaced = std::mem::replace(&mut self.files, vec![whole]);
        for path in &replaced {
            atomic::remove(path)?;
        }
        Ok(())
    }

    fn write(&self, cells: &HashSet<Cell>, ledger: &Ledger) -> Result<PathBuf> {
        let records: Vec<_> = cells.iter().map(|cell| (CellRecord::of(cell), ledger.account(cell))).collect();
        let of_cell = |cell: &Cell| CellAddition {
            variant: VariantRecord::of(cell),
            witness: ledger.account(cell).witness,
        };
        let progress_of = |cell: &Cell| {
            let Account { witness, open_pilot, .. } = ledger.account(cell);
            (witness.and_then(|witness| witness.of_first), open_pilot.clone())
        };
        // Format 1 has no place for an open pilot either.
        let has_open_pilot = cells.iter().any(|cell| ledger.account(cell).open_pilot.is_some());
        let algorithms = algorithms::describe(cells).or_else(|| has_open_pilot.then(|| "[]".to_owned()));
        let addition = algorithms.map(|algorithms| Addition {
            algorithms,
            cells: cells.iter().map(of_cell).collect(),
            progress: cells.iter().map(progress_of).collect(),
        });
        let path = self.dir.join(format!("{}{}{SUFFIX}", self.writer, unique_name()));
        self.staging.write(&path, &sealed::encode_with(&path, &(self.origin, records), addition)?)?;
        Ok(path)
    }
}
