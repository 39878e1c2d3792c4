//! How much work a trial is. All of this uses `libm`, so that every machine agrees on it.

use std::time::Instant;

use crate::algorithms::simulate;
use crate::error::Result;
use crate::model::{Cell, PAPER_R, Placement};
use crate::sim::Kernel;

/// The trials that are summed in floating point before being added exactly: a power of two.
/// It shapes the last bits of every result and the stored blocks, so it must never change.
pub fn chunk_size(cell: &Cell) -> u64 {
    let work = cell.n() as f64 * (cell.phases_until(cell.d()) + 4.0);
    1 << ((f64::from(1 << 22) / work) as u64).clamp(8, 16_384).ilog2()
}

/// Roughly the nanoseconds of one trial.
pub fn trial_cost(cell: &Cell) -> f64 {
    cell.definition().cost(cell)
}

/// How many times `trial_cost` a trial takes here, from a moment's measurement.
pub fn machine_slowness(kernel: Kernel) -> Result<f64> {
    let cell = Cell::new(16, 75.0, PAPER_R, Placement::Uniform)?;
    let trials = 20_000;
    let start = Instant::now();
    std::hint::black_box(simulate(&cell, 0, 0..trials, kernel)?);
    Ok(start.elapsed().as_nanos() as f64 / (trials as f64 * trial_cost(&cell)))
}
