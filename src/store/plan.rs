//! `state/plan`: what was last asked of a folder. Shards record it here, as they leave the rest alone.

use serde::{Deserialize, Serialize};

use super::{Folder, Origin, sealed};
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub origin: Origin,
    /// Into how many shards the work was last split.
    pub shards: Option<usize>,
    pub experiment: String,
    /// It has been written out as `experiment.toml`, which users may have edited since.
    pub published: bool,
}

impl Folder<'_> {
    pub fn read_plan(&self) -> Result<Option<Plan>> {
        self.read_or_set_aside(&self.plan_path(), sealed::read)
    }

    pub fn write_plan(&self, plan: &Plan) -> Result<()> {
        if plan.published {
            self.write(&self.experiment_path(), plan.experiment.as_bytes())?;
        }
        self.write(&self.plan_path(), &sealed::encode(&self.plan_path(), plan)?)
    }
}
