//! State files: one line with the format version and a checksum, then the contents.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Unusable, check_format, damaged, reading};
use crate::error::{At, Result};

const MAGIC: &str = "rendezvous state, format ";

fn checksum(contents: &[u8]) -> String {
    format!("crc32 {:08x}", crc32fast::hash(contents))
}

pub fn encode(path: &Path, value: &impl Serialize) -> Result<Vec<u8>> {
    encode_with(path, value, None::<()>)
}

/// Encodes a state file. With an addition it is of format 2, which has the contents of format 1 and then the
/// addition.
pub fn encode_with(path: &Path, value: &impl Serialize, addition: Option<impl Serialize>) -> Result<Vec<u8>> {
    let (version, contents) = match addition {
        None => (1, postcard::to_stdvec(value)),
        Some(addition) => (2, postcard::to_stdvec(&(value, addition))),
    };
    let contents = contents.map_err(std::io::Error::other).at("write", path)?;
    let header = format!("{MAGIC}{version}, {}\n", checksum(&contents));
    Ok([header.as_bytes(), &contents].concat())
}

/// Reads and verifies a state file. Returns `None` if there is no such file.
pub fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Unusable> {
    Ok(read_with::<T, ()>(path)?.map(|(value, _)| value))
}

pub fn read_with<T: DeserializeOwned, U: DeserializeOwned>(
    path: &Path,
) -> Result<Option<(T, Option<U>)>, Unusable> {
    let Some(bytes) = reading::read(path)? else { return Ok(None) };
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let header =
        parts.next().and_then(|line| str::from_utf8(line).ok()?.strip_prefix(MAGIC)?.split_once(", "));
    let ((version, sum), contents) =
        header.zip(parts.next()).ok_or_else(|| damaged("its first line is cut or wrong"))?;
    let version = check_format(version.parse().ok(), path)?;
    if sum != checksum(contents) {
        return Err(damaged("its checksum does not match"));
    }
    let (value, rest) = postcard::take_from_bytes(contents).map_err(damaged)?;
    let addition = if version > 1 { Some(postcard::from_bytes(rest).map_err(damaged)?) } else { None };
    Ok(Some((value, addition)))
}
