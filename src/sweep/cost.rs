//! How much work a trial is. All of this uses `libm`, so that every machine agrees on it.

use crate::model::Cell;

/// Returns the number of trials that are summed in floating point before being added exactly. It is a power
/// of two. It shapes the last bits of every result and the stored blocks, so it must never change.
pub fn chunk_size(cell: &Cell) -> u64 {
    let work = cell.n() as f64 * (cell.phases_until(cell.d()) + 4.0);
    1 << ((f64::from(1 << 22) / work) as u64).clamp(8, 16_384).ilog2()
}

/// The approximate time of one trial, in nanoseconds.
pub fn trial_cost(cell: &Cell) -> f64 {
    cell.definition().cost(cell)
}
