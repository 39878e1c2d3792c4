//! The end of a Parquet file, which describes the rest. We read it ourselves: polars would map the
//! file, and could not tell a failed read from wrong bytes.

use std::io::{self, Read, Seek, SeekFrom};

const MAGIC: &[u8; 4] = b"PAR1";
/// The length of the metadata, and `MAGIC`.
const ENDING: u64 = 8;

pub struct Footer {
    /// The bytes of the file that come before it.
    start: u64,
    bytes: Vec<u8>,
}

impl Footer {
    /// Returns nothing if the file does not end as Parquet does.
    pub fn read(file: &mut (impl Read + Seek)) -> io::Result<Option<Self>> {
        let Some(ending) = file.seek(SeekFrom::End(0))?.checked_sub(ENDING) else { return Ok(None) };
        let (mut length, mut magic) = ([0; 4], [0; 4]);
        file.seek(SeekFrom::Start(ending))?;
        file.read_exact(&mut length)?;
        file.read_exact(&mut magic)?;
        let length = u64::from(u32::from_le_bytes(length));
        let Some(start) = ending.checked_sub(length).filter(|_| &magic == MAGIC) else { return Ok(None) };
        let mut footer = Self { start, bytes: vec![0; (length + ENDING) as usize] };
        file.seek(SeekFrom::Start(footer.start))?;
        file.read_exact(&mut footer.bytes)?;
        Ok(Some(footer))
    }

    /// A file with this metadata and no rows.
    pub fn alone(&self) -> Vec<u8> {
        [MAGIC.as_slice(), &self.bytes].concat()
    }
}
