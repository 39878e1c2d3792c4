//! Joins the work of several folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::answers::{AnswerFolder, FolderUse, Holdings};
use super::publish::{Results, report_on};
use super::stored::Purpose;
use super::{Status, Stored, StoredTable, Unchanged};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::sim::Kernel;
use crate::store::{AnswerTable, Folder, Journal, OriginFilter, Plan, Verify};
use crate::sweep::Pool;

pub struct Merged {
    /// The results of the run, if any of the folders has one.
    pub run: Option<(Results, Status)>,
    /// The tables of answers that were written.
    pub tables: Vec<AnswerTable>,
}

/// Adds the work and the answers of `inputs` to whatever `out` holds, and reports. The inputs are only read.
pub fn merge(inputs: &[PathBuf], only: OriginFilter, out: &Path, unchanged: &Unchanged) -> Result<Merged> {
    let note = |message: &str| unchanged.observer.note(message);
    let inputs: Vec<Folder> = inputs.iter().map(|input| Folder::new(input, &note).read_only()).collect();
    let mut with_runs = Vec::new();
    let mut with_answers = Vec::new();
    for input in &inputs {
        input.require_existence()?;
        let holdings = Holdings::read(input)?;
        if holdings.is_empty() || StoredTable::chosen(None, input.root()) == StoredTable::Summary {
            with_runs.push(input);
        }
        if !holdings.is_empty() {
            with_answers.push((input, holdings));
        }
    }
    let merge_runs =
        || (!with_runs.is_empty()).then(|| merge_runs(&with_runs, only, out, unchanged)).transpose();
    if with_answers.is_empty() {
        return Ok(Merged { run: merge_runs()?, tables: Vec::new() });
    }
    // Both kinds of work are checked before either is written, so that a refusal changes nothing.
    let pool = Pool::new(unchanged.threads, Kernel::Auto)?;
    let mut folder =
        AnswerFolder::gather(out, &note, FolderUse::without_searching(unchanged, &pool), &with_answers)?;
    let run = merge_runs()?;
    folder.take_in()?;
    folder.publish_tunings()?;
    let mut tables = AnswerTable::ALL.to_vec();
    tables.retain(|table| folder.stored().any(|answer| answer.kind() == table.kind()));
    for &table in &tables {
        folder.publish(table, &[])?;
    }
    Ok(Merged { run, tables })
}

fn merge_runs(
    inputs: &[&Folder],
    only: OriginFilter,
    out: &Path,
    unchanged: &Unchanged,
) -> Result<(Results, Status)> {
    let &Unchanged { threads, observer, .. } = unchanged;
    let note = |message: &str| observer.note(message);
    let folder = Folder::new(out, &note);
    let mut stored = Stored::gather(&folder, Verify::Whole, Purpose::Reading)?;
    let has_own_work = stored.known_origin().is_some();
    let own_files = stored.work_files.len();
    let mut plans = InputPlans::default();
    for input in inputs {
        plans.add(input, only, &mut stored)?;
    }
    stored.settle(&folder, unchanged.names)?;
    // An input's files must never be taken over, and so removed, by the journal.
    stored.work_files.truncate(own_files);
    if has_own_work {
        plans.texts.insert(stored.experiment(&folder)?.text);
    }

    let origin =
        stored.origin(&folder).map_err(|_| Error::Folder("these folders hold no such work".into()))?;
    let experiment = plans.union(&stored, origin.seed, &note)?;
    let plan = Plan::new(origin, plans.shards(), &experiment);
    for source in inputs.iter().copied().chain([&folder]) {
        unchanged.verify(&stored.catalog, source, only, experiment.max_events)?;
    }

    folder.create(!stored.kept.files.is_empty() || stored.kept.has_losses)?;
    stored.join_writers(&folder)?;
    folder.write_plan(&plan)?;
    stored.plan = Some(plan);
    let mut journal = Journal::new(&folder, origin, None, std::mem::take(&mut stored.work_files));
    for cell in stored.ledger.cells() {
        journal.mark_changed(cell);
    }
    journal.save_as_one(&stored.ledger)?;
    for file in &stored.kept.files {
        folder.adopt_kept(file)?;
    }
    for input in inputs {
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
    /// The experiment files of the folders that have no plan.
    files: Vec<PathBuf>,
}

impl InputPlans {
    /// Adds a folder's plan to these, and its work to `stored`.
    fn add(&mut self, input: &Folder, only: OriginFilter, stored: &mut Stored) -> Result<()> {
        let earlier_files = stored.work_files.len();
        let plan = stored.add_state(input, only, Verify::Whole)?;
        if let Some(plan) = plan {
            self.texts.insert(plan.experiment);
            self.shard_counts.extend(plan.shards);
        } else if stored.work_files.len() == earlier_files {
            let root = input.root().display();
            return Err(Error::Folder(format!(
                "{root} has no saved work in state/ to merge; a summary alone is not enough"
            )));
        } else if input.has_experiment()? {
            self.files.push(input.experiment_path());
        }
        Ok(())
    }

    fn union(&self, stored: &Stored, seed: u64, note: &dyn Fn(&str)) -> Result<Experiment> {
        let mut experiments = Vec::new();
        let mut texts = self.texts.clone();
        for file in &self.files {
            texts.insert(Experiment::load_among(file, &stored.catalog)?.text);
        }
        for text in &texts {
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
