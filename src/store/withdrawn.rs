//! Files that are removed before their source changes, and that are likely to be written again.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::atomic::{self, Staging};
use super::modes::{self, Access};
use crate::error::{At, Result};

/// What a file would have kept if it had been replaced, and not removed: its link, or its mode and group.
enum Attribute {
    LinkTo(PathBuf),
    Access(Access),
}

#[derive(Default)]
pub struct Withdrawn(Mutex<HashMap<PathBuf, Attribute>>);

impl Withdrawn {
    fn attributes(&self) -> MutexGuard<'_, HashMap<PathBuf, Attribute>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes a file, and remembers its link, or its mode and group.
    pub fn add(&self, path: &Path) -> Result<()> {
        let link = fs::read_link(path).ok().map(Attribute::LinkTo);
        if let Some(found) = link.or_else(|| Access::of(path).map(Attribute::Access)) {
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
        if let Some(Attribute::Access(access)) = earlier
            && let Ok(file) = File::open(path)
        {
            access.give_to(&file);
        }
        Ok(())
    }
}
