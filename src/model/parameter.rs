//! The table of parameters, which drives grids, columns, flags, figures and tables.

use std::collections::BTreeMap;
use std::fmt;

use super::number::{brief, compact};
use super::{Cell, Fingerprint, MSR, PAPER_R, ParameterSpec, Placement, limits};

#[derive(Clone, Copy, Debug)]
pub enum Parameter {
    Algorithm,
    N,
    D,
    R,
    Placement,
    /// A parameter that only some algorithms have.
    Own(&'static ParameterSpec),
}

/// What values a parameter takes.
#[derive(Clone, Copy)]
pub enum Kind {
    Number(&'static ParameterSpec),
    Placement,
    Algorithm,
}

const N: ParameterSpec = ParameterSpec { range: limits::N, default: None, label: "number of robots n" };
const D: ParameterSpec = ParameterSpec { range: limits::D, default: None, label: "initial distance d" };
const R: ParameterSpec =
    ParameterSpec { range: limits::R, default: Some(PAPER_R), label: "expansion radius r" };

/// A parameter's value, in a form that sorts and hashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// The cell's algorithm lacks the parameter.
    Absent,
    /// The bits of a number, turned so that they sort as the numbers do.
    Number(i64),
    /// A placement. An explicit cell also carries the hash of its homes or its shape, which `n` and `d` do
    /// not tell apart.
    Placement(Placement, Option<Fingerprint>),
    /// An algorithm's name. MSR sorts first.
    Algorithm { is_after_msr: bool, name: &'static str },
}

impl Parameter {
    /// The parameters that every algorithm has.
    pub const COMMON: [Self; 4] = [Self::N, Self::D, Self::R, Self::Placement];

    /// Returns the parameters that describe some cells. The algorithm is among them only if some cell is not
    /// MSR's.
    pub fn all_of<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Vec<Self> {
        let mut own = BTreeMap::new();
        let mut algorithm = None;
        for cell in cells.into_iter().filter(|cell| !cell.has_default_algorithm()) {
            own.extend(cell.own_values().iter().map(|&(spec, _)| (spec.name(), Self::Own(spec))));
            algorithm = Some(Self::Algorithm);
        }
        algorithm.into_iter().chain(Self::COMMON).chain(own.into_values()).collect()
    }

    /// Returns the parameters that the algorithms of some cells have declared.
    pub fn own_of<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> impl Iterator<Item = Self> {
        Self::all_of(cells).into_iter().filter(Self::is_own)
    }

    /// Returns the parameters in which some cells differ. Lacking a parameter counts as a value.
    pub fn varying<'a>(cells: impl IntoIterator<Item = &'a Cell> + Clone) -> Vec<Self> {
        let Some(first) = cells.clone().into_iter().next() else { return Vec::new() };
        let mut all = Self::all_of(cells.clone());
        all.retain(|parameter| {
            cells.clone().into_iter().any(|cell| parameter.of(cell) != parameter.of(first))
        });
        all
    }

    /// Whether the cells that have this parameter differ in it.
    pub fn varies_among<'a>(self, cells: impl IntoIterator<Item = &'a Cell>) -> bool {
        let mut values = cells.into_iter().map(|cell| self.of(cell)).filter(|&value| value != Value::Absent);
        values.next().is_some_and(|first| values.any(|value| value != first))
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Algorithm => Kind::Algorithm,
            Self::N => Kind::Number(&N),
            Self::D => Kind::Number(&D),
            Self::R => Kind::Number(&R),
            Self::Placement => Kind::Placement,
            Self::Own(spec) => Kind::Number(spec),
        }
    }

    pub fn of(self, cell: &Cell) -> Value {
        match self {
            Self::Algorithm => Value::algorithm(cell.signature().name),
            Self::N => Value::number(cell.n() as f64),
            Self::D => Value::number(cell.d()),
            Self::R => Value::number(cell.r()),
            Self::Placement => {
                // A shape gets another hash than the single cell that has the same homes.
                let homes = || cell.shape().map_or(cell.homes_id(), |shape| shape.homes_id().with(0));
                Value::Placement(cell.placement(), cell.positions().map(|_| homes()))
            }
            Self::Own(spec) => cell.parameter(spec.name()).map_or(Value::Absent, Value::number),
        }
    }

    pub fn name(self) -> &'static str {
        match self.kind() {
            Kind::Number(spec) => spec.name(),
            Kind::Placement => "placement",
            Kind::Algorithm => "algorithm",
        }
    }

    /// Returns the parameter's declaration, or `None` unless it is a number.
    pub fn spec(self) -> Option<&'static ParameterSpec> {
        if let Kind::Number(spec) = self.kind() { Some(spec) } else { None }
    }

    /// Whether this is one of an algorithm's own parameters.
    pub fn is_own(&self) -> bool {
        matches!(self, Self::Own(_))
    }

    /// Whether a value is the least or the largest that the parameter allows.
    pub fn is_limit(self, value: Value) -> bool {
        self.spec().is_some_and(|spec| [spec.range.min, spec.range.max].map(Value::number).contains(&value))
    }

    /// The words for an axis.
    pub fn label(self) -> &'static str {
        self.spec().map_or(self.name(), |spec| spec.label)
    }

    pub fn default(self) -> Option<Value> {
        match self.kind() {
            Kind::Number(spec) => spec.default.map(Value::number),
            Kind::Placement => Some(Value::Placement(Placement::Uniform, None)),
            Kind::Algorithm => Some(Value::algorithm(MSR)),
        }
    }

    /// Describes a cell's value for a legend: "n = 4" or "uniform". The text is empty if the cell lacks the
    /// parameter. [`HomesLabels`](super::HomesLabels) tells explicit homes apart.
    pub fn describe(self, cell: &Cell) -> String {
        match (self.spec(), self.of(cell)) {
            (_, Value::Absent) => String::new(),
            (Some(spec), number) => format!("{} = {number}", spec.name()),
            (None, name) => name.to_string(),
        }
    }

    /// Describes a cell by those of these parameters that it has: "async, r = 1.28, delay = 0".
    pub fn describe_each(parameters: &[Self], cell: &Cell) -> String {
        let parts = parameters.iter().map(|parameter| parameter.describe(cell));
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// Returns the parameters that tell a cell from any other. The algorithm is among them, even for MSR.
    pub fn identifying(cell: &Cell) -> impl Iterator<Item = Self> {
        let own = cell.own_values().iter().map(|&(spec, _)| Self::Own(spec));
        [Self::Algorithm].into_iter().chain(Self::COMMON).chain(own)
    }

    /// Returns a cell's values of all other parameters. They are equal for cells that differ in `these`
    /// alone.
    pub fn all_but(these: &[Self], cell: &Cell) -> Vec<Value> {
        Self::identifying(cell).filter(|other| !these.contains(other)).map(|other| other.of(cell)).collect()
    }

    /// Describes a cell by all its parameters but `these`: "d = 75, r = 1.28, uniform".
    pub fn describe_all_but(these: &[Self], cell: &Cell) -> String {
        let mut others = Self::all_of([cell]);
        others.retain(|other| !these.contains(other));
        Self::describe_each(&others, cell)
    }
}

/// Parameters are equal by name. Algorithms that share a name for a parameter share its column and its axis.
impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

/// Reverses the order of negative numbers' bits. It is its own inverse.
fn turn(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

impl Value {
    pub fn number(value: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self::Number(turn((value + 0.0).to_bits() as i64))
    }

    pub fn algorithm(name: &'static str) -> Self {
        Self::Algorithm { is_after_msr: name != MSR, name }
    }

    pub fn as_number(self) -> Option<f64> {
        if let Self::Number(bits) = self { Some(f64::from_bits(turn(bits) as u64)) } else { None }
    }

    /// The value as a file can name it: all explicit homes are just "explicit".
    pub fn named(self) -> Self {
        match self {
            Self::Placement(placement, _) => Self::Placement(placement, None),
            other => other,
        }
    }

    /// Formats the value for a table, with every digit.
    pub fn in_full(self) -> String {
        match self.as_number() {
            Some(number) => compact(number),
            None if self == Self::Absent => "-".to_owned(),
            None => self.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Absent => Ok(()),
            Self::Number(_) => f.write_str(&self.as_number().map(brief).unwrap_or_default()),
            Self::Placement(placement, _) => f.write_str(placement.name()),
            Self::Algorithm { name, .. } => f.write_str(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_as_numbers_and_come_back() {
        let numbers = [-1e9, -0.5, 0.0, 1e-300, 2.0];
        assert!(numbers.map(Value::number).is_sorted_by(|a, b| a < b));
        assert_eq!(numbers.map(|number| Value::number(number).as_number()), numbers.map(Some));
    }
}
