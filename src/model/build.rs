//! Which executable made some work. An edit of an algorithm, or of anything that it uses, gives another.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Build {
    /// The hash of an executable.
    Hash(u64),
    /// Whatever made the work in this folder that records no build. A file leaves the folder out, since it may move.
    Unknown(#[serde(skip)] PathBuf),
}

impl Build {
    /// Hashes the running executable. Each executable hashes only itself, so the hash function may change.
    pub fn of_this_program() -> io::Result<Self> {
        let mut file = BufReader::with_capacity(1 << 16, File::open(std::env::current_exe()?)?);
        let mut hasher = DefaultHasher::new();
        while let bytes @ [_, ..] = file.fill_buf()? {
            hasher.write(bytes);
            let length = bytes.len();
            file.consume(length);
        }
        Ok(Self::Hash(hasher.finish()))
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }
}
