//! State files: one line with the format version and a checksum, then the contents.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{FORMAT_VERSION, Unusable, check_format, damaged, reading};
use crate::error::{At, Result};

const MAGIC: &str = "rendezvous state, format ";

fn checksum(contents: &[u8]) -> String {
    format!("crc32 {:08x}", crc32fast::hash(contents))
}

pub fn encode(path: &Path, value: &impl Serialize) -> Result<Vec<u8>> {
    let contents = postcard::to_stdvec(value).map_err(std::io::Error::other).at("write", path)?;
    let header = format!("{MAGIC}{FORMAT_VERSION}, {}\n", checksum(&contents));
    Ok([header.as_bytes(), &contents].concat())
}

/// Returns nothing if there is no such file.
pub fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Unusable> {
    let Some(bytes) = reading::read(path)? else { return Ok(None) };
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let header =
        parts.next().and_then(|line| str::from_utf8(line).ok()?.strip_prefix(MAGIC)?.split_once(", "));
    let ((version, sum), contents) =
        header.zip(parts.next()).ok_or_else(|| damaged("its first line is cut or wrong"))?;
    check_format(version.parse().ok(), path)?;
    if sum != checksum(contents) {
        return Err(damaged("its checksum does not match"));
    }
    postcard::from_bytes(contents).map(Some).map_err(damaged)
}
