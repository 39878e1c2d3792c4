//! Reads files despite a busy file server. A read that fails does not mean that the file is damaged.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{At, Error, Result};

/// The pauses before each further try.
pub const PAUSES: [Duration; 3] =
    [Duration::from_millis(50), Duration::from_millis(250), Duration::from_millis(700)];

/// Turns the error of a missing file into `None`, since another process may tidy the same folder.
pub fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// Tries a read a few times, each from the opening of the file. Returns `None` if the file is absent.
pub fn patiently<T>(mut read: impl FnMut() -> io::Result<T>) -> io::Result<Option<T>> {
    for pause in PAUSES {
        match read() {
            Err(error) if may_pass(&error) => std::thread::sleep(pause),
            result => return if_present(result),
        }
    }
    if_present(read())
}

fn may_pass(error: &io::Error) -> bool {
    use ErrorKind::{IsADirectory, NotADirectory, NotFound, PermissionDenied};
    !matches!(error.kind(), NotFound | PermissionDenied | NotADirectory | IsADirectory)
}

pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    patiently(|| fs::read(path)).at("read", path)
}

pub fn exists(path: &Path) -> Result<bool> {
    Ok(patiently(|| fs::metadata(path)).at("read", path)?.is_some())
}

/// The files of a folder whose names pass a test, in order.
pub fn list(dir: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
    let entries = patiently(|| fs::read_dir(dir)?.collect::<io::Result<Vec<_>>>()).at("list", dir)?;
    // macOS leaves a `._NAME` twin beside each file that it copies to a foreign disk.
    let wanted = |name: &str| !name.starts_with("._") && wanted(name);
    let is_wanted = |entry: &&fs::DirEntry| entry.file_name().to_str().is_some_and(wanted);
    let mut paths: Vec<PathBuf> =
        entries.iter().flatten().filter(is_wanted).map(fs::DirEntry::path).collect();
    paths.sort();
    Ok(paths)
}

/// Returns the first bytes of a file as text, or an empty text if it is absent.
pub fn beginning(path: &Path) -> Result<String> {
    let read = || {
        let mut bytes = Vec::new();
        File::open(path)?.take(1024).read_to_end(&mut bytes).map(|_| bytes)
    };
    Ok(String::from_utf8_lossy(&patiently(read).at("read", path)?.unwrap_or_default()).into_owned())
}

pub fn refuse_lfs_pointer(path: &Path) -> Result<()> {
    if !beginning(path)?.starts_with("version https://git-lfs.github.com/spec/") {
        return Ok(());
    }
    Err(Error::Folder(format!(
        "{} is only a pointer of Git LFS: fetch the file with `git lfs pull`",
        path.display()
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(mut failures: Vec<io::Error>) -> io::Result<Option<u8>> {
        patiently(|| failures.pop().map_or(Ok(7), Err))
    }

    #[test]
    fn a_passing_failure_is_outlasted_and_a_lasting_one_is_an_error() {
        let failures = |count| (0..count).map(|_| io::Error::other("busy")).collect();
        assert_eq!(after(failures(2)).unwrap(), Some(7));
        assert_eq!(after(failures(4)).unwrap_err().to_string(), "busy");
        assert_eq!(after(vec![ErrorKind::NotFound.into()]).unwrap(), None);
    }
}
