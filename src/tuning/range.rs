//! The range within which a parameter is tuned.

use crate::model::number::rounded;
use crate::model::{Cell, Parameter, Value};

/// A value is rounded by at most this share of its range.
const RESOLUTION: f64 = 1.0 / 500.0;
/// A value within this share of its range's end lies at that end.
const END: f64 = 0.03;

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

    /// Whether a cell's value lies at an end of the range, though the parameter allows values beyond.
    pub fn is_at_open_end(&self, cell: &Cell) -> bool {
        let value = self.parameter.of(cell).as_number().unwrap_or_default();
        let is_open = |end: f64| !self.parameter.is_limit(Value::number(end));
        value <= self.at(END) && is_open(self.low) || value >= self.at(1.0 - END) && is_open(self.high)
    }
}
