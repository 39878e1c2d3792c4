//! `trials/`: which kept trials each file holds, as its metadata says.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::algorithms::{self, VariantRecord};
use super::origin::CellRecord;
use super::{Folder, Origin, Unusable, Verify, atomic, damaged, parquet, reading};
use crate::error::Result;
use crate::model::column::AlgorithmColumns;
use crate::model::{Cell, Fingerprint};
use crate::sweep::Trials;

pub type KeptRanges = HashMap<Cell, Trials>;

const KEY: &str = "trials";
const COLUMNS_KEY: &str = "columns";

pub fn overlay(coverage: &mut KeptRanges, more: &KeptRanges) {
    for (cell, trials) in more {
        coverage.entry(cell.clone()).or_default().extend(trials.iter().cloned());
    }
}

#[derive(Serialize, Deserialize)]
struct ListedRange {
    cell: CellRecord,
    trials: Vec<Range<u64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    variant: Option<VariantRecord>,
}

pub struct KeptFile {
    pub path: PathBuf,
    pub origin: Origin,
    pub coverage: KeptRanges,
    pub columns: AlgorithmColumns,
}

impl KeptFile {
    pub fn remove(&self) -> Result<()> {
        atomic::remove(&self.path)
    }
}

/// The sound files of one or more folders.
#[derive(Default)]
pub struct Kept {
    pub files: Vec<KeptFile>,
    /// Whether some other file could not be used.
    pub has_losses: bool,
}

impl Kept {
    /// The columns that all files need, to read as one table with the trials of these cells.
    pub fn columns<'a>(&self, cells: impl IntoIterator<Item = &'a Cell>) -> AlgorithmColumns {
        let mut all = AlgorithmColumns::of(cells);
        for file in &self.files {
            all = all.join(&file.columns);
        }
        all
    }

    pub fn coverage(&self) -> KeptRanges {
        let mut coverage = KeptRanges::new();
        for file in &self.files {
            overlay(&mut coverage, &file.coverage);
        }
        coverage
    }
}

/// Whether some text begins as the names of our files do.
fn begins_as_ours(text: &str) -> bool {
    let hash = text.strip_prefix("part-").and_then(|rest| rest.get(..16));
    hash.is_some_and(|hash| hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn is_ours(name: &str) -> bool {
    begins_as_ours(name) && name.get(21..) == Some(".parquet")
}

/// Whether a file that is not ours could be taken for kept trials: the documented pattern matches its name,
/// or it is one of ours under a longer name.
fn is_stray(name: &str) -> bool {
    let is_copy = name.match_indices("part-").any(|(at, _)| at == 0 || begins_as_ours(&name[at..]));
    is_copy && name.ends_with(".parquet") && !is_ours(name)
}

pub fn paths(folder: &Folder) -> Result<Vec<PathBuf>> {
    reading::list(&folder.trials_dir(), is_ours)
}

/// Finishes a file. Unless `name` is given, it is named for the trials that it holds, so the same work done
/// twice leaves one file.
pub fn commit(
    writer: parquet::Writer,
    origin: Origin,
    coverage: &KeptRanges,
    columns: &AlgorithmColumns,
    name: Option<&str>,
) -> Result<()> {
    let mut cells: Vec<_> = coverage.iter().collect();
    cells.sort_by_key(|(cell, _)| cell.id());
    let entry = |(cell, trials): (&Cell, &Trials)| ListedRange {
        cell: CellRecord::of(cell),
        trials: trials.iter().cloned().collect(),
        variant: VariantRecord::of(cell),
    };
    let json = serde_json::to_string(&cells.into_iter().map(entry).collect::<Vec<_>>())
        .expect("entries are plain data");
    let hash = Fingerprint::of(json.bytes().map(u64::from)).with(origin.seed).bits() as u64;
    let mut more = vec![(KEY, json), algorithms::versions(coverage.keys().map(Cell::signature))];
    let mut algorithms = None;
    if !columns.is_empty() {
        more.push((COLUMNS_KEY, serde_json::to_string(columns).expect("names are plain data")));
        algorithms = algorithms::describe(coverage.keys()).or(Some("[]".to_owned()));
    }
    writer.commit(name.unwrap_or(&format!("part-{hash:016x}.parquet")), origin, algorithms, more)
}

pub(super) fn read(path: &Path, verify: Verify) -> Result<Option<KeptFile>, Unusable> {
    let Some((origin, metadata)) = parquet::metadata(path, verify)? else { return Ok(None) };
    let entries: Vec<ListedRange> =
        serde_json::from_str(metadata.get(KEY).map_or("", String::as_str)).map_err(damaged)?;
    let trials =
        |entry: &ListedRange| entry.trials.iter().filter(|range| !range.is_empty()).cloned().collect();
    let algorithms = algorithms::read(metadata.get(parquet::ALGORITHMS).map(String::as_str))?;
    let cell = |entry: &ListedRange| {
        VariantRecord::apply(entry.variant.as_ref(), entry.cell.cell().map_err(damaged)?, &algorithms)
    };
    let coverage =
        entries.iter().map(|entry| Ok((cell(entry)?, trials(entry)))).collect::<Result<_, Unusable>>()?;
    let columns =
        serde_json::from_str(metadata.get(COLUMNS_KEY).map_or("null", String::as_str)).map_err(damaged)?;
    Ok(Some(KeptFile { path: path.to_owned(), origin, coverage, columns }))
}

impl Folder<'_> {
    /// Brings `kept` up to date with `trials/`. A file that it knows is not read again. The name alone does
    /// not identify a file, as another folder's may hold the same trials under other columns.
    pub fn read_kept(&self, kept: &mut Kept, verify: Verify) -> Result<()> {
        let mut known: HashMap<_, _> = kept.files.drain(..).map(|file| (file.path.clone(), file)).collect();
        for path in paths(self)? {
            match known.remove(&path) {
                Some(file) => kept.files.push(file),
                None => self.add_kept(kept, &path, verify)?,
            }
        }
        Ok(())
    }

    /// Moves stray files out of `trials/`. A sync tool may have left its copy in place of the original, so
    /// each counts as a loss.
    pub fn set_aside_strays(&self, kept: &mut Kept) -> Result<()> {
        let strays = reading::list(&self.trials_dir(), is_stray)?;
        kept.has_losses |= !strays.is_empty();
        for path in &strays {
            self.set_aside_stray(path)?;
        }
        Ok(())
    }

    /// Verifies the whole of the chosen files, of which only the footers were read so far.
    pub fn verify_kept(&self, kept: &mut Kept, chosen: impl Fn(&KeptFile) -> bool) -> Result<()> {
        let chosen: Vec<KeptFile> = kept.files.extract_if(.., |file| chosen(file)).collect();
        for file in &chosen {
            self.add_kept(kept, &file.path, Verify::Whole)?;
        }
        Ok(())
    }

    fn add_kept(&self, kept: &mut Kept, path: &Path, verify: Verify) -> Result<()> {
        let read = |path: &Path| {
            let file = read(path, verify);
            kept.has_losses |= matches!(file, Err(Unusable::Damaged(_)));
            file
        };
        let file = self.read_listed(path, read)?;
        kept.files.extend(file);
        Ok(())
    }

    /// Brings another folder's file into this one.
    pub fn adopt_kept(&self, file: &KeptFile) -> Result<()> {
        self.staging()
            .link_or_copy(&file.path, &self.trials_dir().join(file.path.file_name().unwrap_or_default()))
    }
}
