//! The points of a summary: a panel's cells, reduced.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::caption::{method, trial_counts};
use super::source::{Point, Points, Source};
use crate::analysis::selection::Peers;
use crate::analysis::{Caveat, Estimate, Series};
use crate::experiment::{Panel, PanelKind};
use crate::model::number::{counted, grouped};
use crate::model::{Cell, HomesLabels, Over, Parameter, Value};
use crate::stats::{Confidence, Row, Summary};

pub fn order(parameters: &[Parameter], a: &Cell, b: &Cell) -> Ordering {
    parameters.iter().map(|parameter| parameter.of(a)).cmp(parameters.iter().map(|parameter| parameter.of(b)))
}

/// The parameters that tell points apart.
pub fn remaining(panel: &Panel, rows: &[Row]) -> Vec<Parameter> {
    let mut all = Parameter::all_of(rows.iter().map(Row::cell));
    if !all.contains(&Parameter::Algorithm) && panel.has_role(Parameter::Algorithm) {
        all.insert(0, Parameter::Algorithm);
    }
    all.into_iter().filter(|&parameter| !panel.reduces(parameter)).collect()
}

/// Returns the rows of a figure. A cell that lacks the parameter of an axis or of the facets is repeated at
/// each of its values: MSR is a level line over `delay`. Where algorithms are reduced, the same goes for the
/// parameter of the lines.
pub fn spread<'a>(panel: &Panel, rows: &'a [Row]) -> Cow<'a, [Row]> {
    let mut rows = Cow::Borrowed(rows);
    let lines = panel.lines.filter(|_| panel.reduces(Parameter::Algorithm));
    for axis in [panel.x_parameter(), panel.y_parameter(), panel.facet, lines].into_iter().flatten() {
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

impl Source for Summary {
    fn rows(&self) -> &[Row] {
        &self.rows
    }

    fn points<'a>(&'a self, panel: &Panel, rows: &'a [Row]) -> Points<'a> {
        let parameters = remaining(panel, rows);
        let all = of(panel, rows, &parameters);
        let label = match panel.kind {
            PanelKind::Distribution(distribution) => distribution.label().to_owned(),
            _ => panel.label_of(panel.statistic),
        };
        Points { warnings: warnings(panel, rows, &all), all, columns: parameters.clone(), parameters, label }
    }

    fn method(&self, panels: &[Panel]) -> Vec<String> {
        let trials =
            trial_counts(self.rows.iter().filter(|row| panels.iter().any(|panel| panel.shows(&row.cell))));
        panels.iter().map(|panel| method(panel, &trials)).collect()
    }
}

/// Returns a panel's points, sorted by the parameters that are not reduced, which are `remaining`.
fn of<'a>(panel: &Panel, rows: &'a [Row], remaining: &[Parameter]) -> Vec<Point<'a>> {
    let mut rows: Vec<&Row> = rows.iter().filter(|row| panel.shows(&row.cell)).collect();
    let sorted: Vec<Parameter> =
        remaining.iter().copied().chain(panel.reduction.all().map(Over::parameter)).collect();
    rows.sort_by(|a, b| order(&sorted, &a.cell, &b.cell));

    let peers = Peers::of(&rows, &panel.reduction);
    let point = |rows: &[&'a Row]| {
        let of = |statistic| Estimate::of_cells(rows, &panel.reduction, statistic, Confidence::NINETY_FIVE);
        let mut estimate = of(panel.statistic);
        let lacks = peers.lacked_by(rows);
        if let Some(estimate) = &mut estimate {
            let is_whole = estimate.cells == rows.len() && rows.iter().all(|row| row.is_finished());
            if !is_whole || lacks.is_some() {
                estimate.caveat = estimate.caveat.max(Some(Caveat::Incomplete));
            }
        }
        Point {
            cell: &rows[0].cell,
            row: Some(rows[0]),
            is_answer: false,
            estimate,
            x: panel.x_statistic().and_then(of).map(|estimate| estimate.value),
            has_trials: rows.iter().any(|row| row.trials > 0),
            lacks,
        }
    };
    rows.chunk_by(|a, b| order(remaining, &a.cell, &b.cell).is_eq()).map(point).collect()
}

/// Returns the warnings that a reader of these points needs.
fn warnings(panel: &Panel, rows: &[Row], points: &[Point]) -> Vec<String> {
    let mut warnings = Vec::new();
    let cells = rows.iter().map(Row::cell);
    if panel.compares_plain_means(cells.clone().filter(|cell| panel.shows(cell))) {
        let has_period = Over::all(&Parameter::all_of(cells)).contains(&Over::Period);
        let remedy = if has_period && panel.statistic.is_ratio() {
            ": average over `period` to compare them"
        } else {
            ""
        };
        warnings.push(format!(
            "A plain average over d favours whichever radius or algorithm its values suit{remedy}."
        ));
    }
    let uncovered = points.iter().filter(|point| point.has_trials && point.estimate.is_none()).count();
    if uncovered > 0 {
        warnings.push(format!(
            "Left out, as the values of d cover no period there: {}.",
            counted(uncovered, "point")
        ));
    }
    let shown = rows.iter().filter(|row| panel.shows(&row.cell));
    if panel.reduction.of_period().is_some() && Series::all_of(shown).any(|series| series.drifts()) {
        let effect = "so some points depend on the range of d";
        warnings.push(format!("The ratio does not repeat in d as its period says, {effect}."));
    }
    warnings.extend(lacking_warning(panel, rows, points));
    warnings
}

/// Names the first point that lacks cells of its scope, and counts them all.
fn lacking_warning(panel: &Panel, rows: &[Row], points: &[Point]) -> Option<String> {
    let drawn: Vec<&Point> = points.iter().filter(|point| point.estimate.is_some()).collect();
    let lacking: Vec<(&Cell, &Cell)> =
        drawn.iter().filter_map(|point| Some((point.cell, point.lacks?))).collect();
    let &(point, lacked) = lacking.first()?;
    let homes = HomesLabels::of_shapes(rows.iter().map(Row::cell));
    let period = if panel.reduction.of_period().is_some() { "a period of d with " } else { "" };
    Some(format!(
        "Incomplete, for lack of cells that other points take in: {} of {}. The one with {} lacks {period}{}.",
        grouped(lacking.len()),
        counted(drawn.len(), "point"),
        homes.describe(&remaining(panel, rows), point),
        homes.describe(&panel.reduction.by_value(), lacked)
    ))
}
