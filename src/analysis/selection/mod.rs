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
use crate::stats::Row;

/// The parameters that place the robots.
pub const HOMES: [Parameter; 2] = [Parameter::D, Parameter::Placement];

/// Why a setting is not ranked, or has no upper end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    InfiniteMean,
    HeavyTail,
    NoPeriod,
    FewTrials,
    OtherCells,
    /// The algorithm does not declare its tail, and some cell's variance rests on a few trials.
    DoubtfulTail,
}

impl Obstacle {
    pub fn of_tail(rows: &[&Row]) -> Option<Self> {
        if rows.iter().any(|row| row.cell.has_infinite_mean()) {
            Some(Self::InfiniteMean)
        } else {
            rows.iter().any(|row| row.cell.has_heavy_tail()).then_some(Self::HeavyTail)
        }
    }
}
