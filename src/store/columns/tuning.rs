//! The columns of `tuning.csv`.

use crate::analysis::comparison::tuned;
use crate::model::column::{Column, Field, csv, free_name};
use crate::search::Objective;
use crate::tuning::Candidate;

/// How every `tuning.csv` begins.
pub const TUNING_START: &str = "algorithm,metric,r,";

/// Returns the text of `tuning.csv`, or `None` if there are no candidates.
pub fn tuning_csv(candidates: &[Candidate], objective: Objective) -> Option<String> {
    let parameters = tuned(&candidates.first()?.cells[0]);
    let name = |name: &str| free_name(name, &parameters);
    let mut columns = vec![
        Column::text("algorithm", |it: &Candidate| it.cells[0].algorithm().to_owned()),
        Column::text("metric", move |_: &Candidate| objective.name()),
    ];
    for &parameter in &parameters {
        columns.push(Column::number(parameter.name(), move |it: &Candidate| {
            parameter.of(&it.cells[0]).as_number()
        }));
    }
    columns.extend([
        Column::whole(name("generation"), |it: &Candidate| it.generation as u64),
        Column::number(name("score"), |it: &Candidate| it.score.clone().ok()),
        Column::new(name("searched"), |it: &Candidate| Field::Flag(it.is_searched)),
    ]);
    Some(csv(&columns, candidates))
}
