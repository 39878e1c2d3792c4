//! The bound worked from the proof of Theorem 1, and the cells where means and their errors exist.

use crate::error::{Error, Result};
use crate::model::Cell;
use crate::stats::Row;

/// The two numbers that the paper prints for `r = 1.28`: at `n = 3`, and as `n` grows.
pub const LIMIT_FOR_THREE: f64 = 54.732;
pub const LIMIT_FOR_MANY: f64 = 34.154;

/// The chance that all coins of a round agree. Meanwhile costs grow by `r²` a round.
pub fn all_agree(n: usize) -> f64 {
    libm::scalbn(1.0, 1 - n as i32)
}

pub fn has_infinite_mean(n: usize, r: f64) -> bool {
    r * r * all_agree(n) >= 1.0
}

/// There are no worst homes where all are infinitely bad.
pub fn require_finite_mean(n: usize, r: f64) -> Result<()> {
    if !has_infinite_mean(n, r) {
        return Ok(());
    }
    let why = "the expected ratio is infinite for any homes, since r² ≥ 2^(n-1)";
    Err(Error::Input(format!("at n = {n} and r = {r} {why}: choose a smaller r or a larger n")))
}

impl Cell {
    /// The bound on a robot's expected distance ratio, worked from the proof of the paper's Theorem 1.
    /// It applies for `n ≥ 3`, `d > r` and a finite mean.
    pub fn bound(&self) -> Option<f64> {
        let (r, square, agree) = (self.r(), self.r() * self.r(), all_agree(self.n()));
        if self.n() < 3 || self.d() <= r || has_infinite_mean(self.n(), r) {
            return None;
        }
        let round = 1.0 + (libm::log(square - 1.0) / libm::log(square)).abs().ceil();
        let a = r + 2.0 + 1.0 / r;
        let b = square * r + 2.0 * square + 2.0 * r + 2.0 + 1.0 / r;
        // The second term, divided through by 2ⁿ so that a large n does not overflow.
        let tail = agree * (b * (1.0 - agree) + a * agree) / (1.0 - square * agree);
        Some(2.0 * libm::pow(square, round) * (a / (square - 1.0) + tail))
    }

    /// The factor by which `d` grows before the ratio repeats.
    pub(crate) fn period(&self) -> f64 {
        self.r() * self.r()
    }

    /// Whether distance and time have infinite variance, so that their standard errors mean nothing.
    pub fn has_heavy_tail(&self) -> bool {
        has_infinite_mean(self.n(), self.r() * self.r())
    }
}

impl Row {
    /// What a reader must know before trusting this row, or nothing.
    pub(crate) fn marks(&self) -> String {
        let marks = [(!self.is_finished(), "unfinished"), (self.cell.has_heavy_tail(), "heavy tail")];
        marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect::<Vec<_>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Cell, Placement};

    fn cell(n: usize, d: f64, r: f64) -> Cell {
        Cell::new(n, d, r, Placement::Uniform).unwrap()
    }

    #[test]
    fn the_formula_gives_the_papers_numbers() {
        for (n, r, want) in [(3, 1.28, 54.7312), (100_000, 1.28, 34.1536)] {
            assert!((cell(n, 75.0, r).bound().unwrap() - want).abs() < 5e-5);
        }
        assert!((cell(3, 75.0, 1.2721).bound().unwrap() - 54.13).abs() < 5e-3);
    }

    #[test]
    fn the_theorem_and_the_variance_have_their_ranges() {
        assert_eq!(
            [cell(2, 75.0, 1.28), cell(4, 1.28, 1.28), cell(3, 75.0, 2.0)].map(|c| c.bound()),
            [None; 3]
        );
        let cells = [cell(3, 75.0, 1.41), cell(3, 75.0, 1.42), cell(5, 75.0, 2.0), cell(6, 75.0, 2.0)];
        assert_eq!(cells.map(|c| c.has_heavy_tail()), [false, true, true, false]);
    }
}
