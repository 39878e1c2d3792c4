//! The keys of a file and of a grid. Both are known everywhere, so that a misplaced one can be explained.

pub const TOP: &[&str] = &["title", "seed", "trials", "keep_trials", "precision", "grid", "figure"];
pub const GRID: &[&str] = &["n", "d", "r", "placement", "positions", "trials"];
