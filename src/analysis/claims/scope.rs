//! The cells for which the paper makes a claim: those of the panels that the claim is drawn from.

use crate::model::{Cell, PAPER_R, Placement};

/// The `d` of the panels that vary something else.
const PAPER_D: f64 = 75.0;

#[derive(Clone, Copy)]
pub enum PaperCells {
    /// The left panels, which vary `d`.
    OverD,
    /// The right panels of Figs. 5 to 8, which vary `r`.
    OverR,
    OverDAndR,
    /// The right panel of Fig. 9.
    OverPlacement,
}

impl PaperCells {
    pub fn covers(self, cell: &Cell) -> bool {
        let at_r = cell.r() == PAPER_R;
        let at_d = cell.d() == PAPER_D;
        let uniform = cell.placement() == Placement::Uniform;
        let in_range = (4..=64).contains(&cell.n()) && (50.0..=125.0).contains(&cell.d());
        in_range
            && match self {
                Self::OverD => uniform && at_r,
                Self::OverR => uniform && at_d,
                Self::OverDAndR => uniform && (at_r || at_d),
                Self::OverPlacement => at_r && at_d,
            }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::OverD => "n from 4 to 64, d from 50 to 125, r = 1.28, uniform homes",
            Self::OverR => "n from 4 to 64, d = 75, uniform homes",
            Self::OverDAndR => {
                "n from 4 to 64, uniform homes, and either d = 75, or r = 1.28 and d from 50 to 125"
            }
            Self::OverPlacement => "n from 4 to 64, d = 75, r = 1.28",
        }
    }
}
