//! Checks that a run may write into a folder: the same seed and simulator, and no edited algorithm.

use std::collections::HashSet;
use std::time::Duration;

use super::session::Session;
use super::status::shares;
use super::versions::{BRIEF, Depth, PendingReplays, Replay};
use super::{Run, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::model::number::{counted, grouped};
use crate::store::{Folder, Origin, Verify};
use crate::sweep::Worker;

/// The replays before a run get at most `--max-time` divided by this.
const PART_FOR_REPLAYS: u32 = 10;

impl Run<'_> {
    /// Reads what the run is to continue, unless the folder is somebody else's or holds other work.
    pub(super) fn read(&self, folder: &Folder, verify: Verify) -> Result<Stored> {
        folder.refuse_foreign_files(|path| {
            Experiment::load(path).is_ok_and(|there| there.text == self.experiment.text)
        })?;
        if !folder.is_read_only() {
            folder.create(self.experiment.keep_trials > 0)?;
        }
        let stored = if self.fresh { Stored::default() } else { Stored::read_to_continue(folder, verify)? };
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
        stored.admit(self.origin(), folder.root(), folder)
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

    /// Refuses to continue work that its algorithm no longer gives. Returns false if it was interrupted.
    pub(super) fn refuse_edits(&self, session: &Session, folder: &Folder, stored: &Stored) -> Result<bool> {
        let own_cells = self.cells_of_shard(stored);
        let is_own = |cell: &Cell| own_cells.as_ref().is_none_or(|own| own.contains(cell));
        let depth = if folder.is_read_only() {
            Depth::SAMPLE
        } else {
            Depth { cells: &is_own, has_every_file: self.shard.is_none(), ..Depth::ALL }
        };
        let depth = Depth { max_events: self.experiment.max_events, ..depth };
        let algorithms: HashSet<&str> = self.experiment.cells().map(Cell::algorithm).collect();
        let is_planned = |cell: &Cell| algorithms.contains(cell.algorithm());
        match stored.find_edit(folder, session, &is_planned, &depth)? {
            Replay::Same => Ok(true),
            Replay::Differs(change) => {
                Err(Error::Folder(change.message(&self.holder(), &self.consequence())))
            }
            Replay::Interrupted => Ok(false),
        }
    }

    pub(super) fn time_for_replays(&self) -> Duration {
        self.max_time.map_or(Duration::MAX, |limit| BRIEF.max(limit / PART_FOR_REPLAYS))
    }

    /// Returns the replays that a time limit may have cut off.
    pub(super) fn pending_replays(&self, stored: &Stored) -> PendingReplays {
        let cells = self.experiment.cells().filter(|_| self.max_time.is_some());
        PendingReplays::new(stored, cells, self.experiment.max_events)
    }

    /// Refuses to add trials to a cell whose stored ones its algorithm no longer gives.
    pub(super) fn refuse_edit_of(
        &self,
        cell: &Cell,
        pending: &PendingReplays,
        worker: &mut Worker,
    ) -> Result<()> {
        let Some(change) = pending.replay(cell, worker)? else { return Ok(()) };
        let consequence = format!("That cell gains no trials, and the run stops: {}", self.remedy);
        Err(Error::Folder(change.message(&self.holder(), &consequence)))
    }

    /// The cells in which a shard has a share. Returns `None` for a whole run, and before the pilots.
    fn cells_of_shard(&self, stored: &Stored) -> Option<HashSet<&Cell>> {
        let shard = self.shard?;
        let shares = shares(&stored.all_planned(self.experiment)?, Some(shard));
        Some(
            self.experiment
                .cells()
                .zip(shares)
                .filter(|(_, share)| !share.is_empty())
                .map(|it| it.0)
                .collect(),
        )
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
        Error::Folder(format!("{} {holding}. {}", self.holder(), self.consequence()))
    }

    fn holder(&self) -> String {
        format!("{} holds", self.out.display())
    }

    fn consequence(&self) -> String {
        format!("It is left as it is: {}", self.remedy)
    }
}
