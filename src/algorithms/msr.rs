//! The facts about MSR: the bound worked from the proof of Theorem 1, its tail, and the cost of a trial.

use std::ops::Range;

use super::definition::Definition;
use crate::error::Result;
use crate::model::{Cell, Placement, RobotOutcomes, Tail};
use crate::sim::{self, Kernel, Script, Simulator, Streams, Trace};

/// The paper's bound at `r = 1.28` for three robots.
pub const PAPER_BOUND_FOR_THREE: f64 = 54.732;
/// The limit of the paper's bound at `r = 1.28` as `n` grows.
pub const PAPER_BOUND_FOR_MANY: f64 = 34.154;

pub struct Msr;

/// The chance that all coins of a round agree, which wastes that round.
pub fn all_agree(n: usize) -> f64 {
    libm::scalbn(1.0, 1 - n as i32)
}

/// The tail of an algorithm that wastes each round with this chance, while its cost grows by `r²` a round.
pub fn tail_of(r: f64, wasted_round: f64) -> Tail {
    // The k-th moment of the cost grows by (r^k)² a round, and is infinite unless the chance outweighs that.
    let moments = [(r, Tail::Mean), (r * r, Tail::Variance), (libm::pow(r, 4.0), Tail::FourthMoment)];
    let infinite = moments.into_iter().find(|&(power, _)| power * power * wasted_round >= 1.0);
    infinite.map_or(Tail::Light, |(_, tail)| tail)
}

impl Definition for Msr {
    fn admit(&self, _cell: &Cell) -> Result<()> {
        Ok(())
    }

    /// The bound from the proof of Theorem 1. Returns `None` unless `n ≥ 3`, `d > r` and the mean is finite.
    fn bound(&self, cell: &Cell) -> Option<f64> {
        let r = cell.r();
        let square = r * r;
        let agree = all_agree(cell.n());
        if cell.n() < 3 || cell.d() <= r || self.tail(cell) == Tail::Mean {
            return None;
        }
        let round = 1.0 + (libm::log(square - 1.0) / libm::log(square)).abs().ceil();
        let a = r + 2.0 + 1.0 / r;
        let b = square * r + 2.0 * square + 2.0 * r + 2.0 + 1.0 / r;
        // The second term, divided through by 2ⁿ so that a large n does not overflow.
        let tail = agree * (b * (1.0 - agree) + a * agree) / (1.0 - square * agree);
        Some(2.0 * libm::pow(square, round) * (a / (square - 1.0) + tail))
    }

    /// The limit of the ratio for many robots that are spread over all of `d`. All inner robots turn internal
    /// at once, and the outer two zigzag until their inward reach covers `d / 2`.
    fn asymptote(&self, cell: &Cell) -> Option<f64> {
        let d = cell.d();
        let r = cell.r();
        let early = ((cell.phases_until(d / 2.0) - 2.0) / 2.0).floor().max(0.0) as u32;
        let reach =
            (early..).map(|round| libm::pow(r, f64::from(2 * round + 1))).find(|reach| 2.0 * reach >= d)?;
        cell.positions().is_none().then(|| 1.0 + 4.0 * reach / ((r - 1.0) * d))
    }

    fn tail(&self, cell: &Cell) -> Tail {
        tail_of(cell.r(), all_agree(cell.n()))
    }

    fn period(&self, cell: &Cell) -> f64 {
        cell.r() * cell.r()
    }

    fn wasted_round(&self, cell: &Cell) -> f64 {
        all_agree(cell.n())
    }

    /// The approximate nanoseconds of one trial, fitted to measurements of the AVX2 kernel.
    fn cost(&self, cell: &Cell) -> f64 {
        let n = cell.n() as f64;
        let d = cell.d();
        let uniform = cell.placement() != Placement::Equidistant;
        // Robots walk apart until the narrowest gap can close, meet their neighbours, and then are swept up.
        let apart = cell.phases_until(d / (n - 1.0) / if uniform { 2.0 * n } else { 2.0 });
        let meeting = cell.phases_until(d / (n - 1.0)) - apart + 3.6;
        let sweeping = cell.phases_until(d) - cell.phases_until(d / (n - 1.0));
        let placing = if uniform { 0.6 * libm::log2(n) } else { 0.0 };
        // Each range of `n` has its own fit. Shards are split by cost, so a new fit changes the share of
        // each.
        let (per_meeting, per_sweeping, beyond_cache) = if n < 2000.0 {
            (2.4, 0.6, 0.35 * libm::log2(n / 1024.0))
        } else {
            (5.0, 0.1, 0.3 * libm::log2(n / 8192.0))
        };
        let per_robot = placing + 0.5 * apart + per_meeting * meeting + per_sweeping * sweeping;
        17.0 + n * per_robot * (1.0 + beyond_cache.max(0.0))
    }

    fn is_in_paper(&self) -> bool {
        true
    }

    fn runs_on_event_engine(&self) -> bool {
        false
    }

    fn simulator(&self, cell: &Cell, kernel: Kernel) -> Result<Simulator> {
        Simulator::of_msr(cell, kernel)
    }

    fn follow_robots(&self, cell: &Cell, streams: Streams, trials: Range<u64>) -> Result<RobotOutcomes> {
        Ok(sim::follow_robots(cell, streams, trials))
    }

    fn trace(&self, cell: &Cell, streams: Streams, trial: u64, script: Option<&Script>) -> Result<Trace> {
        Trace::of_msr(cell, streams, trial, script)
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
    fn the_limit_for_many_robots_has_the_classical_supremum_and_mean() {
        let period = |r: f64| {
            (0..10_000).map(move |i| cell(4, 1e3 * (r * r).powf(f64::from(i) / 1e4), r).asymptote().unwrap())
        };
        for (r, supremum) in [(1.28, 12.703), (2.0, 9.0)] {
            assert!((period(r).fold(0.0, f64::max) - supremum).abs() < 2e-3);
        }
        assert!((period(3.591).sum::<f64>() / 1e4 - 4.591).abs() < 2e-3);
    }

    /// The values of `d` avoid the steps of the sawtooth, where the ratio converges slowly.
    #[test]
    fn the_kernel_approaches_that_limit() {
        for (r, phases) in [(1.28, 31.5), (1.28, 36.3), (2.0, 11.7), (2.0, 14.5), (3.0, 8.0f64)] {
            let cell = cell(20_000, 2.0 * f64::powf(r, phases), r);
            let trials = crate::algorithms::simulate(&cell, 1, 0..32, crate::Kernel::Auto).unwrap();
            let ratio = trials.iter().map(|trial| trial.distance).sum::<f64>() / 32.0 / (cell.d() / 2.0);
            assert!((ratio / cell.asymptote().unwrap() - 1.0).abs() < 0.004, "{ratio} at {cell}");
        }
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
