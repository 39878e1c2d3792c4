//! What the records of a folder show on their own, even to a program that lacks the algorithm.

use std::collections::{BTreeSet, HashSet};

use super::evidence::Holdings;
use super::messages::blend;
use crate::error::Result;
use crate::model::Cell;
use crate::stats::Row;
use crate::store::{Folder, WorkFile};
use crate::sweep::{Account, count, first};
use crate::workflow::Stored;

impl Stored {
    /// Refuses a summary with a row that the saved work of its cell contradicts.
    pub(super) fn refuse_contradictions(&self, folder: &Folder) -> Result<()> {
        let mut editable = self.last_rows().iter().filter(|row| !row.cell.is_built_in());
        match editable.find(|row| contradicts(row, self.ledger.account(&row.cell))) {
            Some(row) => Err(blend(folder, row.cell.algorithm())),
            None => Ok(()),
        }
    }

    /// Whether results would be taken from both the summary and the saved work, though no cell has the same
    /// trials in both.
    pub(super) fn is_unconfirmed(&self, holdings: &Holdings) -> bool {
        let is_ahead = |row: &Row| row.trials > count(&self.ledger.account(&row.cell).done());
        let is_shown = |cell: &Cell| {
            self.ledger.account(cell).extent() > 0 && !self.last_row(cell).is_some_and(is_ahead)
        };
        let takes_summary = holdings.summarised.iter().any(|row| is_ahead(row));
        let takes_state = holdings.saved.iter().any(|cell| is_shown(cell));
        let is_confirmed =
            holdings.summarised.iter().any(|row| has_same_trials(row, self.ledger.account(&row.cell)));
        takes_summary && takes_state && !is_confirmed
    }
}

fn has_same_trials(row: &Row, account: &Account) -> bool {
    row.is_finished() && account.done() == first(row.trials)
}

/// Whether no one version of the algorithm can have given both this row and this saved work.
fn contradicts(row: &Row, account: &Account) -> bool {
    let (Some(theirs), Some(ours)) = (&row.measures, &account.total().measures(row.cell.d())) else {
        return false;
    };
    if has_same_trials(row, account) {
        return theirs != ours;
    }
    // A record that includes the other's worst trial must have a worst trial that is at least as bad.
    let we_have_theirs = account.done().contains(&theirs.worst_trial);
    let they_have_ours =
        ours.worst_trial == theirs.worst_trial || row.is_finished() && ours.worst_trial < row.trials;
    we_have_theirs && theirs.max > ours.max || they_have_ours && ours.max > theirs.max
}

/// Tracks the cells that merged folders share. Without their algorithm, only the witnesses of those cells
/// show that the folders have one version.
#[derive(Default)]
pub struct SharedCells {
    cells: HashSet<Cell>,
    /// The algorithms of which some folder shares no cell with those before it.
    pub unconfirmed: BTreeSet<&'static str>,
}

impl SharedCells {
    /// Adds the files of one folder.
    pub fn add(&mut self, files: &[WorkFile]) {
        let lacking = files.iter().flat_map(|file| &file.cells).filter(|cell| !cell.can_be_simulated());
        let cells: Vec<&Cell> = lacking.collect();
        let name = |cell: &Cell| cell.signature().name;
        let earlier: BTreeSet<&str> = self.cells.iter().map(name).collect();
        let confirmed: BTreeSet<&str> =
            cells.iter().copied().filter(|cell| self.cells.contains(cell)).map(name).collect();
        for algorithm in cells.iter().copied().map(name) {
            if earlier.contains(algorithm) && !confirmed.contains(algorithm) {
                self.unconfirmed.insert(algorithm);
            }
        }
        self.cells.extend(cells.into_iter().cloned());
    }
}
