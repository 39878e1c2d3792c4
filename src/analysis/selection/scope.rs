//! The cases that a worst or a mean must run over. A setting or a point that lacks some is marked, and the
//! scope never shrinks.

use std::collections::BTreeMap;

use super::HOMES;
use crate::model::{Cell, Parameter, Value};
use crate::stats::Row;

/// A set of *cases*: combinations of values of some parameters, such as the placements and shapes.
pub struct Scope<'a> {
    over: Vec<Parameter>,
    /// Each case with a cell that names it.
    cases: BTreeMap<Vec<Value>, &'a Cell>,
}

impl<'a> Scope<'a> {
    /// The cases that these rows have, with trials or without.
    pub fn of(over: &[Parameter], rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut scope = Self { over: over.to_vec(), cases: BTreeMap::new() };
        for row in rows {
            let case = scope.case(&row.cell);
            scope.cases.entry(case).or_insert(&row.cell);
        }
        scope
    }

    fn case(&self, cell: &Cell) -> Vec<Value> {
        // With `d` in the case, equal homes are one case even if they were scaled from different lists.
        let has_whole_homes = HOMES.iter().all(|parameter| self.over.contains(parameter));
        let value = |&parameter: &Parameter| match parameter.of(cell) {
            Value::Placement(placement, Some(_)) if has_whole_homes => {
                Value::Placement(placement, Some(cell.homes_id()))
            }
            value => value,
        };
        self.over.iter().map(value).collect()
    }

    /// Returns the cases that both scopes have. The two must be over the same parameters.
    pub fn shared_with(mut self, other: Self) -> Self {
        self.cases.retain(|case, _| other.cases.contains_key(case));
        self
    }

    pub fn cases(&self) -> usize {
        self.cases.len()
    }

    /// Groups the rows by their case, and leaves out the rows whose case is not in the scope.
    pub fn split<'b>(&self, rows: &[&'b Row]) -> Vec<Vec<&'b Row>> {
        let mut groups = BTreeMap::<Vec<Value>, Vec<&Row>>::new();
        for &row in rows {
            groups.entry(self.case(&row.cell)).or_default().push(row);
        }
        groups.retain(|case, _| self.cases.contains_key(case));
        groups.into_values().collect()
    }

    pub fn contains(&self, cell: &Cell) -> bool {
        self.cases.contains_key(&self.case(cell))
    }

    /// A cell for each case that none of the rows has.
    pub fn lacking(&self, rows: &[&Row]) -> Vec<&'a Cell> {
        let present = Scope::of(&self.over, rows.iter().copied());
        let absent = self.cases.iter().filter(|(case, _)| !present.cases.contains_key(*case));
        absent.map(|(_, &cell)| cell).collect()
    }
}
