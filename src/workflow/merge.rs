//! Joins the work of several folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::publish::{Results, report_on};
use super::session::Session;
use super::versions::{Depth, Replay, SharedCells};
use super::{Observer, Status, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::sim::Kernel;
use crate::store::{Folder, Journal, OriginFilter, Plan, Verify};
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
    let mut plans = InputPlans::default();
    if stored.origin(&folder).is_ok() {
        plans.texts.insert(stored.experiment(&folder)?.text);
    }
    plans.shared_cells.add(&own_files);
    let inputs: Vec<Folder> = inputs.iter().map(|input| Folder::new(input, &note).read_only()).collect();
    for input in &inputs {
        plans.add(input, only, &mut stored)?;
    }

    let origin =
        stored.origin(&folder).map_err(|_| Error::Folder("these folders hold no such work".into()))?;
    let experiment = plans.union(&stored, origin.seed, &note)?;
    let plan = Plan::new(origin, plans.shards(), &experiment);
    refuse_edits(&stored, &folder, &experiment, threads, observer)?;
    stored.warn_of_edits(&folder, observer)?;
    for name in plans.shared_cells.unconfirmed {
        observer.note(&format!(
            "these folders share no cell of `{name}`, which this program lacks, so it cannot tell whether \
             one version of it made them all. The program that has it can"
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
    for input in &inputs {
        folder.adopt_provenance(input)?;
    }
    report_on(&folder, &mut stored, experiment, threads, observer)
}

/// What the folders say of the experiments that made their work.
#[derive(Default)]
struct InputPlans {
    /// The distinct texts of the experiments. A thousand shards have one text between them, and it is parsed
    /// once.
    texts: BTreeSet<String>,
    shard_counts: BTreeSet<usize>,
    shared_cells: SharedCells,
}

impl InputPlans {
    /// Adds a folder's plan to these, and its work to `stored`.
    fn add(&mut self, input: &Folder, only: OriginFilter, stored: &mut Stored) -> Result<()> {
        input.require_existence()?;
        let plan = stored.add_state(input, only, Verify::Whole)?;
        // An input's files must never be taken over, and so removed, by the journal.
        let files = std::mem::take(&mut stored.work_files);
        self.shared_cells.add(&files);
        if let Some(plan) = plan {
            self.texts.insert(plan.experiment);
            self.shard_counts.extend(plan.shards);
        } else if files.is_empty() {
            let root = input.root().display();
            return Err(Error::Folder(format!(
                "{root} has no saved work in state/ to merge; a summary alone is not enough"
            )));
        } else if input.has_experiment()? {
            let experiment = Experiment::load_among(&input.experiment_path(), &stored.catalog)?;
            self.texts.insert(experiment.text);
        }
        Ok(())
    }

    fn union(&self, stored: &Stored, seed: u64, note: &dyn Fn(&str)) -> Result<Experiment> {
        let mut experiments = Vec::new();
        for text in &self.texts {
            // A folder with several seeds remembers only one of its experiments.
            experiments.push(Experiment::parse_among(text, &stored.catalog)?.with_seed(seed)?);
        }
        let unknown = "none of these folders says which experiment it ran: run it in one of them";
        Experiment::union(experiments, note)?.ok_or_else(|| Error::Folder(unknown.into()))
    }

    /// Returns the number of shards, or `None` if the folders differ in it, since no one numbering then says
    /// what is missing.
    fn shards(&self) -> Option<usize> {
        if self.shard_counts.len() == 1 { self.shard_counts.first().copied() } else { None }
    }
}

/// Refuses work that this program's version of its algorithm does not give.
fn refuse_edits(
    stored: &Stored,
    folder: &Folder,
    experiment: &Experiment,
    threads: Option<usize>,
    observer: &dyn Observer,
) -> Result<()> {
    let is_replayed = |cell: &Cell| cell.needs_witness() && cell.can_be_simulated();
    let kept = stored.kept.files.iter().flat_map(|file| file.coverage.keys());
    if !stored.ledger.cells().chain(stored.summarised_cells()).chain(kept).any(is_replayed) {
        return Ok(());
    }
    let pool = Pool::new(threads, Kernel::Auto)?;
    let session = Session::new(&pool, experiment.seed, observer);
    let depth = Depth { max_events: experiment.max_events, ..Depth::ALL };
    match stored.find_edit(folder, &session, &is_replayed, &depth)? {
        Replay::Differs(change) => Err(Error::Folder(change.message(
            "these folders hold",
            "Nothing is merged: keep each version's work apart, and merge it with the program that made it",
        ))),
        Replay::Same | Replay::Interrupted => Ok(()),
    }
}
