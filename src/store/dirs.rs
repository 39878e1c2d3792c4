//! Making folders, with errors that name the real cause.

use std::fs;
use std::path::Path;

use crate::error::{At, Error, Result};

/// Names a symbolic link on the way to `path` whose target is gone, as after a purge of scratch space.
pub fn refuse_dead_link(path: &Path) -> Result<()> {
    // Rebuilt from its parts, since a slash at the end would follow the link.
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

pub fn create(dir: &Path) -> Result<()> {
    fs::create_dir_all(dir).or_else(|error| refuse_dead_link(dir).and(Err(error).at("create", dir)))
}
