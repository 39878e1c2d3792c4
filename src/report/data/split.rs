//! What tells a panel's lines apart.

use std::collections::{BTreeMap, BTreeSet};

use super::labels;
use super::palette::{Identity, Palette};
use super::source::Point;
use crate::analysis::comparison::tuned;
use crate::experiment::Panel;
use crate::model::{Cell, Parameter, Value};
use crate::report::graphics::style::Pen;

/// The parameters that are neither on an axis nor the facet, by where a figure names their values.
#[derive(Default)]
pub struct OtherParameters {
    /// The parameters in the legend. Whatever varies within a facet splits the lines, so that no line joins
    /// unlike cells.
    pub of_lines: Vec<Parameter>,
    /// The parameters that have one value, but that only some of the lines' algorithms have. The legend names them
    /// beside those.
    pub of_some_lines: Vec<Parameter>,
    /// The parameters in each facet's name, which differ only between facets.
    pub of_facets: Vec<Parameter>,
    /// The parameters in the title, which have one value.
    pub constant: Vec<Parameter>,
}

impl OtherParameters {
    /// Sorts the parameters. `remaining` are those that the panel does not reduce.
    pub fn of(panel: &Panel, mut remaining: Vec<Parameter>, facets: &[&[Point]]) -> Self {
        let cells = || facets.iter().copied().flatten().map(|point| point.cell);
        let has_homes = remaining.contains(&Parameter::Placement);
        remaining.retain(|&it| ![panel.x_parameter(), panel.y_parameter(), panel.facet].contains(&Some(it)));
        remaining.sort_by_key(|&it| (it != Parameter::Algorithm, Some(it) != panel.lines));
        if has_homes && cells().all(|cell| cell.positions().is_some()) {
            // The labels of explicit homes tell n, and d too unless they are shapes.
            let has_shapes = cells().any(|cell| cell.shape().is_some());
            remaining.retain(|&it| it != Parameter::N && (it != Parameter::D || has_shapes));
        }
        let has_algorithms = remaining.contains(&Parameter::Algorithm) && !panel.is_heat_map();
        let mut others = Self::default();
        for parameter in remaining {
            let varies_in = |points: &&[Point]| parameter.varies_among(points.iter().map(|point| point.cell));
            let is_lacked_by_some = |points: &&[Point]| {
                let having = points.iter().filter(|point| parameter.of(point.cell) != Value::Absent).count();
                has_algorithms && 0 < having && having < points.len()
            };
            if Some(parameter) == panel.lines || facets.iter().any(varies_in) {
                others.of_lines.push(parameter);
            } else if facets.iter().any(is_lacked_by_some) && !parameter.varies_among(cells()) {
                others.of_some_lines.push(parameter);
            } else if parameter.varies_among(cells()) {
                others.of_facets.push(parameter);
            } else {
                others.constant.push(parameter);
            }
        }
        others
    }
}

pub struct Split {
    /// The parameters that split the lines. There is a line for each combination of their values.
    pub parameters: Vec<Parameter>,
    /// The further parameters that a line's label names, if its algorithm has them.
    named: Vec<Parameter>,
    /// In a trade-off: for each algorithm, the parameter that runs along its lines and does not split them.
    along: BTreeMap<&'static str, Parameter>,
}

impl Split {
    #[cfg(test)]
    pub fn by(parameters: Vec<Parameter>) -> Self {
        Self { parameters, named: Vec::new(), along: BTreeMap::new() }
    }

    /// Splits lines by `parameters`. In a trade-off, an algorithm's lines run along the parameter of its
    /// settings that has the most values.
    pub fn new(panel: &Panel, parameters: Vec<Parameter>, named: Vec<Parameter>, points: &[Point]) -> Self {
        let mut by_algorithm = BTreeMap::<&str, Vec<&Cell>>::new();
        if panel.x_statistic().is_some() {
            for point in points {
                by_algorithm.entry(point.cell.signature().name).or_default().push(point.cell);
            }
        }
        let mut along = BTreeMap::new();
        for (algorithm, cells) in by_algorithm {
            let count = |parameter: &Parameter| {
                cells.iter().map(|cell| parameter.of(cell)).collect::<BTreeSet<_>>().len()
            };
            let is_free =
                |parameter: &Parameter| parameters.contains(parameter) && Some(*parameter) != panel.lines;
            let most = tuned(cells[0]).into_iter().filter(is_free).max_by_key(count);
            along.extend(most.map(|parameter| (algorithm, parameter)));
        }
        Self { parameters, named, along }
    }

    pub fn along(&self, cell: &Cell) -> Option<Parameter> {
        self.along.get(cell.algorithm()).copied()
    }

    /// The value of a parameter that a cell's whole line has.
    pub fn value(&self, parameter: Parameter, cell: &Cell) -> Value {
        if self.along(cell) == Some(parameter) { Value::Absent } else { parameter.of(cell) }
    }

    /// Returns the values that tell a cell's line from the others. A line without any is known by its
    /// algorithm.
    pub fn identity(&self, cell: &Cell) -> Identity {
        let values = self.parameters.iter().map(|&parameter| (parameter, self.value(parameter, cell)));
        let present: Identity = values.filter(|&(_, value)| value != Value::Absent).collect();
        if present.is_empty() { vec![(Parameter::Algorithm, Parameter::Algorithm.of(cell))] } else { present }
    }

    /// The values of the cell's line, which are the same for all cells of that line.
    pub fn key(&self, cell: &Cell) -> Vec<Value> {
        self.parameters.iter().map(|&parameter| self.value(parameter, cell)).collect()
    }

    /// The label and the pen of some lines, each given by one of its cells.
    pub fn looks(&self, cells: &[&Cell], palette: &Palette) -> Vec<(String, Pen)> {
        let identities: Vec<Identity> = cells.iter().map(|cell| self.identity(cell)).collect();
        self.labels(cells).into_iter().zip(palette.pens(&identities)).collect()
    }

    fn labels(&self, cells: &[&Cell]) -> Vec<String> {
        let mut labels =
            labels::describe_some(cells, &[&self.parameters[..], &self.named].concat(), |cell, parameter| {
                self.along(cell) != Some(parameter)
            });
        for (label, cell) in labels.iter_mut().zip(cells) {
            if let Some(along) = self.along(cell) {
                let separator = if label.is_empty() { "" } else { ", " };
                *label += &format!("{separator}labelled by {}", along.name());
            }
            // This line lacks the parameter that the others are labelled by.
            if label.is_empty() && cells.len() > 1 {
                cell.algorithm().clone_into(label);
            }
        }
        labels
    }
}
