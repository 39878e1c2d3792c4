//! The columns that the table of `worst` has beyond the summary's.

use crate::analysis::WorstRobot;
use crate::model::column::{Column, Field, free_name};
use crate::model::{ExactRatio, Metric, Parameter};
use crate::search::SearchRecord;

/// Columns over the indices of the rows: the worst robot's ratio if that was maximised, and what was searched.
pub fn of_searches<'a>(
    metric: Metric,
    robots: Option<&'a [WorstRobot]>,
    searches: &'a [SearchRecord],
    parameters: &[Parameter],
) -> Vec<Column<'a, usize>> {
    let name = |name: &str| free_name(name, parameters);
    let mut columns = Vec::new();
    let mut maximised = metric.name();
    if let Some(robots) = robots {
        maximised = ExactRatio::WorstRobot.name();
        let of_robot = |suffix: &str, value: fn(&WorstRobot) -> Option<f64>| {
            Column::number(name(&format!("{maximised}{suffix}")), move |&row: &usize| value(&robots[row]))
        };
        columns.extend([
            of_robot("", |robot| Some(robot.ratio)),
            of_robot("_se", |robot| Some(robot.error)),
            of_robot("_low", |robot| Some(robot.interval?.low)),
            of_robot("_high", |robot| Some(robot.interval?.high)),
        ]);
    }
    columns.extend([
        Column::text(name("metric"), move |_: &usize| maximised),
        Column::new(name("exact"), |&row: &usize| Field::Flag(searches[row].is_exact)),
        Column::number(name("d_from"), |&row: &usize| searches[row].span[0]),
        Column::number(name("d_to"), |&row: &usize| searches[row].span[1]),
        Column::number(name("effort"), |&row: &usize| searches[row].effort),
    ]);
    columns
}
