//! The columns of the table of `worst`.

use super::of_summary;
use crate::model::Parameter;
use crate::model::column::{AlgorithmColumns, Column, Field, free_name};
use crate::search::{Objective, WorstHomes};
use crate::stats::Row;

/// Returns the summary's columns, the worst robot's ratio if that was maximised, and what was searched. `rows`
/// are those of the searches.
pub fn of_searches<'a>(
    objective: Objective,
    rows: &[Row],
    algorithms: &'a AlgorithmColumns,
) -> Vec<Column<'a, WorstHomes>> {
    let adapt = |column: Column<'a, Row>| match column.name.as_str() {
        "seed" => Column::whole("seed", |found: &WorstHomes| found.question.seed),
        _ => column.within(|found: &WorstHomes| &found.row),
    };
    let mut columns: Vec<_> = of_summary(rows, 0, algorithms).into_iter().map(adapt).collect();
    let parameters = Parameter::all_of(rows.iter().map(Row::cell));
    let name = |name: &str| free_name(name, &parameters);
    if objective == Objective::WorstRobot {
        let of_robot = |suffix: &str, value: fn(&WorstHomes) -> Option<f64>| {
            Column::number(name(&format!("{}{suffix}", objective.name())), move |found: &WorstHomes| {
                value(found)
            })
        };
        columns.extend([
            of_robot("", |found| Some(found.worst_robot?.ratio)),
            of_robot("_se", WorstHomes::standard_error),
            of_robot("_low", |found| Some(found.interval().low)),
            of_robot("_high", |found| found.interval().upper_end()),
        ]);
    }
    columns.extend([
        Column::text(name("metric"), move |_: &WorstHomes| objective.name()),
        Column::new(name("exact"), |found: &WorstHomes| Field::Flag(found.is_exact)),
        Column::number(name("d_from"), |found: &WorstHomes| Some(found.question.extent.span?[0])),
        Column::number(name("d_to"), |found: &WorstHomes| Some(found.question.extent.span?[1])),
        Column::number(name("effort"), |found: &WorstHomes| found.question.extent.effort),
        Column::number(name("low"), |found: &WorstHomes| found.interval().low),
        Column::number(name("high"), |found: &WorstHomes| found.interval().upper_end()),
        Column::number(name("score"), WorstHomes::score),
        Column::text(name("ranges"), |found: &WorstHomes| found.ranges.to_string()),
    ]);
    // The summary's columns name the algorithm only if it is not always MSR.
    if algorithms.is_empty() {
        columns.push(Column::text("algorithm", |found: &WorstHomes| found.cell().algorithm().to_owned()));
    }
    columns
}
