//! The end of a Parquet file, which describes the rest. We read it ourselves: polars would map the
//! file, and could not tell a failed read from wrong bytes.
//!
//! It carries two checksums, written into the finished file: of all bytes before it, and of itself.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

const MAGIC: &[u8; 4] = b"PAR1";
/// The number of bytes that end a file: the length of the metadata, and `MAGIC`.
const ENDING: u64 = 8;

/// The last value of the metadata, before [`Footer::seal`] fills it in.
pub const BLANK_CHECKSUMS: &str = "crc32:00000000:00000000";
const LABEL: &[u8] = b"crc32:";
const DIGITS: usize = 8;

pub struct Footer {
    /// The offset at which the footer begins.
    start: u64,
    bytes: Vec<u8>,
}

impl Footer {
    /// Reads a file's footer. Returns `None` if the file does not end as Parquet does.
    pub fn read(file: &mut (impl Read + Seek)) -> io::Result<Option<Self>> {
        let Some(ending) = file.seek(SeekFrom::End(0))?.checked_sub(ENDING) else { return Ok(None) };
        let mut length = [0; 4];
        let mut magic = [0; 4];
        file.seek(SeekFrom::Start(ending))?;
        file.read_exact(&mut length)?;
        file.read_exact(&mut magic)?;
        let length = u64::from(u32::from_le_bytes(length));
        if &magic != MAGIC {
            return Ok(None);
        }
        let Some(start) = ending.checked_sub(length) else { return Ok(None) };
        let mut footer = Self { start, bytes: vec![0; (length + ENDING) as usize] };
        file.seek(SeekFrom::Start(footer.start))?;
        file.read_exact(&mut footer.bytes)?;
        Ok(Some(footer))
    }

    /// Fills in the checksums of a file that has just been written with blank ones.
    pub fn seal(file: &mut (impl Read + Write + Seek)) -> io::Result<()> {
        let found = Self::read(file)?.and_then(|footer| Some((footer.fields()?, footer)));
        let ([body, own], mut footer) = found.ok_or_else(|| io::Error::other("it does not read back"))?;
        let sum = footer.body_checksum(file)?;
        footer.bytes[body].copy_from_slice(sum.as_bytes());
        let sum = footer.own_checksum(&own);
        footer.bytes[own].copy_from_slice(sum.as_bytes());
        file.seek(SeekFrom::Start(footer.start))?;
        file.write_all(&footer.bytes)
    }

    /// Whether the footer matches its checksum. A file of format 1 may have none, and passes.
    pub fn is_sound(&self) -> bool {
        self.fields().is_none_or(|[_, own]| self.own_checksum(&own).as_bytes() == &self.bytes[own])
    }

    /// Reads the rest of the file, and returns whether it matches its checksum.
    pub fn has_sound_body(&self, file: &mut (impl Read + Seek)) -> io::Result<bool> {
        let Some([body, _]) = self.fields() else { return Ok(true) };
        Ok(self.body_checksum(file)?.as_bytes() == &self.bytes[body])
    }

    /// Returns where the digits of the two checksums lie in the footer.
    fn fields(&self) -> Option<[Range<usize>; 2]> {
        let label = self.bytes.windows(BLANK_CHECKSUMS.len()).rposition(|bytes| bytes.starts_with(LABEL))?;
        Some([0, DIGITS + 1].map(|offset| label + LABEL.len() + offset).map(|start| start..start + DIGITS))
    }

    fn own_checksum(&self, field: &Range<usize>) -> String {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&self.bytes[..field.start]);
        hasher.update(&self.bytes[field.end..]);
        format!("{:08x}", hasher.finalize())
    }

    fn body_checksum(&self, file: &mut (impl Read + Seek)) -> io::Result<String> {
        const PIECE: u64 = 1 << 18;
        let mut hasher = crc32fast::Hasher::new();
        let mut buffer = vec![0; PIECE as usize];
        file.rewind()?;
        for done in (0..self.start).step_by(PIECE as usize) {
            let piece = &mut buffer[..PIECE.min(self.start - done) as usize];
            file.read_exact(piece)?;
            hasher.update(piece);
        }
        Ok(format!("{:08x}", hasher.finalize()))
    }

    /// Returns the bytes of a file with this metadata and no rows.
    pub fn alone(&self) -> Vec<u8> {
        [MAGIC.as_slice(), &self.bytes].concat()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn every_flipped_bit_outside_the_label_is_noticed() {
        let metadata = format!("some keys {BLANK_CHECKSUMS} and more");
        let length = (metadata.len() as u32).to_le_bytes();
        let mut file = Cursor::new([b"PAR1 rows", metadata.as_bytes(), &length, MAGIC].concat());
        Footer::seal(&mut file).unwrap();
        let sealed = file.into_inner();
        let passes = |bytes: Vec<u8>| {
            let mut file = Cursor::new(bytes);
            let footer = Footer::read(&mut file).unwrap();
            footer.is_some_and(|footer| footer.is_sound() && footer.has_sound_body(&mut file).unwrap())
        };
        assert!(passes(sealed.clone()));
        // Without its label, or with a length that leaves that out, a file counts as one without checksums.
        let label = 19..25;
        let length = sealed.len() - 8;
        for bit in (0..8 * sealed.len()).filter(|bit| !label.contains(&(bit / 8)) && bit / 8 != length) {
            let mut bytes = sealed.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(!passes(bytes), "bit {bit}");
        }
    }
}
