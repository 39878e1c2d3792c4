//! Everything that knows Slurm: its options, its commands, and the two jobs of a submission.

mod array;
mod commands;
mod memory;
mod options;
mod submission;

pub use commands::{check_presence, controls};
pub use submission::{Request, Submission};
