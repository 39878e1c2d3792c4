//! Streams kept trials into `trials/`, in bounded memory and few files.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use polars::prelude::*;

use super::kept::{self, KeptRanges};
use super::{Folder, Origin, Staging, parquet};
use crate::error::{At, Result};
use crate::model::column::{self, AlgorithmColumns, Field, cell_columns};
use crate::model::{Cell, Outcomes, Quantity};

const ROWS_PER_GROUP: usize = 1 << 17;
/// The most rows of one file, which is about 4 GB.
const ROWS_PER_FILE: usize = 1 << 27;
/// A file is closed after this long, or after a quarter of the run so far if that is longer.
/// A kill then costs little early on, and a whole night still leaves only tens of files.
const SHORTEST_FILE: Duration = Duration::from_secs(4);

/// Consecutive trials of one cell.
pub struct KeptRows {
    /// The cell's index in the plan, by which rows are ordered within a row group.
    pub index: usize,
    pub cell: Cell,
    pub first: u64,
    pub outcomes: Outcomes,
}

pub struct KeptWriter {
    staging: Staging,
    dir: PathBuf,
    origin: Origin,
    columns: AlgorithmColumns,
    waiting: Vec<KeptRows>,
    waiting_rows: usize,
    file: Option<parquet::Writer>,
    coverage: KeptRanges,
    rows_in_file: usize,
    run_began: Instant,
    file_began: Instant,
}

impl KeptWriter {
    pub fn new(folder: &Folder, origin: Origin, columns: AlgorithmColumns) -> Self {
        let now = Instant::now();
        Self {
            staging: folder.staging(),
            dir: folder.trials_dir(),
            origin,
            columns,
            waiting: Vec::new(),
            waiting_rows: 0,
            file: None,
            coverage: KeptRanges::new(),
            rows_in_file: 0,
            run_began: now,
            file_began: now,
        }
    }

    /// Gives the new files the mode and the group of those whose trials they take over.
    pub fn taking_in<'a>(self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Self { staging: self.staging.taking_in(paths), ..self }
    }

    pub fn push(&mut self, piece: KeptRows) -> Result<()> {
        self.waiting_rows += piece.outcomes.len();
        self.waiting.push(piece);
        if self.waiting_rows >= ROWS_PER_GROUP {
            self.write_group()?;
        }
        self.tend()
    }

    /// Closes the file if it is due. It must be called now and then while no trials come.
    pub fn tend(&mut self) -> Result<()> {
        let due = SHORTEST_FILE.max(self.run_began.elapsed() / 4);
        if self.file_began.elapsed() >= due || self.rows_in_file >= ROWS_PER_FILE {
            return self.close();
        }
        if let Some(file) = &self.file {
            file.touch();
        }
        Ok(())
    }

    pub fn close(&mut self) -> Result<()> {
        self.write_group()?;
        self.file_began = Instant::now();
        self.rows_in_file = 0;
        let coverage = std::mem::take(&mut self.coverage);
        let Some(file) = self.file.take() else { return Ok(()) };
        kept::commit(file, self.origin, &coverage, &self.columns, None)
    }

    fn write_group(&mut self) -> Result<()> {
        let mut pieces = std::mem::take(&mut self.waiting);
        if pieces.is_empty() {
            return Ok(());
        }
        self.rows_in_file += std::mem::take(&mut self.waiting_rows);
        // The file is taken out first. After a failure it is then dropped, and its rows do not count as kept.
        let file = self.file.take();
        let mut coverage = std::mem::take(&mut self.coverage);
        pieces.sort_by_key(|piece| (piece.index, piece.first));
        let rows = frame(&pieces, &self.columns).map_err(parquet::io_error).at("write in", &self.dir)?;
        let mut file = match file {
            Some(file) => file,
            None => parquet::Writer::new(&self.staging, &self.dir, rows.schema())?,
        };
        file.write(&rows)?;
        for KeptRows { cell, first, outcomes, .. } in pieces {
            coverage.entry(cell).or_default().insert(first..first + outcomes.len() as u64);
        }
        self.file = Some(file);
        self.coverage = coverage;
        Ok(())
    }
}

fn frame(pieces: &[KeptRows], algorithms: &AlgorithmColumns) -> PolarsResult<DataFrame> {
    let measured = |quantity: Quantity| -> Vec<f64> {
        pieces.iter().map(|piece| piece.outcomes.column(quantity)).collect::<Vec<_>>().concat()
    };
    let float = |name: &str, values: Vec<f64>| Float64Chunked::from_vec(name.into(), values).into_column();
    let whole = |name: &str, values: Vec<i64>| Int64Chunked::from_vec(name.into(), values).into_column();
    let numbers = pieces.iter().flat_map(|piece| piece.first..piece.first + piece.outcomes.len() as u64);
    let numbers: Vec<i64> = numbers.map(|trial| trial as i64).collect();
    let height = numbers.len();
    let mut columns = Vec::new();
    for column in cell_columns() {
        columns.push(repeated(&column, pieces)?);
    }
    columns.extend([
        whole("trial", numbers),
        float("distance", measured(Quantity::Distance)),
        float("robot_distance", measured(Quantity::RobotDistance)),
        float("time", measured(Quantity::Time)),
        whole("rounds", measured(Quantity::Rounds).into_iter().map(|rounds| rounds as i64).collect()),
    ]);
    for column in algorithms.columns() {
        columns.push(repeated(&column, pieces)?);
    }
    DataFrame::new(height, columns)
}

/// A column of the cells, with each cell's value once for each of its trials.
fn repeated(column: &column::Column<Cell>, pieces: &[KeptRows]) -> PolarsResult<Column> {
    let name = || PlSmallStr::from(column.name.as_str());
    // `from_vec` is filled by this crate's code, which is optimised where polars' `full` is not.
    let part = |piece: &KeptRows| {
        let rows = piece.outcomes.len();
        let series = match column.of(&piece.cell) {
            Field::Whole(whole) => {
                Int64Chunked::from_vec(name(), vec![whole.unwrap_or_default() as i64; rows]).into_series()
            }
            Field::Number(Some(number)) => Float64Chunked::from_vec(name(), vec![number; rows]).into_series(),
            Field::Number(None) => Float64Chunked::full_null(name(), rows).into_series(),
            text => StringChunked::full(name(), &text.to_string(), rows).into_series(),
        };
        series.chunks()[0].clone()
    };
    let arrays: Vec<_> = pieces.iter().map(part).collect();
    Ok(Series::try_from((name(), arrays))?.rechunk().into_column())
}
