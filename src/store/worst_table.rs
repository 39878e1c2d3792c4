//! A table of worst homes, as `worst.parquet` and each stored search have it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::parquet::{self, Metadata};
use super::{Origin, Tabulated, Unusable, algorithms, columns, damaged, summary};
use crate::error::Result;
use crate::model::column::AlgorithmColumns;
use crate::model::{DRanges, Metric, Objective};
use crate::search::{Extent, Question, WorstHomes};
use crate::sim::Kernel;
use crate::stats::{Row, WorstRobot};

/// The key under which earlier releases named the one metric of a table.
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
    metric: Option<String>,
    is_exact: bool,
    seed: Option<u64>,
    worst_robot: Option<WorstRobot>,
    score: Option<f64>,
    ranges: Option<DRanges>,
}

/// Returns the table of some searches, and its origin. There must be at least one.
pub(super) fn encode(searches: &[WorstHomes]) -> Result<(Tabulated, Origin)> {
    let rows: Vec<Row> = searches.iter().map(|found| found.row.clone()).collect();
    let algorithm_columns = AlgorithmColumns::of(rows.iter().map(Row::cell));
    let columns = columns::of_searches(&rows, &algorithm_columns);
    let mut table = Tabulated::new("worst", &columns, searches)?;
    table.algorithms = algorithms::describe(rows.iter().map(Row::cell));
    table.metadata = summary::metadata(&rows);

    let record = |found: &WorstHomes| SearchRecord {
        extent: found.question.extent.clone(),
        metric: Some(found.question.objective.name().to_owned()),
        is_exact: found.found().is_exact,
        seed: Some(found.question.seed),
        worst_robot: found.found().worst_robot,
        score: found.score,
        ranges: Some(found.found().ranges.clone()),
    };
    let records: Vec<SearchRecord> = searches.iter().map(record).collect();
    table.metadata.push((SEARCHES, serde_json::to_string(&records).expect("records are plain data")));
    Ok((table, Origin::new(searches[0].question.seed, Kernel::Auto)))
}

/// Returns the searches of a table, which has at least one, or `None` if the file is absent.
pub(super) fn read(path: &Path) -> Result<Option<Vec<WorstHomes>>, Unusable> {
    let decode = |reader, metadata: Metadata| Ok((summary::decode(reader, &metadata)?, metadata));
    let Some((origin, (rows, metadata))) = parquet::open(path, decode)? else { return Ok(None) };
    if rows.is_empty() || rows.iter().any(|row| row.measures.is_none()) {
        return Err(damaged("it lacks the results of a search"));
    }
    let named = metadata.get(METRIC).and_then(|name| Objective::named(name));
    let objective = if metadata.contains_key(WORST_ROBOTS) {
        Objective::WorstRobot
    } else {
        named.unwrap_or(Objective::Mean(Metric::DistanceRatio))
    };
    let mut records = summary::decode_or_empty::<Vec<SearchRecord>>(&metadata, SEARCHES)?.into_iter();
    let mut robots = summary::decode_or_empty::<Vec<WorstRobot>>(&metadata, WORST_ROBOTS)?.into_iter();
    let mut searches = Vec::new();
    for row in rows {
        let SearchRecord { extent, metric, is_exact, seed, worst_robot, score, ranges } =
            records.next().unwrap_or_default();
        let objective = metric.and_then(|name| Objective::named(&name)).unwrap_or(objective);
        let question = Question { objective, seed: seed.unwrap_or(origin.seed), extent };
        let mut found =
            WorstHomes { score, ..WorstHomes::new(question, row, robots.next().or(worst_robot), is_exact) };
        if let Some(ranges) = ranges {
            found.set_ranges(ranges);
        }
        searches.push(found);
    }
    Ok(Some(searches))
}
