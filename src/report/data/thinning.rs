//! Chooses among too many lines. It drops values of a parameter, so that the lines that stay can be compared.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::split::Split;
use crate::model::{Cell, PAPER_R, Parameter, Value};
use crate::report::graphics::style::COLOURS;

/// Up to this many lines are all drawn. More are thinned, if possible to as many as there are colours.
const MOST_LINES: usize = 16;

/// Returns the lines to draw, each given by one of its cells, and the parameters that lost values.
pub fn thin<'a>(mut lines: Vec<&'a Cell>, split: &Split) -> (Vec<&'a Cell>, Vec<Parameter>) {
    let count = |&parameter: &Parameter| {
        lines.iter().map(|cell| split.value(parameter, cell)).collect::<BTreeSet<_>>().len()
    };
    let mut parameters: Vec<Parameter> =
        split.parameters.iter().copied().filter(|&it| it != Parameter::Algorithm).collect();
    parameters.sort_by_cached_key(|parameter| Reverse(count(parameter)));

    let mut thinned = Vec::new();
    for fewest in [2, 1] {
        for &parameter in &parameters {
            if lines.len() <= MOST_LINES {
                break;
            }
            let with = |values: usize| with_values(&lines, split, parameter, values);
            let mut options = (fewest + 1..=COLOURS.len()).rev().map(with);
            let kept = options.find(|kept| kept.len() <= COLOURS.len()).unwrap_or_else(|| with(fewest));
            if kept.len() < lines.len() && !thinned.contains(&parameter) {
                thinned.push(parameter);
            }
            lines = kept;
        }
    }
    (lines, thinned)
}

/// Keeps the lines that have one of `count` values of a parameter. A family is a set of lines that differ in
/// that parameter alone. A family that has none of those values gets its own.
fn with_values<'a>(lines: &[&'a Cell], split: &Split, parameter: Parameter, count: usize) -> Vec<&'a Cell> {
    let family = |cell: &Cell| -> Vec<Value> {
        split
            .parameters
            .iter()
            .filter(|&&other| other != parameter)
            .map(|&other| split.value(other, cell))
            .collect()
    };
    let mut families = BTreeMap::<Vec<Value>, Vec<Value>>::new();
    for cell in lines {
        families.entry(family(cell)).or_default().push(split.value(parameter, cell));
    }
    let favourite = (parameter == Parameter::R).then(|| Value::number(PAPER_R));
    let common = commonest(families.values().flatten().copied(), count, favourite);
    for values in families.values_mut() {
        if values.iter().any(|value| common.contains(value)) {
            values.retain(|value| common.contains(value));
        } else {
            values.sort();
            *values = evenly(values, count, favourite);
        }
    }
    lines
        .iter()
        .copied()
        .filter(|cell| families[&family(cell)].contains(&split.value(parameter, cell)))
        .collect()
}

/// Up to `count` of the values that occur most often.
fn commonest(values: impl Iterator<Item = Value>, count: usize, favourite: Option<Value>) -> Vec<Value> {
    let mut frequencies = BTreeMap::<Value, usize>::new();
    for value in values.filter(|&value| value != Value::Absent) {
        *frequencies.entry(value).or_default() += 1;
    }
    let mut by_frequency = BTreeMap::<usize, Vec<Value>>::new();
    for (value, frequency) in frequencies {
        by_frequency.entry(frequency).or_default().push(value);
    }
    let mut chosen = Vec::new();
    for values in by_frequency.values().rev() {
        chosen.extend(evenly(values, count - chosen.len(), favourite));
    }
    chosen
}

/// Picks up to `count` of some rising values, evenly spaced. The favourite replaces the pick that is nearest
/// to it.
fn evenly(values: &[Value], count: usize, favourite: Option<Value>) -> Vec<Value> {
    if values.len() <= count {
        return values.to_vec();
    }
    let mut places: Vec<usize> = (0..count).map(|i| i * (values.len() - 1) / (count - 1).max(1)).collect();
    if let Some(wanted) = values.iter().position(|&value| Some(value) == favourite)
        && let Some(nearest) = places.iter_mut().min_by_key(|place| place.abs_diff(wanted))
    {
        *nearest = wanted;
    }
    places.into_iter().map(|place| values[place]).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::Placement;

    const SPLIT: [Parameter; 4] = [Parameter::Algorithm, Parameter::D, Parameter::N, Parameter::R];

    fn split() -> Split {
        Split::by(SPLIT.into())
    }

    fn grid(algorithm: &str, [spans, robots, radii]: [u32; 3], first_d: f64) -> Vec<Cell> {
        let cell = |i: u32| {
            let d = first_d + f64::from(i % spans);
            let n = 4 + i / spans % robots;
            let r = 1.5 + f64::from(i / spans / robots);
            Cell::new(n as usize, d, r, Placement::Uniform).unwrap().with_algorithm(algorithm, &[]).unwrap()
        };
        (0..spans * robots * radii).map(cell).collect()
    }

    proptest! {
        #![proptest_config(crate::seeded(100))]

        #[test]
        fn the_lines_of_a_full_grid_that_stay_are_a_full_grid(sizes in [1..20u32, 1..10u32, 1..6u32]) {
            let cells = [grid("msr", sizes, 50.0), grid("async", sizes, 50.0)].concat();
            let (kept, thinned) = thin(cells.iter().collect(), &split());
            let counts = SPLIT.map(|it| kept.iter().map(|cell| it.of(cell)).collect::<BTreeSet<_>>().len());
            prop_assert_eq!(kept.len(), counts.iter().product::<usize>());
            prop_assert!(counts[0] == 2 && kept.len() <= MOST_LINES);
            prop_assert_eq!(thinned.is_empty(), cells.len() <= MOST_LINES);
        }

        #[test]
        fn on_a_ragged_grid_each_algorithm_keeps_lines_and_shares_what_it_can(spans in 1..30u32, shift in 0..40u32) {
            let cells = [grid("msr", [20, 1, 1], 50.0), grid("async", [spans, 1, 1], f64::from(50 + shift))].concat();
            let (kept, _) = thin(cells.iter().collect(), &split());
            let [ours, theirs] = ["msr", "async"].map(|name| {
                kept.iter().filter(|cell| cell.algorithm() == name).map(|cell| cell.d() as u32).collect::<BTreeSet<_>>()
            });
            let shared = spans.min(20u32.saturating_sub(shift)) as usize;
            prop_assert!(!ours.is_empty() && !theirs.is_empty() && kept.len() <= COLOURS.len());
            prop_assert!((&ours & &theirs).len() >= shared.min(COLOURS.len() / 2));
        }
    }
}
