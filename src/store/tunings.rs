//! A stored tuning, and `tuning.csv`, which lists the candidates of all.

use std::path::Path;

use super::columns::tuning_line_end;
use super::parquet::{self, Metadata};
use super::{Folder, Origin, Table, Tabulated, Unusable, damaged, reading, summary};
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

impl Folder<'_> {
    /// Sets `tuning.csv` aside if it has a tuning that is not stored, as in a clone or after an earlier release.
    pub fn keep_unstored_tunings(&self) -> Result<()> {
        let Some(path) = self.our_tuning()? else { return Ok(()) };
        let csv = reading::read(&path)?.unwrap_or_default();
        // Another process stores a tuning before it lists it, so the table is read first.
        let answers = self.read_answers()?;
        let ends: Vec<String> =
            answers.values().filter_map(|it| it.as_tuning().map(tuning_line_end)).collect();
        let is_stored = |line: &str| ends.iter().any(|end| line.ends_with(end));
        if !String::from_utf8_lossy(&csv).lines().skip(1).all(is_stored) {
            let fate = self.set_aside(&path, "replaced")?;
            self.note(&format!("{} lists a tuning that the folder has not stored; {fate}", path.display()));
        }
        Ok(())
    }

    pub fn write_tunings(&self, tunings: &[&Tuned]) -> Result<()> {
        self.write_conclusion(&Table::of_tunings(tunings))
    }
}
