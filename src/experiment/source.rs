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
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
            (String::from_utf16_lossy(&units), "the file is damaged UTF-16: save it as UTF-8")
        };
        // Without a byte-order mark, UTF-16 shows by the zero half of its first character.
        let (text, if_lossy) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(Error::Input(format!("{name}: the file is UTF-32: save it as UTF-8")));
            }
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
            _ => (
                String::from_utf8_lossy(bytes).into_owned(),
                "this is not UTF-8, but probably a legacy code page such as Windows-1252: save the \
                 file as UTF-8",
            ),
        };
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let source = Self { name: name.to_owned(), text };
        match source.text.find(char::REPLACEMENT_CHARACTER) {
            Some(at) if str::from_utf8(bytes).is_err() => Err(source.error(at, if_lossy)),
            _ => Ok(source),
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
