//! What the rules need of places and times, so that they can be played on more than numbers.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

/// A place, a distance or a time. The rules only add them, and scale them by constants.
pub trait Length:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl Length for f64 {}

/// Compares lengths.
pub trait Arithmetic: Copy {
    type Length: Length;

    fn compare(self, a: Self::Length, b: Self::Length) -> Ordering;

    fn max(self, a: Self::Length, b: Self::Length) -> Self::Length {
        if self.compare(a, b).is_lt() { b } else { a }
    }

    fn min(self, a: Self::Length, b: Self::Length) -> Self::Length {
        if self.compare(a, b).is_gt() { b } else { a }
    }

    fn distance(self, a: Self::Length, b: Self::Length) -> Self::Length {
        if self.compare(a, b).is_lt() { b - a } else { a - b }
    }
}

/// The arithmetic of plain numbers.
#[derive(Clone, Copy)]
pub struct Floats;

impl Arithmetic for Floats {
    type Length = f64;

    /// Compares two numbers in a form in which asking for less or for greater takes one comparison and no
    /// branch.
    #[inline]
    fn compare(self, a: f64, b: f64) -> Ordering {
        (a > b).cmp(&(a < b))
    }

    #[inline]
    fn distance(self, a: f64, b: f64) -> f64 {
        (a - b).abs()
    }
}
