//! Checks that a run may write into a folder: the same seed, simulator and builds.

use super::builds::refuse_other_builds;
use super::stored::Purpose;
use super::{Observer, Run, Stored, Unchanged};
use crate::error::{Error, Result};
use crate::model::number::{counted, grouped};
use crate::store::{Folder, Origin, Verify};

impl Run<'_> {
    /// Reads what the run is to continue, unless the folder holds other work.
    pub(super) fn read(&self, folder: &Folder, verify: Verify, observer: &dyn Observer) -> Result<Stored> {
        if !folder.is_read_only() {
            folder.create(self.experiment.keep_trials > 0)?;
        }
        if self.fresh {
            return Ok(Stored::default());
        }
        let unchanged = Unchanged { names: &self.unchanged, threads: self.threads, observer };
        let stored = Stored::read_vouched(
            folder,
            verify,
            Purpose::Simulating,
            &unchanged,
            self.experiment.max_events,
        )?;
        refuse_other_builds(&stored.catalog, folder, self.remedies)?;
        self.refuse_conflicts(&stored)?;
        Ok(stored)
    }

    /// Becomes one of the folder's writers. Up to here, a refusal has changed nothing.
    pub(super) fn join(&self, folder: &Folder, stored: &mut Stored) -> Result<()> {
        if self.fresh {
            folder.start_afresh(self.origin())?;
        } else {
            self.refuse_other_origin(folder.join_writers(self.origin())?)?;
        }
        stored.admit(self.origin(), folder.root(), folder)?;
        folder.write_equal_builds(&stored.new_equal_builds(folder))
    }

    /// Refuses an experiment that would mix with, or cut down, what is stored.
    pub(super) fn refuse_conflicts(&self, stored: &Stored) -> Result<()> {
        self.refuse_other_origin(stored.known_origin())?;
        // A late task may find that a later submission has done more than it was asked to.
        if !self.submitted {
            for (cell, cap) in &self.experiment.cells {
                let asked = stored.planned(self.experiment, cell, *cap).unwrap_or(*cap);
                if asked < stored.extent(cell) {
                    let stored = counted(stored.extent(cell), "trial");
                    let asked = grouped(asked);
                    return Err(
                        self.refusal(format!("{stored} of {cell}, and this run asks for only {asked}"))
                    );
                }
            }
        }
        Ok(())
    }

    fn refuse_other_origin(&self, stored: Option<Origin>) -> Result<()> {
        match stored.and_then(|stored| stored.difference(self.origin())) {
            Some([stored, asked]) => {
                Err(self.refusal(format!("work made with {stored}, and this run uses {asked}")))
            }
            None => Ok(()),
        }
    }

    fn refusal(&self, holding: String) -> Error {
        let folder = self.out.display();
        Error::Folder(format!("{folder} holds {holding}. It is left as it is: {}", self.remedies.afresh))
    }
}
