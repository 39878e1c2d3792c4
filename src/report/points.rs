//! The numbers of a panel: its cells, reduced to points. Lines, heat maps and CSV are all made from these.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use crate::experiment::Panel;
use crate::model::{Cell, Over, Parameter, Reduction, Value};
use crate::stats::{Confidence, Row};
use crate::theory::{Caveat, Estimate};

pub struct Point<'a> {
    /// One of its cells, which stands for the parameters that remain.
    pub cell: &'a Cell,
    pub row: &'a Row,
    /// Nothing until one of its cells has a trial.
    pub estimate: Option<Estimate>,
}

impl Point<'_> {
    pub fn caveat(&self) -> Option<Caveat> {
        self.estimate?.caveat
    }

    pub fn is_above_bound(&self) -> bool {
        self.estimate.is_some_and(|estimate| estimate.bound.is_some_and(|bound| estimate.value > bound))
    }
}

pub fn order(parameters: &[Parameter], a: &Cell, b: &Cell) -> Ordering {
    parameters.iter().map(|parameter| parameter.of(a)).cmp(parameters.iter().map(|parameter| parameter.of(b)))
}

/// The parameters that tell points apart.
pub fn remaining(panel: &Panel, rows: &[Row]) -> Vec<Parameter> {
    let mut all = Parameter::all_of(rows.iter().map(Row::cell));
    if !all.contains(&Parameter::Algorithm) && panel.roles().iter().any(|role| role.1 == Parameter::Algorithm)
    {
        all.insert(0, Parameter::Algorithm);
    }
    all.into_iter().filter(|&parameter| !panel.reduces(parameter)).collect()
}

/// The rows of a figure. A cell that lacks the parameter of an axis or of the facets is the same at all its
/// values, and so is repeated at each: MSR is a level line over `delay`.
pub fn spread<'a>(panel: &Panel, rows: &'a [Row]) -> Cow<'a, [Row]> {
    let mut rows = Cow::Borrowed(rows);
    for axis in [Some(panel.x), panel.y, panel.facet].into_iter().flatten() {
        let Parameter::Own(spec) = axis else { continue };
        let shown = || rows.iter().filter(|row| panel.shows(&row.cell));
        let values: BTreeSet<Value> = shown().map(|row| axis.of(&row.cell)).collect();
        let repeated = |row: &Row| -> Vec<Row> {
            let at = |value: f64| Row { cell: row.cell.placed_at((spec, value)), ..row.clone() };
            match axis.of(&row.cell) {
                Value::Absent if values.len() > 1 => {
                    values.iter().filter_map(|value| value.as_number()).map(at).collect()
                }
                _ => vec![row.clone()],
            }
        };
        rows = Cow::Owned(shown().flat_map(repeated).collect());
    }
    rows
}

/// In the order of the parameters that remain.
pub fn of<'a>(panel: &Panel, rows: &'a [Row]) -> Vec<Point<'a>> {
    let remaining = remaining(panel, rows);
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
    // Nor can an algorithm be expected to have a parameter that it lacks.
    let lacking = |row: &Row| {
        reduced.iter().map(|parameter| parameter.of(&row.cell) == Value::Absent).collect::<Vec<_>>()
    };
    let mut alike = BTreeMap::<Vec<bool>, Vec<&Row>>::new();
    rows.iter().for_each(|row| alike.entry(lacking(row)).or_default().push(row));
    let expected: BTreeMap<_, _> =
        alike.into_iter().map(|(lacking, rows)| (lacking, variety(&rows))).collect();
    let over = |parameters: &[Parameter]| parameters.iter().copied().map(Over::Values).collect();
    let reduction = Reduction { max_over: over(&panel.max_over), mean_over: over(&panel.mean_over) };
    let point = |rows: &[&'a Row]| {
        let is_explicit = !panel.reduces(Parameter::Placement) && rows[0].cell.positions().is_some();
        let lacks_cells = !is_explicit && variety(rows) < expected[&lacking(rows[0])];
        let is_incomplete = lacks_cells || rows.iter().any(|row| !row.is_finished());
        let mut estimate = Estimate::of_cells(rows, &reduction, panel.statistic, Confidence::NINETY_FIVE);
        if is_incomplete && let Some(estimate) = &mut estimate {
            estimate.caveat = estimate.caveat.max(Some(Caveat::Incomplete));
        }
        Point { cell: &rows[0].cell, row: rows[0], estimate }
    };
    rows.chunk_by(|a, b| order(&remaining, &a.cell, &b.cell).is_eq()).map(point).collect()
}
