//! The plain model: what has gone into a folder.

use std::collections::{BTreeMap, BTreeSet};

use super::searches::Search;
use super::steps::{Cell, play_of};

pub type Counts = BTreeMap<Cell, u64>;

#[derive(Clone, Default)]
pub struct Contents {
    /// The most trials that were ever asked of each cell.
    pub asked: Counts,
    /// The trials of each cell that are sure to be in `state/`.
    pub saved: Counts,
    /// The cells whose first trials are sure to be in `trials/`.
    pub kept: BTreeSet<Cell>,
    /// The builds that have done work of the run.
    pub versions: BTreeSet<&'static str>,
    /// Whether some builds have been vouched for, here or in a folder whose files came here.
    pub has_equal_builds: bool,
    /// The cells of `state/plan`.
    pub plan: Option<BTreeSet<Cell>>,
    /// A shard wrote the plan, so it stands whatever `experiment.toml` says.
    pub is_plan_of_shard: bool,
    /// The cells of `experiment.toml`.
    pub file: Option<BTreeSet<Cell>>,
    /// The searches in `state/`, and the rows of `worst.parquet`.
    pub searches: BTreeSet<Search>,
    pub worst_table: BTreeSet<Search>,
}

impl Contents {
    pub fn all_searches(&self) -> BTreeSet<Search> {
        &self.searches | &self.worst_table
    }

    /// Takes the work of another folder, but not its experiment.
    pub fn add(&mut self, other: &Self, with_state: bool) {
        raise(&mut self.asked, &other.asked);
        self.kept.extend(&other.kept);
        self.versions.extend(&other.versions);
        self.has_equal_builds |= other.has_equal_builds;
        if with_state {
            raise(&mut self.saved, &other.saved);
        }
    }

    /// Whether this build may have done the work, or have been vouched for.
    pub fn may_be_by(&self, version: &str) -> bool {
        self.versions.contains(version) || self.has_equal_builds && play_of(version).is_empty()
    }

    /// The cells that a report shows.
    pub fn experiment(&self) -> Option<&BTreeSet<Cell>> {
        if self.is_plan_of_shard { self.plan.as_ref() } else { self.file.as_ref().or(self.plan.as_ref()) }
    }

    pub fn set_plan(&mut self, cells: BTreeSet<Cell>, is_of_shard: bool) {
        if !is_of_shard {
            self.file = Some(cells.clone());
        }
        self.plan = Some(cells);
        self.is_plan_of_shard = is_of_shard;
    }
}

fn raise(counts: &mut Counts, others: &Counts) {
    for (&cell, &count) in others {
        let own = counts.entry(cell).or_default();
        *own = count.max(*own);
    }
}
