//! The four parameters of a cell, as things that figures and claims vary or hold fixed.

use std::fmt;

use super::number::brief;
use super::{Cell, Fingerprint, Placement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    N,
    D,
    R,
    Placement,
}

/// A parameter's value, in a form that sorts and hashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// The bits of a positive number, which sort as the numbers do.
    Number(u64),
    /// Explicit cells also carry their homes, which `n` and `d` do not tell apart.
    Placement(Placement, Option<Fingerprint>),
}

impl Parameter {
    pub const ALL: [Self; 4] = [Self::N, Self::D, Self::R, Self::Placement];

    pub const NUMERIC: [Self; 3] = [Self::N, Self::D, Self::R];

    pub fn name(self) -> &'static str {
        match self {
            Self::N => "n",
            Self::D => "d",
            Self::R => "r",
            Self::Placement => "placement",
        }
    }

    pub fn of(self, cell: &Cell) -> Value {
        match self {
            Self::N => Value::number(cell.n() as f64),
            Self::D => Value::number(cell.d()),
            Self::R => Value::number(cell.r()),
            Self::Placement => Value::Placement(cell.placement(), cell.positions().map(|_| cell.homes_id())),
        }
    }

    /// This parameter of a cell, for a legend: "n = 4", "uniform".
    pub fn describe(self, cell: &Cell) -> String {
        match self {
            Self::Placement => cell.homes_label(),
            _ => format!("{} = {}", self.name(), self.of(cell)),
        }
    }

    /// The values of the other parameters: equal for cells that differ in this one alone.
    pub fn others(self, cell: &Cell) -> [Option<Value>; 4] {
        Self::ALL.map(|other| (other != self).then(|| other.of(cell)))
    }
}

impl Value {
    pub fn number(value: f64) -> Self {
        Self::Number(value.to_bits())
    }

    pub fn as_number(self) -> Option<f64> {
        match self {
            Self::Number(bits) => Some(f64::from_bits(bits)),
            Self::Placement(..) => None,
        }
    }

    /// The value as a file can name it: all explicit homes are just "explicit".
    pub fn named(self) -> Self {
        match self {
            Self::Placement(placement, _) => Self::Placement(placement, None),
            number => number,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(bits) => f.write_str(&brief(f64::from_bits(bits))),
            Self::Placement(placement, _) => f.write_str(placement.name()),
        }
    }
}
