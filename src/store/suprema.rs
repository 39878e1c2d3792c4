//! The table of `exact --worst`.

use polars::prelude::*;

use super::{Folder, Origin};
use crate::error::Result;
use crate::exact::Supremum;
use crate::sim::Kernel;

fn frame(suprema: &[Supremum]) -> PolarsResult<DataFrame> {
    let rows = || suprema.iter();
    let whole = |name: &str, value: fn(&Supremum) -> u64| {
        Column::new(name.into(), rows().map(|row| value(row) as i64).collect::<Vec<_>>())
    };
    let number = |name: &str, value: fn(&Supremum) -> Option<f64>| {
        Column::new(name.into(), rows().map(value).collect::<Vec<_>>())
    };
    let columns = vec![
        whole("n", |row| row.survey.n as u64),
        number("r", |row| Some(row.survey.r)),
        number("d_from", |row| Some(row.survey.from)),
        number("d_to", |row| Some(row.survey.to)),
        number("worst_robot_ratio", |row| Some(row.highest.worst_robot.ratio)),
        number("robot_distance_ratio", |row| Some(row.highest.robot_distance_ratio)),
        number("time_ratio", |row| Some(row.highest.time_ratio)),
        number("extrapolated", Supremum::extrapolated),
        number("bound", |row| row.survey.bound()),
        whole("pieces", Supremum::pieces),
        whole("ties", Supremum::ties),
        Column::new("positions".into(), rows().map(|row| row.homes.positions_text()).collect::<Vec<_>>()),
    ];
    DataFrame::new(suprema.len(), columns)
}

impl Folder<'_> {
    /// Writes `NAME.parquet` and `NAME.csv`.
    pub fn write_suprema(&self, name: &str, suprema: &[Supremum]) -> Result<()> {
        self.write_frame(name, frame(suprema), Origin::new(0, Kernel::Reference), None)
    }
}
