//! `trials/`: which kept trials each file holds, as its metadata says.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::origin::CellRecord;
use super::{Folder, Origin, Unusable, atomic, damaged, parquet, reading};
use crate::error::Result;
use crate::model::{Cell, Fingerprint};
use crate::sweep::Trials;

pub type Coverage = HashMap<Cell, Trials>;

const KEY: &str = "trials";

pub fn overlay(coverage: &mut Coverage, more: &Coverage) {
    for (cell, trials) in more {
        coverage.entry(cell.clone()).or_default().extend(trials.iter().cloned());
    }
}

#[derive(Serialize, Deserialize)]
struct Entry {
    cell: CellRecord,
    trials: Vec<Range<u64>>,
}

pub struct KeptFile {
    pub path: PathBuf,
    pub origin: Origin,
    pub coverage: Coverage,
}

impl KeptFile {
    pub fn remove(&self) -> Result<()> {
        atomic::remove(&self.path)
    }
}

pub fn paths(folder: &Folder) -> Result<Vec<PathBuf>> {
    let is_hash = |text: &str| text.len() == 16 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_ours = |name: &str| {
        name.strip_prefix("part-").and_then(|rest| rest.strip_suffix(".parquet")).is_some_and(is_hash)
    };
    reading::list(&folder.trials_dir(), is_ours)
}

/// Ends a file. It is named for the trials it holds, so the same work done twice leaves one file.
pub fn commit(writer: parquet::Writer, origin: Origin, coverage: &Coverage) -> Result<()> {
    let mut cells: Vec<_> = coverage.iter().collect();
    cells.sort_by_key(|(cell, _)| cell.id());
    let entry = |(cell, trials): (&Cell, &Trials)| Entry {
        cell: CellRecord::of(cell),
        trials: trials.iter().cloned().collect(),
    };
    let json = serde_json::to_string(&cells.into_iter().map(entry).collect::<Vec<_>>())
        .expect("entries are plain data");
    let hash = Fingerprint::of(json.bytes().map(u64::from)).with(origin.seed).bits() as u64;
    writer.commit(&format!("part-{hash:016x}.parquet"), origin, Some((KEY, json)))
}

fn read(path: &Path) -> Result<Option<KeptFile>, Unusable> {
    let Some((origin, metadata)) = parquet::metadata(path)? else { return Ok(None) };
    let entries: Vec<Entry> =
        serde_json::from_str(metadata.get(KEY).map_or("", String::as_str)).map_err(damaged)?;
    let trials = |entry: &Entry| entry.trials.iter().filter(|range| !range.is_empty()).cloned().collect();
    let coverage = entries.iter().map(|entry| Ok((entry.cell.cell()?, trials(entry)))).collect::<Result<_>>();
    Ok(Some(KeptFile { path: path.to_owned(), origin, coverage: coverage.map_err(damaged)? }))
}

impl Folder<'_> {
    pub fn read_kept(&self) -> Result<Vec<KeptFile>> {
        let mut files = Vec::new();
        for path in paths(self)? {
            files.extend(self.read_or_set_aside(&path, read)?);
        }
        Ok(files)
    }

    /// Brings another folder's file into this one.
    pub fn adopt_kept(&self, file: &KeptFile) -> Result<()> {
        atomic::link_or_copy(&file.path, &self.trials_dir().join(file.path.file_name().unwrap_or_default()))
    }
}
