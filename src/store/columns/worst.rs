//! The columns of the table of `worst`.

use super::of_summary;
use crate::model::column::{AlgorithmColumns, Column, Field, free_name};
use crate::model::{Objective, Parameter};
use crate::search::WorstHomes;
use crate::stats::{Confidence, Interval, Row};

/// Returns the summary's columns, the worst robot's ratio if some search has maximised that, and what was searched. `rows`
/// are those of the searches.
pub fn of_searches<'a>(rows: &[Row], algorithms: &'a AlgorithmColumns) -> Vec<Column<'a, WorstHomes>> {
    let adapt = |column: Column<'a, Row>| match column.name.as_str() {
        "seed" => Column::whole("seed", |found: &WorstHomes| found.question.seed),
        _ => column.within(|found: &WorstHomes| &found.row),
    };
    let mut columns: Vec<_> = of_summary(rows, 0, algorithms).into_iter().map(adapt).collect();
    let parameters = Parameter::all_of(rows.iter().map(Row::cell));
    let name = |name: &str| free_name(name, &parameters);
    const ROBOT: Objective = Objective::WorstRobot;
    if rows.iter().any(|row| row.is_found_for(ROBOT)) {
        let of_robot = |suffix: &str, value: fn(&WorstHomes) -> Option<f64>| {
            Column::number(name(&format!("{}{suffix}", ROBOT.name())), move |found: &WorstHomes| value(found))
        };
        columns.extend([
            of_robot("", |found| Some(found.found().worst_robot?.ratio)),
            of_robot("_se", |found| found.row.error_of(ROBOT)),
            of_robot("_low", |found| Some(of_worst_robot(found)?.low)),
            of_robot("_high", |found| of_worst_robot(found)?.upper_end()),
        ]);
    }
    columns.extend([
        Column::text(name("metric"), |found: &WorstHomes| found.question.objective.name()),
        Column::new(name("exact"), |found: &WorstHomes| Field::Flag(found.found().is_exact)),
        Column::number(name("d_from"), |found: &WorstHomes| Some(found.question.extent.span?[0])),
        Column::number(name("d_to"), |found: &WorstHomes| Some(found.question.extent.span?[1])),
        Column::number(name("effort"), |found: &WorstHomes| found.question.extent.effort),
        Column::number(name("low"), |found: &WorstHomes| found.interval().low),
        Column::number(name("high"), |found: &WorstHomes| found.interval().upper_end()),
        Column::number(name("score"), WorstHomes::score),
        Column::text(name("ranges"), |found: &WorstHomes| found.found().ranges.to_string()),
    ]);
    // The summary's columns name the algorithm only if it is not always MSR.
    if algorithms.is_empty() {
        columns.push(Column::text("algorithm", |found: &WorstHomes| found.cell().algorithm().to_owned()));
    }
    columns
}

fn of_worst_robot(found: &WorstHomes) -> Option<Interval> {
    found.row.interval_of(Objective::WorstRobot, Confidence::NINETY_FIVE)
}
