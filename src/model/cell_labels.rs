//! Cells as tables and sentences name them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::number::{brief, compact, distinct};
use super::{Cell, HomesLabels, Parameter, Value};

/// Labels that tell some cells apart, and say no more than that takes.
pub struct CellLabels {
    pub parameters: Vec<Parameter>,
    homes: HomesLabels,
    /// Short labels for the values of `d` that have more digits than anyone would type.
    generated_d: BTreeMap<Value, String>,
}

impl CellLabels {
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Self {
        let values: BTreeSet<Value> = cells.clone().map(|cell| Parameter::D.of(cell)).collect();
        let spans: Vec<f64> = values.iter().filter_map(|value| value.as_number()).collect();
        let mut generated_d = BTreeMap::new();
        for (&d, label) in spans.iter().zip(distinct(&spans)) {
            if brief(d) != compact(d) {
                generated_d.insert(Value::number(d), label);
            }
        }
        Self { parameters: Parameter::all_of(cells.clone()), homes: HomesLabels::of(cells), generated_d }
    }

    /// Returns a cell's value of a parameter, as a table shows it.
    pub fn value(&self, parameter: Parameter, cell: &Cell) -> String {
        match (parameter, parameter.of(cell)) {
            (Parameter::Placement, _) => self.homes.label(cell),
            (Parameter::D, d) if self.generated_d.contains_key(&d) => self.generated_d[&d].clone(),
            (_, value) => value.in_full(),
        }
    }

    /// Names a cell in a sentence: "async, n = 4, d = 59, r = 1.28, uniform, delay = 0".
    pub fn name(&self, cell: &Cell) -> String {
        let present = self.parameters.iter().filter(|parameter| parameter.of(cell) != Value::Absent);
        let part = |&parameter: &Parameter| match parameter.spec() {
            Some(spec) => format!("{} = {}", spec.name(), self.value(parameter, cell)),
            None => self.value(parameter, cell),
        };
        present.map(part).collect::<Vec<_>>().join(", ")
    }
}

/// Returns for each cell how many cells of its algorithm come before it. Sorted by that, even a short list
/// shows every algorithm.
pub fn algorithm_turns<'a>(cells: impl Iterator<Item = &'a Cell>) -> Vec<usize> {
    let mut counts = HashMap::<&str, usize>::new();
    let mut turns = Vec::new();
    for cell in cells {
        let count = counts.entry(cell.algorithm()).or_default();
        turns.push(*count);
        *count += 1;
    }
    turns
}
