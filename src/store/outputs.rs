//! The one rule for the files that we write for users: what is not as we left it is set aside, with a warning.
//!
//! A figure and a Parquet file carry their own checksum. For any other file, `state/written/` has an empty record,
//! which is named by the file's name and checksum. Records are only added, so processes need no lock for them.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Folder, atomic, reading};
use crate::error::{At, Result};

impl Folder<'_> {
    fn record_of(&self, path: &Path, bytes: &[u8]) -> PathBuf {
        let name = path.file_name().unwrap_or_default().display();
        self.state("written").join(format!("{name}-{}-{:08x}", bytes.len(), crc32fast::hash(bytes)))
    }

    /// Writes a file for users.
    pub fn write_output(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.make_way(path, bytes)?;
        self.write(path, bytes)
    }

    /// Prepares for a file to be replaced by these bytes.
    pub(super) fn make_way(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        if !atomic::holds(path, bytes) {
            self.set_aside_if_changed(path)?;
        }
        // Without its record, the file is only set aside once too often. So a failure here stops nothing.
        let _ = fs::create_dir_all(self.state("written"))
            .and_then(|()| File::create_new(self.record_of(path, bytes)));
        Ok(())
    }

    /// Takes away files that are about to be stale. If one is written again, it keeps its link or its mode.
    pub fn withdraw(&self, paths: &[PathBuf]) -> Result<()> {
        for path in paths {
            self.set_aside_if_changed(path)?;
            self.withdrawn.add(path)?;
        }
        Ok(())
    }

    /// Does that for files whose own checksum has shown them to be ours.
    pub fn withdraw_verified(&self, paths: &[PathBuf]) -> Result<()> {
        for path in paths {
            self.withdrawn.add(path)?;
        }
        Ok(())
    }

    fn set_aside_if_changed(&self, path: &Path) -> Result<()> {
        // A pipe or a device is written into, and reading it would wait for ever.
        let bytes = if path.is_file() { reading::read(path)?.unwrap_or_default() } else { Vec::new() };
        if bytes.is_empty() || self.record_of(path, &bytes).exists() {
            return Ok(());
        }
        self.set_aside_beside(path)
    }

    /// Renames a file that is not ours, as `summary.csv` to `summary_.csv`, and says so.
    pub(super) fn set_aside_beside(&self, path: &Path) -> Result<()> {
        let mut stem: OsString = path.file_stem().unwrap_or_default().into();
        // The new name is taken by creating it, so that no two processes choose the same.
        let free = loop {
            stem.push("_");
            let free = path.with_file_name(&stem).with_added_extension(path.extension().unwrap_or_default());
            match File::create_new(&free) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => break created.map(|_| free).at("move", path)?,
            }
        };
        if reading::if_present(fs::rename(path, &free)).at("move", path)?.is_none() {
            return atomic::remove(&free);
        }
        self.note(&format!(
            "{} is not as this version of rendezvous left it here, and is set aside as {}",
            path.display(),
            free.display()
        ));
        Ok(())
    }
}
