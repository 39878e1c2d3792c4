//! Words for the parameters of cells.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::number::distinct;
use crate::model::{Cell, HomesLabels, Parameter, Value};

/// Describes each cell by some parameters, with just enough digits to tell it from the others: "n = 4, d =
/// 59, uniform".
pub fn describe(cells: &[&Cell], parameters: &[Parameter]) -> Vec<String> {
    describe_some(cells, parameters, |_, _| true)
}

/// Describes each cell as [`describe`] does, but only by the parameters that `applies` accepts for it.
pub fn describe_some(
    cells: &[&Cell],
    parameters: &[Parameter],
    applies: impl Fn(&Cell, Parameter) -> bool,
) -> Vec<String> {
    let names = |parameter: &Parameter| -> BTreeMap<Value, String> {
        let values: BTreeSet<Value> = cells.iter().map(|cell| parameter.of(cell)).collect();
        let numbers: Vec<f64> = values.iter().filter_map(|value| value.as_number()).collect();
        // A lone value has nothing to be told from, and keeps more digits.
        let texts = if numbers.len() > 1 { distinct(&numbers) } else { Vec::new() };
        values
            .into_iter()
            .filter(|value| value.as_number().is_some())
            .zip(texts)
            .map(|(value, text)| (value, format!("{} = {text}", parameter.name())))
            .collect()
    };
    let homes = HomesLabels::of_shapes(cells.iter().copied());
    let names: Vec<_> = parameters.iter().map(names).collect();
    let label = |cell: &&Cell| {
        let mut parts = Vec::new();
        for (parameter, names) in parameters.iter().zip(&names) {
            if applies(cell, *parameter) {
                let name = names.get(&parameter.of(cell)).cloned();
                parts.push(name.unwrap_or_else(|| homes.describe(&[*parameter], cell)));
            }
        }
        parts.retain(|part| !part.is_empty());
        parts.join(", ")
    };
    cells.iter().map(label).collect()
}
