//! The range within which a parameter is tuned.

use std::fmt;

use crate::model::number::{compact, rounded};
use crate::model::{Cell, Parameter, Value};

/// A value is rounded by at most this share of its range.
const RESOLUTION: f64 = 1.0 / 500.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    pub parameter: Parameter,
    pub low: f64,
    pub high: f64,
}

impl Range {
    fn is_whole(&self) -> bool {
        self.parameter.spec().is_some_and(|spec| spec.range.whole)
    }

    /// Returns the number at a share of the range, before rounding. A range above zero is even in the logarithm.
    fn unrounded(&self, share: f64) -> f64 {
        // The whole numbers at the ends get as much of the range as the others.
        let margin = if self.is_whole() { 0.5 } else { 0.0 };
        let [from, to] = [self.low - margin, self.high + margin];
        if from > 0.0 { from * libm::pow(to / from, share) } else { from + (to - from) * share }
    }

    /// Returns the value at a share of the range, in few digits. Beyond 0 or 1, it is the range's end.
    pub fn at(&self, share: f64) -> f64 {
        let exact = self.unrounded(share.clamp(0.0, 1.0));
        let near = self.unrounded(share - RESOLUTION)..=self.unrounded(share + RESOLUTION);
        let shortest = (1..17).map(|digits| rounded(exact, digits)).find(|value| near.contains(value));
        let value = match share {
            _ if self.is_whole() => exact.round(),
            ..=0.0 => self.low,
            1.0.. => self.high,
            _ => shortest.unwrap_or(exact),
        };
        value.clamp(self.low, self.high)
    }

    /// Whether a cell's value is an end of the range, though the parameter allows values beyond.
    pub fn is_at_open_end(&self, cell: &Cell) -> bool {
        let value = self.parameter.of(cell);
        [self.low, self.high].map(Value::number).contains(&value) && !self.parameter.is_limit(value)
    }
}

/// Writes "1.1..2", as a flag has it.
impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", compact(self.low), compact(self.high))
    }
}
