//! Leaves each kept trial in exactly one file.

use std::cmp::Reverse;

use super::Observer;
use super::session::Session;
use crate::error::Result;
use crate::store::{Coverage, Folder, KeptFile, KeptWriter, Origin, overlay};
use crate::sweep::{Pool, Trials, Work, count, without};

/// Drops each file that overlaps a larger one, after simulating again the trials that only it had.
pub fn remove_duplicates(
    folder: &Folder,
    origin: Origin,
    pool: &Pool,
    observer: &dyn Observer,
) -> Result<()> {
    let mut files = folder.read_kept()?;
    // The order depends on the files alone, so that processes tidying together keep the same ones.
    files.sort_by_cached_key(|file| Reverse(file.coverage.values().map(count).sum::<u64>()));
    let (mut staying, mut leaving, mut dropped) = (Coverage::new(), Coverage::new(), Vec::new());
    for file in files {
        let overlaps = |(cell, trials): (_, &Trials)| {
            staying.get(cell).is_some_and(|ours| trials.iter().any(|range| ours.overlaps(range)))
        };
        if file.coverage.iter().any(overlaps) {
            overlay(&mut leaving, &file.coverage);
            dropped.push(file);
        } else {
            overlay(&mut staying, &file.coverage);
        }
    }
    if dropped.is_empty() {
        return Ok(());
    }

    let redo = |(cell, trials): (_, Trials)| {
        let only_there = staying.get(&cell).map_or(trials.clone(), |ours| without(&trials, ours));
        Some(Work::new(cell, only_there.last()?.end, &Trials::new(), only_there))
    };
    let work: Vec<Work> = leaving.into_iter().filter_map(redo).collect();
    let session = Session { pool, seed: origin.seed, observer, deadline: None };
    if session.sweep(&work, KeptWriter::new(folder, origin), |_| Ok(()))? {
        dropped.iter().try_for_each(KeptFile::remove)?;
    }
    Ok(())
}
