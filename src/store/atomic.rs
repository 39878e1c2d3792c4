//! Files that appear whole or not at all, without locks, also on network file systems.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::reading::{if_present, list};
use crate::error::{At, Result};

const PREFIX: &str = ".rendezvous-partial-";
/// A live writer touches its file far more often than this.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

pub fn temporary(dir: &Path) -> Result<NamedTempFile> {
    // Opened by hand because tempfile's own files are private, and results are shared.
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(PREFIX).make_in(dir, create).at("write in", dir)
}

/// Puts a finished temporary file in its place, so that it outlasts a power cut.
pub fn commit(file: NamedTempFile, path: &Path) -> Result<()> {
    file.as_file().sync_all().at("write", path)?;
    file.persist(path).at("write", path)?;
    // Not every file system can sync a folder, and the file is in place either way.
    let _ = File::open(parent(path)).and_then(|dir| dir.sync_all());
    Ok(())
}

/// Replaces a file, unless it already holds these bytes.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let same_size = fs::metadata(path).is_ok_and(|old| old.len() == bytes.len() as u64);
    if same_size && fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    let mut file = temporary(parent(path))?;
    file.as_file_mut().write_all(bytes).at("write", path)?;
    commit(file, path)
}

/// Gives a file that never changes a second place.
pub fn link_or_copy(from: &Path, to: &Path) -> Result<()> {
    if to.exists() || fs::hard_link(from, to).is_ok() {
        return Ok(());
    }
    let mut file = temporary(parent(to))?;
    io::copy(&mut File::open(from).at("read", from)?, file.as_file_mut()).at("write", to)?;
    commit(file, to)
}

pub fn remove(path: &Path) -> Result<()> {
    if_present(fs::remove_file(path)).map(drop).at("remove", path)
}

/// Removes what killed processes left half written.
pub fn remove_abandoned(dir: &Path) -> Result<()> {
    let age = |path: &Path| fs::metadata(path).ok()?.modified().ok()?.elapsed().ok();
    let partial = list(dir, |name| name.starts_with(PREFIX))?;
    partial.iter().filter(|path| age(path) > Some(ABANDONED_AFTER)).try_for_each(|path| remove(path))
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
