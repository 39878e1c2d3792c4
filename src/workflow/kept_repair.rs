//! Leaves each kept trial in exactly one sound file, and all files with the same columns.

use std::cmp::Reverse;

use super::session::Session;
use super::{Observer, Progress, Stored};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::model::column::AlgorithmColumns;
use crate::store::{Folder, KeptFile, KeptRanges, KeptWriter, Verify, overlay};
use crate::sweep::{Account, Pool, Shard, Trials, Work, count, first, without};

/// Simulates again what damaged files held. Drops each file that overlaps a larger one, after simulating
/// again the trials that only it had. `pool` is asked for only if there is something to simulate.
pub fn repair_kept<P: std::borrow::Borrow<Pool>>(
    folder: &Folder,
    stored: &mut Stored,
    experiment: &Experiment,
    pool: impl FnOnce() -> Result<P>,
    observer: &dyn Observer,
) -> Result<()> {
    // Files that are new since the folder was verified have just been written, so their footers suffice.
    stored.read_new_kept(folder)?;
    let origin = stored.origin(folder)?;
    // Files of another origin belong to a run that has just taken the folder, and are left alone.
    stored.kept.files.retain(|file| file.origin == origin);
    let columns = align_columns(folder, stored, experiment, None, observer)?;
    let (staying, dropped) = sort_out(&stored.kept.files);
    let mut wanted = KeptRanges::new();
    if stored.kept.has_losses {
        for cell in experiment.cells() {
            let to_keep = &stored.done(cell) & &first(experiment.keep_trials);
            wanted.insert(cell.clone(), to_keep);
        }
    }
    for file in &dropped {
        overlay(&mut wanted, &file.coverage);
    }

    let redo = |(cell, trials): (Cell, Trials)| {
        let cell = stored.catalog.declare(&cell).allowing_events(experiment.max_events);
        let lacking = staying.get(&cell).map_or(trials.clone(), |ours| without(&trials, ours));
        let witness = stored.witness(&cell);
        Some(Work::new(cell, lacking.last()?.end, &Account::default(), &Trials::new(), lacking, witness))
    };
    let work: Vec<Work> = wanted.into_iter().filter_map(redo).collect();
    if let Some(unplayable) = work.iter().find(|work| !work.cell.can_be_simulated()) {
        observer.note(&format!(
            "trials/ lacks some kept trials or has them twice, and only the program that made them can mend that: \
             run `report` with the one that has this build of `{}`",
            unplayable.cell.algorithm()
        ));
        return Ok(());
    }
    if !work.is_empty() {
        let pool = pool()?;
        let session = Session::new(pool.borrow(), origin.seed, observer);
        let writer =
            KeptWriter::new(folder, origin, columns).taking_in(dropped.iter().map(|file| &file.path));
        if !session.sweep(&work, writer, |_| Ok(()))? {
            return Ok(());
        }
    }
    for file in dropped {
        file.remove()?;
    }
    folder.read_kept(&mut stored.kept, Verify::Footer)
}

/// Gives all files the same columns, which include those of the experiment's algorithms. Returns the columns.
pub fn align_columns(
    folder: &Folder,
    stored: &mut Stored,
    experiment: &Experiment,
    shard: Option<Shard>,
    observer: &dyn Observer,
) -> Result<AlgorithmColumns> {
    let columns = stored.kept.columns(experiment.cells());
    let mut narrow: Vec<&mut KeptFile> =
        stored.kept.files.iter_mut().filter(|file| file.columns != columns).collect();
    // Shards that start together begin at different files.
    let first = shard.map_or(0, |shard| narrow.len() * shard.index / shard.count);
    narrow.rotate_left(first);
    let count = narrow.len();
    for (done, file) in narrow.into_iter().enumerate() {
        if observer.is_interrupted() {
            break;
        }
        observer.progress(Progress { stage: "new columns", share: done as f64 / count as f64, trials: 0 });
        folder.widen_kept(file, &columns, &stored.catalog)?;
    }
    Ok(columns)
}

/// Returns the trials of the files that stay, and the files to remove.
fn sort_out(files: &[KeptFile]) -> (KeptRanges, Vec<&KeptFile>) {
    let mut files: Vec<&KeptFile> = files.iter().collect();
    // The order depends on the files alone, so that processes tidying together keep the same ones.
    files.sort_by_cached_key(|file| Reverse(file.coverage.values().map(count).sum::<u64>()));
    let mut staying = KeptRanges::new();
    let mut dropped = Vec::new();
    for file in files {
        let overlaps = |(cell, trials): (_, &Trials)| {
            staying.get(cell).is_some_and(|ours| trials.iter().any(|range| ours.overlaps(range)))
        };
        if file.coverage.iter().any(overlaps) {
            dropped.push(file);
        } else {
            overlay(&mut staying, &file.coverage);
        }
    }
    (staying, dropped)
}
