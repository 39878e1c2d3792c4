//! What the paper proves and claims, and how results stand against it.

mod bound;
mod check;
pub mod claims;
mod estimate;
mod interval;
pub mod radius;

pub use bound::{LIMIT_FOR_MANY, LIMIT_FOR_THREE, all_agree, has_infinite_mean, require_finite_mean};
pub use check::{Check, Judgement};
pub use estimate::Estimate;
