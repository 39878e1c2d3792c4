//! Joins the work of several folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::publish::{Results, report_on};
use super::{Observer, Status, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::store::{Folder, Journal, Plan, Selection, Verify};

/// Adds the work of `inputs` to whatever `out` holds, and reports. The inputs are only read.
pub fn merge(
    inputs: &[PathBuf],
    only: Selection,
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
    let (mut texts, mut shard_counts) = (BTreeSet::new(), BTreeSet::new());
    if stored.origin(&folder).is_ok() {
        texts.insert(stored.experiment(&folder)?.text);
    }

    let sources: Vec<Folder> = inputs.iter().map(|input| Folder::new(input, &note).read_only()).collect();
    for source in &sources {
        let plan = stored.add_state(source, only, Verify::Whole)?;
        // An input's files must never be taken over, and so removed, by the journal.
        let has_work = !std::mem::take(&mut stored.work_files).is_empty();
        match plan {
            Some(plan) => {
                texts.insert(plan.experiment);
                shard_counts.extend(plan.shards);
            }
            None if has_work => {
                if source.has_experiment()? {
                    texts.insert(Experiment::load(source.experiment_path())?.text);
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
    let experiments =
        texts.iter().map(|text| Experiment::parse(text)?.with_seed(origin.seed)).collect::<Result<_>>()?;
    let experiment = Experiment::union(experiments, &note)?.ok_or_else(|| {
        Error::Folder("none of these folders says which experiment it ran: run it in one of them".into())
    })?;

    // With several splits, no one numbering says what is missing.
    let shards = shard_counts.first().copied().filter(|_| shard_counts.len() == 1);
    let plan = Plan { origin, shards, experiment: experiment.text.clone(), published: false };

    folder.create(!stored.kept.files.is_empty() || stored.kept.has_losses)?;
    stored.claim(&folder)?;
    folder.write_plan(&plan)?;
    stored.plan = Some(plan);
    let mut journal = Journal::new(&folder, origin, None, own_files);
    stored.ledger.cells().for_each(|cell| journal.mark_changed(cell));
    journal.save_as_one(&stored.ledger)?;
    stored.kept.files.iter().try_for_each(|file| folder.adopt_kept(file))?;
    sources.iter().try_for_each(|source| folder.adopt_provenance(source))?;
    report_on(&folder, &mut stored, experiment, threads, observer)
}
