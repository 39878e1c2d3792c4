//! File modes and symbolic links, which we use only on Unix.

use std::fs::{Metadata, OpenOptions, Permissions};
use std::io;
use std::path::Path;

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
pub fn either(one: Permissions, other: Permissions) -> Permissions {
    use std::os::unix::fs::PermissionsExt;
    Permissions::from_mode(one.mode() | other.mode())
}

#[cfg(not(unix))]
pub fn either(one: Permissions, other: Permissions) -> Permissions {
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
