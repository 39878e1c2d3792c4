//! Gives files of kept trials the columns that a new algorithm brings, so that all read as one table.

use std::collections::HashMap;
use std::fs::File;

use polars::prelude::*;

use super::kept::{self, KeptFile};
use super::parquet::{self, Verify, io_error};
use super::{Folder, reading};
use crate::algorithms::Catalog;
use crate::error::{At, Result};
use crate::model::column::AlgorithmColumns;
use crate::model::{MSR, Parameter, Signature};

impl Folder<'_> {
    /// Adds columns to a file of kept trials. It is replaced in one step, so a kill leaves either the old
    /// file or the new.
    pub fn widen_kept(
        &self,
        file: &mut KeptFile,
        columns: &AlgorithmColumns,
        catalog: &Catalog,
    ) -> Result<()> {
        let path = file.path.clone();
        // The file is read again and verified. Another process may have widened it already, and a damaged
        // file must not get a new checksum.
        let Some(current) = self.read_listed(&path, |path| kept::read(path, Verify::Whole))? else {
            return Ok(());
        };
        *file = current;
        let columns = &columns.clone().join(&file.columns);
        if file.columns == *columns {
            return Ok(());
        }
        // Another process may have removed the file.
        let source = match reading::patiently(|| File::open(&path)).at("read", &path) {
            Err(error) if error.is_stale() => None,
            opened => opened?,
        };
        let Some(source) = source else { return Ok(()) };
        let mut writer = None;
        for group in row_groups(&source).map_err(io_error).at("read", &path)? {
            let widened = group.and_then(|frame| widen(frame, columns, catalog));
            let frame = widened.map_err(io_error).at("read", &path)?;
            let mut open = match writer {
                Some(open) => open,
                None => parquet::Writer::new(&self.staging(), &self.trials_dir(), frame.schema())?,
            };
            open.write(&frame)?;
            writer = Some(open);
        }
        let name = path.file_name().and_then(|name| name.to_str());
        if let Some(writer) = writer {
            kept::commit(writer, file.origin, &file.coverage, columns, name)?;
        }
        file.columns = columns.clone();
        Ok(())
    }
}

/// Reads a file one row group at a time, so that it need not fit in memory.
fn row_groups(source: &File) -> PolarsResult<impl Iterator<Item = PolarsResult<DataFrame>>> {
    let open =
        || PolarsResult::Ok(ParquetReader::new(source.try_clone()?).read_parallel(ParallelStrategy::None));
    let metadata = open()?.get_metadata()?.clone();
    Ok((0..metadata.row_groups.len()).map(move |index| {
        let groups = &metadata.row_groups;
        let before = groups[..index].iter().map(|group| group.num_rows()).sum();
        let mut reader = open()?;
        reader.set_metadata(metadata.clone());
        reader.with_slice(Some((before, groups[index].num_rows()))).finish()
    }))
}

/// Adds the missing columns to a row group. A parameter that an algorithm has gained since gets its default.
fn widen(frame: DataFrame, columns: &AlgorithmColumns, catalog: &Catalog) -> PolarsResult<DataFrame> {
    let key = Parameter::Algorithm.name();
    let height = frame.height();
    let algorithms = frame
        .column(key)
        .cloned()
        .unwrap_or_else(|_| StringChunked::full(key.into(), MSR, height).into_column());
    let names: Vec<String> = columns.columns().into_iter().map(|column| column.name).collect();
    let mut all = frame.columns().to_vec();
    all.retain(|old| !names.iter().any(|name| name == old.name().as_str()));
    all.push(algorithms.clone());
    let signatures = catalog.signatures();
    for name in &names[1..] {
        if let Ok(old) = frame.column(name) {
            all.push(old.clone());
            continue;
        }
        let default =
            |signature: &Arc<Signature>| Some((signature.name, signature.parameter(name)?.default?));
        let defaults: HashMap<&str, f64> = signatures.iter().filter_map(default).collect();
        let values = algorithms.str()?.iter().map(|algorithm| defaults.get(algorithm?).copied());
        all.push(Column::new(name.into(), values.collect::<Vec<_>>()));
    }
    let mut frame = DataFrame::new(height, all)?;
    frame.rechunk_mut();
    Ok(frame)
}
