//! The comparison for programs: `comparison.csv` and `--json` have the same columns.

use serde_json::json;

use super::{Comparison, Entry, Group, Quotient, Verdict, tuned};
use crate::model::column::{self, Column, Field, free_name};
use crate::model::{Cell, Parameter};
use crate::theory::Caveat;
use crate::theory::selection::Basis;

type Line<'a> = (&'a Group, &'a Entry);

impl Comparison {
    /// How every `comparison.csv` begins.
    pub const CSV_START: &'static str = "n,by,algorithm,r,";

    /// Nothing if there is no row.
    pub fn csv(&self) -> Option<String> {
        self.entries().next()?;
        Some(column::csv(&self.columns(), self.entries()))
    }

    pub fn json(&self) -> serde_json::Value {
        let columns = self.columns();
        let rows: Vec<_> = self.entries().map(|line| column::json(&columns, &line)).collect();
        json!({
            "metric": self.metric.name(),
            "baseline": self.baseline,
            "rows": rows,
            "notes": self.notes(),
            "conclusions": self.conclusions(),
        })
    }

    fn columns(&self) -> Vec<Column<'_, Line<'_>>> {
        let ours = |name: &str| free_name(name, &self.own_parameters);
        let number = |name: &str, value: fn(&Entry) -> f64| {
            Column::number(ours(name), move |line: &Line| value(line.1))
        };
        let quotient = |name: &str, value: fn(Quotient) -> f64| {
            Column::number(ours(name), move |line: &Line| line.1.quotient.map(value))
        };
        let basis = |name: &str, value: fn(&Basis) -> Field| {
            Column::new(name, move |line: &Line| line.0.basis.as_ref().map_or(Field::Number(None), value))
        };
        let parameter = |&parameter: &Parameter| {
            Column::number(parameter.name(), move |line: &Line| parameter.of(&line.1.cell).as_number())
        };
        let mut columns = vec![
            Column::whole("n", |line: &Line| line.0.n as u64),
            Column::text("by", |line: &Line| line.1.by.name()),
            Column::text("algorithm", |line: &Line| line.1.cell.algorithm()),
        ];
        columns.extend([Parameter::R].iter().chain(&self.own_parameters).map(parameter));
        columns.extend([
            number("ratio", |entry| entry.ratio),
            number("low", |entry| entry.interval.low),
            number("high", |entry| entry.interval.high),
            quotient("quotient", |quotient| quotient.value),
            quotient("quotient_low", |quotient| quotient.interval.low),
            quotient("quotient_high", |quotient| quotient.interval.high),
            Column::text("verdict", |line: &Line| self.verdict_name(line.1)),
            number("distance_ratio", |entry| entry.distance_ratio),
            number("time_ratio", |entry| entry.time_ratio),
            quotient("time_quotient", |quotient| quotient.of_time),
            Column::text("as_good", |line: &Line| as_good(line.1)),
            basis("placements", |basis| Field::Text(basis.placement_names().join(" "))),
            basis("d_from", |basis| Field::Number(basis.spans.first().copied())),
            basis("d_to", |basis| Field::Number(basis.spans.last().copied())),
            basis("d_values", |basis| Field::Whole(Some(basis.spans.len() as u64))),
            Column::new(ours("over_period"), |line: &Line| Field::Flag(line.0.is_over_period)),
            Column::text("note", |line: &Line| line.1.caveat.map_or("", Caveat::words)),
        ]);
        columns
    }

    fn verdict_name(&self, entry: &Entry) -> &'static str {
        match entry.quotient.map(Quotient::verdict) {
            _ if entry.cell.algorithm() == self.baseline => "baseline",
            Some(Verdict::Better) => "better",
            Some(Verdict::Worse) => "worse",
            Some(Verdict::NotToldApart) => "not_told_apart",
            None => "",
        }
    }
}

/// "r=2 pause=1;r=3 pause=1".
fn as_good(entry: &Entry) -> String {
    let setting = |cell: &Cell| {
        let values = tuned(cell)
            .into_iter()
            .map(|parameter| format!("{}={}", parameter.name(), parameter.of(cell).in_full()));
        values.collect::<Vec<_>>().join(" ")
    };
    entry.as_good.iter().map(setting).collect::<Vec<_>>().join(";")
}
