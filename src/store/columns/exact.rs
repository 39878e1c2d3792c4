//! The columns of a supremum, for `exact.csv`, `exact.parquet` and JSON.

use crate::exact::Supremum;
use crate::model::ExactRatio;
use crate::model::column::Column;

impl Supremum {
    pub fn columns() -> Vec<Column<'static, Self>> {
        vec![
            Column::whole("n", |row: &Self| row.problem.n as u64),
            Column::number("r", |row: &Self| row.problem.r),
            Column::number("d_from", |row: &Self| row.problem.from),
            Column::number("d_to", |row: &Self| row.problem.to),
            Column::number(ExactRatio::WorstRobot.name(), |row: &Self| row.highest.worst_robot.ratio),
            Column::number(ExactRatio::MeanRobot.name(), |row: &Self| row.highest.robot_distance_ratio),
            Column::number(ExactRatio::Time.name(), |row: &Self| row.highest.time_ratio),
            Column::number("extrapolated", Self::extrapolated),
            Column::number("bound", |row: &Self| row.problem.bound()),
            Column::whole("pieces", Self::pieces),
            Column::whole("ties", Self::ties),
            Column::text("positions", |row: &Self| row.homes.positions_text()),
        ]
    }
}
