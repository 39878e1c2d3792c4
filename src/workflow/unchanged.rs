//! `--unchanged`: a user's word that an algorithm plays as before, which is held against every stored witness.

use std::collections::HashSet;
use std::sync::Arc;

use super::builds::{OtherBuilds, Remedies, builds_in};
use super::session::Session;
use super::{Observer, Progress};
use crate::algorithms::Catalog;
use crate::error::{Error, Result};
use crate::model::{Cell, Signature, Witness};
use crate::sim::Kernel;
use crate::store::{Answer, AnswerTable, Folder, Kept, OriginFilter, Verify};
use crate::sweep::{Ledger, Pool, count};

const AFRESH: &str = "run it again, with --fresh or into another folder";

/// The first trials of a cell, as a folder has them.
pub struct Evidence {
    pub cell: Cell,
    pub seed: u64,
    /// `None` if the work is too old to have a witness.
    pub witness: Option<Witness>,
}

impl Evidence {
    pub fn of(answer: &Answer) -> Self {
        let (seed, witness) = match answer {
            Answer::Search(found) => (found.question.seed, found.row.witness),
            Answer::Tuning(tuned) => (tuned.record.seed, tuned.row.witness),
            Answer::Supremum(_) => (0, None),
        };
        Self { cell: answer.cell().clone(), seed, witness }
    }
}

/// The algorithms that a user has vouched for, and the means to check that.
pub struct Unchanged<'a> {
    pub names: &'a [String],
    pub threads: Option<usize>,
    pub observer: &'a dyn Observer,
}

impl Unchanged<'_> {
    /// Refuses the user's word if a declaration has changed, or if some witness in the folder differs. `catalog`
    /// already takes the builds for equal.
    pub fn verify(
        &self,
        catalog: &Catalog,
        folder: &Folder,
        only: OriginFilter,
        max_events: Option<u64>,
    ) -> Result<()> {
        let is_named = |name: &str| self.names.iter().any(|given| given == name);
        if let Some(changed) = OtherBuilds::among(catalog, is_named) {
            return Err(changed.refusal(folder, Remedies { unchanged: "--unchanged", afresh: AFRESH }));
        }
        let vouched: Vec<&Arc<Signature>> =
            catalog.stored.iter().filter(|stored| is_named(stored.name)).collect();
        if vouched.is_empty() {
            return Ok(());
        }
        let mut evidence = evidence_in(folder, only)?;
        evidence.retain(|Evidence { cell, .. }| {
            let is_its = |it: &&Arc<Signature>| {
                it.name == cell.algorithm() && builds_in(folder, cell.signature()).is_subset(&it.builds)
            };
            vouched.iter().any(is_its)
        });
        for item in &mut evidence {
            item.cell = catalog.declare(&item.cell).allowing_events(max_events);
        }
        let why = match first_difference(&evidence, &Pool::new(self.threads, Kernel::Auto)?, self.observer)? {
            None => return Ok(()),
            Some(Evidence { cell, witness: None, .. }) => format!(
                "nothing there shows how `{}` played or how its times were counted, as that work has no witness",
                cell.algorithm()
            ),
            Some(Evidence { cell, .. }) => format!("the stored trials of {cell} now come out differently"),
        };
        Err(Error::Folder(format!(
            "--unchanged is refused for {}: {why}. The folder is left as it is, and still opens. For this build's \
             results, {AFRESH}",
            folder.root().display()
        )))
    }
}

/// Replays all evidence that this program can play. Returns an item that differs or has no witness, if there is one.
pub fn first_difference<'a>(
    evidence: &'a [Evidence],
    pool: &Pool,
    observer: &dyn Observer,
) -> Result<Option<&'a Evidence>> {
    let mut differing = evidence.iter().find(|item| item.witness.is_none());
    let playable = evidence.iter().filter(|item| item.cell.can_be_simulated());
    let mut left = playable.clone().count();
    if left == 0 || differing.is_some() {
        return Ok(differing);
    }
    Session::new(pool, 0, observer).run(
        playable,
        |worker, item, send| {
            if let Some(witness) = &item.witness
                && let Some(agrees) = witness.agrees(worker, &item.cell, item.seed)?
            {
                send((item, agrees));
            }
            Ok(())
        },
        |replayed| {
            if let Some((item, agrees)) = replayed {
                left -= 1;
                differing = differing.or((!agrees).then_some(item));
            }
            observer.progress(Progress {
                stage: "replays",
                share: 1.0 - left as f64 / evidence.len() as f64,
                trials: 0,
            });
            Ok(differing.is_none())
        },
    )?;
    if left > 0 && differing.is_none() {
        return Err(Error::Folder("the replays were interrupted, and nothing is changed".to_owned()));
    }
    Ok(differing)
}

/// Reads the witnesses of a folder's run and of its searches. Work that has none stands there without one.
fn evidence_in(folder: &Folder, only: OriginFilter) -> Result<Vec<Evidence>> {
    // Whoever asks has read the folder before, and has reported any damage.
    let folder = Folder::new(folder.root(), &|_| {}).read_only();
    let mut ledger = Ledger::default();
    let seed = folder.read_work(only, &mut ledger)?.first().map_or(0, |file| file.origin.seed);
    let saved = ledger.cells().filter_map(|cell| Some((cell, ledger.account(cell).witness?)));
    let mut all: Vec<Evidence> =
        saved.map(|(cell, witness)| Evidence { cell: cell.clone(), seed, witness: Some(witness) }).collect();

    if let Some((origin, summary)) = folder.read_replaceable_summary()?.filter(|found| only.takes(found.0)) {
        let witnessed = summary.rows.iter().filter(|row| row.witness.is_some());
        let witnessed: HashSet<&str> = witnessed.map(|row| row.cell.algorithm()).collect();
        for row in &summary.rows {
            let account = ledger.account(&row.cell);
            let has_new_witness = row.witness.map(|it| it.trials) > account.witness.map(|it| it.trials);
            let is_blind = !witnessed.contains(row.cell.algorithm()) && row.trials > count(&account.done());
            if has_new_witness || is_blind {
                all.push(Evidence { cell: row.cell.clone(), seed: origin.seed, witness: row.witness });
            }
        }
    }

    let mut kept = Kept::default();
    folder.read_kept(&mut kept, Verify::Footer)?;
    let witnessed: HashSet<&str> = all.iter().map(|item| item.cell.signature().name).collect();
    for cell in kept.files.iter().filter(|file| only.takes(file.origin)).flat_map(|file| file.coverage.keys())
    {
        if !witnessed.contains(cell.algorithm())
            && cell.signature().builds.iter().all(|build| build.is_unknown())
        {
            all.push(Evidence { cell: cell.clone(), seed, witness: None });
        }
    }

    let table = folder.read_replaceable_table(AnswerTable::Worst)?;
    all.extend(folder.read_answers()?.into_values().chain(table).map(|answer| Evidence::of(&answer)));
    Ok(all)
}
