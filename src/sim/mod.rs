//! From a cell, a seed and a range of trials to outcomes. No threads, no I/O.

mod engine;
pub mod event;
mod kernel;
mod paths;
mod phase;
mod reference;
mod simulator;
mod stream;
#[cfg(test)]
mod tests;
mod trace;

pub use paths::{FOLLOWER, MOST_WAYPOINTS, MSR_STATES, Paths};
pub use phase::{Phase, Timetable};
pub use reference::{Length, Line, Plain, Robot, Ruler, State};
pub use simulator::{Kernel, Simulator};
pub use stream::{STREAM_VERSION, Streams, fixed_homes};
pub use trace::{Event, Meeting, Script, Trace};
