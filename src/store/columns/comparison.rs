//! The comparison for programs: `comparison.csv` and `--json` have the same columns.

use serde_json::json;

use crate::analysis::Caveat;
use crate::analysis::comparison::{BestSetting, Comparison, Entry, Ratios, Verdict, tuned};
use crate::model::column::{self, Column, Field, free_name};
use crate::model::{Cell, Criterion, Parameter};
use crate::stats::Interval;

type Line<'a> = (&'a Entry, &'a BestSetting);

impl Comparison {
    /// Returns the text of `comparison.csv`, or `None` if it would have no row.
    pub fn csv(&self) -> Option<String> {
        self.measured().next()?;
        Some(self.csv_of(&Criterion::ALL))
    }

    /// Returns the rows of these criteria as CSV.
    pub fn csv_of(&self, criteria: &[Criterion]) -> String {
        column::csv(&self.columns(), self.measured().filter(|(entry, _)| criteria.contains(&entry.by)))
    }

    pub fn json(&self) -> serde_json::Value {
        let columns = self.columns();
        let rows: Vec<_> = self.measured().map(|line| column::json(&columns, &line)).collect();
        json!({
            "metric": self.metric.name(),
            "baseline": self.baseline,
            "rows": rows,
            "notes": self.notes(),
            "conclusions": self.conclusions(usize::MAX),
        })
    }

    fn columns(&self) -> Vec<Column<'_, Line<'_>>> {
        let ours = |name: &str| free_name(name, &self.own_parameters);
        let number = |name: &str, value: fn(&Line) -> f64| {
            Column::number(ours(name), move |line: &Line| finite(value(line)))
        };
        let quotient = |name: &str, value: fn(Ratios) -> f64| {
            Column::number(ours(name), move |line: &Line| self.quotients(line.0).map(value))
        };
        let quotient_end = |name: &str, end: fn(Interval) -> f64| {
            Column::number(ours(name), move |line: &Line| finite(end(self.quotient_interval(line.0)?)))
        };
        let parameter = |&parameter: &Parameter| {
            Column::number(parameter.name(), move |(entry, best): &Line| {
                entry.value(parameter, &best.cell).as_number()
            })
        };
        let mut columns = vec![
            Column::whole("n", |(entry, _): &Line| entry.n as u64),
            Column::text("by", |(entry, _): &Line| entry.by.name()),
            Column::text("algorithm", |(entry, _): &Line| entry.algorithm),
        ];
        columns.extend([Parameter::R].iter().chain(&self.own_parameters).map(parameter));
        columns.extend([
            number("ratio", |(_, best)| best.ratios.compared),
            number("low", |(entry, _)| entry.interval.low),
            number("high", |(entry, _)| entry.interval.high),
            quotient("quotient", |quotients| quotients.compared),
            quotient_end("quotient_low", |interval| interval.low),
            quotient_end("quotient_high", |interval| interval.high),
            Column::text("verdict", |(entry, _): &Line| self.verdict_name(entry)),
            number("distance_ratio", |(_, best)| best.ratios.distance),
            number("time_ratio", |(_, best)| best.ratios.time),
            quotient("time_quotient", |quotients| quotients.time),
            Column::text("as_good", |(_, best): &Line| as_good(best)),
            Column::text("placements", |(entry, _): &Line| entry.homes.basis.placement_names().join(" ")),
            Column::number("d_from", |line: &Line| Some(ends(line)?[0])),
            Column::number("d_to", |line: &Line| Some(ends(line)?[1])),
            Column::new("d_values", |(Entry { homes, .. }, _): &Line| {
                Field::Whole(homes.searched.is_none().then_some(homes.basis.spans.len() as u64))
            }),
            Column::new(ours("over_period"), |(entry, _): &Line| Field::Flag(entry.homes.is_over_period)),
            Column::text("note", |(_, best): &Line| best.caveat.map_or("", Caveat::words)),
        ]);
        columns
    }

    fn quotients(&self, entry: &Entry) -> Option<Ratios> {
        if entry.algorithm == self.baseline {
            return Some(Ratios { compared: 1.0, distance: 1.0, time: 1.0 });
        }
        entry.contest.as_ref()?.quotients
    }

    fn quotient_interval(&self, entry: &Entry) -> Option<Interval> {
        if entry.algorithm == self.baseline {
            return Some(Interval::point(1.0));
        }
        Some(entry.contest.as_ref()?.interval)
    }

    fn verdict_name(&self, entry: &Entry) -> &'static str {
        match entry.contest.as_ref().map(|contest| contest.verdict) {
            _ if entry.algorithm == self.baseline => "baseline",
            Some(Verdict::Better) => "better",
            Some(Verdict::Worse) => "worse",
            Some(Verdict::NotToldApart) => "not_told_apart",
            None => "",
        }
    }
}

/// Returns the least and the largest `d` of a line's homes, or of the range in which they were searched for.
fn ends((entry, best): &Line) -> Option<[f64; 2]> {
    match &entry.homes.searched {
        Some(ranges) => ranges.ends(best.cell.r()),
        None => Some([entry.homes.basis.least_d(), entry.homes.basis.largest_d()]),
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// Lists the settings that are as good as the best: "r=2 pause=1;r=3 pause=1".
fn as_good(best: &BestSetting) -> String {
    let setting = |cell: &Cell| {
        let values = tuned(cell)
            .into_iter()
            .map(|parameter| format!("{}={}", parameter.name(), parameter.of(cell).in_full()));
        values.collect::<Vec<_>>().join(" ")
    };
    best.as_good.iter().map(setting).collect::<Vec<_>>().join(";")
}
