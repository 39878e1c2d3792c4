//! Finds values that were probably meant to be one, such as 1.2 and 1.2000000000000002.

use std::collections::{BTreeMap, BTreeSet};

use super::number::{compact, grouped};
use super::{Cell, Parameter};

/// Values within this share of each other were probably meant to be one. A range's values have 13 digits, and
/// a script's are off in the last few of 17.
const ROUNDING: f64 = 1e-11;
const MOST_PAIRS: usize = 3;

fn are_alike(a: f64, b: f64) -> bool {
    let single = |value: f64| f64::from(value as f32);
    (a - b).abs() <= ROUNDING * a.abs().max(b.abs()) || single(a) == b || single(b) == a
}

/// Returns a warning for each parameter with values that differ only by rounding. Seeds depend on the bits,
/// so their cells stay apart.
pub fn rounding_warnings<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Vec<String> {
    let mut found = Vec::new();
    for parameter in Parameter::all_of(cells.clone()) {
        let values: BTreeSet<_> = cells.clone().map(|cell| parameter.of(cell)).collect();
        let values: Vec<f64> = values.into_iter().filter_map(|value| value.as_number()).collect();
        let pairs = values.array_windows().filter(|&&[a, b]| are_alike(a, b));
        found.push((parameter.name(), pairs.map(|pair| pair.map(compact)).collect::<Vec<_>>()));
    }
    // Lists that differ only by rounding are equal in single precision, but for a rare value halfway between
    // two.
    let mut lists = BTreeMap::<Vec<u32>, &Cell>::new();
    let mut pairs = Vec::new();
    let homes: BTreeMap<_, _> =
        cells.filter_map(|cell| Some((cell.homes_id(), (cell, cell.positions()?)))).collect();
    for (cell, homes) in homes.into_values() {
        let in_single_precision = homes.iter().map(|&home| (home as f32).to_bits()).collect();
        let Some(other) = lists.insert(in_single_precision, cell) else { continue };
        let other_homes = other.positions().unwrap_or_default();
        if other_homes.iter().zip(homes).all(|(&a, &b)| are_alike(a, b)) {
            pairs.push([other, cell].map(|cell| format!("[{}]", cell.positions_text())));
        }
    }
    found.push(("positions", pairs));
    found
        .into_iter()
        .filter(|(_, pairs)| !pairs.is_empty())
        .map(|(name, pairs)| warning(name, &pairs))
        .collect()
}

fn warning(name: &str, pairs: &[[String; 2]]) -> String {
    let mut shown: Vec<String> =
        pairs.iter().take(MOST_PAIRS).map(|[a, b]| format!("{name} = {a} and {name} = {b}")).collect();
    if pairs.len() > MOST_PAIRS {
        shown.push(format!("{} more such pairs", grouped(pairs.len() - MOST_PAIRS)));
    }
    format!(
        "these values differ only by rounding: {}. They count as different cells, with their own trials and \
         lines, and a filter on one leaves out the other. If they are meant to be one, write them alike",
        shown.join("; ")
    )
}
