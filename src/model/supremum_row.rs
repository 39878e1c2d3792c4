//! A supremum over all homes, as far as tables and figures need it.

use super::Cell;

pub struct SupremumRow {
    /// Homes near the worst robot's supremum, with the `n` and `r` of the question.
    pub homes: Cell,
    /// The range of `d`.
    pub span: [f64; 2],
    /// The suprema, in the order of [`ExactRatio::ALL`].
    pub ratios: [f64; 3],
    pub bound: Option<f64>,
}

impl SupremumRow {
    pub fn value(&self, ratio: ExactRatio) -> f64 {
        self.ratios[ratio as usize]
    }
}

/// A ratio whose expectation can be summed over all coins.
#[derive(Clone, Copy)]
pub enum ExactRatio {
    WorstRobot,
    MeanRobot,
    Time,
}

impl ExactRatio {
    pub const ALL: [Self; 3] = [Self::WorstRobot, Self::MeanRobot, Self::Time];

    /// The name of the ratio's column.
    pub fn name(self) -> &'static str {
        match self {
            Self::WorstRobot => "worst_robot_ratio",
            Self::MeanRobot => "robot_distance_ratio",
            Self::Time => "time_ratio",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::WorstRobot => "worst robot",
            Self::MeanRobot => "mean robot",
            Self::Time => "time",
        }
    }
}
