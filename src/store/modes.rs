//! File modes, which only Unix has.

use std::fs::{Metadata, OpenOptions};

#[cfg(unix)]
pub fn set(options: &mut OpenOptions, mode: u32) -> &mut OpenOptions {
    std::os::unix::fs::OpenOptionsExt::mode(options, mode)
}

#[cfg(unix)]
pub fn lets_readers_run(file: &Metadata) -> bool {
    let mode = std::os::unix::fs::MetadataExt::mode(file);
    mode & 0o111 == (mode & 0o444) >> 2
}

#[cfg(not(unix))]
pub fn set(options: &mut OpenOptions, _mode: u32) -> &mut OpenOptions {
    options
}

#[cfg(not(unix))]
pub fn lets_readers_run(_file: &Metadata) -> bool {
    true
}
