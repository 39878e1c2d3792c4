//! The event engine, on which any algorithm runs as one robot's state machine. `docs/kernel.md` explains it.

mod algorithm;
mod batch;
mod contact;
mod fault;
mod leader;
mod mirror;
mod queue;
mod random;
mod recorder;
mod replay;
mod rides;
mod robot;
mod robot_distances;
mod setup;
#[cfg(test)]
mod tests;
mod trial;

pub use algorithm::{Algorithm, Parameters, Reaction, Step, facts, pow};
pub use batch::Interleaver;
pub use fault::intercept_panic;
pub use replay::trace;
pub use robot::{Neighbour, Robot, Side};
pub use robot_distances::follow_robots;
pub use setup::Setup;
