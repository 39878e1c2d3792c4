//! The one error type of the library.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

/// Why a request failed. The message names the cause and, where there is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An experiment file or an argument is wrong.
    #[error("{0}")]
    Input(String),
    /// A results folder holds something that does not fit the request.
    #[error("{0}")]
    Folder(String),
    /// An algorithm went wrong in a trial, or does not give the same trial twice.
    #[error("{0}")]
    Algorithm(String),
    /// The robots did not meet in a trial of a search. The library's functions run no searches, so they never
    /// return this.
    #[doc(hidden)]
    #[error("{0}")]
    NoMeeting(String),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was being done, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the system answered.
        source: io::Error,
    },
}

impl Error {
    /// Whether this is the error that NFS gives for a file that another machine has removed.
    pub(crate) fn is_stale(&self) -> bool {
        matches!(self, Self::Io { source, .. } if source.kind() == io::ErrorKind::StaleNetworkFileHandle)
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Attaches the path to a failed file operation.
pub(crate) trait At<T> {
    fn at(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T, E: Into<io::Error>> At<T> for Result<T, E> {
    fn at(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|source| Error::Io { action, path: path.to_owned(), source: source.into() })
    }
}

/// Quotes a word for a POSIX shell, so that a command in a message can be pasted.
pub(crate) fn quote(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    shlex::try_quote(&word).map_or_else(|_| word.replace('\0', ""), Into::into)
}

/// Quotes a path for a command, so that it is not taken for an option either.
pub(crate) fn quote_path(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    if path.to_string_lossy().starts_with('-') { quote(Path::new(".").join(path)) } else { quote(path) }
}

/// Returns the word that has started this program, for a command that only a program with its algorithms can run.
pub(crate) fn this_program() -> String {
    std::env::args_os().next().map_or("rendezvous".to_owned(), quote)
}
