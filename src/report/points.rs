//! The numbers of a panel: its cells, reduced to points. Lines, heat maps and CSV are all made from these.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::experiment::Panel;
use crate::model::{Cell, Parameter, Value};
use crate::stats::{Confidence, Row};
use crate::theory::Estimate;

pub struct Point<'a> {
    /// One of its cells, which stands for the parameters that remain.
    pub cell: &'a Cell,
    /// Nothing until one of its cells has a trial.
    pub estimate: Option<Estimate>,
    /// It lacks cells that other points have, or some of its trials.
    pub partial: bool,
}

impl Point<'_> {
    pub fn is_doubtful(&self) -> bool {
        self.partial || self.estimate.is_some_and(|estimate| estimate.heavy)
    }
}

pub fn order(parameters: &[Parameter], a: &Cell, b: &Cell) -> Ordering {
    parameters.iter().map(|parameter| parameter.of(a)).cmp(parameters.iter().map(|parameter| parameter.of(b)))
}

pub fn remaining(panel: &Panel) -> Vec<Parameter> {
    Parameter::ALL.into_iter().filter(|&parameter| !panel.reduces(parameter)).collect()
}

/// In the order of the parameters that remain.
pub fn of<'a>(panel: &Panel, rows: &'a [Row]) -> Vec<Point<'a>> {
    let remaining = remaining(panel);
    let reduced = [panel.max_over.as_slice(), &panel.mean_over].concat();
    let mut rows: Vec<&Row> = rows.iter().filter(|row| panel.shows(&row.cell)).collect();
    let all = [remaining.as_slice(), &reduced].concat();
    rows.sort_by(|a, b| order(&all, &a.cell, &b.cell));

    // Explicit homes fix n and d, so no point can be expected to have them.
    let variety = |rows: &[&Row]| {
        let generated = rows.iter().filter(|row| row.cell.positions().is_none());
        let values =
            |row: &&Row| reduced.iter().map(|parameter| parameter.of(&row.cell)).collect::<Vec<Value>>();
        generated.map(values).collect::<BTreeSet<_>>().len()
    };
    let expected = variety(&rows);
    let point = |rows: &[&'a Row]| {
        let groups: Vec<_> = rows.chunk_by(|a, b| order(&panel.max_over, &a.cell, &b.cell).is_eq()).collect();
        let is_explicit = !panel.reduces(Parameter::Placement) && rows[0].cell.positions().is_some();
        Point {
            cell: &rows[0].cell,
            estimate: Estimate::largest(&groups, panel.statistic, Confidence::NINETY_FIVE),
            partial: (!is_explicit && variety(rows) < expected) || rows.iter().any(|row| !row.is_finished()),
        }
    };
    rows.chunk_by(|a, b| order(&remaining, &a.cell, &b.cell).is_eq()).map(point).collect()
}
