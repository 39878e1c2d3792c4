//! The homes that a ranking or a comparison rests on, for its tables and notes.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::series::Series;
use crate::model::number::{brief, counted};
use crate::model::{Parameter, Placement};
use crate::stats::Row;

#[derive(Clone)]
pub struct Basis {
    placements: BTreeSet<Placement>,
    /// The values of `d` of all settings, rising.
    pub spans: Vec<f64>,
    /// Whether all settings have the same values of `d`. If not, each covers a period with its own.
    pub is_shared: bool,
}

impl Basis {
    /// Describes the homes of some settings, each given by its rows. There must be at least one row in all.
    pub fn of(settings: &[Vec<&Row>]) -> Self {
        let cells = || settings.iter().flatten().map(|row| &row.cell);
        let spans: BTreeSet<_> = cells().map(|cell| Parameter::D.of(cell)).collect();
        Self {
            placements: cells().map(|cell| cell.placement()).collect(),
            spans: spans.into_iter().filter_map(|d| d.as_number()).collect(),
            is_shared: have_equal_spans(settings),
        }
    }

    pub fn least_d(&self) -> f64 {
        self.spans[0]
    }

    pub fn largest_d(&self) -> f64 {
        self.spans[self.spans.len() - 1]
    }

    pub fn placement_names(&self) -> Vec<&'static str> {
        self.placements.iter().map(|placement| placement.name()).collect()
    }

    /// Describes these homes: "on 40 values of d from 50 to 200, with uniform homes".
    pub fn describe(&self) -> String {
        let from = brief(self.least_d());
        let to = brief(self.largest_d());
        let spans = match (self.spans.len(), self.is_shared) {
            (1, _) => format!("at d = {from}"),
            (count, true) => format!("on {} of d from {from} to {to}", counted(count, "value")),
            (_, false) => format!("on its own values of d, all from {from} to {to}"),
        };
        format!("{spans}, with {} homes", self.placement_names().join(" and "))
    }
}

/// Whether all settings that have a placement have the same values of `d` there.
fn have_equal_spans(settings: &[Vec<&Row>]) -> bool {
    let mut first_seen = BTreeMap::new();
    for series in settings.iter().flat_map(|rows| Series::all_of(rows.iter().copied())) {
        let placement = Parameter::Placement.of(&series.rows()[0].cell);
        if *first_seen.entry(placement).or_insert_with(|| series.values()) != series.values() {
            return false;
        }
    }
    true
}
