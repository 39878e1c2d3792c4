//! Quantiles from counts in logarithmic bins.

use serde::{Deserialize, Serialize};

/// The low bits of a float that its bin ignores. A bin's floats share their exponent and six leading binary
/// digits, so its middle is within 0.8% of all of them.
const DROPPED_BITS: u32 = 52 - 6;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Histogram {
    first_bin: usize,
    counts: Vec<u64>,
}

fn bin(value: f64) -> usize {
    (value.to_bits() >> DROPPED_BITS) as usize
}

impl Histogram {
    /// The share by which a percentile may differ from the value that it stands for.
    pub const PRECISION: f64 = 0.008;

    /// Counts positive values, all of which lie from `min` to `max`.
    pub fn of(values: &[f64], min: f64, max: f64) -> Self {
        let first_bin = bin(min);
        let mut counts = vec![0; bin(max) - first_bin + 1];
        for &value in values {
            counts[bin(value) - first_bin] += 1;
        }
        Self { first_bin, counts }
    }

    pub fn add(&mut self, other: &Self) {
        if self.counts.is_empty() {
            return self.clone_from(other);
        }
        if other.counts.is_empty() {
            return;
        }
        let first = self.first_bin.min(other.first_bin);
        self.counts.splice(..0, std::iter::repeat_n(0, self.first_bin - first));
        self.first_bin = first;
        let offset = other.first_bin - first;
        self.counts.resize(self.counts.len().max(offset + other.counts.len()), 0);
        for (count, more) in self.counts[offset..].iter_mut().zip(&other.counts) {
            *count += more;
        }
    }

    /// Returns each bin's two ends and its count, in rising order. A value on an end belongs to the bin
    /// above.
    pub fn bins(&self) -> impl Iterator<Item = ([f64; 2], u64)> {
        let end = |bin: usize| f64::from_bits((bin as u64) << DROPPED_BITS);
        (self.first_bin..).zip(&self.counts).map(move |(bin, &count)| ([end(bin), end(bin + 1)], count))
    }

    /// The middle of the first bin at which `percent` of the values have been counted.
    pub fn percentile(&self, percent: u64) -> f64 {
        let rank = (self.counts.iter().sum::<u64>() * percent).div_ceil(100);
        let mut counted = 0;
        let mut bin = self.first_bin as u64;
        for count in &self.counts {
            counted += count;
            if counted >= rank {
                break;
            }
            bin += 1;
        }
        f64::from_bits((bin << DROPPED_BITS) | (1 << (DROPPED_BITS - 1)))
    }
}
