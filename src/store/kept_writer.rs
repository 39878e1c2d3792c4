//! Streams kept trials into `trials/`, in bounded memory and few files.

use std::iter::repeat_n;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use polars::prelude::PolarsResult;

use super::kept::{self, KeptRanges};
use super::pages::{self, Encoded};
use super::{Folder, Origin, Staging, parquet};
use crate::error::{At, Result};
use crate::model::column::{self, AlgorithmColumns, Field, cell_columns};
use crate::model::{Cell, Outcomes, Quantity};

const ROWS_PER_GROUP: usize = 1 << 17;
/// About 4 GB.
const ROWS_PER_FILE: usize = 1 << 27;
/// A file is closed after this long, or after a quarter of the run so far if that is longer.
/// A kill then costs little early on, and a whole night still leaves only tens of files.
const SHORTEST_FILE: Duration = Duration::from_secs(8);

/// Consecutive trials of one cell.
pub struct KeptRows {
    /// The cell's place in the plan, by which rows are ordered within a row group.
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

    pub fn push(&mut self, piece: KeptRows) -> Result<()> {
        self.waiting_rows += piece.outcomes.len();
        self.waiting.push(piece);
        if self.waiting_rows >= ROWS_PER_GROUP {
            self.write_group()?;
        }
        self.tend()
    }

    /// Closes the file if it is due. To be called now and then while no trials come.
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
        // Taken out first: after a failure the file is dropped, and nothing may claim its rows.
        let file = self.file.take();
        let mut coverage = std::mem::take(&mut self.coverage);
        pieces.sort_by_key(|piece| (piece.index, piece.first));
        let columns = encode(&pieces, &self.columns).map_err(parquet::io_error).at("write in", &self.dir)?;
        let mut file = match file {
            Some(file) => file,
            None => parquet::Writer::new(&self.staging, &self.dir, &pages::schema(&columns))?,
        };
        file.write_encoded(columns)?;
        for KeptRows { cell, first, outcomes, .. } in pieces {
            coverage.entry(cell).or_default().insert(first..first + outcomes.len() as u64);
        }
        self.file = Some(file);
        self.coverage = coverage;
        Ok(())
    }
}

fn encode(pieces: &[KeptRows], algorithms: &AlgorithmColumns) -> PolarsResult<Vec<Encoded>> {
    let measured = |quantity: Quantity| pieces.iter().flat_map(move |piece| piece.outcomes.column(quantity));
    let float =
        |name: &str, quantity: Quantity| Encoded::new(name, measured(quantity).map(|&value| Some(value)));
    let trials = pieces.iter().flat_map(|piece| piece.first..piece.first + piece.outcomes.len() as u64);
    let mut columns: Vec<_> = cell_columns().iter().map(|column| repeated(column, pieces)).collect();
    columns.extend([
        Encoded::new("trial", trials.map(|trial| Some(trial as i64))),
        float("distance", Quantity::Distance),
        float("robot_distance", Quantity::RobotDistance),
        float("time", Quantity::Time),
        Encoded::new("rounds", measured(Quantity::Rounds).map(|&rounds| Some(rounds as i64))),
    ]);
    columns.extend(algorithms.columns().iter().map(|column| repeated(column, pieces)));
    columns.into_iter().collect()
}

/// A column of the cells, with each cell's value once for each of its trials.
fn repeated(column: &column::Column<Cell>, pieces: &[KeptRows]) -> PolarsResult<Encoded> {
    let fields: Vec<Field> = pieces.iter().map(|piece| column.of(&piece.cell)).collect();
    let rows = fields.iter().zip(pieces).flat_map(|(field, piece)| repeat_n(field, piece.outcomes.len()));
    match fields[0] {
        Field::Whole(_) => Encoded::new(&column.name, rows.map(Field::whole)),
        Field::Number(_) => Encoded::new(&column.name, rows.map(Field::number)),
        Field::Text(_) | Field::Flag(_) => Encoded::new(&column.name, rows.map(Field::text)),
    }
}
