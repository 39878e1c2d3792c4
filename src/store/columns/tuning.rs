//! The columns of `tuning.csv`.

use crate::model::column::{Column, Field, csv, free_name};
use crate::model::{DELAY, Parameter};
use crate::tuning::{Candidate, Tuned};

type Line<'a> = (&'a Tuned, &'a Candidate);

/// Returns the text of `tuning.csv`, or `None` if there are no tunings.
pub fn tuning_csv(tunings: &[&Tuned]) -> Option<String> {
    let mut parameters = Parameter::all_of(tunings.iter().map(|tuned| tuned.row.cell()));
    parameters.retain(|&it| it == Parameter::R || it.is_own() && it != Parameter::Own(&DELAY));
    let name = |name: &str| free_name(name, &parameters);
    let mut columns = vec![
        Column::text("algorithm", |(tuned, _): &Line| tuned.row.cell.algorithm().to_owned()),
        Column::text("metric", |(tuned, _): &Line| tuned.record.metric.clone()),
    ];
    for key in parameters.iter().map(|parameter| parameter.name()) {
        columns.push(Column::number(key, move |(_, it): &Line| it.setting.get(key).copied()));
    }
    columns.extend([
        Column::whole(name("generation"), |(_, it): &Line| it.generation as u64),
        Column::number(name("score"), |(_, it): &Line| it.score),
        Column::new(name("searched"), |(_, it): &Line| Field::Flag(it.is_searched)),
        Column::text(name("tuning"), |(tuned, _): &Line| tuned.record.question.clone()),
    ]);
    let lines = tunings.iter().flat_map(|&tuned| tuned.record.candidates.iter().map(move |it| (tuned, it)));
    (!tunings.is_empty()).then(|| csv(&columns, lines))
}
