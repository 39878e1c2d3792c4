//! Everything that knows Slurm: its options, its commands, and the two jobs of a submission.

mod array;
mod commands;
mod memory;
mod options;
mod partition;
mod queue;
mod resources;
mod submission;
mod undo;

pub use commands::{Job, check_presence};
pub use options::parse_time;
pub use queue::{PendingReason, controls};
pub use submission::{Request, Submission};

/// The CPUs of this task, if it runs under Slurm.
pub fn allotted_cpus() -> Option<usize> {
    std::env::var("SLURM_CPUS_PER_TASK").ok()?.trim().parse().ok().filter(|&cpus| cpus > 0)
}
