//! Short labels for lists of homes, which still tell them apart.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::number::compact;
use super::{Cell, Fingerprint, Parameter};

/// A list of up to this many homes is shown whole. A longer one shows its first `SHORT - 2` homes and its
/// last.
const SHORT: usize = 5;

/// The labels of some cells' homes.
pub struct HomesLabels(HashMap<Fingerprint, String>);

impl HomesLabels {
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        let mut alike = BTreeMap::<String, HashMap<Fingerprint, &[f64]>>::new();
        for cell in cells {
            if let Some(homes) = cell.positions() {
                alike.entry(label(homes, &BTreeSet::new())).or_default().insert(cell.homes_id(), homes);
            }
        }
        let mut labels = HashMap::new();
        for lists in alike.values().filter(|lists| lists.len() > 1) {
            let places = telling_places(lists.values().copied().collect());
            let lengths: BTreeSet<usize> = lists.values().map(|homes| homes.len()).collect();
            for (&id, homes) in lists {
                let count = if lengths.len() > 1 { format!(", n = {}", homes.len()) } else { String::new() };
                labels.insert(id, label(homes, &places) + &count);
            }
        }
        Self(labels)
    }

    /// Labels the cells' shapes in place of their scaled homes, for [`Self::describe`].
    pub fn of_shapes<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        Self::of(cells.into_iter().map(|cell| cell.shape().unwrap_or(cell)))
    }

    /// Describes a cell by those of these parameters that it has: "async, r = 1.28, shape [0, 1, 5]".
    pub fn describe(&self, parameters: &[Parameter], cell: &Cell) -> String {
        let part = |parameter: &Parameter| match (parameter, cell.shape()) {
            (Parameter::Placement, Some(shape)) => format!("shape {}", self.label(shape)),
            (Parameter::Placement, None) => self.label(cell),
            _ => parameter.describe(cell),
        };
        parameters.iter().map(part).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// The placement's name, or the explicit homes cut short.
    pub fn label(&self, cell: &Cell) -> String {
        self.0.get(&cell.homes_id()).cloned().unwrap_or_else(|| cell.homes_label())
    }
}

/// Returns indices at which any two of the lists differ. After sorting, it is enough to take the first
/// difference of each pair of neighbours.
fn telling_places(mut lists: Vec<&[f64]>) -> BTreeSet<usize> {
    lists.sort_by_key(|homes| (homes.len(), homes.iter().map(|home| home.to_bits()).collect::<Vec<_>>()));
    let first_difference =
        |[a, b]: &[&[f64]; 2]| a.iter().zip(*b).position(|(a, b)| a != b).filter(|_| a.len() == b.len());
    lists.array_windows().filter_map(first_difference).collect()
}

/// Returns a short label such as "[0, 1, 2, …, 75]", which also shows the homes at these indices.
pub(super) fn label(homes: &[f64], places: &BTreeSet<usize>) -> String {
    let is_shown =
        |i: usize| homes.len() <= SHORT || i < SHORT - 2 || i == homes.len() - 1 || places.contains(&i);
    let mut parts = Vec::new();
    for (i, &home) in homes.iter().enumerate() {
        if is_shown(i) {
            parts.push(compact(home));
        } else if is_shown(i - 1) {
            parts.push("…".to_owned());
        }
    }
    format!("[{}]", parts.join(", "))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn different_homes_get_different_labels(inner in prop::collection::btree_set(prop::collection::btree_set(3..12u8, 0..7), 2..8)) {
            let cell = |inner: &BTreeSet<u8>| {
                let homes: Vec<f64> = [0, 1, 2, 75].iter().chain(inner).map(|&home| f64::from(home)).collect();
                Cell::explicit(&homes, 1.28).unwrap()
            };
            let cells: Vec<Cell> = inner.iter().map(cell).collect();
            let labels = HomesLabels::of(&cells);
            prop_assert_eq!(cells.iter().map(|cell| labels.label(cell)).collect::<BTreeSet<_>>().len(), cells.len());
        }
    }
}
