//! What a row of `worst` has beside the columns of a summary.

use serde::{Deserialize, Serialize};

use super::{Interval, Row};
use crate::model::{DRanges, Objective};

#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    /// The ratio for which these homes are the worst that were found.
    pub objective: Objective,
    /// The seed of the row's trials.
    pub seed: u64,
    /// The range of `d` that was searched. A row of a table has those of all its searches.
    pub ranges: DRanges,
    /// The worst robot. A table from before version 0.1.6 has it only if its ratio was maximised.
    pub worst_robot: Option<WorstRobot>,
    /// Whether the maximised ratio is summed over all coins, and not sampled.
    pub is_exact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorstRobot {
    pub ratio: f64,
    /// The standard error of the robot that measured worst.
    pub error: f64,
    /// The 95% interval of the trials, before any allowance for a user's tail. It is `None` with a heavy tail.
    #[serde(rename = "interval")]
    pub plain_interval: Option<Interval>,
}

impl Row {
    pub(crate) fn is_found_for(&self, objective: Objective) -> bool {
        self.found.as_ref().is_some_and(|found| found.objective == objective)
    }
}

impl Objective {
    /// Returns the ratios that the searches of some rows have maximised, the preferred one first.
    pub fn maximised_in(rows: &[Row]) -> Vec<Self> {
        Self::BY_PREFERENCE.into_iter().filter(|&it| rows.iter().any(|row| row.is_found_for(it))).collect()
    }
}
