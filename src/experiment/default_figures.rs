//! The paper's five families of figures, fitted to whatever a file varies.

use std::collections::BTreeMap;

use super::figure::Figure;
use super::panel::{DEFAULT_STATISTIC, Panel};
use crate::model::Parameter::{self, D, N, R};
use crate::model::{Cell, Metric, PAPER_R, Placement, Statistic, Value};

const FAMILIES: [(&str, Metric); 5] = [
    ("fig5", Metric::DistanceRatio),
    ("fig6", Metric::Rounds),
    ("fig7", Metric::Time),
    ("fig8", Metric::TimeRatio),
    ("fig9", Metric::Distance),
];

pub fn over(cells: &[&Cell]) -> Vec<Figure> {
    // Explicit homes share no line over n or d, so they get a panel of their own.
    let (explicit, generated): (Vec<&Cell>, Vec<&Cell>) =
        cells.iter().partition(|cell| cell.positions().is_some());
    let varies =
        |parameter: Parameter| generated.iter().any(|cell| parameter.of(cell) != parameter.of(generated[0]));
    let x = [N, D, R].into_iter().find(|&parameter| varies(parameter)).unwrap_or(N);
    let by_placement = (x, Parameter::Placement);
    let mut usual: Vec<_> =
        [D, R].into_iter().filter(|&lines| lines != x && varies(lines)).map(|lines| (x, lines)).collect();
    if usual.is_empty() {
        usual.push(by_placement);
    }
    let last: Vec<_> = (x != D && varies(D)).then_some((D, N)).into_iter().chain([by_placement]).collect();

    let panels = |axes: &[(Parameter, Parameter)]| {
        let mut panels: Vec<Panel> =
            axes.iter().filter_map(|&(x, lines)| fullest_slice(&generated, x, lines)).collect();
        if !explicit.is_empty() {
            let fixed = vec![(Parameter::Placement, [Value::Placement(Placement::Explicit, None)].into())];
            panels.push(Panel { fixed, ..Panel::new(DEFAULT_STATISTIC, R, Some(Parameter::Placement)) });
        }
        panels
    };
    let (usual, last) = (panels(&usual), panels(&last));
    let figure = |(name, metric): (&str, Metric)| {
        let panels = if metric == Metric::Distance { &last } else { &usual };
        let panels = panels
            .iter()
            .map(|panel| Panel {
                statistic: Statistic::Mean(metric),
                bound: metric.is_bounded(),
                ..panel.clone()
            })
            .collect();
        Figure { name: name.to_owned(), title: None, plain: false, panels }
    };
    FAMILIES.map(figure).into()
}

/// Fixes the other parameters where that leaves the most cells, and in a tie at the paper's values.
fn fullest_slice(cells: &[&Cell], x: Parameter, lines: Parameter) -> Option<Panel> {
    let others: Vec<Parameter> =
        Parameter::ALL.into_iter().filter(|&other| other != x && other != lines).collect();
    let mut sizes = BTreeMap::<Vec<Value>, usize>::new();
    for cell in cells {
        *sizes.entry(others.iter().map(|other| other.of(cell)).collect()).or_default() += 1;
    }
    let paper = [Value::number(75.0), Value::number(PAPER_R), Value::Placement(Placement::Uniform, None)];
    let rank = |(values, size): &(Vec<Value>, usize)| {
        (*size, values.iter().filter(|value| paper.contains(value)).count())
    };
    let (values, _) = sizes.into_iter().rev().max_by_key(rank)?;
    let fixed = others.into_iter().zip(values).map(|(other, value)| (other, [value].into())).collect();

    Some(Panel {
        fixed,
        log_x: is_wide(cells, x).then_some(true),
        ..Panel::new(DEFAULT_STATISTIC, x, Some(lines))
    })
}

pub fn is_wide(cells: &[&Cell], parameter: Parameter) -> bool {
    let along = || cells.iter().filter_map(|cell| parameter.of(cell).as_number());
    along().fold(0.0, f64::max) > 30.0 * along().fold(f64::INFINITY, f64::min)
}
