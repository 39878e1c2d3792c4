//! A supremum over all homes, as far as tables and figures need it.

use super::{Cell, DRange, Fingerprint, Metric, Objective};

#[derive(Clone)]
pub struct SupremumRow {
    /// Homes near the worst robot's supremum, with the `n` and `r` of the question.
    pub homes: Cell,
    /// The range of `d`.
    pub span: [f64; 2],
    /// The suprema, in the order of [`ExactRatio::ALL`].
    pub ratios: [f64; 3],
    /// The limit of the worst robot's supremum as `d` grows, if its steps show one.
    pub extrapolated: Option<f64>,
    pub bound: Option<f64>,
    pub pieces: u64,
    pub ties: u64,
    /// Each power of ten and the range's end, with the worst robot's supremum for `d` up to there. Tables from before
    /// version 0.1.7 lack it.
    pub settling: Vec<(f64, f64)>,
}

impl SupremumRow {
    pub fn question_id(n: usize, r: f64, span: [f64; 2]) -> Fingerprint {
        Fingerprint::of([n as u64, r.to_bits(), span[0].to_bits(), span[1].to_bits()]).with_text("supremum")
    }

    pub fn range(&self) -> DRange {
        if DRange::Default.ends(self.homes.r()) == Some(self.span) {
            DRange::Default
        } else {
            DRange::Given(self.span)
        }
    }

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

    pub fn objective(self) -> Objective {
        match self {
            Self::WorstRobot => Objective::WorstRobot,
            Self::MeanRobot => Objective::Mean(Metric::RobotDistanceRatio),
            Self::Time => Objective::Mean(Metric::TimeRatio),
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::WorstRobot => "worst robot",
            Self::MeanRobot => "mean robot",
            Self::Time => "time",
        }
    }

    /// The name of the ratio's column.
    pub fn name(self) -> &'static str {
        self.objective().name()
    }
}
