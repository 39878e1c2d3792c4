//! Reads a folder's summary, including the work that shards have saved since it was last written.

use std::path::Path;

use super::{Observer, Stored};
use crate::error::Result;
use crate::model::Cell;
use crate::stats::{Row, Summary};
use crate::store::{Folder, Verify};

impl Summary {
    /// Reads the results of a folder. That includes work, such as that of shards, which no `report` has
    /// put into the summary files yet.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        current_summary(folder.as_ref(), &())
    }
}

pub fn current_summary(dir: &Path, observer: &dyn Observer) -> Result<Summary> {
    current_summary_with_histograms(dir, &|_| false, observer)
}

/// Reads a folder's summary, with the histograms of the `wanted` cells even in a large sweep.
pub fn current_summary_with_histograms(
    dir: &Path,
    wanted: &dyn Fn(&Cell) -> bool,
    observer: &dyn Observer,
) -> Result<Summary> {
    let note = |message: &str| observer.note(message);
    let folder = Folder::new(dir, &note).read_only();
    let stored = Stored::read(&folder, Verify::Footer)?;
    stored.origin(&folder)?;
    let summary = stored.into_summary(&folder, wanted, observer)?;
    observer.note_rounding(&summary.rows.iter().map(Row::cell).collect::<Vec<_>>());
    Ok(summary)
}
