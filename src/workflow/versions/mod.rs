//! Was the algorithm edited? Whether a folder's saved work, its summary, its kept trials and this program all
//! have one version of each algorithm. `docs/architecture.md` says what each command does with the answer.

mod evidence;
mod messages;
mod pending;
mod records;
mod replayer;
mod sampler;

pub use messages::{Change, blend, mixed_versions};
pub use pending::PendingReplays;
pub use records::SharedCells;
pub use sampler::{BRIEF, Depth};

use std::time::Duration;

use super::session::{Session, on_one_thread};
use super::{Observer, Stored};
use crate::algorithms::Catalog;
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::{Cell, Witness};
use crate::search::WorstHomes;
use crate::store::Folder;
use crate::sweep::Worker;
use evidence::{Evidence, Holdings, RecordSource};
use replayer::{Mismatch, Replayer};
use sampler::Sample;

/// The answer for a command that is about to add trials.
pub enum Replay {
    Same,
    Differs(Change),
    Interrupted,
}

/// What the replays of one algorithm have shown.
enum ReplayOutcome<'a> {
    Same,
    /// This program has no algorithm of that name.
    Unknown,
    Edited(Change),
    /// This program gives either the summary or the saved work, and not the other.
    Blend(Change),
    /// This program gives everything but some kept trials.
    StrayKeptTrials(Mismatch<'a>),
}

impl Stored {
    /// Checks a sample of a folder, for a command that shows results. It warns if the folder is from another
    /// version of an algorithm, and refuses a folder that is from two.
    pub fn warn_of_edits(&self, folder: &Folder, observer: &dyn Observer) -> Result<()> {
        self.refuse_contradictions(folder)?;
        // These findings do not prove the results wrong. So they only warn a command that reads, and stop one
        // that writes.
        let object = |objection: String| {
            if !folder.is_read_only() {
                return Err(Error::Folder(objection));
            }
            observer.note(&objection);
            Ok(())
        };
        let depth = Depth { has_every_file: !folder.is_read_only(), ..Depth::SAMPLE };
        let limit = if folder.is_read_only() { BRIEF } else { Duration::MAX };
        for holdings in Holdings::all(self, &|cell| !cell.is_built_in()) {
            match on_one_thread(limit, |session| self.examine(&holdings, folder, &depth, session))? {
                ReplayOutcome::Same => continue,
                ReplayOutcome::Blend(_) => return Err(blend(folder, holdings.name())),
                ReplayOutcome::StrayKeptTrials(mismatch) => {
                    object(messages::stray_kept_trials(&mismatch.evidence))?;
                    continue;
                }
                ReplayOutcome::Edited(change) => observer.note(&messages::edited(folder, &change)),
                ReplayOutcome::Unknown => {}
            }
            if self.is_unconfirmed(&holdings) {
                object(messages::unconfirmed(folder, holdings.name()))?;
            }
        }
        Ok(())
    }

    /// Looks for an edit of the algorithms whose cells are `wanted`, for a command that adds trials.
    pub(super) fn find_edit(
        &self,
        folder: &Folder,
        session: &Session,
        wanted: &dyn Fn(&Cell) -> bool,
        depth: &Depth,
    ) -> Result<Replay> {
        self.refuse_contradictions(folder)?;
        for holdings in Holdings::all(self, &|cell| cell.needs_witness() && wanted(cell)) {
            match self.examine(&holdings, folder, depth, session)? {
                ReplayOutcome::Same => {}
                ReplayOutcome::Unknown => return Ok(Replay::Differs(Change::of(holdings.cell))),
                ReplayOutcome::Edited(Change { fault: Some(fault), .. }) => return Err(fault),
                ReplayOutcome::Edited(change) | ReplayOutcome::Blend(change) => {
                    return Ok(Replay::Differs(change));
                }
                ReplayOutcome::StrayKeptTrials(mismatch) => {
                    return Err(Error::Folder(messages::stray_kept_trials(&mismatch.evidence)));
                }
            }
        }
        Ok(if session.observer.is_interrupted() { Replay::Interrupted } else { Replay::Same })
    }

    /// Replays the evidence on one algorithm.
    fn examine<'a>(
        &'a self,
        holdings: &Holdings<'a>,
        folder: &Folder,
        depth: &Depth,
        session: &Session,
    ) -> Result<ReplayOutcome<'a>> {
        if !holdings.cell.can_be_simulated() {
            let has_the_name = Catalog::default().get(holdings.name()).is_ok();
            let redeclared = ReplayOutcome::Edited(Change::of(holdings.cell));
            return Ok(if has_the_name { redeclared } else { ReplayOutcome::Unknown });
        }
        let last_limit = || self.experiment(folder).ok()?.max_events;
        let max_events = depth.max_events.max(last_limit());
        let replayer = Replayer { max_events };
        let mismatches = replayer.mismatches(holdings.sample(self, depth)?, session)?;

        let differing: Vec<RecordSource> =
            mismatches.iter().map(|mismatch| mismatch.evidence.source).collect();
        let Some(first) = mismatches.into_iter().min_by_key(|mismatch| mismatch.evidence.source) else {
            return Ok(ReplayOutcome::Same);
        };
        // An edit may touch few cells, so the other sources are asked about the very cell that differs.
        let cell = &first.evidence.cell;
        let agrees = |source: &RecordSource| {
            let evidence = Evidence::of(self, *source, cell);
            !differing.contains(source) && evidence.is_none_or(|evidence| replayer.confirms(&evidence))
        };
        let has_saved_work = !holdings.saved.is_empty();
        Ok(match first.evidence.source {
            RecordSource::SavedWork
                if self.last_row(cell).is_some_and(|row| row.trials > 0)
                    && agrees(&RecordSource::Summary) =>
            {
                ReplayOutcome::Blend(replayer.change(first))
            }
            RecordSource::Summary if has_saved_work && RecordSource::OF_STATE.iter().all(agrees) => {
                ReplayOutcome::Blend(replayer.change(first))
            }
            RecordSource::KeptTrials
                if holdings.has_results() && RecordSource::OF_RESULTS.iter().all(agrees) =>
            {
                ReplayOutcome::StrayKeptTrials(first)
            }
            _ => ReplayOutcome::Edited(replayer.change(first)),
        })
    }
}

/// Looks for an edit in some searches, of those algorithms that this program has and that users can edit.
pub fn change_in_searches<'a>(
    searches: impl Iterator<Item = &'a WorstHomes>,
    depth: &Depth,
    limit: Duration,
) -> Result<Option<Change>> {
    let catalog = Catalog::default();
    let is_editable = |cell: &Cell| !cell.is_built_in() && catalog.get(cell.algorithm()).is_ok();
    let editable: Vec<&WorstHomes> = searches.filter(|found| is_editable(found.cell())).collect();
    if let Some(redeclared) = editable.iter().find(|found| !found.cell().can_be_simulated()) {
        return Ok(Some(Change::of(redeclared.cell())));
    }
    if editable.is_empty() {
        return Ok(None);
    }
    let mut sample = Sample::new(depth);
    sample.add(editable, |found| found.cell(), Evidence::of_search);
    let replayer = Replayer { max_events: depth.max_events };
    let mismatches = on_one_thread(limit, |session| replayer.mismatches(sample, session))?;
    Ok(mismatches.into_iter().next().map(|mismatch| replayer.change(mismatch)))
}

/// Checks a sample of a table of worst homes, and warns if it is from another version of an algorithm.
pub fn warn_of_edited_searches(
    searches: &[WorstHomes],
    folder: &Folder,
    observer: &dyn Observer,
) -> Result<()> {
    if let Some(change) = change_in_searches(searches.iter(), &Depth::SAMPLE, BRIEF)? {
        observer.note(&messages::edited(folder, &change));
    }
    Ok(())
}

/// Plays the first trials of a sample of the planned cells twice, which reveals randomness from elsewhere.
/// Returns their witnesses. All shards take the same sample, so their work can be compared without the
/// algorithm.
pub fn first_witnesses(session: &Session, experiment: &Experiment) -> Result<Vec<(Cell, Witness)>> {
    let mut sample = Sample::new(&Depth::SAMPLE);
    let mut planned: Vec<&(Cell, u64)> =
        experiment.cells.iter().filter(|(cell, _)| cell.needs_witness()).collect();
    planned.sort_by_key(|(cell, _)| cell.signature().name);
    for of_algorithm in planned.chunk_by(|a, b| a.0.algorithm() == b.0.algorithm()) {
        sample.add(of_algorithm.iter().copied(), |(cell, _)| cell, Some);
    }
    let take = |worker: &mut Worker, (cell, cap): &(Cell, u64)| {
        let witness = Witness::take_twice(worker, cell, session.seed, Witness::size(cell, *cap))?;
        Ok(witness.map(|witness| (cell.clone(), witness)))
    };
    let mut witnesses = Vec::new();
    if !sample.is_empty() {
        session.run(sample.in_turn(|_| false, || true), take, |witness| {
            witnesses.extend(witness);
            Ok(true)
        })?;
    }
    Ok(witnesses)
}
