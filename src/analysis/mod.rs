//! Conclusions from results: confidence intervals, verdicts against a bound, the paper's claims, the best
//! `r`, and the comparison of algorithms.

pub mod cell_table;
mod check;
pub mod claims;
pub mod comparison;
mod declared_tail;
mod estimate;
mod expectation;
mod interval;
mod lower_end;
pub mod radius;
mod reduction;
pub mod selection;
pub mod sentences;
mod series;
mod tail;
mod worst_robot;

pub use check::{Check, Judgement};
pub use declared_tail::{light_tail_warnings, undeclared_tail_note};
pub use estimate::Estimate;
pub use series::Series;
pub use tail::Caveat;
pub use worst_robot::RobotSums;
