//! Sums without rounding, so that the order of the terms cannot matter.

use std::ops::AddAssign;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;
use serde::{Deserialize, Serialize};

/// The number of binary places that are kept. The square of the smallest distance within the limits has no
/// more.
const PLACES: i32 = 128;

/// A sum of non-negative floats, in fixed point.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<u8>", into = "Vec<u8>")]
pub struct ExactSum(BigUint);

impl ExactSum {
    pub fn of(value: f64) -> Self {
        let (mantissa, exponent, _) = value.integer_decode();
        let mantissa = BigUint::from(mantissa);
        let shift = i32::from(exponent) + PLACES;
        Self(if shift >= 0 { mantissa << shift } else { mantissa >> -shift })
    }

    pub fn value(&self) -> f64 {
        libm::scalbn(self.0.to_f64().unwrap_or(f64::INFINITY), -PLACES)
    }
}

impl AddAssign<&Self> for ExactSum {
    fn add_assign(&mut self, other: &Self) {
        self.0 += &other.0;
    }
}

impl From<Vec<u8>> for ExactSum {
    fn from(bytes: Vec<u8>) -> Self {
        Self(BigUint::from_bytes_le(&bytes))
    }
}

impl From<ExactSum> for Vec<u8> {
    fn from(sum: ExactSum) -> Self {
        sum.0.to_bytes_le()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_terms_survive_beside_large_ones() {
        let mut sum = ExactSum::of(2f64.powi(53));
        for _ in 0..6 {
            sum += &ExactSum::of(1.0);
        }
        assert_eq!(sum.value(), 2f64.powi(53) + 6.0);
        assert_eq!(ExactSum::of(2.5e-13).value(), 2.5e-13);
    }
}
