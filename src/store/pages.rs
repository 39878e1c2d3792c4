//! Encodes a column as Parquet pages, which polars then writes.
//!
//! polars' own encoder is fast only if two of its largest crates are optimised, which takes a quarter of a
//! first build. These few loops are compiled with this crate instead.

use std::collections::HashMap;
use std::hash::Hash;

use polars::prelude::*;
use polars_parquet::parquet::CowBuffer;
use polars_parquet::parquet::compression::Compression::Snappy;
use polars_parquet::parquet::encoding::hybrid_rle;
use polars_parquet::parquet::page::{
    CompressedDataPage, CompressedDictPage, DataPageHeader, DataPageHeaderV1, DictPage,
};
use polars_parquet::parquet::statistics::ParquetStatistics;
use polars_parquet::write::{CompressedPage, Descriptor, Encoding};

/// A dictionary may always have this many entries.
const FREE_ENTRIES: usize = 1024;
/// In bytes.
const LONGEST_BOUND: usize = 64;

/// A type of Parquet's that our columns have.
pub trait Stored: Copy + PartialOrd {
    const DTYPE: DataType;

    /// What tells two values apart.
    type Identity: Copy + Eq + Hash;

    fn identity(self) -> Self::Identity;

    /// In the plain encoding.
    fn write(self, bytes: &mut Vec<u8>);

    /// A lower and an upper bound on it, as a page's statistics have them.
    fn bounds(self) -> [Vec<u8>; 2] {
        [plain(&[self]), plain(&[self])]
    }
}

impl Stored for i64 {
    const DTYPE: DataType = DataType::Int64;
    type Identity = Self;

    fn identity(self) -> Self {
        self
    }

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Stored for f64 {
    const DTYPE: DataType = DataType::Float64;
    type Identity = u64;

    fn identity(self) -> u64 {
        self.to_bits()
    }

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

/// For the bounds alone, which take a byte each. A page has its flags in runs.
impl Stored for bool {
    const DTYPE: DataType = DataType::Boolean;
    type Identity = Self;

    fn identity(self) -> Self {
        self
    }

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self.into());
    }
}

impl Stored for &str {
    const DTYPE: DataType = DataType::String;
    type Identity = Self;

    fn identity(self) -> Self {
        self
    }

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&(self.len() as u32).to_le_bytes());
        bytes.extend_from_slice(self.as_bytes());
    }

    /// A list of homes can be too long for a footer. Our texts are ASCII, so none has a character above DEL.
    fn bounds(self) -> [Vec<u8>; 2] {
        let start = &self.as_bytes()[..self.len().min(LONGEST_BOUND)];
        let end: &[u8] = if start.len() < self.len() { b"\x7f" } else { b"" };
        [start.to_vec(), [start, end].concat()]
    }
}

/// One column of a row group.
pub struct Encoded {
    field: Field,
    pub rows: usize,
    /// If its values repeat.
    dictionary: Option<DictPage>,
    header: DataPageHeaderV1,
    bytes: Vec<u8>,
}

impl Encoded {
    pub fn of_column(column: &Column) -> PolarsResult<Self> {
        let name = column.name();
        match column.dtype() {
            DataType::Int64 => Self::new(name, column.i64()?.iter()),
            DataType::Float64 => Self::new(name, column.f64()?.iter()),
            DataType::Boolean => Self::of_flags(name, column.bool()?.iter()),
            _ => Self::new(name, column.str()?.iter()),
        }
    }

    pub fn new<T: Stored>(name: &str, rows: impl Iterator<Item = Option<T>>) -> PolarsResult<Self> {
        let mut is_present = Vec::new();
        let mut values = Vec::new();
        for row in rows {
            is_present.push(row.is_some());
            values.extend(row);
        }
        Self::of_values(name, &values, &is_present)
    }

    fn of_values<T: Stored>(name: &str, values: &[T], is_present: &[bool]) -> PolarsResult<Self> {
        let rows = is_present.len();
        let null_count = rows - values.len();
        let mut bytes = run_lengths(is_present)?;
        let mut dictionary = None;
        let (encoding, statistics) = if let Some(Dictionary { entries, keys }) = Dictionary::of(values) {
            let key_bits = entries.len().ilog2() + 1;
            bytes.push(key_bits as u8);
            hybrid_rle::encode::<u32, _, _>(&mut bytes, keys.into_iter(), key_bits)?;
            dictionary = Some(DictPage::new(CowBuffer::Owned(plain(&entries)), entries.len(), false));
            (Encoding::RleDictionary, statistics(&entries, null_count))
        } else {
            bytes.append(&mut plain(values));
            (Encoding::Plain, statistics(values, null_count))
        };
        let header = header(rows, encoding, statistics);
        Ok(Self { field: Field::new(name.into(), T::DTYPE), rows, dictionary, header, bytes })
    }

    fn of_flags(name: &str, rows: impl Iterator<Item = Option<bool>>) -> PolarsResult<Self> {
        let rows: Vec<Option<bool>> = rows.collect();
        let is_present: Vec<bool> = rows.iter().map(Option::is_some).collect();
        let flags: Vec<bool> = rows.iter().flatten().copied().collect();
        Ok(Self {
            field: Field::new(name.into(), bool::DTYPE),
            rows: rows.len(),
            dictionary: None,
            header: header(rows.len(), Encoding::Rle, statistics(&flags, rows.len() - flags.len())),
            bytes: [run_lengths(&is_present)?, run_lengths(&flags)?].concat(),
        })
    }

    /// `descriptor` is the column's in the file.
    pub fn into_pages(self, descriptor: &Descriptor) -> PolarsResult<Vec<CompressedPage>> {
        let mut pages = Vec::new();
        if let Some(DictPage { buffer, num_values, is_sorted }) = self.dictionary {
            let page =
                CompressedDictPage::new(compress(&buffer)?, Snappy, buffer.len(), num_values, is_sorted);
            pages.push(CompressedPage::Dict(page));
        }
        let header = DataPageHeader::V1(self.header);
        let buffer = compress(&self.bytes)?;
        let page =
            CompressedDataPage::new(header, buffer, Snappy, self.bytes.len(), descriptor.clone(), self.rows);
        pages.push(CompressedPage::Data(page));
        Ok(pages)
    }
}

pub fn schema(columns: &[Encoded]) -> Schema {
    columns.iter().map(|column| column.field.clone()).collect()
}

fn compress(bytes: &[u8]) -> std::io::Result<CowBuffer> {
    Ok(CowBuffer::Owned(snap::raw::Encoder::new().compress_vec(bytes)?))
}

/// How a page holds flags, and which of its rows are not null: in runs, after the length of those.
fn run_lengths(flags: &[bool]) -> PolarsResult<Vec<u8>> {
    let mut runs = Vec::new();
    hybrid_rle::encode::<bool, _, _>(&mut runs, flags.iter().copied(), 1)?;
    Ok([&(runs.len() as u32).to_le_bytes(), runs.as_slice()].concat())
}

fn header(rows: usize, encoding: Encoding, statistics: ParquetStatistics) -> DataPageHeaderV1 {
    DataPageHeaderV1 {
        num_values: rows as i32,
        encoding: encoding.into(),
        definition_level_encoding: Encoding::Rle.into(),
        repetition_level_encoding: Encoding::Rle.into(),
        statistics: Some(statistics),
    }
}

fn plain<T: Stored>(values: &[T]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(size_of_val(values));
    for value in values {
        value.write(&mut bytes);
    }
    bytes
}

/// By these, readers skip the row groups that a query does not need.
fn statistics<T: Stored>(values: &[T], null_count: usize) -> ParquetStatistics {
    let least = values.iter().copied().reduce(|a, b| if b < a { b } else { a });
    let greatest = values.iter().copied().reduce(|a, b| if b > a { b } else { a });
    ParquetStatistics {
        null_count: Some(null_count as i64),
        min_value: least.map(T::bounds).map(|[lower, _]| lower),
        max_value: greatest.map(T::bounds).map(|[_, upper]| upper),
        distinct_count: None,
        min: None,
        max: None,
        is_min_value_exact: None,
        is_max_value_exact: None,
    }
}

struct Dictionary<T> {
    entries: Vec<T>,
    /// For each value, its place among the entries.
    keys: Vec<u32>,
}

impl<T: Stored> Dictionary<T> {
    /// Nothing if the values hardly repeat, or if there are none.
    fn of(values: &[T]) -> Option<Self> {
        let mut entries = Vec::new();
        let mut keys = Vec::with_capacity(values.len());
        let mut places = HashMap::new();
        let runs = values.chunk_by(|a, b| a.identity() == b.identity());
        let has_long_runs = 2 * runs.clone().count() <= values.len();
        for run in runs {
            let key = *places.entry(run[0].identity()).or_insert(entries.len());
            if key == entries.len() {
                entries.push(run[0]);
            }
            keys.resize(keys.len() + run.len(), key as u32);
            if !has_long_runs && entries.len() > FREE_ENTRIES.max(keys.len() / 2) {
                return None;
            }
        }
        (!entries.is_empty()).then_some(Self { entries, keys })
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;

    use super::*;

    fn read_back(frame: &DataFrame) -> DataFrame {
        let mut file = Vec::new();
        let mut writer = ParquetWriter::new(&mut file).batched(frame.schema()).unwrap();
        let stored = writer.parquet_schema().columns().to_vec();
        let mut columns = Vec::new();
        for (column, stored) in frame.columns().iter().zip(stored) {
            columns.push(Encoded::of_column(column).unwrap().into_pages(&stored.descriptor).unwrap());
        }
        writer.write_row_group(frame.height() as u64, &columns).unwrap();
        writer.finish().unwrap();
        drop(writer);
        ParquetReader::new(Cursor::new(file)).finish().unwrap()
    }

    proptest! {
        #![proptest_config(crate::seeded(60))]

        #[test]
        fn polars_reads_back_what_is_encoded(
            runs in prop::collection::vec((any::<i64>(), 0..100_u32), 1..3000),
            distinct in prop::sample::select(&[1, 2, 300, i64::MAX][..]),
            longest_run in prop::sample::select(&[1, 3, 20][..]),
            null_percent in prop::sample::select(&[0, 30, 100][..]),
        ) {
            let mut values = Vec::new();
            for (value, luck) in runs {
                let value = (luck >= null_percent).then_some(value % distinct);
                values.extend(std::iter::repeat_n(value, 1 + luck as usize % longest_run));
            }
            let numbers: Vec<_> = values.iter().map(|value| value.map(|value| value as f64 / 3.0)).collect();
            let texts: Vec<_> = values.iter().map(|value| value.map(|value| value.to_string())).collect();
            let flags: Vec<_> = values.iter().map(|value| value.map(|value| value % 2 == 0)).collect();
            let frame = df!("whole" => values, "number" => numbers, "text" => texts, "flag" => flags);
            let frame = frame.unwrap();
            prop_assert!(read_back(&frame).equals_missing(&frame));
        }
    }
}
