//! `state/plan`: the experiment that a folder was last run with. Shards write it, but not `experiment.toml`.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::provenance::unique_name;
use super::{Folder, Origin, algorithms, atomic, create_dir, reading, sealed};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::Signature;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub origin: Origin,
    /// The number of shards into which the work was last split.
    pub shards: Option<usize>,
    pub experiment: String,
    /// Whether the plan has been written out as `experiment.toml`, which users may have edited since.
    pub published: bool,
    /// The experiment's algorithms, as format 2 describes them.
    #[serde(skip)]
    algorithms: Option<String>,
}

impl Plan {
    pub fn new(origin: Origin, shards: Option<usize>, experiment: &Experiment) -> Self {
        Self {
            origin,
            shards,
            experiment: experiment.text.clone(),
            published: false,
            algorithms: algorithms::describe(experiment.cells()),
        }
    }

    pub fn algorithms(&self) -> Vec<Arc<Signature>> {
        algorithms::read(self.algorithms.as_deref()).unwrap_or_default()
    }
}

impl Folder<'_> {
    pub fn read_plan(&self) -> Result<Option<Plan>> {
        let found = self.read_or_set_aside(&self.plan_path(), sealed::read_with::<Plan, String>)?;
        Ok(found.map(|(plan, algorithms)| Plan { algorithms, ..plan }))
    }

    /// Keeps an experiment that is being replaced, and perhaps its summary. Returns the folder that has them.
    pub fn keep_replaced(&self, experiment: Option<&str>, with_summary: bool) -> Result<PathBuf> {
        let dir = self.state("replaced").join(unique_name());
        create_dir(&dir)?;
        if let Some(text) = experiment {
            self.write(&dir.join("experiment.toml"), text.as_bytes())?;
        }
        if with_summary {
            for name in ["summary.parquet", "summary.csv"] {
                if let Some(bytes) = reading::read(&self.root().join(name))? {
                    self.write(&dir.join(name), &bytes)?;
                }
            }
        }
        Ok(dir)
    }

    /// Writes `experiment.toml`, unless the experiment was read from that very file. Returns whether the file now has
    /// the experiment, which it does not if flags have replaced some of its values.
    pub fn write_experiment(&self, experiment: &Experiment) -> Result<bool> {
        let path = self.experiment_path();
        match &experiment.file {
            Some(file) if path.canonicalize().is_ok_and(|path| path == file.path) => Ok(file.is_verbatim),
            // A file that has this text already may be the user's own, so it is not recorded as ours.
            _ if atomic::holds(&path, experiment.text.as_bytes()) => Ok(true),
            _ => self.write_output(&path, experiment.text.as_bytes()).map(|()| true),
        }
    }

    /// Writes a plan and its `experiment.toml`, and returns it as it was written.
    pub fn publish_plan(&self, plan: Plan, experiment: &Experiment) -> Result<Plan> {
        let plan = Plan { published: self.write_experiment(experiment)?, ..plan };
        self.write_plan(&plan)?;
        Ok(plan)
    }

    pub fn write_plan(&self, plan: &Plan) -> Result<()> {
        self.write(
            &self.plan_path(),
            &sealed::encode_with(&self.plan_path(), plan, plan.algorithms.as_ref())?,
        )
    }
}
