//! Statistics that merge in any order to the same bits, and the summary made from them.

mod fixed_point;
mod found;
mod histogram;
mod interval;
mod summary;
mod tally;

pub use found::{Found, WorstRobot};
pub use histogram::Histogram;
pub use interval::{Confidence, Interval};
pub use summary::{Measures, Row, SampleMean, Summary};
pub use tally::{OpenChunk, OpenSums, Tally};
