//! Files that appear whole or not at all, without locks, also on network file systems.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::{NamedTempFile, PersistError};

use super::modes::{self, Access};
use super::reading::{PAUSES, if_present, list, read};
use crate::error::{At, Error, Result};

/// The longest chain of symbolic links that is followed, as in Linux.
const MOST_LINKS: usize = 40;
const PREFIX: &str = ".rendezvous-partial-";
/// The time after which an untouched temporary file counts as abandoned. A live writer touches its file many
/// times a second, but a file server may be slow to show that.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

/// Where files are written until they are finished. By default that is in the folder where they will lie.
#[derive(Clone, Default)]
pub struct Staging {
    pub(super) dir: Option<PathBuf>,
    /// The record of the folder's owner, and the bytes that it holds for as long as we may write.
    pub(super) owner: Option<(PathBuf, Vec<u8>)>,
    /// Who may use new files, in place of what the umask and this user's group give.
    pub(super) access: Option<Access>,
}

fn temporary(dir: &Path, mode: u32) -> Result<NamedTempFile> {
    // The file is opened by hand because tempfile's own files are private, and results are shared as the
    // umask says.
    let create =
        |path: &Path| modes::set(File::options().read(true).write(true).create_new(true), mode).open(path);
    tempfile::Builder::new().prefix(PREFIX).make_in(dir, create).at("write in", dir)
}

impl Staging {
    /// Returns a staging for files that take in the contents of these. Whoever could read those can then read
    /// the new ones, whatever this process's umask and group.
    pub fn taking_in<'a>(self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Self { access: paths.into_iter().filter_map(|path| Access::of(path)).reduce(Access::or), ..self }
    }

    /// Begins a file that will lie in `dir`.
    pub fn temporary(&self, dir: &Path) -> Result<NamedTempFile> {
        let file = temporary(self.dir.as_deref().unwrap_or(dir), 0o666)?;
        if let Some(access) = &self.access {
            access.give_to(file.as_file());
        }
        Ok(file)
    }

    /// Puts a finished temporary file in its place, or where a link there leads. It keeps an old file's mode and group.
    pub fn commit(&self, mut file: NamedTempFile, path: &Path) -> Result<()> {
        if is_stream(path) {
            file.rewind().at("write", path)?;
            return pour(file.as_file(), path);
        }
        if let Some(access) = Access::of(path) {
            access.give_to(file.as_file());
        }
        self.place(file, &followed(path)?)
    }

    /// Renames a file so that it outlasts a power cut.
    fn place(&self, file: NamedTempFile, path: &Path) -> Result<()> {
        sync(file.as_file()).at("write", path)?;
        self.confirm_owner()?;
        let placed = match persist(file, path) {
            Err(mut refusal) => {
                let staging = match refusal.error.kind() {
                    // Part of the folder is a link to another disk.
                    ErrorKind::CrossesDevices => &Self { dir: None, ..self.clone() },
                    // Another process took the file for abandoned while this one was suspended. It is still
                    // open here.
                    ErrorKind::NotFound if !refusal.file.path().exists() => self,
                    _ => return Err(refusal.error).at("write", path),
                };
                refusal.file.rewind().at("write", path)?;
                return staging.copy(refusal.file.as_file(), path);
            }
            Ok(placed) => placed,
        };
        if let Err(lost @ Error::Folder(_)) = self.confirm_owner() {
            // The other run may have cleared the folder just before this file came, or may have replaced it
            // since.
            if placed.metadata().and_then(|ours| ours.modified()).ok() == modified(path) {
                remove(path)?;
            }
            return Err(lost);
        }
        // Not every file system can sync a folder, and the file is in place either way.
        let _ = File::open(parent(path)).and_then(|dir| dir.sync_all());
        Ok(())
    }

    pub fn confirm_owner(&self) -> Result<()> {
        match &self.owner {
            Some((path, ours)) if read(path)?.as_ref() != Some(ours) => Err(Error::Folder(format!(
                "{} has been started afresh or cleared since this command began, so this one gives way",
                parent(parent(path)).display()
            ))),
            _ => Ok(()),
        }
    }

    /// Writes a file unless one of that name exists. Of several processes that try, exactly one succeeds.
    pub fn write_new(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let mut file = self.temporary(parent(path))?;
        file.write_all(bytes).at("write", path)?;
        sync(file.as_file()).at("write", path)?;
        let placed = match file.persist_noclobber(path) {
            // Some file systems have neither hard links nor an exclusive rename.
            Err(refusal) if refusal.error.kind() != ErrorKind::AlreadyExists => {
                File::create_new(path).and_then(|mut file| file.write_all(bytes))
            }
            _ => Ok(()),
        };
        match placed {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
            placed => placed.at("write", path),
        }
    }

    /// Replaces a file, unless it already holds these bytes.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        if is_stream(path) {
            return pour(bytes, path);
        }
        let write = || match self.prepare(path, bytes)? {
            Some(file) => self.commit(file, path),
            None => Ok(()),
        };
        match write() {
            Err(error) if error.is_stale() => write(),
            written => written,
        }
    }

    /// Writes the temporary file that would replace `path`. Returns `None` if that holds these bytes already.
    pub fn prepare(&self, path: &Path, bytes: &[u8]) -> Result<Option<NamedTempFile>> {
        if holds(path, bytes) {
            return Ok(None);
        }
        let mut file = self.temporary(parent(&followed(path)?))?;
        file.as_file_mut().write_all(bytes).at("write", path)?;
        Ok(Some(file))
    }

    /// Links or copies a file that never changes to a second path.
    pub fn link_or_copy(&self, from: &Path, to: &Path) -> Result<()> {
        if to.exists() {
            return Ok(());
        }
        match fs::hard_link(from, to) {
            Ok(()) => Ok(()),
            Err(_) => self.copy(&File::open(from).at("read", from)?, to),
        }
    }

    fn copy(&self, mut from: &File, to: &Path) -> Result<()> {
        let mut file = self.temporary(parent(to))?;
        io::copy(&mut from, file.as_file_mut()).at("write", to)?;
        self.commit(file, to)
    }
}

/// Renames a file into its place. Windows refuses that for as long as another process has the old file open.
fn persist(mut file: NamedTempFile, path: &Path) -> Result<File, PersistError> {
    for pause in PAUSES {
        match file.persist(path) {
            Err(refusal) if cfg!(windows) => file = refusal.file,
            placed => return placed,
        }
        std::thread::sleep(pause);
    }
    file.persist(path)
}

/// Whether a path is a pipe or a device, which is written into and never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir())
}

fn pour(mut bytes: impl io::Read, stream: &Path) -> Result<()> {
    let mut to = File::options().write(true).open(stream).at("write", stream)?;
    io::copy(&mut bytes, &mut to).at("write", stream)?;
    Ok(())
}

/// Returns where a chain of symbolic links ends, even if there is no file yet.
///
/// git-annex and similar tools link to a read-only copy, which must not change. The system would let root
/// change it, so that is checked here.
fn followed(path: &Path) -> Result<PathBuf> {
    if path.is_symlink() && fs::metadata(path).is_ok_and(|target| target.permissions().readonly()) {
        let why =
            "it is a link to a read-only file: unlock it, as `git annex unlock` does, or remove the link";
        return Err(io::Error::new(ErrorKind::PermissionDenied, why)).at("write", path);
    }
    let mut end = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&end) else { return Ok(end) };
        end = parent(&end).join(target);
    }
    Err(io::Error::other("its symbolic links form a loop")).at("write", path)
}

/// Syncs a file to disk. Some network and FUSE mounts cannot sync at all, and that is no error.
fn sync(file: &File) -> io::Result<()> {
    let is_unsupported = |code| [libc::EINVAL, libc::ENOSYS, libc::EOPNOTSUPP, libc::ENOTSUP].contains(&code);
    match file.sync_all() {
        Err(error) if error.raw_os_error().is_some_and(is_unsupported) => Ok(()),
        synced => synced,
    }
}

pub fn holds(path: &Path, bytes: &[u8]) -> bool {
    let same_size = fs::metadata(path).is_ok_and(|old| old.len() == bytes.len() as u64);
    same_size && fs::read(path).is_ok_and(|old| old == bytes)
}

/// Writes a file that everyone who may read it may also run. A file that is already so is left alone, as it
/// may be another user's.
pub fn write_program(path: &Path, bytes: &[u8]) -> Result<()> {
    if fs::metadata(path).is_ok_and(|old| modes::lets_readers_run(&old)) && holds(path, bytes) {
        return Ok(());
    }
    let mut file = temporary(parent(path), 0o777)?;
    file.write_all(bytes).at("write", path)?;
    Staging::default().place(file, path)
}

/// Replaces a file that is no part of a results folder.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Staging::default().write(path, bytes)
}

pub fn remove(path: &Path) -> Result<()> {
    match if_present(fs::remove_file(path)).at("remove", path) {
        Err(error) if !error.is_stale() => Err(error),
        _ => Ok(()),
    }
}

pub fn unfinished(dir: &Path) -> Result<Vec<PathBuf>> {
    list(dir, |name| name.starts_with(PREFIX))
}

/// Returns when a file was last changed. It opens the file, which makes NFS fetch that time anew.
fn modified(path: &Path) -> Option<std::time::SystemTime> {
    File::open(path).ok()?.metadata().ok()?.modified().ok()
}

/// Removes what killed processes left half written.
pub fn remove_abandoned(dir: &Path) -> Result<()> {
    let is_old =
        |path: &&PathBuf| modified(path).and_then(|time| time.elapsed().ok()) > Some(ABANDONED_AFTER);
    for path in unfinished(dir)?.iter().filter(is_old) {
        remove(path)?;
    }
    Ok(())
}

/// Removes half-written files that have not changed for a second. It is for folders where they are in
/// readers' way, and so cannot wait to count as abandoned.
pub fn remove_idle(dir: &Path) -> Result<()> {
    let files: Vec<_> = unfinished(dir)?.into_iter().map(|path| (modified(&path), path)).collect();
    if !files.is_empty() {
        std::thread::sleep(Duration::from_secs(1));
    }
    for (_, path) in files.iter().filter(|(time, path)| modified(path) == *time) {
        remove(path)?;
    }
    Ok(())
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
