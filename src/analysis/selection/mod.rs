//! Which cells count when many are reduced to one number.
//!
//! A [`Scope`] says what a worst or a mean must take in, for the comparison and for figures.

mod basis;
mod peers;
mod scope;

pub use basis::Basis;
pub use peers::Peers;
pub use scope::Scope;

use crate::model::Parameter;

/// The parameters that place the robots.
pub const HOMES: [Parameter; 2] = [Parameter::D, Parameter::Placement];
