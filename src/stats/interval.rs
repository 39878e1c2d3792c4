//! Confidence intervals for means.

/// With fewer trials than this, no interval is given.
const FEWEST_TRIALS: u64 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// A two-sided confidence level, held as its normal quantile.
#[derive(Clone, Copy, Debug)]
pub struct Confidence(pub f64);

impl Confidence {
    pub const NINETY_FIVE: Self = Self(1.959_963_984_540_054);

    /// 99.9% for this many intervals together, by Bonferroni's rule.
    pub fn joint(intervals: usize) -> Self {
        let miss = 0.001 / intervals.max(1) as f64;
        let (mut low, mut high) = (0.0, 10.0);
        for _ in 0..60 {
            let z = (low + high) / 2.0;
            (low, high) = if libm::erfc(z / std::f64::consts::SQRT_2) > miss { (z, high) } else { (low, z) };
        }
        Self(high)
    }

    /// Student's interval. Its quantile is a closed-form approximation that errs little from four
    /// degrees of freedom up.
    pub fn interval(self, mean: f64, standard_error: f64, trials: u64) -> Option<Interval> {
        let freedom = trials as f64 - 1.0;
        let exponent = self.0 * self.0 * (freedom - 1.5) / ((freedom - 1.0) * (freedom - 1.0));
        let half = (freedom * libm::expm1(exponent)).sqrt() * standard_error;
        (trials >= FEWEST_TRIALS).then_some(Interval { low: mean - half, high: mean + half })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        let high = |confidence: Confidence, trials| confidence.interval(0.0, 1.0, trials).unwrap().high;
        assert!((Confidence::joint(1).0 - 3.2905).abs() < 1e-4);
        assert!((Confidence::joint(10).0 - 3.8906).abs() < 1e-4);
        assert!((high(Confidence::NINETY_FIVE, 100) - 1.9842).abs() < 1e-3);
        assert!((high(Confidence::joint(1), 11) - 4.587).abs() < 0.02);
        assert!((high(Confidence::joint(1), 5) - 8.610).abs() < 0.2);
        assert_eq!(Confidence::NINETY_FIVE.interval(0.0, 1.0, 4), None);
    }
}
