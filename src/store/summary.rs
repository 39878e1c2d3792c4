//! `summary.parquet` and `summary.csv`.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use polars::io::csv::write::{CsvSerializer, csv_header};
use polars::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::columns;
use super::parquet::{self, io_error};
use super::{Folder, Origin, Staging, Stamp, Unusable, algorithms, damaged, reading};
use crate::error::{At, Error, Result, quote_path};
use crate::model::column::{self, AlgorithmColumns};
use crate::model::{Cell, MSR, Metric, Signature};
use crate::stats::{Measures, Row, SampleMean, Summary};

const HISTOGRAMS: &str = "histograms";
const WITNESSES: &str = "witnesses";

/// Returns the entries of the metadata that hold what the rows have beside their columns.
pub(super) fn metadata(rows: &[Row]) -> Vec<(&'static str, String)> {
    let mut entries = vec![
        (HISTOGRAMS, encode_by_row(rows, |row| row.histogram.as_deref())),
        algorithms::versions(rows.iter().map(|row| row.cell.signature())),
    ];
    if rows.iter().any(|row| row.witness.is_some()) {
        entries.push((WITNESSES, encode_by_row(rows, |row| row.witness.as_ref())));
    }
    entries
}

/// Returns JSON that maps the index of each row to its part, if it has one.
fn encode_by_row<T: Serialize>(rows: &[Row], part: fn(&Row) -> Option<&T>) -> String {
    let parts: BTreeMap<usize, &T> =
        rows.iter().enumerate().filter_map(|(i, row)| Some((i, part(row)?))).collect();
    serde_json::to_string(&parts).expect("the parts of a row are plain data")
}

/// Decodes the JSON under a key of the metadata. An absent key gives an empty value.
pub(super) fn decode_or_empty<T: DeserializeOwned + Default>(
    metadata: &parquet::Metadata,
    key: &str,
) -> Result<T, Unusable> {
    metadata.get(key).map_or(Ok(T::default()), |json| serde_json::from_str(json).map_err(damaged))
}

/// Writes a table as CSV on this thread. polars' `CsvWriter` would start a thread for each core, and panic if
/// it may not.
fn csv(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    let mut frame = frame.clone();
    let homes: StringChunked =
        frame.column("positions")?.str()?.iter().map(|homes| homes.map(column::spaced)).collect();
    frame.with_column(homes.with_name("positions".into()).into_column())?;
    let options = Arc::new(SerializeOptions::default());
    let names: Vec<&str> = frame.get_column_names().into_iter().map(|name| name.as_str()).collect();
    let mut bytes = csv_header(&names, &options)?;
    CsvSerializer::new(frame.schema().clone(), options)?.serialize_to_csv(&frame, &mut bytes)?;
    Ok(bytes)
}

fn rows(frame: &DataFrame, algorithms: &[Arc<Signature>]) -> PolarsResult<Option<Vec<Row>>> {
    let whole = |name: &str| PolarsResult::Ok(frame.column(name)?.i64()?.to_vec());
    let number = |name: &str| PolarsResult::Ok(frame.column(name)?.f64()?.to_vec());
    let text = |name: &str| PolarsResult::Ok(frame.column(name)?.str()?.iter().collect::<Vec<_>>());
    let n = whole("n")?;
    let d = number("d")?;
    let r = number("r")?;
    let placement = text("placement")?;
    let positions = text("positions")?;
    let trials = whole("trials")?;
    let planned = whole("trials_planned")?;
    let worst = whole("worst_trial")?;
    let p50 = number("distance_ratio_p50")?;
    let p99 = number("distance_ratio_p99")?;
    let max = number("distance_ratio_max")?;
    let estimate = |metric: Metric| {
        Ok((number(&format!("{}_mean", metric.name()))?, number(&format!("{}_se", metric.name()))?))
    };
    let estimates = Metric::all().map(estimate).collect::<PolarsResult<Vec<_>>>()?;

    let names = if algorithms.is_empty() { vec![Some(MSR); frame.height()] } else { text("algorithm")? };
    let own = algorithms.iter().flat_map(|signature| &signature.parameters).map(|spec| spec.name());
    // A parameter that is newer than the file has its default.
    let own: HashMap<&str, _> = own.filter_map(|name| Some((name, number(name).ok()?))).collect();

    let measures = |i: usize| {
        let estimates = estimates
            .iter()
            .map(|(mean, error)| Some(SampleMean { mean: mean[i]?, error: error[i] }))
            .collect::<Option<_>>()?;
        Some(Measures { estimates, p50: p50[i]?, p99: p99[i]?, max: max[i]?, worst_trial: worst[i]? as u64 })
    };
    let row = |i: usize| {
        let cell =
            Cell::from_columns(n[i]? as usize, d[i]?, r[i]?, placement[i]?, positions[i].unwrap_or(""))
                .ok()?;
        Some(Row {
            cell: cell.under(algorithms::find(algorithms, names[i]?).ok()?, |name| own.get(name)?[i]),
            trials: trials[i]?.try_into().ok()?,
            trials_planned: planned[i]?.try_into().ok()?,
            measures: measures(i),
            histogram: None,
            witness: None,
            found: None,
        })
    };
    Ok((0..frame.height()).map(row).collect())
}

pub(super) fn decode(reader: parquet::Reader, metadata: &parquet::Metadata) -> Result<Vec<Row>, Unusable> {
    let algorithms = algorithms::read(metadata.get(parquet::ALGORITHMS).map(String::as_str))?;
    let rows = rows(&reader.finish().map_err(damaged)?, &algorithms).map_err(damaged)?;
    let mut rows = rows.ok_or_else(|| damaged("it has an impossible row"))?;
    let mut histograms: HashMap<usize, _> = decode_or_empty(metadata, HISTOGRAMS)?;
    let mut witnesses: HashMap<usize, _> = decode_or_empty(metadata, WITNESSES)?;
    for (i, row) in rows.iter_mut().enumerate() {
        row.histogram = histograms.remove(&i);
        row.witness = witnesses.remove(&i);
    }
    Ok(rows)
}

fn read(path: &Path) -> Result<Option<(Origin, Summary)>, Unusable> {
    let found = parquet::open(path, |reader, metadata| decode(reader, &metadata))?;
    Ok(found.map(|(origin, rows)| (origin, Summary { seed: origin.seed, rows })))
}

/// A table as Parquet and as CSV, not yet written.
pub struct Tabulated {
    name: &'static str,
    frame: DataFrame,
    pub(super) csv: Vec<u8>,
    pub(super) algorithms: Option<String>,
    pub(super) metadata: Vec<(&'static str, String)>,
}

impl Tabulated {
    pub(super) fn new<T>(name: &'static str, columns: &[column::Column<T>], items: &[T]) -> Result<Self> {
        let both = parquet::frame(columns, items).and_then(|frame| Ok((csv(&frame)?, frame)));
        let (csv, frame) = both.map_err(io_error).at("make the table", Path::new(name))?;
        Ok(Self { name, frame, csv, algorithms: None, metadata: Vec::new() })
    }

    pub fn of_summary(summary: &Summary) -> Result<Self> {
        let algorithm_columns = AlgorithmColumns::of(summary.rows.iter().map(Row::cell));
        let columns = columns::of_summary(&summary.rows, summary.seed, &algorithm_columns);
        Ok(Self {
            algorithms: algorithms::describe(summary.rows.iter().map(Row::cell)),
            metadata: metadata(&summary.rows),
            ..Self::new("summary", &columns, &summary.rows)?
        })
    }

    /// Writes the table as the Parquet file `name` in `dir`.
    pub(super) fn write_parquet(
        self,
        staging: &Staging,
        dir: &Path,
        name: &str,
        origin: Origin,
    ) -> Result<()> {
        let mut writer = parquet::Writer::new(staging, dir, self.frame.schema())?;
        writer.write(&self.frame)?;
        writer.commit(name, origin, self.algorithms, self.metadata)
    }

    pub fn stamp(&self) -> Stamp {
        Stamp::of(&self.csv)
    }
}

impl Folder<'_> {
    /// Writes `NAME.parquet` and `NAME.csv`. Neither is replaced before the disk has taken both.
    pub fn write_table(&self, table: Tabulated, origin: Origin) -> Result<()> {
        let staging = self.staging();
        let csv_path = self.root().join(format!("{}.csv", table.name));
        self.make_way(&csv_path, &table.csv)?;
        let new_csv = staging.prepare(&csv_path, &table.csv)?;
        let name = format!("{}.parquet", table.name);
        table.write_parquet(&staging, self.root(), &name, origin)?;
        match new_csv {
            Some(file) => staging.commit(file, &csv_path),
            None => Ok(()),
        }
    }

    /// Whether `summary.csv` exists and has exactly this summary.
    pub fn has_summary_csv_of(&self, summary: &Summary) -> Result<bool> {
        Ok(reading::read(&self.summary_path("csv"))? == Some(Tabulated::of_summary(summary)?.csv))
    }

    /// Reads `summary.parquet`. A damaged one is left in place, and is an error.
    pub fn read_summary(&self) -> Result<Option<(Origin, Summary)>> {
        let path = self.summary_path("parquet");
        match read(&path) {
            Ok(found) => Ok(found),
            Err(Unusable::Refused(error)) => Err(error),
            Err(Unusable::Damaged(why)) => {
                let remedy = format!(
                    "rendezvous run {} --out {}",
                    quote_path(self.experiment_path()),
                    quote_path(self.root())
                );
                Err(Error::Folder(format!(
                    "{} is damaged ({why}): restore it from a copy, or compute it again with `{remedy}`",
                    path.display()
                )))
            }
        }
    }

    /// Reads a `summary.parquet` that can be computed again. A damaged one is set aside.
    pub fn read_replaceable_summary(&self) -> Result<Option<(Origin, Summary)>> {
        self.read_or_set_aside(&self.summary_path("parquet"), read)
    }
}
