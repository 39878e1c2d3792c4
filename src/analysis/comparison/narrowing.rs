//! The argument of `compare --fixed` that takes an obstacle out of a question.

use std::collections::BTreeSet;

use crate::model::{Cell, Parameter, Value};

/// Returns the words of `--fixed` that keep all values of a parameter but those of the `unwanted` cells:
/// "r=1.28,1.4". Returns `None` if that would drop one of the `needed` cells, or keep none.
pub fn narrowing(
    parameter: Parameter,
    all: &[&Cell],
    needed: &[&Cell],
    unwanted: &[&Cell],
) -> Option<String> {
    let values = |cells: &[&Cell]| -> BTreeSet<Value> {
        cells.iter().map(|cell| parameter.of(cell).named()).filter(|&value| value != Value::Absent).collect()
    };
    let dropped = values(unwanted);
    let kept: Vec<String> = values(all).difference(&dropped).map(|value| value.in_full()).collect();
    (values(needed).is_disjoint(&dropped) && !kept.is_empty())
        .then(|| format!("{}={}", parameter.name(), kept.join(",")))
}
