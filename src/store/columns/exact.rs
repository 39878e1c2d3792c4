//! The columns of a supremum, for `exact.csv`, `exact.parquet` and JSON.

use crate::model::column::Column;
use crate::model::{ExactRatio, SupremumRow};

impl SupremumRow {
    pub fn columns() -> Vec<Column<'static, Self>> {
        let mut columns = vec![
            Column::whole("n", |row: &Self| row.homes.n() as u64),
            Column::number("r", |row: &Self| row.homes.r()),
            Column::number("d_from", |row: &Self| row.span[0]),
            Column::number("d_to", |row: &Self| row.span[1]),
        ];
        columns.extend(
            ExactRatio::ALL.map(|ratio| Column::number(ratio.name(), move |row: &Self| row.value(ratio))),
        );
        columns.extend([
            Column::number("extrapolated", |row: &Self| row.extrapolated),
            Column::number("bound", |row: &Self| row.bound),
            Column::whole("pieces", |row: &Self| row.pieces),
            Column::whole("ties", |row: &Self| row.ties),
            Column::text("positions", |row: &Self| row.homes.positions_text()),
        ]);
        columns
    }
}
