//! Parquet files with our metadata.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Seek, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::SystemTime;

use polars::io::parquet::write::BatchedWriter;
use polars::prelude::*;
use tempfile::NamedTempFile;

use super::footer::{BLANK_CHECKSUMS, Footer};
use super::reading::{self, patiently, refuse_lfs_pointer};
use super::{Origin, Staging, Unusable, check_format, damaged};
use crate::error::{At, Result};
use crate::model::VERSION;
use crate::model::column::{self, Field};

const PREFIX: &str = "rendezvous.";

pub const ALGORITHMS: &str = "algorithms";

static READERS: AtomicUsize = AtomicUsize::new(0);

/// Whether this thread is reading a Parquet file. polars panics on some corrupt files, and such a panic is
/// reported as damage.
pub fn is_reading_parquet() -> bool {
    READERS.load(Ordering::SeqCst) > 0
}

/// Our keys of a file's metadata, without their prefix.
pub type Metadata = HashMap<String, String>;

/// Converts an error of polars, and recovers the system's error from its message if that has one.
pub fn io_error(error: PolarsError) -> io::Error {
    let message = error.to_string();
    let code = message.split_once("(os error ").and_then(|(_, rest)| rest.split(')').next()?.parse().ok());
    code.map_or_else(|| io::Error::other(message), io::Error::from_raw_os_error)
}

/// A file that remembers its first failed write. polars reports one as "out of specification", often without
/// the cause.
struct Sink {
    file: BufWriter<File>,
    failure: Arc<OnceLock<io::Error>>,
}

impl Sink {
    fn watch<T>(&self, result: io::Result<T>) -> io::Result<T> {
        result.map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => copy_of(self.failure.get_or_init(|| error)),
        })
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes);
        self.watch(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.file.flush();
        self.watch(flushed)
    }
}

fn copy_of(error: &io::Error) -> io::Error {
    error.raw_os_error().map_or_else(|| error.kind().into(), io::Error::from_raw_os_error)
}

pub fn frame<T>(columns: &[column::Column<T>], items: &[T]) -> PolarsResult<DataFrame> {
    DataFrame::new(items.len(), columns.iter().map(|declared| column(declared, items)).collect())
}

/// Converts one of our columns to polars'. It takes its type from the first item.
fn column<T>(column: &column::Column<T>, items: &[T]) -> Column {
    let name = column.name.as_str().into();
    let fields = items.iter().map(|item| column.of(item));
    match items.first().map(|item| column.of(item)) {
        Some(Field::Whole(_)) => Column::new(name, fields.map(|field| field.whole()).collect::<Vec<_>>()),
        Some(Field::Number(_)) | None => {
            Column::new(name, fields.map(|field| field.number()).collect::<Vec<_>>())
        }
        Some(Field::Text(_)) => Column::new(name, fields.map(|field| field.to_string()).collect::<Vec<_>>()),
        Some(Field::Flag(_)) => {
            Column::new(name, fields.map(|field| matches!(field, Field::Flag(true))).collect::<Vec<_>>())
        }
    }
}

/// Writes row groups as they come. The file appears under its name only when it is committed.
pub struct Writer {
    staging: Staging,
    dir: PathBuf,
    file: NamedTempFile,
    groups: BatchedWriter<Sink>,
    failure: Arc<OnceLock<io::Error>>,
}

impl Writer {
    pub fn new(staging: &Staging, dir: &Path, schema: &Schema) -> Result<Self> {
        let file = staging.temporary(dir)?;
        // polars writes metadata a few bytes at a time. It flushes when it ends the file.
        let buffered = BufWriter::new(file.as_file().try_clone().at("write in", dir)?);
        let failure = Arc::default();
        let sink = Sink { file: buffered, failure: Arc::clone(&failure) };
        let writer =
            ParquetWriter::new(sink).with_compression(ParquetCompression::Snappy).set_parallel(false);
        Ok(Self {
            staging: staging.clone(),
            dir: dir.to_owned(),
            file,
            groups: writer.batched(schema).map_err(io_error).at("write in", dir)?,
            failure,
        })
    }

    pub fn write(&mut self, rows: &DataFrame) -> Result<()> {
        self.groups.write_batch(rows).map_err(|error| self.cause(error)).at("write in", &self.dir)
    }

    fn cause(&self, error: PolarsError) -> io::Error {
        self.failure.get().map_or_else(|| io_error(error), copy_of)
    }

    /// Shows other processes that the file is not abandoned.
    pub fn touch(&self) {
        let _ = self.file.as_file().set_modified(SystemTime::now());
    }

    /// Finishes the file, and gives it its name. With a description of algorithms, the file is of format 2.
    pub fn commit(
        self,
        name: &str,
        origin: Origin,
        algorithms: Option<String>,
        more: Vec<(&str, String)>,
    ) -> Result<()> {
        let path = self.dir.join(name);
        let format = if algorithms.is_some() { 2 } else { 1 };
        let mut pairs = vec![
            ("format", format.to_string()),
            ("version", VERSION.to_owned()),
            ("streams", origin.streams.to_string()),
            ("seed", origin.seed.to_string()),
            ("simulator", origin.simulator().to_owned()),
        ];
        pairs.extend(more);
        if let Some(description) = algorithms {
            pairs.push((ALGORITHMS, description));
        }
        pairs.push(("checksums", BLANK_CHECKSUMS.to_owned()));
        let pairs = pairs.into_iter().map(|(key, value)| (format!("{PREFIX}{key}"), value));
        let KeyValueMetadata::Static(pairs) = KeyValueMetadata::from_static(pairs.collect()) else {
            unreachable!()
        };
        let mut file = self.groups.get_writer().lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        file.end(Some(pairs)).map_err(|error| self.cause(error)).at("write", &path)?;
        Footer::seal(&mut self.file.as_file()).at("write", &path)?;
        self.staging.commit(self.file, &path)
    }
}

pub type Reader = ParquetReader<Cursor<Vec<u8>>>;

const NOT_PARQUET: &str = "it is not valid Parquet";

/// How much of a file is read and verified against its checksums.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verify {
    Footer,
    Whole,
}

/// The footer of a file, or what is wrong with the bytes.
fn verified(file: &mut (impl Read + Seek), verify: Verify) -> io::Result<Result<Footer, Unusable>> {
    let Some(footer) = Footer::read(file)? else { return Ok(Err(damaged(NOT_PARQUET))) };
    let sound = footer.is_sound() && (verify == Verify::Footer || footer.has_sound_body(file)?);
    Ok(if sound { Ok(footer) } else { Err(damaged("its checksum does not match")) })
}

/// Returns the reason why a file is unusable. A pointer of Git LFS is not damaged, but yet to be fetched.
fn unless_pointer<T>(path: &Path, why: Unusable) -> Result<T, Unusable> {
    refuse_lfs_pointer(path)?;
    Err(why)
}

/// Verifies a whole file, and decodes it with `read`. Returns `None` if it is absent.
pub fn open<T>(
    path: &Path,
    read: impl FnOnce(Reader, Metadata) -> Result<T, Unusable>,
) -> Result<Option<(Origin, T)>, Unusable> {
    let Some(bytes) = reading::read(path)? else { return Ok(None) };
    if let Err(why) = verified(&mut Cursor::new(&bytes), Verify::Whole).at("read", path)? {
        return unless_pointer(path, why);
    }
    parse(path, bytes, read).map(Some)
}

/// Decodes the metadata alone. Returns `None` if the file is absent.
pub fn metadata(path: &Path, verify: Verify) -> Result<Option<(Origin, Metadata)>, Unusable> {
    match patiently(|| verified(&mut File::open(path)?, verify)).at("read", path)? {
        None => Ok(None),
        Some(Err(why)) => unless_pointer(path, why),
        Some(Ok(footer)) => parse(path, footer.alone(), |_, metadata| Ok(metadata)).map(Some),
    }
}

fn parse<T>(
    path: &Path,
    bytes: Vec<u8>,
    read: impl FnOnce(Reader, Metadata) -> Result<T, Unusable>,
) -> Result<(Origin, T), Unusable> {
    let read = || {
        let mut reader = ParquetReader::new(Cursor::new(bytes)).read_parallel(ParallelStrategy::None);
        let pairs = reader.get_metadata().map_err(damaged)?.key_value_metadata.iter().flatten();
        let metadata: Metadata = pairs
            .filter_map(|pair| Some((pair.key.strip_prefix(PREFIX)?.to_owned(), pair.value.clone()?)))
            .collect();
        check_format(metadata.get("format").and_then(|version| version.parse().ok()), path)?;
        let origin = origin(&metadata).ok_or_else(|| damaged("its metadata is incomplete"))?;
        Ok((origin, read(reader, metadata)?))
    };
    guarded(read)
}

/// Turns a panic of polars over a corrupt file into damage.
fn guarded<T>(read: impl FnOnce() -> Result<T, Unusable>) -> Result<T, Unusable> {
    READERS.fetch_add(1, Ordering::SeqCst);
    let result = catch_unwind(AssertUnwindSafe(read));
    READERS.fetch_sub(1, Ordering::SeqCst);
    result.unwrap_or_else(|_| Err(damaged(NOT_PARQUET)))
}

fn origin(metadata: &Metadata) -> Option<Origin> {
    let streams = metadata.get("streams")?.parse().ok()?;
    let seed = metadata.get("seed")?.parse().ok()?;
    Some(Origin { streams, seed, reference: metadata.get("simulator")? == "reference" })
}
