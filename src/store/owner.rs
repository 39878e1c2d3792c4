//! The record of a folder's owner, `state/claim`. It decides between competing runs without a lock.
//!
//! The first writer creates it, and writers with the same origin join. `--fresh` replaces it and then clears
//! the folder. Every run looks at the record after placing a file, and so removes a file that came too late
//! to be cleared.

use super::atomic::{self, Staging};
use super::provenance::unique_name;
use super::{Folder, Origin, Table, journal, kept, sealed};
use crate::error::{Error, Result};

/// The owner's origin, and a unique name that makes each `--fresh` differ from the owner before it.
type Owner = (Origin, String);

impl Folder<'_> {
    /// Becomes one of the folder's writers, or returns the origin of the other run that has it.
    pub fn join_writers(&self, origin: Origin) -> Result<Option<Origin>> {
        let staging = self.make_staging()?;
        let path = self.state("claim");
        for _ in 0..8 {
            match self.read_or_set_aside(&path, sealed::read::<Owner>)? {
                None => staging.write_new(&path, &sealed::encode(&path, &(origin, unique_name()))?)?,
                Some(owner) if owner.0 == origin => {
                    self.hold(staging, &owner)?;
                    return Ok(None);
                }
                // A `--fresh` was cut short, or came from a program of format 1 that keeps no record of owners.
                Some(_) if self.read_plan()?.is_some_and(|plan| plan.origin == origin) => {
                    self.take_over(origin)?;
                    return Ok(None);
                }
                Some((other, _)) => return Ok(Some(other)),
            }
        }
        Err(Error::Folder(format!("{} does not read back as it was written", path.display())))
    }

    /// Discards all results and saved work, and nothing that anyone else put here. Other writers then stop.
    pub fn start_afresh(&self, origin: Origin) -> Result<()> {
        self.take_over(origin)?;
        let staging = self.staging();
        // A Parquet file that is not ours is set aside as it is read.
        self.read_replaceable_summary()?;
        let mut outputs = vec![self.summary_path("csv"), self.report_path()];
        outputs.extend(Table::OF_RUN.map(|name| self.root().join(name)));
        self.withdraw(&outputs)?;
        // The plan goes last, so that a clearing cut short still knows whose work is left.
        let last = vec![self.summary_path("parquet"), self.plan_path()];
        for path in
            [journal::paths(self)?, kept::paths(self)?, atomic::unfinished(&self.state("partial"))?, last]
                .concat()
        {
            staging.confirm_owner()?;
            atomic::remove(&path)?;
        }
        self.remove_figures_except(&[])
    }

    fn take_over(&self, origin: Origin) -> Result<()> {
        let staging = self.make_staging()?;
        let path = self.state("claim");
        let owner = (origin, unique_name());
        staging.write(&path, &sealed::encode(&path, &owner)?)?;
        self.hold(staging, &owner)
    }

    fn hold(&self, staging: Staging, owner: &Owner) -> Result<()> {
        let path = self.state("claim");
        let bytes = sealed::encode(&path, owner)?;
        self.staging.get_or_init(|| Staging { owner: Some((path, bytes)), ..staging });
        Ok(())
    }
}
