//! Expectations by summing over the coins instead of sampling them. `docs/exact.md` explains how.

mod domain;
mod expectation;
mod form;
mod frontier;
mod gap_ratios;
mod instance;
mod pieces;
mod position;
mod region;
mod sums;
mod supremum;
mod tail;
#[cfg(test)]
mod tests;

pub use expectation::Expectation;
pub use gap_ratios::GapRatios;
#[cfg(test)]
use supremum::Supremum;
pub use supremum::SupremumProblem;
