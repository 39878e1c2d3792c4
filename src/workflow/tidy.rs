//! Leaves each kept trial in exactly one sound file.

use std::cmp::Reverse;

use super::session::Session;
use super::{Observer, Stored};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::store::{Coverage, Folder, KeptFile, KeptWriter, Verify, overlay};
use crate::sweep::{Pool, Trials, Work, count, first, without};

/// Simulates again what damaged files held. Drops each file that overlaps a larger one, after simulating
/// again the trials that only it had. `pool` is asked for only if there is something to simulate.
pub fn tidy<P: std::borrow::Borrow<Pool>>(
    folder: &Folder,
    stored: &mut Stored,
    experiment: &Experiment,
    pool: impl FnOnce() -> Result<P>,
    observer: &dyn Observer,
) -> Result<()> {
    // Files that are new since the folder was verified were written a moment ago.
    folder.read_kept(&mut stored.kept, Verify::Footer)?;
    let origin = stored.origin(folder)?;
    // Those of a rival that has just taken the folder are not ours to judge.
    stored.kept.files.retain(|file| file.origin == origin);
    let (staying, dropped) = sort_out(&stored.kept.files);
    let mut wanted = Coverage::new();
    if stored.kept.has_losses {
        wanted.extend(
            experiment
                .cells()
                .map(|cell| (cell.clone(), &stored.done(cell) & &first(experiment.keep_trials))),
        );
    }
    dropped.iter().for_each(|file| overlay(&mut wanted, &file.coverage));

    let redo = |(cell, trials): (_, Trials)| {
        let lacking = staying.get(&cell).map_or(trials.clone(), |ours| without(&trials, ours));
        Some(Work::new(cell, lacking.last()?.end, &Trials::new(), lacking))
    };
    let work: Vec<Work> = wanted.into_iter().filter_map(redo).collect();
    if !work.is_empty() {
        let pool = pool()?;
        let session = Session { pool: pool.borrow(), seed: origin.seed, observer, deadline: None };
        if !session.sweep(&work, KeptWriter::new(folder, origin), |_| Ok(()))? {
            return Ok(());
        }
    }
    dropped.into_iter().try_for_each(KeptFile::remove)?;
    folder.read_kept(&mut stored.kept, Verify::Footer)
}

/// What the files that stay hold, and the files that go.
fn sort_out(files: &[KeptFile]) -> (Coverage, Vec<&KeptFile>) {
    let mut files: Vec<&KeptFile> = files.iter().collect();
    // The order depends on the files alone, so that processes tidying together keep the same ones.
    files.sort_by_cached_key(|file| Reverse(file.coverage.values().map(count).sum::<u64>()));
    let (mut staying, mut dropped) = (Coverage::new(), Vec::new());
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
