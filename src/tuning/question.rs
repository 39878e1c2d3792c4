//! What a tuning is asked.

use std::collections::BTreeSet;

use super::Range;
use crate::error::Result;
use crate::model::number::compact;
use crate::model::{Cell, Fingerprint, Parameter, Value};
use crate::search::{Search, Terms};

/// One setting to find.
pub struct Tuning<'a> {
    /// A cell for each `n` and delay, with the values of the parameters that have no range.
    pub cases: Vec<Cell>,
    pub ranges: Vec<Range>,
    pub terms: &'a Terms,
}

impl Tuning<'_> {
    /// Returns a hash of all that the answer depends on.
    pub fn question_id(&self) -> Result<Fingerprint> {
        let mut id = Fingerprint::of(self.terms.seeds.iter().copied());
        for Range { parameter, low, high } in &self.ranges {
            id = id.with_text(parameter.name()).with(low.to_bits()).with(high.to_bits());
        }
        // A candidate may lose by the limit on events.
        id = self.cases[0].event_limit().map_or(id, |limit| id.with(limit));
        for case in &self.cases {
            id = id.with_all(Search::new(case, self.terms, 0)?.question_id());
        }
        Ok(id)
    }

    /// Describes the question: "msr; n = 3 4; r = 1.1..2; d from r to 1e6; effort 1; seed 0".
    pub(super) fn describe(&self) -> String {
        let of_parameter = |parameter: Parameter| {
            let values: BTreeSet<Value> = self.cases.iter().map(|case| parameter.of(case)).collect();
            let list = values.into_iter().map(Value::in_full).collect::<Vec<_>>().join(" ");
            let range = self.ranges.iter().find(|range| range.parameter == parameter);
            format!("{} = {}", parameter.name(), range.map_or(list, Range::to_string))
        };
        let own = Parameter::own_of(&self.cases);
        let seeds: Vec<String> = self.terms.seeds.iter().map(u64::to_string).collect();
        let mut parts = vec![self.cases[0].algorithm().to_owned()];
        parts.extend([Parameter::N, Parameter::R].into_iter().chain(own).map(of_parameter));
        parts.push(format!("d {}", self.terms.range));
        parts.push(format!("effort {}", compact(self.terms.effort)));
        parts.push(format!("seed {}", seeds.join(" ")));
        parts.extend((!self.terms.starts.is_empty()).then(|| "from given homes".to_owned()));
        parts.join("; ")
    }

    /// Returns a cell for each case, with these values of the parameters that have a range.
    pub(super) fn cells_with(&self, values: &[f64]) -> Result<Vec<Cell>> {
        let with_values = |case: &Cell| {
            let mut cell = case.clone();
            for (range, &value) in self.ranges.iter().zip(values) {
                cell = cell.with_value(range.parameter, value)?;
            }
            Ok(cell)
        };
        self.cases.iter().map(with_values).collect()
    }

    /// Returns a cell for each case, under the setting of this one.
    pub fn cells_like(&self, setting: &Cell) -> Result<Vec<Cell>> {
        let values = self.ranges.iter().filter_map(|range| range.parameter.of(setting).as_number());
        self.cells_with(&values.collect::<Vec<_>>())
    }
}
