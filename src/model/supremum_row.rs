//! A supremum over all homes, as far as tables and figures need it.

use super::Cell;

pub struct SupremumRow {
    /// Homes near the worst robot's supremum, with the `n` and `r` of the question.
    pub homes: Cell,
    /// The range of `d`.
    pub span: [f64; 2],
    /// In the order of [`SupremumRow::RATIOS`].
    pub ratios: [f64; 3],
    pub bound: Option<f64>,
}

impl SupremumRow {
    /// The name of each ratio's column, and its words.
    pub const RATIOS: [(&str, &str); 3] = [
        ("worst_robot_ratio", "worst robot"),
        ("robot_distance_ratio", "mean robot"),
        ("time_ratio", "time"),
    ];
}
