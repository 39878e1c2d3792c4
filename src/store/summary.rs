//! `summary.parquet` and `summary.csv`.

use std::path::Path;

use polars::io::csv::write::{CsvSerializer, csv_header};
use polars::prelude::*;

use super::parquet::{self, io_error};
use super::{Folder, Origin, Unusable, damaged, reading};
use crate::error::{At, Error, Result, quote};
use crate::model::{Cell, Metric};
use crate::stats::{Measures, Row, Summary};

fn frame(summary: &Summary) -> PolarsResult<DataFrame> {
    let rows = || summary.rows.iter();
    let whole = |name: &str, value: &dyn Fn(&Row) -> Option<u64>| {
        Column::new(name.into(), rows().map(|row| Some(value(row)? as i64)).collect::<Vec<_>>())
    };
    let number = |name: &str, value: &dyn Fn(&Row) -> Option<f64>| {
        Column::new(name.into(), rows().map(value).collect::<Vec<_>>())
    };
    let mut columns = vec![
        whole("n", &|row| Some(row.cell.n() as u64)),
        number("d", &|row| Some(row.cell.d())),
        number("r", &|row| Some(row.cell.r())),
        Column::new("placement".into(), rows().map(|row| row.cell.placement().name()).collect::<Vec<_>>()),
        Column::new("positions".into(), rows().map(|row| row.cell.positions_text()).collect::<Vec<_>>()),
        whole("seed", &|_| Some(summary.seed)),
        whole("trials", &|row| Some(row.trials)),
        whole("trials_planned", &|row| Some(row.trials_planned)),
        Column::new("heavy_tail".into(), rows().map(|row| row.cell.has_heavy_tail()).collect::<Vec<_>>()),
        number("bound", &|row| row.cell.bound()),
    ];
    for metric in Metric::all() {
        columns.push(number(&format!("{}_mean", metric.name()), &|row| row.mean(metric)));
        columns.push(number(&format!("{}_se", metric.name()), &|row| row.standard_error(metric)));
    }
    columns.extend([
        number("distance_ratio_p50", &|row| Some(row.measures.as_ref()?.p50)),
        number("distance_ratio_p99", &|row| Some(row.measures.as_ref()?.p99)),
        number("distance_ratio_max", &|row| Some(row.measures.as_ref()?.max)),
        whole("worst_trial", &Row::worst_trial),
    ]);
    DataFrame::new(summary.rows.len(), columns)
}

/// polars' `CsvWriter` would start a thread for each core, and panic if it may not.
fn csv(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    let options = Arc::new(SerializeOptions::default());
    let names: Vec<&str> = frame.get_column_names().into_iter().map(|name| name.as_str()).collect();
    let mut bytes = csv_header(&names, &options)?;
    CsvSerializer::new(frame.schema().clone(), options)?.serialize_to_csv(frame, &mut bytes)?;
    Ok(bytes)
}

fn rows(frame: &DataFrame) -> PolarsResult<Option<Vec<Row>>> {
    let whole = |name: &str| PolarsResult::Ok(frame.column(name)?.i64()?.to_vec());
    let number = |name: &str| PolarsResult::Ok(frame.column(name)?.f64()?.to_vec());
    let text = |name: &str| PolarsResult::Ok(frame.column(name)?.str()?.iter().collect::<Vec<_>>());
    let (n, d, r, placement, positions) =
        (whole("n")?, number("d")?, number("r")?, text("placement")?, text("positions")?);
    let (trials, planned, worst) = (whole("trials")?, whole("trials_planned")?, whole("worst_trial")?);
    let (p50, p99, max) =
        (number("distance_ratio_p50")?, number("distance_ratio_p99")?, number("distance_ratio_max")?);
    let estimate = |metric: Metric| {
        Ok((number(&format!("{}_mean", metric.name()))?, number(&format!("{}_se", metric.name()))?))
    };
    let estimates = Metric::all().map(estimate).collect::<PolarsResult<Vec<_>>>()?;

    let measures = |i: usize| {
        let estimates =
            estimates.iter().map(|(mean, error)| Some((mean[i]?, error[i]))).collect::<Option<_>>()?;
        Some(Measures { estimates, p50: p50[i]?, p99: p99[i]?, max: max[i]?, worst_trial: worst[i]? as u64 })
    };
    let row = |i: usize| {
        let cell =
            Cell::from_columns(n[i]? as usize, d[i]?, r[i]?, placement[i]?, positions[i].unwrap_or(""))
                .ok()?;
        Some(Row {
            cell,
            trials: trials[i]?.try_into().ok()?,
            trials_planned: planned[i]?.try_into().ok()?,
            measures: measures(i),
        })
    };
    Ok((0..frame.height()).map(row).collect())
}

impl Folder<'_> {
    /// Writes `NAME.parquet` and `NAME.csv`.
    pub fn write_table(&self, name: &str, summary: &Summary, origin: Origin) -> Result<()> {
        self.write_frame(name, frame(summary), origin)
    }

    pub(super) fn write_frame(
        &self,
        name: &str,
        frame: PolarsResult<DataFrame>,
        origin: Origin,
    ) -> Result<()> {
        let csv_path = self.root().join(format!("{name}.csv"));
        let frame = frame.map_err(io_error).at("write", &csv_path)?;
        let mut writer = parquet::Writer::new(&self.staging(), self.root(), frame.schema())?;
        writer.write(&frame)?;
        let csv = csv(&frame).map_err(io_error).at("write", &csv_path)?;
        writer.commit(&format!("{name}.parquet"), origin, None)?;
        self.write(&csv_path, &csv)
    }

    /// Whether `summary.csv` is there and says just this.
    pub fn has_summary_csv_of(&self, summary: &Summary) -> Result<bool> {
        let path = self.summary_path("csv");
        let current = frame(summary).and_then(|frame| csv(&frame)).map_err(io_error).at("compare", &path)?;
        Ok(reading::read(&path)? == Some(current))
    }

    /// A damaged summary is refused, and left in place, unless it `can_be_rebuilt`.
    pub fn read_summary(&self, can_be_rebuilt: bool) -> Result<Option<(Origin, Summary)>> {
        let decode = |reader: parquet::Reader| {
            rows(&reader.finish().map_err(damaged)?)
                .map_err(damaged)?
                .ok_or_else(|| damaged("it has an impossible row"))
        };
        let read = |path: &Path| {
            match parquet::open(path, decode) {
        Err(Unusable::Damaged(why)) if !can_be_rebuilt => Err(Error::Folder(format!(
            "{} is damaged ({why}): restore it from a copy, or compute it again with `rendezvous run {} --out {}`",
            path.display(),
            quote(self.experiment_path()),
            quote(self.root())
        ))
        .into()),
        found => found,
    }
        };
        let found = self.read_or_set_aside(&self.summary_path("parquet"), read)?;
        Ok(found.map(|(origin, rows)| (origin, Summary { seed: origin.seed, rows })))
    }
}
