//! Expectations by summing over the coins instead of sampling them. `docs/exact.md` explains how.

mod domain;
mod expectation;
mod frontier;
mod game;
mod position;
mod sums;
mod tail;
#[cfg(test)]
mod tests;

pub use expectation::Expectation;
