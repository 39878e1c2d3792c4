//! File modes, groups and symbolic links, which we use only on Unix.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io;
use std::path::Path;

/// Who may use a file.
#[derive(Clone)]
pub struct Access {
    permissions: Permissions,
    #[cfg(unix)]
    group: u32,
}

impl Access {
    pub fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        Some(Self {
            permissions: file.permissions(),
            #[cfg(unix)]
            group: std::os::unix::fs::MetadataExt::gid(&file),
        })
    }

    /// Returns the access of this file's group, with the permissions of both.
    pub fn or(mut self, other: Self) -> Self {
        self.permissions = either(self.permissions, other.permissions);
        self
    }

    /// Gives a file this access, as far as its file system has modes and this user is in the group.
    pub fn give_to(&self, file: &File) {
        #[cfg(unix)]
        let _ = std::os::unix::fs::fchown(file, None, Some(self.group));
        let _ = file.set_permissions(self.permissions.clone());
    }
}

#[cfg(unix)]
pub fn set(options: &mut OpenOptions, mode: u32) -> &mut OpenOptions {
    std::os::unix::fs::OpenOptionsExt::mode(options, mode)
}

#[cfg(unix)]
pub fn lets_readers_run(file: &Metadata) -> bool {
    let mode = std::os::unix::fs::MetadataExt::mode(file);
    mode & 0o111 == (mode & 0o444) >> 2
}

/// Returns the permissions that allow all that either of two does.
#[cfg(unix)]
fn either(one: Permissions, other: Permissions) -> Permissions {
    use std::os::unix::fs::PermissionsExt;
    Permissions::from_mode(one.mode() | other.mode())
}

#[cfg(not(unix))]
fn either(one: Permissions, other: Permissions) -> Permissions {
    if one.readonly() { other } else { one }
}

#[cfg(unix)]
pub fn link(target: &Path, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

#[cfg(not(unix))]
pub fn link(_target: &Path, _path: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub fn set(options: &mut OpenOptions, _mode: u32) -> &mut OpenOptions {
    options
}

#[cfg(not(unix))]
pub fn lets_readers_run(_file: &Metadata) -> bool {
    true
}
