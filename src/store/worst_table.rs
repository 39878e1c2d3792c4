//! A table of worst homes, as `worst.parquet` and each stored search have it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::parquet::{self, Metadata};
use super::{Folder, Origin, Tabulated, Unusable, algorithms, columns, damaged, summary};
use crate::analysis::WorstRobot;
use crate::error::Result;
use crate::model::column::AlgorithmColumns;
use crate::model::{DRanges, Metric};
use crate::search::{Extent, Objective, Question, WorstHomes};
use crate::sim::Kernel;
use crate::stats::Row;

pub const NAME: &str = "worst";
const METRIC: &str = "metric";
const SEARCHES: &str = "searches";
/// The key under which earlier releases listed the worst robots, if their ratio was maximised.
const WORST_ROBOTS: &str = "worst_robots";

/// What the metadata say of one row's search. Earlier versions wrote fewer fields, or none.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SearchRecord {
    #[serde(flatten)]
    extent: Extent,
    is_exact: bool,
    seed: Option<u64>,
    worst_robot: Option<WorstRobot>,
    score: Option<f64>,
    ranges: Option<DRanges>,
}

/// Returns the table of some searches, and its origin. There must be at least one, and all must have one
/// objective.
pub(super) fn encode(searches: &[WorstHomes]) -> Result<(Tabulated, Origin)> {
    let Question { objective, seed, .. } = searches[0].question;
    let rows: Vec<Row> = searches.iter().map(|found| found.row.clone()).collect();
    let algorithm_columns = AlgorithmColumns::of(rows.iter().map(Row::cell));
    let columns = columns::of_searches(objective, &rows, &algorithm_columns);
    let mut table = Tabulated::new(NAME, parquet::frame(&columns, searches))?;
    table.algorithms = algorithms::describe(rows.iter().map(Row::cell));
    table.metadata = summary::metadata(&rows);
    table.metadata.push((METRIC, objective.name().to_owned()));

    let record = |found: &WorstHomes| SearchRecord {
        extent: found.question.extent.clone(),
        is_exact: found.is_exact,
        seed: Some(found.question.seed),
        worst_robot: found.worst_robot,
        score: found.score,
        ranges: Some(found.ranges.clone()),
    };
    let records: Vec<SearchRecord> = searches.iter().map(record).collect();
    table.metadata.push((SEARCHES, serde_json::to_string(&records).expect("records are plain data")));
    Ok((table, Origin::new(seed, Kernel::Auto)))
}

/// Returns the searches of a table, which has at least one, or `None` if the file is absent.
pub(super) fn read(path: &Path) -> Result<Option<Vec<WorstHomes>>, Unusable> {
    let decode = |reader, metadata: Metadata| Ok((summary::decode(reader, &metadata)?, metadata));
    let Some((origin, (rows, metadata))) = parquet::open(path, decode)? else { return Ok(None) };
    if rows.is_empty() || rows.iter().any(|row| row.measures.is_none()) {
        return Err(damaged("it lacks the results of a search"));
    }
    let named =
        Objective::ALL.into_iter().find(|it| metadata.get(METRIC).is_some_and(|name| name == it.name()));
    let objective = if metadata.contains_key(WORST_ROBOTS) {
        Objective::WorstRobot
    } else {
        named.unwrap_or(Objective::Mean(Metric::DistanceRatio))
    };
    let mut records = summary::decode_or_empty::<Vec<SearchRecord>>(&metadata, SEARCHES)?.into_iter();
    let mut robots = summary::decode_or_empty::<Vec<WorstRobot>>(&metadata, WORST_ROBOTS)?.into_iter();
    let mut searches = Vec::new();
    for row in rows {
        let SearchRecord { extent, is_exact, seed, worst_robot, score, ranges } =
            records.next().unwrap_or_default();
        searches.push(WorstHomes {
            ranges: ranges.unwrap_or_else(|| DRanges::of(extent.range(row.cell.r()))),
            question: Question { objective, seed: seed.unwrap_or(origin.seed), extent },
            row,
            worst_robot: robots.next().or(worst_robot),
            is_exact,
            score,
        });
    }
    Ok(Some(searches))
}

impl Folder<'_> {
    /// Writes `worst.parquet` and `worst.csv`, with a row for each of these searches.
    pub fn write_worst(&self, searches: &[WorstHomes]) -> Result<()> {
        let (table, origin) = encode(searches)?;
        self.write_table(table, origin)
    }

    pub fn read_worst(&self) -> Result<Vec<WorstHomes>> {
        self.read_table(NAME, read)
    }

    /// Reads a `worst.parquet` that is about to be replaced. A damaged one is set aside, and so is a `worst.csv`
    /// that stands alone, since nothing else has its rows.
    pub fn read_replaceable_worst(&self) -> Result<Vec<WorstHomes>> {
        let csv = self.table_path(NAME).with_extension("csv");
        // Another process writes the Parquet file first and removes it last, so the CSV is looked for first.
        let has_csv = csv.is_file();
        let rows = self.read_or_set_aside(&self.table_path(NAME), read)?;
        if has_csv && rows.is_none() {
            let fate = self.set_aside(&csv, "replaced")?;
            self.note(&format!("{} cannot be read without its Parquet file; {fate}", csv.display()));
        }
        Ok(rows.unwrap_or_default())
    }
}
