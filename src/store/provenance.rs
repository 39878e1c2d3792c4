//! `state/runs/`: who ran what, where and when. Results never depend on it.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::SystemTime;

use serde_json::{Value, json};

use super::algorithms::fits_format_1;
use super::{Folder, Staging, reading};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::VERSION;
use crate::sim::STREAM_VERSION;
use crate::sweep::{Pool, Shard};

fn now() -> String {
    humantime::format_rfc3339_seconds(SystemTime::now()).to_string()
}

/// A name that sorts by time and that no other process, on any host, will choose.
pub fn unique_name() -> String {
    let random = RandomState::new().hash_one((std::process::id(), SystemTime::now()));
    format!("{}-{random:016x}", now().replace([':', '-'], ""))
}

pub struct Provenance {
    staging: Staging,
    path: PathBuf,
    start: SystemTime,
    record: Value,
}

impl Provenance {
    /// Writes the record at once, so that a run that is killed leaves one without an end.
    pub fn begin(
        folder: &Folder,
        pool: &Pool,
        experiment: &Experiment,
        shard: Option<Shard>,
    ) -> Result<Self> {
        let record = json!({
            "version": VERSION,
            "format": if experiment.cells().all(fits_format_1) { 1 } else { 2 },
            "streams": STREAM_VERSION,
            "command": std::env::args_os().map(|arg| arg.to_string_lossy().into_owned()).collect::<Vec<_>>(),
            "seed": experiment.seed,
            "shard": shard.map(|shard| format!("{}/{}", shard.index, shard.count)),
            "kernel": pool.kernel().name(),
            "threads": pool.threads(),
            "host": gethostname::gethostname().to_string_lossy(),
            "platform": format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
            "started": now(),
        });
        let provenance = Self {
            // A run that gives way to another still records its end.
            staging: Staging { owner: None, ..folder.staging() },
            path: folder.state("runs").join(unique_name() + ".json"),
            start: SystemTime::now(),
            record,
        };
        provenance.write()?;
        Ok(provenance)
    }

    pub fn end(mut self, outcome: &str, trials: u64, seconds_saving: f64) -> Result<()> {
        self.record["ended"] = now().into();
        self.record["outcome"] = outcome.into();
        self.record["trials"] = trials.into();
        self.record["seconds"] = self.start.elapsed().unwrap_or_default().as_secs_f64().into();
        self.record["seconds_saving"] = seconds_saving.into();
        self.write()
    }

    fn write(&self) -> Result<()> {
        self.staging.write(&self.path, format!("{:#}\n", self.record).as_bytes())
    }
}

impl Folder<'_> {
    pub fn adopt_provenance(&self, from: &Folder) -> Result<()> {
        let records = reading::list(&from.state("runs"), |name| name.ends_with(".json"))?;
        for path in &records {
            self.staging()
                .link_or_copy(path, &self.state("runs").join(path.file_name().unwrap_or_default()))?;
        }
        Ok(())
    }
}
