//! Files that appear whole or not at all, without locks, also on network file systems.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::error::{At, Result};

const PREFIX: &str = ".rendezvous-partial-";
/// A live writer touches its file far more often than this.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

pub fn temporary(dir: &Path) -> Result<NamedTempFile> {
    // Opened by hand because tempfile's own files are private, and results are shared.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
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

/// Treats a missing file as nothing, since another process may tidy the same folder.
pub fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

pub fn remove(path: &Path) -> Result<()> {
    if_present(fs::remove_file(path)).map(drop).at("remove", path)
}

/// The files of a folder whose names pass a test, in order.
pub fn list(dir: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in if_present(fs::read_dir(dir)).at("list", dir)?.into_iter().flatten() {
        let entry = entry.at("list", dir)?;
        paths.extend(entry.file_name().to_str().is_some_and(&wanted).then(|| entry.path()));
    }
    paths.sort();
    Ok(paths)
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
