//! Checks that a run may write into a folder: the same seed and simulator, and no edited algorithm.

use std::collections::HashSet;

use super::replay_check::{ReplayResult, SAMPLE, change, sample};
use super::session::Session;
use super::{Observer, Run, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::model::number::{counted, grouped};
use crate::store::{Folder, Origin, Verify};
use crate::sweep::{Pool, Witness};

/// Which cells are replayed.
#[derive(Clone, Copy)]
pub(super) enum Replayed<'a> {
    All,
    Sample,
    /// Those of a shard.
    SampleAnd(&'a dyn Fn(&Cell) -> bool),
}

impl Run<'_> {
    pub(super) fn refuse_foreign_files(&self, folder: &Folder) -> Result<()> {
        folder.refuse_foreign_files(|path| {
            Experiment::load(path).is_ok_and(|there| there.text == self.experiment.text)
        })
    }

    /// Becomes one of the folder's writers, unless its work is not to be continued. With a session, that
    /// includes a sample of replays, so that a refusal changes nothing.
    pub(super) fn open(&self, folder: &Folder, verify: Verify, session: Option<&Session>) -> Result<Stored> {
        self.refuse_foreign_files(folder)?;
        folder.create(self.experiment.keep_trials > 0)?;
        let mut stored = Stored::default();
        if self.fresh {
            folder.start_afresh(self.origin())?;
        } else {
            stored = Stored::read_to_continue(folder, verify)?;
            self.refuse_conflicts(&stored)?;
            if let Some(session) = session
                && !stored.cells_to_verify().is_empty()
            {
                self.refuse_edits(session, &stored, Replayed::Sample)?;
            }
            self.refuse_other_origin(folder.join_writers(self.origin())?)?;
        }
        stored.admit(self.origin(), folder.root(), folder)?;
        Ok(stored)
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

    /// Refuses to continue work that its algorithm no longer gives. Returns the witnesses that the planned
    /// cells lack, unless it was stopped.
    pub(super) fn refuse_edits(
        &self,
        session: &Session,
        stored: &Stored,
        replayed: Replayed,
    ) -> Result<Option<Vec<(Cell, Witness)>>> {
        let algorithms: HashSet<&str> = self.experiment.cells().map(Cell::algorithm).collect();
        let mut cells = stored.cells_to_verify();
        let sample = sample(self.experiment);
        cells.retain(|cell| algorithms.contains(cell.algorithm()));
        if let Some(cell) = cells.iter().find(|cell| !cell.can_be_simulated()) {
            return Err(self.refusal(change(cell)));
        }
        if !matches!(replayed, Replayed::All) {
            cells = cells.iter().copied().step_by(cells.len() / SAMPLE + 1).collect();
        }
        let is_planned = |cell: &Cell| match replayed {
            Replayed::All => true,
            Replayed::Sample => sample.contains(cell),
            Replayed::SampleAnd(is_own) => is_own(cell) || sample.contains(cell),
        };
        match session.verify(stored, &cells, self.experiment, is_planned)? {
            ReplayResult::Same(witnesses) => Ok(Some(witnesses)),
            ReplayResult::Changed(cell) => Err(self.refusal(change(&cell))),
            ReplayResult::Stopped => Ok(None),
        }
    }

    /// The same on a sample of the cells, for a run that is only planned.
    pub(super) fn foresee_edits(&self, stored: &Stored, observer: &dyn Observer) -> Result<()> {
        if !self.experiment.cells().any(Cell::needs_witness) {
            return Ok(());
        }
        let pool = Pool::new(Some(1), self.kernel)?;
        let session = Session { pool: &pool, seed: self.experiment.seed, observer, deadline: None };
        self.refuse_edits(&session, stored, Replayed::Sample).map(drop)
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
        Error::Folder(format!("{} holds {holding}. It is left as it is: {remedy}", self.out.display()))
    }
}
