//! The text of a file, however it was saved, and messages that quote it.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::model::limits::MAX_FILE_BYTES;

/// The characters quoted on each side of a fault in a long line.
const CONTEXT: usize = 70;

pub struct Source {
    name: String,
    /// The text as UTF-8, with plain line ends and no byte-order mark.
    pub text: String,
}

impl Source {
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(Error::Input(format!(
                "{name}: the file is larger than the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            )));
        }
        let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
        let source = Self { name: name.to_owned(), text: text.replace("\r\n", "\n").replace('\r', "\n") };
        // UTF-16 without a byte-order mark is well-formed UTF-8 that is full of zeros.
        match source.text.find(|c| c == '\0' || is_malformed && c == char::REPLACEMENT_CHARACTER) {
            Some(at) => Err(source.error(at, "this text is in another encoding: save the file as UTF-8")),
            None => Ok(source),
        }
    }

    /// Returns the line that holds an offset, split at that offset.
    pub fn around(&self, at: usize) -> (&str, &str) {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(at));
        (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""))
    }

    /// A message that quotes the line of this offset, with its number.
    pub fn error(&self, at: usize, message: impl Display) -> Error {
        // A fault at the very end belongs to the last line that has anything on it.
        let at = self.text.floor_char_boundary(at.min(self.text.trim_end_matches('\n').len()));
        let number = self.text[..at].matches('\n').count() + 1;
        let (before, after) = self.around(at);
        let cut = before.chars().count().saturating_sub(CONTEXT);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let before: String = "…".chars().take(cut).chain(before.chars().skip(cut).map(visible)).collect();
        let more = if after.chars().count() > CONTEXT { "…" } else { "" };
        let after: String = after.chars().take(CONTEXT).map(visible).collect();
        let margin = number.to_string().len();
        let column = before.chars().count();
        Error::Input(format!(
            "{}, line {number}: {message}\n  {number} | {before}{after}{more}\n  {:margin$} | {:column$}^",
            self.name, "", ""
        ))
    }
}
