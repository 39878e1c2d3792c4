//! From a cell, a seed and a range of trials to outcomes. No threads, no I/O.

pub mod event;
mod kernel;
mod msr_kernel;
mod paths;
mod phase;
mod reference;
mod simulator;
mod stream;
#[cfg(test)]
mod tests;
mod trace;

pub use paths::{FOLLOWER, MOST_WAYPOINTS, MSR_STATES, Paths, RobotStep, Waypoint};
pub use phase::{Phase, Timetable};
pub use reference::{Arithmetic, Floats, Length, Line, MsrRobot, State, follow_robots};
pub use simulator::{Kernel, Simulator};
pub use stream::{STREAM_VERSION, Streams, fixed_homes};
pub use trace::{Event, Meeting, Script, Trace};
