//! Whether a folder's summary, its saved work and this program all have one version of each algorithm.
//!
//! They part when an algorithm is edited, or when a folder is copied over another without `state/`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use super::replay_check::{Evidence, SAMPLE, change};
use super::{Observer, Stored};
use crate::algorithms::Catalog;
use crate::error::{Error, Result, quote_path};
use crate::model::Cell;
use crate::sim::Kernel;
use crate::stats::Row;
use crate::store::Folder;
use crate::sweep::{Account, Witness, Worker, count, first, trial_cost};

/// The nanoseconds that a quick check spends on one source of one algorithm, or its first cell's if that is
/// more.
const QUICK: f64 = 1e8;

/// The cells of one algorithm, by where their trials are recorded.
#[derive(Default)]
struct Sources<'a> {
    saved: Vec<&'a Cell>,
    summarised: Vec<&'a Row>,
}

impl Stored {
    /// Refuses a summary with a row that the saved work of its cell contradicts. That takes no algorithm.
    pub(super) fn refuse_contradictions(&self, folder: &Folder) -> Result<()> {
        let mut editable = self.last_rows().iter().filter(|row| !row.cell.is_built_in());
        match editable.find(|row| contradicts(row, self.ledger.account(&row.cell))) {
            Some(row) => Err(blend(folder, row.cell.algorithm())),
            None => Ok(()),
        }
    }

    /// Replays a few trials of each algorithm that this program has. Warns if the folder is from another
    /// version of it, and refuses one that is from two.
    pub fn check_versions(&self, folder: &Folder, observer: &dyn Observer) -> Result<()> {
        let root = folder.root().display();
        for (name, sources) in self.sources() {
            let changed = self.changed_cell(&sources, folder)?;
            if let Some(cell) = changed {
                observer.note(&format!(
                    "{root} holds {}. What follows is of that version, but for replays",
                    change(cell)
                ));
            }
            let can_replay = changed.is_none() && sources.saved.iter().all(|cell| cell.can_be_simulated());
            if !can_replay && self.is_unconfirmed(&sources) {
                let doubt = format!(
                    "{root} has some trials of `{name}` only in its summary and others only in state/, and \
                     it takes the program that made them to tell whether one version made all"
                );
                if !folder.is_read_only() {
                    return Err(Error::Folder(format!("{doubt}. Use that program, or {}", remedies(folder))));
                }
                observer.note(&doubt);
            }
        }
        Ok(())
    }

    fn sources(&self) -> BTreeMap<&str, Sources<'_>> {
        let mut all = BTreeMap::<&str, Sources>::new();
        for cell in self.ledger.cells().filter(|cell| !cell.is_built_in()) {
            all.entry(cell.algorithm()).or_default().saved.push(cell);
        }
        for row in self.last_rows().iter().filter(|row| !row.cell.is_built_in() && row.trials > 0) {
            all.entry(row.cell.algorithm()).or_default().summarised.push(row);
        }
        for sources in all.values_mut() {
            sources.saved.retain(|cell| self.ledger.account(cell).extent() > 0);
            sources.saved.sort_by_key(|cell| cell.id());
        }
        all
    }

    /// A cell whose stored trials this program does not give, if it has an algorithm of that name.
    fn changed_cell<'a>(&self, sources: &Sources<'a>, folder: &Folder) -> Result<Option<&'a Cell>> {
        let summarised = || sources.summarised.iter().map(|row| &row.cell);
        let Some(any) = summarised().chain(sources.saved.iter().copied()).next() else { return Ok(None) };
        if !any.can_be_simulated() {
            return Ok(Catalog::default().get(any.algorithm()).is_ok().then_some(any));
        }
        let seed = self.origin(folder)?.seed;
        let max_events = self.experiment(folder).ok().and_then(|experiment| experiment.max_events);
        let stop = AtomicBool::new(false);
        let mut worker = Worker::new(Kernel::Auto, &stop);
        let mut differs = |evidence: Evidence| !evidence.confirm(&mut worker, seed, max_events);

        let in_state =
            quick_sample(&sources.saved, |cell| cell).find(|cell| differs(self.saved_evidence(cell)));
        let in_summary =
            quick_sample(&sources.summarised, Row::cell).find(|row| differs(Evidence::of_row(row)));
        // Each source is asked about the cell that shows the other to differ, since an edit may touch few
        // cells.
        let state_agrees = in_summary.is_some_and(|row| {
            in_state.is_none() && !sources.saved.is_empty() && !differs(self.saved_evidence(&row.cell))
        });
        let summary_agrees = in_state
            .and_then(|cell| self.last_row(cell))
            .is_some_and(|row| in_summary.is_none() && !differs(Evidence::of_row(row)));
        if state_agrees || summary_agrees {
            return Err(blend(folder, any.algorithm()));
        }
        Ok(in_state.or(in_summary.map(Row::cell)))
    }

    /// Whether results would be taken from both sources, of which no cell has the same trials in both.
    fn is_unconfirmed(&self, sources: &Sources) -> bool {
        let saved = |row: &Row| count(&self.ledger.account(&row.cell).done());
        let is_ahead = |row: &&Row| row.trials > saved(row);
        let takes_summary = sources.summarised.iter().any(is_ahead);
        let takes_state =
            sources.saved.iter().any(|cell| self.last_row(cell).is_none_or(|row| !is_ahead(&row)));
        let is_confirmed =
            sources.summarised.iter().any(|row| has_same_trials(row, self.ledger.account(&row.cell)));
        takes_summary && takes_state && !is_confirmed
    }
}

/// Items from all over a list, for as long as their replays are quick.
fn quick_sample<'a, T>(items: &[&'a T], cell: fn(&T) -> &Cell) -> impl Iterator<Item = &'a T> {
    let cost = |item: &T| trial_cost(cell(item)) * Witness::size(cell(item), u64::MAX) as f64;
    let mean_cost = items.iter().map(|item| cost(item)).sum::<f64>() / items.len() as f64;
    let count = ((QUICK / mean_cost) as usize).clamp(1, SAMPLE);
    items.iter().copied().step_by(items.len().div_ceil(count).max(1))
}

fn has_same_trials(row: &Row, account: &Account) -> bool {
    row.is_finished() && account.done() == first(row.trials)
}

/// Whether one version of the algorithm cannot have given both.
fn contradicts(row: &Row, account: &Account) -> bool {
    let (Some(theirs), Some(ours)) = (&row.measures, &account.total().measures(row.cell.d())) else {
        return false;
    };
    if has_same_trials(row, account) {
        return theirs != ours;
    }
    // Whichever has the other's worst trial has one that is at least as bad.
    let we_have_theirs = account.done().contains(&theirs.worst_trial);
    let they_have_ours =
        ours.worst_trial == theirs.worst_trial || row.is_finished() && ours.worst_trial < row.trials;
    we_have_theirs && theirs.max > ours.max || they_have_ours && ours.max > theirs.max
}

pub fn blend(folder: &Folder, algorithm: &str) -> Error {
    Error::Folder(format!(
        "the summary and the saved work in {} are from two versions of the algorithm `{algorithm}`, as after \
         a copy without state/. Nothing is changed: {}",
        folder.root().display(),
        remedies(folder)
    ))
}

/// Kept trials may be of either version, and a run keeps them again.
fn remedies(folder: &Folder) -> String {
    let path = |name: &str| quote_path(folder.root().join(name));
    let kept =
        if folder.root().join("trials").exists() { format!(" {}", path("trials")) } else { String::new() };
    format!(
        "drop one of the two.\n  to keep the saved work:  rm -r {} {}{kept}\n  to keep the summary:     rm \
         -r {}{kept}",
        path("summary.parquet"),
        path("summary.csv"),
        path("state")
    )
}

pub fn mixed_versions(algorithm: &str, path: &Path) -> Error {
    Error::Folder(format!(
        "{} was made by another version of the algorithm `{algorithm}` than the rest of this work, and their \
         trials cannot be joined. Keep each version's work in a folder of its own",
        path.display()
    ))
}
