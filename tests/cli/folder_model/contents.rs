//! The plain model: what has gone into a folder.

use std::collections::{BTreeMap, BTreeSet};

use super::searches::Search;
use super::steps::Cell;

pub type Counts = BTreeMap<Cell, u64>;

#[derive(Clone, Default)]
pub struct Contents {
    /// The most trials that were ever asked of each cell.
    pub asked: Counts,
    /// The trials of each cell that are sure to be in `state/`.
    pub saved: Counts,
    /// The cells whose first trials are sure to be in `trials/`.
    pub kept: BTreeSet<Cell>,
    pub versions: BTreeSet<&'static str>,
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
    /// Takes the work of another folder, but not its experiment.
    pub fn add(&mut self, other: &Self, with_state: bool) {
        raise(&mut self.asked, &other.asked);
        self.kept.extend(&other.kept);
        self.versions.extend(&other.versions);
        if with_state {
            raise(&mut self.saved, &other.saved);
        }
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
