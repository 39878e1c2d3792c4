//! The sentences of a caption.

use std::collections::BTreeSet;

use crate::analysis::Caveat;
use crate::experiment::{Panel, Span};
use crate::model::number::{counted, grouped};
use crate::report::graphics::style::Fill;
use crate::stats::Row;

/// What the markers that are not solid mean, for the caption.
pub fn markers(caveats: &BTreeSet<Caveat>) -> impl Iterator<Item = String> {
    let hollow = Fill::Hollow.meaning(caveats).map(|words| format!("Hollow markers: {words}."));
    let crossed = Fill::Crossed.meaning(caveats).map(|words| format!("Crossed markers: {words}."));
    let undeclared = caveats.contains(&Caveat::UndeclaredTail);
    let lower_end = undeclared.then(|| "With an undeclared tail, a mean has only a lower end.".to_owned());
    hollow.into_iter().chain(crossed).chain(lower_end)
}

/// Words the range of some rows' counts of trials: "100 to 3,000 trials".
pub fn trial_counts<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> String {
    let fewest = rows.clone().map(|row| row.trials).min().unwrap_or(0);
    let most = rows.map(|row| row.trials).max().unwrap_or(0);
    let range = if fewest < most { format!("{} to ", grouped(fewest)) } else { String::new() };
    format!("{range}{}", counted(most, "trial"))
}

/// How the points of a panel came about, for the caption.
pub fn method(panel: &Panel, trials: &str) -> String {
    if panel.is_distribution() {
        let bound = if panel.bound { " A bound is on the mean, so single trials may exceed it." } else { "" };
        let is_trimmed = !panel.is_tail() && panel.appearance.x_range == Span::default();
        let ends = if is_trimmed { " Up to 0.5% of them lie beyond each end of the axis." } else { "" };
        return format!("From {trials} a cell, counted in bins up to 1.6% wide.{ends}{bound}");
    }
    let what = panel.statistic.plural();
    let reduction = panel.reduction.describe("a period of d");
    let has_intervals = panel.statistic.as_objective().is_some() && !panel.is_heat_map();
    let intervals = match (panel.reduction.of_period(), panel.reduction.max_over.as_slice()) {
        _ if !has_intervals => "",
        (None, []) => ", with 95% intervals (often smaller than the markers)",
        (None, _) => ", with 95% intervals that allow for picking the largest",
        (Some(_), []) => ", with 95% intervals that allow for the gaps in d",
        (Some(_), _) => ", with 95% intervals that allow for the gaps in d and for picking the largest",
    };
    if reduction.is_empty() {
        format!("{}{} of {trials} a point{intervals}.", what[..1].to_uppercase(), &what[1..])
    } else {
        format!("The {reduction} of the cells' {what}, from {trials} a cell{intervals}.")
    }
}
