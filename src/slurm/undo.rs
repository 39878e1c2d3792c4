//! Takes back what a submission wrote, so that one that Slurm refuses changes nothing.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::store::{create_dir, write_atomically};

enum UndoStep {
    RemoveDir(PathBuf),
    RemoveFile(PathBuf),
    Restore(PathBuf, Vec<u8>),
}

/// A list of changes that are undone when it is dropped, unless it was told to keep them.
#[derive(Default)]
#[must_use]
pub struct Undo(Vec<UndoStep>);

impl Undo {
    pub fn create_dir(&mut self, dir: &Path) -> Result<()> {
        let new: Vec<&Path> = dir.ancestors().take_while(|dir| fs::symlink_metadata(dir).is_err()).collect();
        self.0.extend(new.into_iter().rev().map(|dir| UndoStep::RemoveDir(dir.to_owned())));
        create_dir(dir)
    }

    /// Records how to restore a file. It must be called before the file is written.
    pub fn remember(&mut self, path: &Path) {
        let path = path.to_owned();
        match fs::read(&path) {
            Ok(bytes) => self.0.push(UndoStep::Restore(path, bytes)),
            Err(_) if path.exists() => {}
            Err(_) => self.0.push(UndoStep::RemoveFile(path)),
        }
    }

    pub fn keep(mut self) {
        self.0.clear();
    }
}

impl Drop for Undo {
    /// Undoes the steps. One that fails is passed over, since the refusal is what the user needs to hear.
    fn drop(&mut self) {
        for step in self.0.iter().rev() {
            let _ = match step {
                UndoStep::RemoveDir(dir) => fs::remove_dir(dir).ok(),
                UndoStep::RemoveFile(path) => fs::remove_file(path).ok(),
                UndoStep::Restore(path, bytes) => write_atomically(path, bytes).ok(),
            };
        }
    }
}
