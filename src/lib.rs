//! Monte Carlo simulation of symmetric rendezvous search on the line: of MSR (Ozsoyeller and Tokekar,
//! arXiv 2101.05324), or of an [`Algorithm`] of your own.
//!
#![doc = include_str!("../docs/library.md")]

mod algorithms;
mod analysis;
mod cli;
mod error;
mod exact;
mod experiment;
mod model;
mod report;
mod search;
mod sim;
mod slurm;
mod stats;
mod store;
mod sweep;
mod tuning;
mod workflow;

pub use algorithms::{register, simulate};
pub use cli::Program;
pub use error::Error;
pub use exact::Expectation;
pub use experiment::Experiment;
pub use model::{Cell, DELAY, Metric, Outcome, ParameterSpec, Placement};
pub use sim::event::{Algorithm, Neighbour, Parameters, Reaction, Robot, Side, Step, pow};
pub use sim::{Event, Kernel, Meeting, Trace};
pub use stats::{Row, Summary};
pub use workflow::Run;

/// Property tests try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
