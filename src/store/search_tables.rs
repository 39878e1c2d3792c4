//! The tables of `worst` and `exact --worst`.

use std::collections::HashSet;
use std::path::PathBuf;

use polars::prelude::*;

use super::parquet::{self, Metadata, Reader};
use super::{Folder, Origin, Tabulated, Unusable, algorithms, columns, damaged, summary};
use crate::analysis::WorstRobot;
use crate::error::{Error, Result};
use crate::exact::Supremum;
use crate::model::{Cell, ExactRatio, Metric, Parameter, Placement, Signature, SupremumRow, Value};
use crate::search::SearchRecord;
use crate::sim::Kernel;
use crate::stats::{Row, Summary};

const METRIC: &str = "metric";
const SEARCHES: &str = "searches";
const WORST_ROBOTS: &str = "worst_robots";

/// The worst homes that were found, with a row for each search.
pub struct WorstTable {
    pub summary: Summary,
    /// The metric that was maximised, unless there are `worst_robots`.
    pub metric: Metric,
    /// The worst robot of each row, if its ratio was maximised.
    pub worst_robots: Option<Vec<WorstRobot>>,
    /// How each row was searched for. A table from before version 0.1.5 does not say.
    pub searches: Vec<SearchRecord>,
}

impl WorstTable {
    /// Appends the rows of an earlier table with the same seed and metric. A row that differs from one of
    /// ours only in its homes is left out.
    pub fn extend(&mut self, earlier: &Self) {
        let question = |row: &Row| Parameter::all_but(&[Parameter::D, Parameter::Placement], &row.cell);
        let replaced: HashSet<Vec<Value>> = self.summary.rows.iter().map(question).collect();
        for (index, row) in earlier.summary.rows.iter().enumerate() {
            if replaced.contains(&question(row)) {
                continue;
            }
            self.summary.rows.push(row.clone());
            self.searches.push(earlier.searches[index]);
            if let Some((robots, theirs)) = self.worst_robots.as_mut().zip(earlier.worst_robots.as_ref()) {
                robots.push(theirs[index]);
            }
        }
    }
}

fn rows(frame: &DataFrame) -> PolarsResult<Option<Vec<SupremumRow>>> {
    let number = |name: &str| PolarsResult::Ok(frame.column(name)?.f64()?.to_vec());
    let r = number("r")?;
    let from = number("d_from")?;
    let to = number("d_to")?;
    let bound = number("bound")?;
    let ratios =
        ExactRatio::ALL.iter().map(|ratio| number(ratio.name())).collect::<PolarsResult<Vec<_>>>()?;
    let row = |(i, positions): (usize, Option<&str>)| {
        Some(SupremumRow {
            homes: Cell::from_columns(0, 0.0, r[i]?, Placement::Explicit.name(), positions?).ok()?,
            span: [from[i]?, to[i]?],
            ratios: [ratios[0][i]?, ratios[1][i]?, ratios[2][i]?],
            bound: bound[i],
        })
    };
    Ok(frame.column("positions")?.str()?.iter().enumerate().map(row).collect())
}

impl Folder<'_> {
    pub fn write_suprema(&self, suprema: &[Supremum]) -> Result<()> {
        let frame = parquet::frame(&Supremum::columns(), suprema);
        let mut table = Tabulated::new("exact", frame)?;
        table.metadata.push(algorithms::versions([Signature::msr()]));
        self.write_table(table, Origin::new(0, Kernel::Reference))
    }

    pub fn has_table(&self, name: &str) -> bool {
        self.table_path(name).exists()
    }

    fn table_path(&self, name: &str) -> PathBuf {
        self.root().join(format!("{name}.parquet"))
    }

    fn read_table<T>(
        &self,
        name: &str,
        decode: impl FnOnce(Reader, Metadata) -> Result<T, Unusable>,
    ) -> Result<(Origin, T)> {
        let path = self.table_path(name);
        match parquet::open(&path, decode) {
            Ok(found) => found.ok_or_else(|| Error::Folder(format!("there is no {}", path.display()))),
            Err(Unusable::Refused(error)) => Err(error),
            Err(Unusable::Damaged(why)) => {
                Err(Error::Folder(format!("{} is damaged ({why}): compute it again", path.display())))
            }
        }
    }

    pub fn read_suprema(&self) -> Result<Vec<SupremumRow>> {
        let decode = |reader: Reader, _| {
            reader
                .finish()
                .and_then(|frame| rows(&frame))
                .map_err(damaged)?
                .ok_or_else(|| damaged("it has an impossible row"))
        };
        Ok(self.read_table("exact", decode)?.1)
    }

    /// Writes the table of `worst`: the summary's columns, the worst robot's if that was maximised, and what
    /// was searched.
    pub fn write_worst(&self, table: &WorstTable) -> Result<()> {
        let WorstTable { summary, metric, worst_robots, searches } = table;
        let cells = || summary.rows.iter().map(Row::cell);
        let mut metadata = summary::metadata(&summary.rows);
        metadata.push((METRIC, metric.name().to_owned()));
        if let Some(robots) = worst_robots {
            metadata.push((WORST_ROBOTS, serde_json::to_string(robots).expect("ratios are plain data")));
        }
        metadata.push((SEARCHES, serde_json::to_string(searches).expect("records are plain data")));
        let indices: Vec<usize> = (0..summary.rows.len()).collect();
        let more =
            columns::of_searches(*metric, worst_robots.as_deref(), searches, &Parameter::all_of(cells()));
        let joined = || summary::frame(summary)?.hstack(parquet::frame(&more, &indices)?.columns());
        let mut table = Tabulated::new("worst", joined())?;
        table.algorithms = algorithms::describe(cells());
        table.metadata = metadata;
        self.write_table(table, Origin::new(summary.seed, Kernel::Auto))
    }

    pub fn read_worst(&self) -> Result<WorstTable> {
        let decode = |reader, metadata: Metadata| {
            let metric =
                Metric::all().find(|metric| metadata.get(METRIC).is_some_and(|name| name == metric.name()));
            let worst_robots =
                serde_json::from_str(metadata.get(WORST_ROBOTS).map_or("null", String::as_str));
            let searches = serde_json::from_str(metadata.get(SEARCHES).map_or("[]", String::as_str));
            let rows = summary::decode(reader, &metadata)?;
            Ok((rows, metric, worst_robots.map_err(damaged)?, searches.map_err(damaged)?))
        };
        let (origin, (rows, metric, worst_robots, searches)) = self.read_table("worst", decode)?;
        let summary = Summary { seed: origin.seed, rows };
        Ok(WorstTable { summary, metric: metric.unwrap_or(Metric::DistanceRatio), worst_robots, searches })
    }
}
