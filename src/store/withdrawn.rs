//! Files that are removed before their source changes, and that are likely to be written again.

use std::collections::HashMap;
use std::fs::{self, Permissions};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::atomic::{self, Staging};
use super::modes;
use crate::error::{At, Result};

/// What a file would have kept if it had been replaced, and not removed: its link or its mode.
enum Attribute {
    LinkTo(PathBuf),
    Mode(Permissions),
}

#[derive(Default)]
pub struct Withdrawn(Mutex<HashMap<PathBuf, Attribute>>);

impl Withdrawn {
    fn attributes(&self) -> MutexGuard<'_, HashMap<PathBuf, Attribute>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes a file, and remembers its link or its mode.
    pub fn add(&self, path: &Path) -> Result<()> {
        let link = fs::read_link(path).map(Attribute::LinkTo);
        if let Ok(found) =
            link.or_else(|_| fs::metadata(path).map(|file| Attribute::Mode(file.permissions())))
        {
            self.attributes().insert(path.to_owned(), found);
        }
        atomic::remove(path)
    }

    /// Writes a file, with the link or the mode that it had if it was withdrawn.
    pub fn write(&self, staging: &Staging, path: &Path, bytes: &[u8]) -> Result<()> {
        let earlier = self.attributes().remove(path);
        if let Some(Attribute::LinkTo(target)) = &earlier {
            modes::link(target, path).at("link", path)?;
        }
        staging.write(path, bytes)?;
        if let Some(Attribute::Mode(mode)) = earlier {
            // Not every file system has modes.
            let _ = fs::set_permissions(path, mode);
        }
        Ok(())
    }
}
