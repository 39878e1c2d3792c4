//! Notices an algorithm that has been edited, or that takes randomness from elsewhere, by replaying trials.

use std::collections::{HashMap, HashSet};

use super::session::Session;
use super::{Progress, Stored};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::{Cell, Metric};
use crate::sim::Streams;
use crate::stats::{Measures, Row};
use crate::sweep::{Witness, Worker};

/// So many cells, spread over the plan, are checked by every shard. Shards thus have witnesses in common.
pub const SAMPLE: usize = 64;

/// What a folder says of a cell's trials, and how many of them its witness should have.
pub(super) struct Evidence {
    cell: Cell,
    witness: Option<Witness>,
    /// The number of each record's worst trial, and its distance ratio.
    worst: Vec<(u64, f64)>,
    wanted: u64,
    is_played_twice: bool,
}

pub enum ReplayResult {
    /// The new witnesses.
    Same(Vec<(Cell, Witness)>),
    /// Its stored trials are not those that this program gives.
    Changed(Cell),
    Stopped,
}

/// The cells that every shard checks.
pub fn sample(experiment: &Experiment) -> HashSet<&Cell> {
    let mut by_algorithm = HashMap::<&str, Vec<&Cell>>::new();
    for cell in experiment.cells().filter(|cell| cell.needs_witness()) {
        by_algorithm.entry(cell.algorithm()).or_default().push(cell);
    }
    by_algorithm
        .values()
        .flat_map(|cells| cells.iter().copied().step_by(cells.len().div_ceil(SAMPLE)))
        .collect()
}

impl Stored {
    /// The cells with stored trials that need a witness, in a fixed order.
    pub(super) fn cells_to_verify(&self) -> Vec<&Cell> {
        let summarised =
            self.summarised_cells().filter(|cell| self.extent(cell) > self.ledger.account(cell).extent());
        let mut cells: Vec<&Cell> =
            self.ledger.cells().chain(summarised).filter(|cell| cell.needs_witness()).collect();
        cells.sort_by_key(|cell| cell.id());
        cells
    }

    /// What the saved work says of a cell.
    pub(super) fn saved_evidence(&self, cell: &Cell) -> Evidence {
        let account = self.ledger.account(cell);
        Evidence {
            witness: account.witness,
            ..Evidence::of(cell, account.total().measures(cell.d()).as_ref())
        }
    }

    /// That, and what the summary says.
    fn evidence(&self, cell: &Cell, wanted: u64, is_played_twice: bool) -> Evidence {
        let mut evidence = Evidence { wanted, is_played_twice, ..self.saved_evidence(cell) };
        evidence.worst.extend(self.last_row(cell).into_iter().flat_map(|row| Evidence::of_row(row).worst));
        evidence.worst.dedup();
        evidence
    }
}

impl Session<'_> {
    /// Replays some stored trials of each cell. Those of `experiment` that `is_planned` also get a witness.
    pub fn verify(
        &self,
        stored: &Stored,
        cells: &[&Cell],
        experiment: &Experiment,
        is_planned: impl Fn(&Cell) -> bool,
    ) -> Result<ReplayResult> {
        let sample = sample(experiment);
        let planned = experiment.cells.iter().filter(|(cell, _)| cell.needs_witness() && is_planned(cell));
        let mut all: Vec<Evidence> = planned
            .map(|(cell, cap)| stored.evidence(cell, Witness::size(cell, *cap), sample.contains(cell)))
            .collect();
        let taken: HashSet<Cell> = all.iter().map(|evidence| evidence.cell.clone()).collect();
        for &cell in cells.iter().filter(|cell| !taken.contains(cell)) {
            let cell = cell.allowing_events(experiment.max_events);
            all.push(stored.evidence(&cell, 0, false));
        }

        self.replay_all(&all)
    }

    fn replay_all(&self, all: &[Evidence]) -> Result<ReplayResult> {
        let mut new = Vec::new();
        let mut changed = None;
        let mut done = 0;
        let replay = |worker: &mut Worker, evidence: &Evidence| evidence.replay(worker, self.seed);
        let collect = |result: Option<ReplayResult>| {
            done += usize::from(result.is_some());
            match result {
                Some(ReplayResult::Same(witnesses)) => new.extend(witnesses),
                Some(ReplayResult::Changed(cell)) => changed = Some(cell),
                Some(ReplayResult::Stopped) | None => {}
            }
            let share = done as f64 / all.len() as f64;
            self.observer.progress(Progress { stage: "replays", share, trials: 0 });
            Ok(changed.is_none())
        };
        if !all.is_empty() {
            self.run(all.iter(), replay, collect)?;
        }
        Ok(match changed {
            Some(cell) => ReplayResult::Changed(cell),
            None if done == all.len() => ReplayResult::Same(new),
            None => ReplayResult::Stopped,
        })
    }
}

impl Evidence {
    fn of(cell: &Cell, measures: Option<&Measures>) -> Self {
        let worst = measures.iter().map(|measures| (measures.worst_trial, measures.max)).collect();
        Self { cell: cell.clone(), witness: None, worst, wanted: 0, is_played_twice: false }
    }

    pub(super) fn of_row(row: &Row) -> Self {
        Self::of(&row.cell, row.measures.as_ref())
    }

    /// Whether this program gives these trials. One that now goes wrong is not what was stored.
    pub(super) fn confirm(self, worker: &mut Worker, seed: u64, event_limit: Option<u64>) -> bool {
        let evidence = Self { cell: self.cell.allowing_events(event_limit), ..self };
        matches!(evidence.replay(worker, seed), Ok(Some(ReplayResult::Same(_))))
    }

    /// Returns nothing if it was told to stop.
    fn replay(&self, worker: &mut Worker, seed: u64) -> Result<Option<ReplayResult>> {
        let cell = &self.cell;
        let changed = || Ok(Some(ReplayResult::Changed(self.cell.clone())));
        if !cell.can_be_simulated() {
            return changed();
        }
        let stored_trials = self.witness.map_or(0, |witness| witness.trials);
        let trials = stored_trials.max(self.wanted);
        let ours = if self.is_played_twice {
            Witness::take_twice(worker, cell, seed, trials)?
        } else {
            Witness::take(worker, cell, seed, trials)?
        };
        let Some(ours) = ours else { return Ok(None) };
        let then = if trials == stored_trials {
            Some(ours)
        } else {
            Witness::take(worker, cell, seed, stored_trials)?
        };
        let Some(then) = then else { return Ok(None) };
        if self.witness.is_some_and(|stored| stored != then) {
            return changed();
        }
        for &(trial, ratio) in &self.worst {
            let Some(outcomes) = worker.simulate(cell, Streams::of(cell, seed), trial..trial + 1)? else {
                return Ok(None);
            };
            if outcomes.iter().any(|outcome| Metric::DistanceRatio.scale(outcome.distance, cell.d()) != ratio)
            {
                return changed();
            }
        }
        let new = if trials > stored_trials { vec![(cell.clone(), ours)] } else { Vec::new() };
        Ok(Some(ReplayResult::Same(new)))
    }
}

/// What differs, for a message.
pub fn change(cell: &Cell) -> String {
    let name = cell.algorithm();
    let sign = if cell.can_be_simulated() {
        format!(
            "stored trials of {cell} now come out differently, so it was edited or takes randomness from \
             elsewhere"
        )
    } else {
        "its VERSION or its PARAMETERS have changed".to_owned()
    };
    format!("work of another version of the algorithm `{name}`: {sign}")
}
