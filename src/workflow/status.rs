//! Counts the trials of a folder that are done, and finds the shards that are missing.

use std::collections::BTreeSet;
use std::path::Path;

use super::builds::note_other_builds;
use super::{Observer, Stored};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::stats::Summary;
use crate::store::{Folder, Verify};
use crate::sweep::{Shard, Trials, Work, count, deal, first, without};

/// The trials of a share that still lack their statistics, and those that are still to be kept.
fn missing(share: &Trials, done: &Trials, keep_trials: u64, kept: Option<&Trials>) -> (Trials, Trials) {
    let to_keep = share & &first(keep_trials);
    (without(share, done), kept.map_or(to_keep.clone(), |kept| without(&to_keep, kept)))
}

/// The trials of each cell of a plan that fall to a shard, or all of them.
pub fn shares(plan: &[(&Cell, u64)], shard: Option<Shard>) -> Vec<Trials> {
    let mut shares = vec![Trials::new(); plan.len()];
    match shard {
        Some(Shard { index, count }) => {
            let own = deal(plan, count).into_iter().filter(|piece| piece.shard == index);
            for piece in own {
                shares[piece.cell].insert(piece.trials);
            }
        }
        None => {
            for (share, &(_, planned)) in shares.iter_mut().zip(plan) {
                share.insert(0..planned);
            }
        }
    }
    shares
}

/// Returns the work that is left of each cell's share.
pub fn remaining(stored: &Stored, plan: &[(&Cell, u64)], keep_trials: u64, shares: &[Trials]) -> Vec<Work> {
    let kept = stored.kept.coverage();
    let work = plan.iter().zip(shares).map(|(&(cell, planned), share)| {
        let account = stored.ledger.account(cell);
        let (to_tally, to_keep) = missing(share, &account.done(), keep_trials, kept.get(cell));
        Work::new(cell.clone(), planned, account, &to_tally, to_keep, stored.witness(cell))
    });
    work.filter(|work| work.trials() > 0).collect()
}

pub struct Status {
    pub shards: Option<usize>,
    /// The shards that have not done their share.
    pub missing_shards: BTreeSet<usize>,
    /// The number of trials that are to be kept but are not in `trials/`.
    pub missing_kept: u128,
}

impl Status {
    pub fn of(stored: &Stored, experiment: &Experiment, summary: &Summary) -> Self {
        let shards = stored.plan.as_ref().and_then(|plan| plan.shards);
        let kept = stored.kept.coverage();
        let lacking = |cell: &Cell, share: &Trials, done: &Trials| {
            missing(share, done, experiment.keep_trials, kept.get(cell))
        };
        let unkept =
            summary.rows.iter().map(|row| lacking(&row.cell, &first(row.trials_planned), &Trials::new()).1);
        let missing_kept = unkept.map(|trials| u128::from(count(&trials))).sum();

        let missing_shards = match (shards, stored.all_planned(experiment)) {
            (Some(shards), Some(plan)) => {
                let done: Vec<Trials> =
                    plan.iter().map(|(cell, _)| stored.ledger.account(cell).done()).collect();
                let unfinished = deal(&plan, shards).into_iter().filter(|piece| {
                    let (to_tally, to_keep) =
                        lacking(plan[piece.cell].0, &Trials::from([piece.trials.clone()]), &done[piece.cell]);
                    !(to_tally.is_empty() && to_keep.is_empty())
                });
                unfinished.map(|piece| piece.shard).collect()
            }
            // No shard starts on its share before all pilots are known.
            _ => (0..shards.unwrap_or(0)).collect(),
        };
        Self { shards, missing_shards, missing_kept }
    }

    pub fn lacks_work(&self, summary: &Summary) -> bool {
        summary.unfinished_cells() > 0 || self.missing_kept > 0
    }
}

/// How far a folder has come, and whether its files show that.
pub struct FolderStatus {
    pub summary: Summary,
    pub status: Status,
    /// Whether `summary.csv` lacks some of the saved work.
    pub is_summary_behind: bool,
    /// Whether the figures or the page show another summary than `summary.csv`.
    pub has_outdated_figures: bool,
}

impl FolderStatus {
    pub fn read(dir: &Path, observer: &dyn Observer) -> Result<Self> {
        let note = |message: &str| observer.note(message);
        let folder = Folder::new(dir, &note).read_only();
        folder.require_existence()?;
        let stored = Stored::read(&folder, Verify::Footer)?;
        let experiment = stored.experiment(&folder)?;
        note_other_builds(&stored.catalog, &folder, "", observer);
        let summary = stored.summary(&experiment);
        let status = Status::of(&stored, &experiment, &summary);
        let is_summary_behind = summary.trials() > 0 && !folder.has_summary_csv_of(&summary)?;
        let has_outdated_figures = match folder.stamp()? {
            Some(stamp) => folder.has_outdated(stamp, Some(stamp))?,
            None => false,
        };
        Ok(Self { summary, status, is_summary_behind, has_outdated_figures })
    }
}
