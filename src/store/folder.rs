//! Where things lie in a results folder.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::atomic::Staging;
use super::reading;
use super::withdrawn::Withdrawn;
use super::{Unusable, atomic};
use crate::error::{At, Error, Result};

pub struct Folder<'a> {
    root: PathBuf,
    /// Whether the folder is only read. Even its damaged files then stay in place.
    read_only: bool,
    pub(super) staging: OnceLock<Staging>,
    pub(super) withdrawn: Withdrawn,
    note: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Folder<'a> {
    /// Opens a folder. `note` is called for each damaged file.
    pub fn new(root: &Path, note: &'a (dyn Fn(&str) + Sync)) -> Self {
        Self {
            root: root.to_owned(),
            read_only: false,
            staging: OnceLock::new(),
            withdrawn: Withdrawn::default(),
            note,
        }
    }

    pub fn read_only(self) -> Self {
        Self { read_only: true, ..self }
    }

    pub fn is_read_only(&self) -> bool {
        self.read_only
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub(super) fn note(&self, message: &str) {
        (self.note)(message);
    }

    pub(super) fn staging(&self) -> Staging {
        self.staging.get().cloned().unwrap_or_default()
    }

    /// Replaces a file in this folder, whatever it holds.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.withdrawn.write(&self.staging(), path, bytes)
    }

    pub fn experiment_path(&self) -> PathBuf {
        self.root.join("experiment.toml")
    }

    /// Fails if the folder does not exist. A command that only reads calls this, so that a mistyped name is
    /// not taken for an empty folder.
    pub fn require_existence(&self) -> Result<()> {
        refuse_dead_link(&self.root)?;
        if reading::exists(&self.root)? {
            return Ok(());
        }
        Err(Error::Folder(format!("{} holds no results: there is no such folder", self.root.display())))
    }

    pub fn has_experiment(&self) -> Result<bool> {
        reading::exists(&self.experiment_path())
    }

    pub fn summary_path(&self, format: &str) -> PathBuf {
        self.root.join("summary").with_extension(format)
    }

    pub fn state(&self, part: &str) -> PathBuf {
        self.root.join("state").join(part)
    }

    pub fn plan_path(&self) -> PathBuf {
        self.state("plan")
    }

    pub(super) fn trials_dir(&self) -> PathBuf {
        self.root.join("trials")
    }

    /// Makes the folder, and proves that it can be written before any work depends on that.
    pub fn create_bare(&self) -> Result<()> {
        make_writable(&self.root)
    }

    /// Makes the folder as [`Self::create_bare`] does, with the subfolders for saved work and kept trials.
    pub fn create(&self, keeps_trials: bool) -> Result<()> {
        for dir in [self.root.clone(), self.state("work"), self.state("runs")] {
            make_writable(&dir)?;
        }
        if keeps_trials {
            make_writable(&self.trials_dir())?;
        }
        Ok(())
    }

    /// Returns a staging area under `state/`, so that unfinished files are out of readers' way.
    pub(super) fn make_staging(&self) -> Result<Staging> {
        let dir = self.state("partial");
        make_writable(&dir)?;
        // A folder of format 1 may have unfinished files beside the kept trials.
        atomic::remove_idle(&self.trials_dir())?;
        let staging = Staging { dir: Some(dir), ..Staging::default() };
        staging.write(&self.state(".gitignore"), b"*\n")?;
        Ok(staging)
    }

    /// Reads a file that can be computed again. If it is damaged, the user is told, and it counts as absent.
    pub(super) fn read_or_set_aside<T>(
        &self,
        path: &Path,
        read: impl FnOnce(&Path) -> Result<Option<T>, Unusable>,
    ) -> Result<Option<T>> {
        let why = match read(path) {
            Ok(contents) => return Ok(contents),
            Err(Unusable::Refused(error)) => return Err(error),
            Err(Unusable::Damaged(why)) => why,
        };
        let fate = self.set_aside(path, "damaged")?;
        self.note(&format!(
            "{} is damaged ({why}); {fate}, and what it held has to be computed again",
            path.display()
        ));
        Ok(None)
    }

    /// Reads a file as [`Self::read_or_set_aside`] does. It was found in a listing, and another process may
    /// have replaced it since.
    pub(super) fn read_listed<T>(
        &self,
        path: &Path,
        read: impl FnOnce(&Path) -> Result<Option<T>, Unusable>,
    ) -> Result<Option<T>> {
        match self.read_or_set_aside(path, read) {
            Err(error) if error.is_stale() => Ok(None),
            contents => contents,
        }
    }

    /// Moves out of `trials/` a file that readers would take for one of ours.
    pub(super) fn set_aside_stray(&self, path: &Path) -> Result<()> {
        let fate = self.set_aside(path, "strays")?;
        let harm = "looks like a stray copy, whose rows readers would count twice";
        self.note(&format!("{} {harm}; {fate}", path.display()));
        Ok(())
    }

    /// Moves a file to a place under `state/`, and says what became of it.
    pub(super) fn set_aside(&self, path: &Path, place: &str) -> Result<String> {
        if self.read_only {
            return Ok("it is ignored here".to_owned());
        }
        let dir = self.state(place);
        create_dir(&dir)?;
        // What was set aside earlier under this name stays.
        let mut name = path.file_name().unwrap_or_default().to_owned();
        while dir.join(&name).symlink_metadata().is_ok() {
            name.push("~");
        }
        let to = dir.join(name);
        let moved = match fs::rename(path, &to) {
            Err(error) if error.kind() == ErrorKind::CrossesDevices => {
                fs::copy(path, &to).and_then(|_| fs::remove_file(path))
            }
            moved => moved,
        };
        reading::if_present(moved).at("move", path)?;
        Ok(format!("it is set aside in {}", dir.display()))
    }
}

pub(super) fn make_writable(dir: &Path) -> Result<()> {
    create_dir(dir)?;
    atomic::remove_abandoned(dir)?;
    // A full disk still lets empty files be made.
    tempfile::tempfile_in(dir).and_then(|mut file| file.write_all(b"?")).at("write in", dir)
}

/// Fails if a symbolic link on the way to `path` has lost its target, as after a purge of scratch space.
pub fn refuse_dead_link(path: &Path) -> Result<()> {
    // The path is rebuilt from its parts, since a slash at the end would follow the link.
    for link in path.components().as_path().ancestors() {
        if let (Ok(target), Ok(false)) = (fs::read_link(link), link.try_exists()) {
            return Err(Error::Folder(format!(
                "{} is a symbolic link to {}, which does not exist: create that folder, or remove the link",
                link.display(),
                target.display()
            )));
        }
    }
    Ok(())
}

/// Creates a folder and its parents. The error names the real cause, such as a dead link.
pub fn create_dir(dir: &Path) -> Result<()> {
    let created = fs::create_dir_all(dir);
    if created.is_err() {
        refuse_dead_link(dir)?;
    }
    created.at("create", dir)
}
