//! Affine functions of the gaps between the homes, which stand for places and times over a whole region.

use std::ops::{Add, Mul, Sub};

use crate::sim::Length;

/// The narrower and the wider gap of three robots. Two robots have only the wider.
pub type Gaps = [f64; 2];

/// A constant plus a multiple of each gap.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub constant: f64,
    pub slopes: [f64; 2],
}

impl Form {
    pub const NARROWER: Self = Self { constant: 0.0, slopes: [1.0, 0.0] };
    pub const D: Self = Self { constant: 0.0, slopes: [1.0, 1.0] };

    pub fn at(self, [a, b]: Gaps) -> f64 {
        self.constant + (self.slopes[0] * a + self.slopes[1] * b)
    }

    /// Returns the form's value at these gaps, divided by `d/2`.
    pub fn ratio_at(self, gaps: Gaps) -> f64 {
        2.0 * self.at(gaps) / Self::D.at(gaps)
    }

    fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        let slopes = [0, 1].map(|i| join(self.slopes[i], other.slopes[i]));
        Self { constant: join(self.constant, other.constant), slopes }
    }
}

impl Length for Form {}

impl From<f64> for Form {
    fn from(constant: f64) -> Self {
        Self { constant, slopes: [0.0; 2] }
    }
}

impl Add for Form {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl Sub for Form {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl Mul<f64> for Form {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { constant: self.constant * factor, slopes: self.slopes.map(|slope| slope * factor) }
    }
}
