//! Reads the rows of a file of kept trials, one row group at a time.

use std::collections::HashMap;
use std::fs::File;

use polars::prelude::*;

use super::kept::{self, KeptFile};
use super::parquet::{self, Verify, io_error};
use super::{damaged, reading};
use crate::error::{At, Result};
use crate::model::{Cell, Outcome, Parameter};

/// A sample takes this many trials from the start of each run of consecutive ones.
const TRIALS_PER_RUN: usize = 8;

#[derive(Clone)]
pub struct KeptTrial {
    pub number: u64,
    pub outcome: Outcome,
}

pub struct RowGroups {
    source: File,
    metadata: Arc<FileMetadata>,
}

impl KeptFile {
    /// Opens the file's row groups. Returns `None` if another process has removed the file.
    pub fn row_groups(&self) -> Result<Option<RowGroups>> {
        let source = match reading::patiently(|| File::open(&self.path)).at("read", &self.path) {
            Err(error) if error.is_stale() => None,
            opened => opened?,
        };
        let Some(source) = source else { return Ok(None) };
        let metadata = reader(&source).and_then(|mut reader| reader.get_metadata().cloned());
        Ok(Some(RowGroups { source, metadata: metadata.map_err(io_error).at("read", &self.path)? }))
    }

    /// Reads the whole file, and holds it to its checksums.
    pub fn is_sound(&self) -> bool {
        matches!(kept::read(&self.path, Verify::Whole), Ok(Some(_)))
    }
}

fn reader(source: &File) -> PolarsResult<ParquetReader<File>> {
    Ok(ParquetReader::new(source.try_clone()?).read_parallel(ParallelStrategy::None))
}

impl RowGroups {
    pub fn count(&self) -> usize {
        self.metadata.row_groups.len()
    }

    /// Reads some columns of a row group, or all of them if `columns` is `None`.
    pub(super) fn read(&self, index: usize, columns: Option<Vec<String>>) -> PolarsResult<DataFrame> {
        let groups = &self.metadata.row_groups;
        let before = groups[..index].iter().map(|group| group.num_rows()).sum();
        let mut reader = reader(&self.source)?;
        reader.set_metadata(self.metadata.clone());
        reader.with_columns(columns).with_slice(Some((before, groups[index].num_rows()))).finish()
    }

    /// Returns a few trials of each cell of one algorithm in a row group of `file`. A damaged group has none.
    pub fn sample(&self, index: usize, file: &KeptFile, algorithm: &str) -> HashMap<Cell, Vec<KeptTrial>> {
        let Some(example) = file.coverage.keys().find(|cell| cell.algorithm() == algorithm) else {
            return HashMap::new();
        };
        parquet::guarded(|| self.try_sample(index, example).map_err(damaged)).unwrap_or_default()
    }

    /// Reads the sample of a row group. `example` is any cell of the algorithm.
    fn try_sample(&self, index: usize, example: &Cell) -> PolarsResult<HashMap<Cell, Vec<KeptTrial>>> {
        let key = Parameter::Algorithm.name();
        let names = self.read(index, Some(vec![key.to_owned()]))?;
        let is_wanted: Vec<bool> =
            names.column(key)?.str()?.iter().map(|name| name == Some(example.algorithm())).collect();
        let mut sample = HashMap::<Cell, Vec<KeptTrial>>::new();
        if !is_wanted.contains(&true) {
            return Ok(sample);
        }
        let frame = self.read(index, None)?;
        let numbers = frame.column("trial")?.i64()?.to_vec();
        let mut start = 0;
        for run in numbers.chunk_by(|a, b| a.map(|a| a + 1) == *b) {
            let rows = (start..start + run.len()).filter(|&row| is_wanted[row]).take(TRIALS_PER_RUN);
            for (cell, trial) in rows.filter_map(|row| kept_trial(&frame, row, example)) {
                sample.entry(cell).or_default().push(trial);
            }
            start += run.len();
        }
        Ok(sample)
    }
}

/// Reads one row. Returns `None` if we cannot have written it.
fn kept_trial(frame: &DataFrame, row: usize, example: &Cell) -> Option<(Cell, KeptTrial)> {
    let whole = |name: &str| frame.column(name).ok()?.i64().ok()?.get(row);
    let number = |name: &str| frame.column(name).ok()?.f64().ok()?.get(row);
    let text = |name: &str| frame.column(name).ok()?.str().ok()?.get(row);
    let robots = whole("n")? as usize;
    let cell = Cell::from_columns(robots, number("d")?, number("r")?, text("placement")?, text("positions")?)
        .ok()?;
    let outcome = Outcome {
        distance: number("distance")?,
        robot_distance: number("robot_distance")?,
        time: number("time")?,
        rounds: whole("rounds")? as u32,
    };
    Some((cell.under(example.signature(), number), KeptTrial { number: whole("trial")? as u64, outcome }))
}
