//! What files, flags and library calls may ask for.

use super::number::compact;
use crate::error::{Error, Result};

/// The closed range of the values that a key or a flag may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AllowedRange {
    pub key: &'static str,
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

pub const N: AllowedRange = AllowedRange { key: "n", min: 2.0, max: 1e5, whole: true };
pub const D: AllowedRange = AllowedRange { key: "d", min: 1e-6, max: 1e12, whole: false };
pub const R: AllowedRange = AllowedRange { key: "r", min: 1.001, max: 16.0, whole: false };
pub const TRIALS: AllowedRange = AllowedRange { key: "trials", min: 1.0, max: 1e15, whole: true };
pub const TRIAL: AllowedRange = AllowedRange { key: "trial", min: 0.0, max: 1e15 - 1.0, whole: true };
pub const KEEP_TRIALS: AllowedRange = AllowedRange { key: "keep_trials", min: 0.0, max: 1e15, whole: true };
pub const PRECISION: AllowedRange = AllowedRange { key: "precision", min: 1e-9, max: 0.5, whole: false };
pub const MAX_EVENTS: AllowedRange = AllowedRange { key: "max_events", min: 1.0, max: 1e15, whole: true };
pub const EFFORT: AllowedRange = AllowedRange { key: "effort", min: 0.01, max: 1000.0, whole: false };
pub const THREADS: AllowedRange = AllowedRange { key: "threads", min: 1.0, max: 4096.0, whole: true };
pub const SHARDS: AllowedRange = AllowedRange { key: "shards", min: 1.0, max: 1e5, whole: true };

/// The largest integer that TOML can hold.
pub const MAX_SEED: u64 = i64::MAX as u64;
pub const MAX_CELLS: usize = 1_000_000;
/// The most explicit homes of all cells together. They are written out in every row of a table.
pub const MAX_EXPLICIT_HOMES: usize = 20_000_000;
pub const MAX_FILE_BYTES: usize = 4 << 20;

impl AllowedRange {
    /// What is allowed, in words.
    pub fn in_words(&self) -> String {
        if self.is_switch() {
            return "true or false, or 1 or 0".to_owned();
        }
        let kind = if self.whole { "a whole number" } else { "a number" };
        format!("{kind} from {} to {}", compact(self.min), compact(self.max))
    }

    /// Whether `false` and `true` may stand for its two values.
    pub fn is_switch(&self) -> bool {
        self.whole && (self.min, self.max) == (0.0, 1.0)
    }

    /// Parses a number within the range. It takes 1000000, 1e6 and 1_000_000 alike.
    pub fn parse(&self, text: &str) -> Result<f64> {
        let switch = text.trim().to_lowercase().parse::<bool>().ok().filter(|_| self.is_switch());
        let value = switch.map(f64::from).or(text.trim().replace('_', "").parse().ok());
        let refusal =
            || Error::Input(format!("`{}` must be {}{}", self.key, self.in_words(), advice_on_range(text)));
        self.check(value.ok_or_else(refusal)?)
    }

    pub fn check(&self, value: f64) -> Result<f64> {
        if (self.min..=self.max).contains(&value) && (!self.whole || value.fract() == 0.0) {
            return Ok(value);
        }
        Err(Error::Input(format!("`{}` must be {}, not {}", self.key, self.in_words(), compact(value))))
    }
}

/// Returns the end of the refusal of a range, which a flag has got in the place of a number.
pub fn advice_on_range(text: &str) -> &'static str {
    if text.contains("..") {
        ", and no range. If the flag takes several values, write a list, such as 3,4,5"
    } else {
        ""
    }
}
