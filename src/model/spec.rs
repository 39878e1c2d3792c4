//! The declaration of a numeric parameter.

use std::ops::RangeInclusive;

use super::limits::AllowedRange;

/// A parameter of an algorithm. It becomes a key of grids, a column, an axis and a flag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ParameterSpec {
    pub(crate) range: AllowedRange,
    /// The default, or `None` if the parameter must be given.
    pub(crate) default: Option<f64>,
    pub(crate) label: &'static str,
}

/// An algorithm that lists this parameter has each robot start at its own time, uniform from 0 to `delay`.
/// Until then the robot stands at home, where it can be met.
pub const DELAY: ParameterSpec = ParameterSpec::number("delay", 0.0, 0.0..=1e12).label("largest start delay");

impl ParameterSpec {
    /// Declares a parameter that may be any number in a range. The name is in `snake_case`.
    pub const fn number(name: &'static str, default: f64, range: RangeInclusive<f64>) -> Self {
        let range = AllowedRange { key: name, min: *range.start(), max: *range.end(), whole: false };
        Self { range, default: Some(default), label: name }
    }

    /// Declares a parameter that is a whole number in a range.
    pub const fn whole(name: &'static str, default: i32, range: RangeInclusive<i32>) -> Self {
        let range =
            AllowedRange { key: name, min: *range.start() as f64, max: *range.end() as f64, whole: true };
        Self { range, default: Some(default as f64), label: name }
    }

    /// Declares a parameter that is 0 or 1, which may be written `false` and `true`. It is off by default.
    pub const fn switch(name: &'static str) -> Self {
        Self::whole(name, 0, 0..=1)
    }

    /// Sets the words for an axis and for `--help`.
    pub const fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub(crate) const fn name(&self) -> &'static str {
        self.range.key
    }
}
