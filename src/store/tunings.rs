//! A stored tuning: the row of its best setting, with all else in the metadata.

use std::path::Path;

use super::parquet::{self, Metadata};
use super::{Origin, Tabulated, Unusable, damaged, summary};
use crate::error::Result;
use crate::sim::Kernel;
use crate::stats::Summary;
use crate::tuning::Tuned;

const TUNING: &str = "tuning";

pub(super) fn encode(Tuned { row, record }: &Tuned) -> Result<(Tabulated, Origin)> {
    let mut table = Tabulated::of_summary(&Summary { seed: record.seed, rows: vec![row.clone()] })?;
    table.metadata.push((TUNING, serde_json::to_string(record).expect("a record is plain data")));
    Ok((table, Origin::new(record.seed, Kernel::Auto)))
}

pub(super) fn read(path: &Path) -> Result<Option<Tuned>, Unusable> {
    let decode = |reader, metadata: Metadata| {
        let row = summary::decode(reader, &metadata)?.pop();
        let (row, json) = row.zip(metadata.get(TUNING)).ok_or_else(|| damaged("it lacks a tuning"))?;
        Ok(Tuned { row, record: serde_json::from_str(json).map_err(damaged)? })
    };
    Ok(parquet::open(path, decode)?.map(|(_, tuned)| tuned))
}
