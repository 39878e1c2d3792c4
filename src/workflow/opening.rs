//! Decides whether a run may go into a folder, and takes its place there.

use super::{Run, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::number::{counted, grouped};
use crate::store::{Folder, Origin, Verify};

impl Run<'_> {
    pub(crate) fn refuse_foreign_files(&self, folder: &Folder) -> Result<()> {
        folder.refuse_foreign_files(|path| {
            Experiment::load(path).is_ok_and(|there| there.text == self.experiment.text)
        })
    }

    pub(super) fn open(&self, folder: &Folder, verify: Verify) -> Result<Stored> {
        self.refuse_foreign_files(folder)?;
        folder.create(self.experiment.keep_trials > 0)?;
        let mut stored = Stored::default();
        if self.fresh {
            folder.start_afresh(self.origin())?;
        } else {
            stored = Stored::read_to_continue(folder, verify)?;
            self.refuse_conflicts(&stored)?;
            self.refuse_other_origin(folder.claim(self.origin())?)?;
        }
        stored.admit(self.origin(), folder.root(), folder)?;
        Ok(stored)
    }

    /// Refuses an experiment that would mix with, or cut down, what is stored.
    pub(super) fn refuse_conflicts(&self, stored: &Stored) -> Result<()> {
        self.refuse_other_origin(stored.known_origin())?;
        // A late task may find that a later submission has done more than it was asked to.
        for (cell, cap) in self.experiment.cells.iter().filter(|_| !self.submitted) {
            let asked = stored.planned(self.experiment, cell, *cap).unwrap_or(*cap);
            if asked < stored.extent(cell) {
                let (stored, asked) = (counted(stored.extent(cell), "trial"), grouped(asked));
                return Err(self.refusal(format!("{stored} of {cell}, and this run asks for only {asked}")));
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
        let remedy = self.remedy;
        Error::Folder(format!("{} holds {holding}: {remedy}", self.out.display()))
    }
}
