//! Joins the work of several folders.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::publish::{Results, report_on};
use super::replay_check::{ReplayResult, change};
use super::session::Session;
use super::{Observer, Status, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::sim::Kernel;
use crate::store::{Folder, Journal, OriginFilter, Plan, Verify, WorkFile};
use crate::sweep::Pool;

/// Adds the work of `inputs` to whatever `out` holds, and reports. The inputs are only read.
pub fn merge(
    inputs: &[PathBuf],
    only: OriginFilter,
    out: &Path,
    threads: Option<usize>,
    observer: &dyn Observer,
) -> Result<(Results, Status)> {
    let note = |message: &str| observer.note(message);
    let folder = Folder::new(out, &note);
    folder.refuse_foreign_files(|_| false)?;
    let mut stored = Stored::read(&folder, Verify::Whole)?;
    let own_files = std::mem::take(&mut stored.work_files);
    // A thousand shards have one text between them, and it is parsed once.
    let mut texts = BTreeSet::new();
    let mut shard_counts = BTreeSet::new();
    if stored.origin(&folder).is_ok() {
        texts.insert(stored.experiment(&folder)?.text);
    }

    let mut unconfirmed = Unconfirmed::default();
    unconfirmed.add(&own_files);
    let sources: Vec<Folder> = inputs.iter().map(|input| Folder::new(input, &note).read_only()).collect();
    for source in &sources {
        let plan = stored.add_state(source, only, Verify::Whole)?;
        // An input's files must never be taken over, and so removed, by the journal.
        let files = std::mem::take(&mut stored.work_files);
        let has_work = !files.is_empty();
        unconfirmed.add(&files);
        match plan {
            Some(plan) => {
                texts.insert(plan.experiment);
                shard_counts.extend(plan.shards);
            }
            None if has_work => {
                if source.has_experiment()? {
                    texts.insert(Experiment::load_among(&source.experiment_path(), &stored.catalog)?.text);
                }
            }
            None => {
                let root = source.root().display();
                return Err(Error::Folder(format!(
                    "{root} has no saved work in state/ to merge; a summary alone is not enough"
                )));
            }
        }
    }
    let origin =
        stored.origin(&folder).map_err(|_| Error::Folder("these folders hold no such work".into()))?;
    // A mixed folder remembers only one of its experiments.
    let experiments = texts
        .iter()
        .map(|text| Experiment::parse_among(text, &stored.catalog)?.with_seed(origin.seed))
        .collect::<Result<_>>()?;
    let experiment = Experiment::union(experiments, &note)?.ok_or_else(|| {
        Error::Folder("none of these folders says which experiment it ran: run it in one of them".into())
    })?;

    // With several splits, no one numbering says what is missing.
    let shards = shard_counts.first().copied().filter(|_| shard_counts.len() == 1);
    let plan = Plan::new(origin, shards, &experiment);
    refuse_edits(&stored, &experiment, threads, observer)?;
    // The summary that `out` had must fit the work that is new to it.
    stored.refuse_contradictions(&folder)?;
    stored.check_versions(&folder, observer)?;
    for name in unconfirmed.algorithms {
        observer.note(&format!(
            "these folders share no cell of `{name}`, which this program lacks, so it cannot tell whether one version \
             of it made them all. The program that has it can"
        ));
    }

    folder.create(!stored.kept.files.is_empty() || stored.kept.has_losses)?;
    stored.join_writers(&folder)?;
    folder.write_plan(&plan)?;
    stored.plan = Some(plan);
    let mut journal = Journal::new(&folder, origin, None, own_files);
    for cell in stored.ledger.cells() {
        journal.mark_changed(cell);
    }
    journal.save_as_one(&stored.ledger)?;
    for file in &stored.kept.files {
        folder.adopt_kept(file)?;
    }
    for source in &sources {
        folder.adopt_provenance(source)?;
    }
    report_on(&folder, &mut stored, experiment, threads, observer)
}

/// Where this program has an algorithm, all its work must be what this program gives.
fn refuse_edits(
    stored: &Stored,
    experiment: &Experiment,
    threads: Option<usize>,
    observer: &dyn Observer,
) -> Result<()> {
    let mut cells = stored.cells_to_verify();
    cells.retain(|cell| cell.can_be_simulated());
    if cells.is_empty() {
        return Ok(());
    }
    let session =
        Session { pool: &Pool::new(threads, Kernel::Auto)?, seed: experiment.seed, observer, deadline: None };
    match session.verify(stored, &cells, experiment, |_| false)? {
        ReplayResult::Changed(cell) => Err(Error::Folder(format!(
            "these folders hold {}. Nothing is merged: keep each version's work apart, and merge it with the program that made it",
            change(&cell)
        ))),
        ReplayResult::Same(_) | ReplayResult::Stopped => Ok(()),
    }
}

/// Algorithms that this program lacks are confirmed only by the witnesses that folders have in common.
#[derive(Default)]
struct Unconfirmed {
    cells: HashSet<Cell>,
    algorithms: BTreeSet<&'static str>,
}

impl Unconfirmed {
    /// Takes the files of one folder.
    fn add(&mut self, files: &[WorkFile]) {
        let cells = || files.iter().flat_map(|file| &file.cells).filter(|cell| !cell.can_be_simulated());
        let names = |cells: &mut dyn Iterator<Item = &Cell>| {
            cells.map(|cell| cell.signature().name).collect::<BTreeSet<_>>()
        };
        let in_both = &names(&mut cells()) & &names(&mut self.cells.iter());
        self.algorithms.extend(&in_both - &names(&mut cells().filter(|cell| self.cells.contains(cell))));
        self.cells.extend(cells().cloned());
    }
}
