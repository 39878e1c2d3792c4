//! Confidence levels, and the two quantities that intervals are made of.

use std::cell::RefCell;
use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::model::Criterion;

/// Degrees of freedom are rounded down to this many binary digits, and to `MOST_FREEDOM`. That widens an
/// interval by under 0.03%, and lets a million cells share a few thousand quantiles.
const FREEDOM_DIGITS: u32 = 8;
const MOST_FREEDOM: u64 = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The interval of a value that is known exactly.
    pub fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// Returns the upper end, or `None` if that is infinite.
    pub fn upper_end(self) -> Option<f64> {
        self.high.is_finite().then_some(self.high)
    }

    /// Returns an interval for the larger of two values. It holds if both their intervals do, although the
    /// larger of two noisy numbers is biased upward.
    pub fn of_largest(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn of_least(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    /// The interval of a quotient of two positive numbers. Any of the ends may be infinite.
    pub fn over(self, other: Self) -> Self {
        // Infinity over infinity is NaN, which `max` and `min` replace by their other argument.
        Self { low: (self.low / other.high).max(0.0), high: (self.high / other.low).min(f64::INFINITY) }
    }
}

/// A two-sided confidence level.
#[derive(Clone, Copy, Debug)]
pub struct Confidence {
    /// The chance that an interval misses.
    miss: f64,
}

impl Confidence {
    pub const NINETY_FIVE: Self = Self { miss: 0.05 };

    /// Returns the level at which this many intervals hold together at 99.9%.
    pub fn joint(intervals: usize) -> Self {
        Self { miss: 0.001 }.shared_by(intervals)
    }

    /// The level that each of some intervals needs for all to hold at this one, by Bonferroni's rule.
    pub fn shared_by(self, intervals: usize) -> Self {
        Self { miss: self.miss / intervals.max(1) as f64 }
    }

    /// The level that each of some parts needs for their worst or their mean to hold at this one. The margins
    /// of a mean add in squares, which keeps their level.
    pub fn of_parts(self, criterion: Criterion, parts: usize) -> Self {
        match criterion {
            Criterion::Worst => self.shared_by(parts),
            Criterion::Mean => self,
        }
    }

    /// Student's quantile for the mean of two or more trials.
    pub fn student(self, trials: u64) -> f64 {
        thread_local! {
            static KNOWN: RefCell<HashMap<(u64, u64), f64>> = RefCell::default();
        }
        let freedom = trials.saturating_sub(1).clamp(1, MOST_FREEDOM);
        let dropped = (freedom.ilog2() + 1).saturating_sub(FREEDOM_DIGITS);
        let freedom = freedom >> dropped << dropped;
        let quantile = || {
            let student = StudentsT::new(0.0, 1.0, freedom as f64).expect("the freedom is positive");
            -student.inverse_cdf(self.miss / 2.0)
        };
        KNOWN.with_borrow_mut(|known| *known.entry((self.miss.to_bits(), freedom)).or_insert_with(quantile))
    }

    /// The largest chance that an event can have, at this level, and still be absent from all trials.
    pub fn unseen(self, trials: u64) -> f64 {
        libm::log(2.0 / self.miss) / trials as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        let tables = [
            (Confidence::NINETY_FIVE, 100, 1.98422),
            (Confidence::NINETY_FIVE, 1_000_000_000_000_000, 1.95996),
            (Confidence::joint(1), 5, 8.61030),
            (Confidence::joint(1), 11, 4.58689),
            (Confidence::joint(10), 1_000_000, 3.89060),
            (Confidence::joint(1_000_000), 5, 278.3098),
            (Confidence::joint(1_000_000), 1_000_000, 6.10947),
        ];
        for (confidence, trials, want) in tables {
            let got = confidence.student(trials);
            assert!((got / want - 1.0).abs() < 1e-4, "{got}, not {want}");
        }
    }
}
