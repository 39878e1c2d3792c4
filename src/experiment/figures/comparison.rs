//! The figure of a comparison: the ratio over `n`, with a line for each algorithm at its best setting.

use super::Figure;
use super::panel::Panel;
use crate::model::{Cell, Criterion, Metric, Over, Parameter, Reduction, Statistic};

pub const NAME: &str = "comparison";

/// The metrics that are drawn unless one is asked for. Waiting costs no distance, so the time is shown too.
pub const METRICS: [Metric; 2] = [Metric::DistanceRatio, Metric::TimeRatio];

/// A panel for each criterion and each metric, with the options of `template`.
pub fn over<'a>(
    cells: impl Iterator<Item = &'a Cell> + Clone,
    criteria: &[Criterion],
    metrics: &[Metric],
    template: &Panel,
) -> Figure {
    let varying =
        [Parameter::D, Parameter::Placement].into_iter().filter(|it| it.varies_among(cells.clone()));
    let homes: Vec<Over> = varying.map(Over::Values).collect();
    // On one cell, the mean would only repeat the worst.
    let criteria = if homes.is_empty() { &criteria[..1] } else { criteria };
    let mut panels = Vec::new();
    for &by in criteria {
        panels.extend(metrics.iter().map(|&metric| Panel {
            statistic: Statistic::Mean(metric),
            reduction: Reduction::by(by, homes.clone()),
            bound: false,
            ..template.clone()
        }));
    }
    let title = Some("Each algorithm at its best setting".to_owned());
    Figure { name: NAME.to_owned(), title, plain: false, panels }
}
