//! The table of `exact --worst`, and what it shares with that of `worst`.

use std::path::{Path, PathBuf};

use polars::prelude::*;

use super::parquet::{self, Reader};
use super::{Folder, Origin, Tabulated, Unusable, algorithms, damaged};
use crate::error::{Error, Result};
use crate::exact::Supremum;
use crate::model::{Cell, ExactRatio, Placement, Signature, SupremumRow};
use crate::sim::Kernel;

fn rows(frame: &DataFrame) -> PolarsResult<Option<Vec<SupremumRow>>> {
    let number = |name: &str| PolarsResult::Ok(frame.column(name)?.f64()?.to_vec());
    let r = number("r")?;
    let from = number("d_from")?;
    let to = number("d_to")?;
    let bound = number("bound")?;
    let ratios =
        ExactRatio::ALL.iter().map(|ratio| number(ratio.name())).collect::<PolarsResult<Vec<_>>>()?;
    let row = |(i, positions): (usize, Option<&str>)| {
        Some(SupremumRow {
            homes: Cell::from_columns(0, 0.0, r[i]?, Placement::Explicit.name(), positions?).ok()?,
            span: [from[i]?, to[i]?],
            ratios: [ratios[0][i]?, ratios[1][i]?, ratios[2][i]?],
            bound: bound[i],
        })
    };
    Ok(frame.column("positions")?.str()?.iter().enumerate().map(row).collect())
}

impl Folder<'_> {
    pub fn write_suprema(&self, suprema: &[Supremum]) -> Result<()> {
        let frame = parquet::frame(&Supremum::columns(), suprema);
        let mut table = Tabulated::new("exact", frame)?;
        table.metadata.push(algorithms::versions([Signature::msr()]));
        self.write_table(table, Origin::new(0, Kernel::Reference))
    }

    pub fn has_table(&self, name: &str) -> bool {
        self.table_path(name).exists()
    }

    pub fn table_path(&self, name: &str) -> PathBuf {
        self.root().join(format!("{name}.parquet"))
    }

    /// Reads a table that must be there. A damaged one is left in place, and is an error.
    pub(super) fn read_table<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Path) -> Result<Option<T>, Unusable>,
    ) -> Result<T> {
        let path = self.table_path(name);
        match read(&path) {
            Ok(found) => found.ok_or_else(|| Error::Folder(format!("there is no {}", path.display()))),
            Err(Unusable::Refused(error)) => Err(error),
            Err(Unusable::Damaged(why)) => {
                Err(Error::Folder(format!("{} is damaged ({why}): compute it again", path.display())))
            }
        }
    }

    pub fn read_suprema(&self) -> Result<Vec<SupremumRow>> {
        let decode = |reader: Reader, _| {
            reader
                .finish()
                .and_then(|frame| rows(&frame))
                .map_err(damaged)?
                .ok_or_else(|| damaged("it has an impossible row"))
        };
        Ok(self.read_table("exact", |path| parquet::open(path, decode))?.1)
    }
}
