//! The paper's five families of figures, fitted to whatever a file varies.

use std::collections::BTreeMap;

use super::Figure;
use super::panel::{DEFAULT_STATISTIC, Fixed, Panel};
use crate::model::Parameter::{self, D, N, R};
use crate::model::number::spread_over;
use crate::model::{Cell, Metric, Placement, Statistic, Value};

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
    let varies = |parameter: Parameter| parameter.varies_among(generated.iter().copied());
    let mut numeric = Parameter::all_of(generated.iter().copied());
    numeric.retain(|&parameter| parameter.spec().is_some() && varies(parameter));
    let x = numeric.first().copied().unwrap_or(N);
    let by_placement = (x, Parameter::Placement);
    let mut usual: Vec<_> = numeric.iter().skip(1).map(|&lines| (x, lines)).collect();
    if usual.is_empty() {
        usual.push(by_placement);
    }
    let last = if x != D && varies(D) { vec![(D, N), by_placement] } else { vec![by_placement] };

    let panels = |axes: &[(Parameter, Parameter)]| {
        let mut panels: Vec<Panel> =
            axes.iter().filter_map(|&(x, lines)| fullest_slice(&generated, x, lines)).collect();
        if !explicit.is_empty() {
            let fixed =
                Fixed(vec![(Parameter::Placement, [Value::Placement(Placement::Explicit, None)].into())]);
            let x = if explicit.iter().any(|cell| cell.shape().is_some()) { D } else { R };
            panels.push(Panel { fixed, ..Panel::new(DEFAULT_STATISTIC, x, Some(Parameter::Placement)) });
        }
        panels
    };
    let usual = panels(&usual);
    let last = panels(&last);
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

/// Returns a panel that fixes the other parameters at the values that leave the most cells, and in a tie at
/// the paper's. The algorithm stays free, so that each gets its lines.
fn fullest_slice(cells: &[&Cell], x: Parameter, lines: Parameter) -> Option<Panel> {
    let mut others = Parameter::all_of(cells.iter().copied());
    others.retain(|other| ![x, lines, Parameter::Algorithm].contains(other));
    let (common, own): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|other| Parameter::COMMON.contains(other));
    let mut panel = Panel::new(DEFAULT_STATISTIC, x, Some(lines));
    if cells.is_empty() {
        return None;
    }
    // The algorithms' own parameters are fixed one by one, since no cell need have them all.
    for group in [common.as_slice()].into_iter().chain(own.chunks(1)) {
        let mut sizes = BTreeMap::<Vec<Value>, usize>::new();
        for cell in cells.iter().filter(|cell| panel.shows(cell)) {
            *sizes.entry(group.iter().map(|other| other.of(cell)).collect()).or_default() += 1;
        }
        sizes.retain(|values, _| !values.contains(&Value::Absent));
        let is_usual =
            |(other, value): &(&Parameter, &Value)| other.default().unwrap_or(Value::number(75.0)) == **value;
        let rank =
            |(values, size): &(Vec<Value>, usize)| (*size, group.iter().zip(values).filter(is_usual).count());
        let (values, _) = sizes.into_iter().rev().max_by_key(rank).unwrap_or_default();
        panel.fixed.0.extend(group.iter().zip(values).map(|(&other, value)| (other, [value].into())));
    }
    Some(Panel { log_x: is_wide(cells, x).then_some(true), ..panel })
}

pub fn is_wide(cells: &[&Cell], parameter: Parameter) -> bool {
    spread_over(30.0, cells.iter().filter_map(|cell| parameter.of(cell).as_number()))
}
