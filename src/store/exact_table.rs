//! A table of suprema, as `exact.parquet` and each stored supremum have it.

use std::path::Path;

use polars::prelude::*;

use super::parquet::{self, Metadata, Reader};
use super::{Origin, Tabulated, Unusable, algorithms, damaged, summary};
use crate::error::Result;
use crate::model::{Cell, ExactRatio, Placement, Signature, SupremumRow};
use crate::sim::Kernel;

const SETTLING: &str = "settling";

pub(super) fn encode(rows: &[SupremumRow]) -> Result<(Tabulated, Origin)> {
    let mut table = Tabulated::new("exact", &SupremumRow::columns(), rows)?;
    let settling: Vec<_> = rows.iter().map(|row| &row.settling).collect();
    table.metadata.push(algorithms::versions([Signature::msr()]));
    table.metadata.push((SETTLING, serde_json::to_string(&settling).expect("numbers are plain data")));
    Ok((table, Origin::new(0, Kernel::Reference)))
}

fn rows(frame: &DataFrame, settling: &[Vec<(f64, f64)>]) -> PolarsResult<Option<Vec<SupremumRow>>> {
    let number = |name: &str| PolarsResult::Ok(frame.column(name)?.f64()?.to_vec());
    let whole = |name: &str| PolarsResult::Ok(frame.column(name)?.i64()?.to_vec());
    let r = number("r")?;
    let from = number("d_from")?;
    let to = number("d_to")?;
    let extrapolated = number("extrapolated")?;
    let bound = number("bound")?;
    let pieces = whole("pieces")?;
    let ties = whole("ties")?;
    let ratios =
        ExactRatio::ALL.iter().map(|ratio| number(ratio.name())).collect::<PolarsResult<Vec<_>>>()?;
    let row = |(i, positions): (usize, Option<&str>)| {
        Some(SupremumRow {
            homes: Cell::from_columns(0, 0.0, r[i]?, Placement::Explicit.name(), positions?).ok()?,
            span: [from[i]?, to[i]?],
            ratios: [ratios[0][i]?, ratios[1][i]?, ratios[2][i]?],
            extrapolated: extrapolated[i],
            bound: bound[i],
            pieces: pieces[i]? as u64,
            ties: ties[i]? as u64,
            settling: settling.get(i).cloned().unwrap_or_default(),
        })
    };
    Ok(frame.column("positions")?.str()?.iter().enumerate().map(row).collect())
}

/// Returns the rows of a table, or `None` if the file is absent.
pub(super) fn read(path: &Path) -> Result<Option<Vec<SupremumRow>>, Unusable> {
    let decode = |reader: Reader, metadata: Metadata| {
        let settling: Vec<_> = summary::decode_or_empty(&metadata, SETTLING)?;
        let rows = reader.finish().and_then(|frame| rows(&frame, &settling)).map_err(damaged)?;
        rows.filter(|rows| !rows.is_empty()).ok_or_else(|| damaged("it has an impossible row"))
    };
    Ok(parquet::open(path, decode)?.map(|(_, rows)| rows))
}
