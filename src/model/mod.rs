//! The vocabulary: cells, metrics, outcomes and the limits on them.

mod build;
mod cell;
mod cell_labels;
pub mod column;
mod d_range;
mod fingerprint;
mod homes_labels;
pub mod limits;
mod metric;
pub mod number;
mod objective;
mod outcome;
mod parameter;
pub mod period;
mod reduction;
mod rounding;
mod signature;
mod spec;
mod statistic;
mod supremum_row;
mod witness;

pub use build::Build;
pub use cell::{Cell, Placement};
pub use cell_labels::{CellLabels, algorithm_turns};
pub use d_range::{DRange, DRanges};
pub use fingerprint::{Fingerprint, mix};
pub use homes_labels::HomesLabels;
pub use metric::{Metric, Quantity};
pub use objective::Objective;
pub use outcome::{Outcome, Outcomes, RobotOutcomes};
pub use parameter::{Kind, Parameter, Value};
pub use reduction::{Criterion, Over, Reduction};
pub use rounding::rounding_warnings;
pub use signature::{Facts, MSR, Signature, Tail};
pub use spec::{DELAY, ParameterSpec};
pub use statistic::Statistic;
pub use supremum_row::{ExactRatio, SupremumRow};
pub use witness::Witness;

/// The version of this program, which results name so that they can be cited.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The expansion radius that the paper recommends, and the default everywhere.
pub const PAPER_R: f64 = 1.28;
