//! Figures to which every cell contributes, for sweeps too wide for the paper's five families.

use super::Figure;
use super::defaults::is_wide;
use super::panel::{DEFAULT_STATISTIC, Panel, PanelKind, cover_a_period, values};
use crate::model::Parameter::{self, Algorithm, D, N, R};
use crate::model::{Cell, Criterion, Over, Reduction};

/// A parameter with more values than this is reduced, rather than given lines or facets.
const MOST_VALUES: usize = 12;

pub fn over(cells: &[&Cell]) -> Vec<Figure> {
    let all = Parameter::all_of(cells.iter().copied());
    let count = |parameter: Parameter| values(parameter, cells.iter().copied()).len();
    let [n, d, r] = [N, D, R].map(count);
    let is_few = |parameter: &Parameter| (2..=MOST_VALUES).contains(&count(*parameter));
    let rest = |taken: &[Option<Parameter>]| -> Vec<Over> {
        // The algorithm is never reduced, as the worst of two algorithms describes neither.
        all.iter()
            .copied()
            .filter(|&other| other != Algorithm && count(other) > 1 && !taken.contains(&Some(other)))
            .map(Over::Values)
            .collect()
    };

    let x = [R, N, D].into_iter().find(|&parameter| count(parameter) > 1).unwrap_or(R);
    let lines = Some(N).filter(|lines| *lines != x && is_few(lines));
    let panel = Panel {
        bound: false,
        log_x: is_wide(cells, x).then_some(true),
        ..Panel::new(DEFAULT_STATISTIC, x, lines)
    };
    let reduced = rest(&[Some(x), lines]);
    let worst = Panel { reduction: Reduction::by(Criterion::Worst, reduced.clone()), ..panel.clone() };
    let mean = Panel { reduction: Reduction::by(Criterion::Mean, by_period(reduced, cells)), ..panel };
    let (title, panels) = if mean.compares_plain_means(cells.iter().copied()) {
        ("All cells: the worst distance ratio", vec![worst])
    } else {
        ("All cells: the worst and the average distance ratio", vec![worst, mean])
    };

    let (x, y, third) = match (n, d, r) {
        (_, 2.., 2..) | (1, _, _) => (D, R, N),
        (_, _, 2..) => (N, R, D),
        _ => (D, N, R),
    };
    let facet = Some(Algorithm).filter(|&algorithm| count(algorithm) > 1).or(Some(third).filter(is_few));
    let reduction = Reduction::by(Criterion::Worst, rest(&[Some(x), Some(y), facet]));
    let map = Panel {
        kind: PanelKind::HeatMap { x, y },
        facet,
        reduction,
        bound: false,
        ..Panel::new(DEFAULT_STATISTIC, x, None)
    };

    let figure = |name: &str, title: &str, panels| Figure {
        name: name.to_owned(),
        title: Some(title.to_owned()),
        plain: false,
        panels,
    };
    vec![
        figure("overview", title, panels),
        figure("overview-map", "All cells: a map of the distance ratio", vec![map]),
    ]
}

/// Takes a period in place of the values of `d`, if the cells cover one.
fn by_period(reduced: Vec<Over>, cells: &[&Cell]) -> Vec<Over> {
    let is_covered = cover_a_period(cells.iter().copied());
    reduced
        .into_iter()
        .map(|over| if over == Over::Values(D) && is_covered { Over::Period } else { over })
        .collect()
}
