//! How much work a trial is. All of this uses `libm`, so that every machine agrees on it.

use std::time::Instant;

use crate::error::Result;
use crate::model::{Cell, PAPER_R, Placement};
use crate::sim::{Kernel, simulate};

/// The phases that pass before the reach is `length`.
fn phases_until(length: f64, cell: &Cell) -> f64 {
    (libm::log(length) / libm::log(cell.r())).max(0.0)
}

/// The trials that are summed in floating point before being added exactly: a power of two.
/// It shapes the last bits of every result and the stored blocks, so it must never change.
pub fn chunk_size(cell: &Cell) -> u64 {
    let work = cell.n() as f64 * (phases_until(cell.d(), cell) + 4.0);
    1 << ((f64::from(1 << 22) / work) as u64).clamp(8, 16_384).ilog2()
}

/// Roughly the nanoseconds of one trial on the AVX2 kernel, fitted to measurements.
pub fn trial_cost(cell: &Cell) -> f64 {
    let (n, d) = (cell.n() as f64, cell.d());
    let uniform = cell.placement() != Placement::Equidistant;
    // Robots wander until the narrowest gap can close, meet their neighbours, and then are swept up.
    let wandering = phases_until(d / (n - 1.0) / if uniform { 2.0 * n } else { 2.0 }, cell);
    let meeting = phases_until(d / (n - 1.0), cell) - wandering + 3.6;
    let sweeping = phases_until(d, cell) - phases_until(d / (n - 1.0), cell);
    let placing = if uniform { 0.6 * libm::log2(n) } else { 0.0 };
    let beyond_cache = 1.0 + 0.35 * libm::log2(n / 1024.0).max(0.0);
    17.0 + n * (placing + 0.5 * wandering + 2.4 * meeting + 0.6 * sweeping) * beyond_cache
}

/// How many times `trial_cost` a trial takes here, from a moment's measurement.
pub fn machine_slowness(kernel: Kernel) -> Result<f64> {
    let (cell, trials) = (Cell::new(16, 75.0, PAPER_R, Placement::Uniform)?, 20_000);
    let start = Instant::now();
    std::hint::black_box(simulate(&cell, 0, 0..trials, kernel)?);
    Ok(start.elapsed().as_nanos() as f64 / (trials as f64 * trial_cost(&cell)))
}
