//! The data of a figure: from the rows of a summary to points, lines and tiles.

pub mod chart;
mod comparison;
mod distribution;
mod labels;
pub mod lines;
pub mod map;
mod palette;
mod points;
mod search_charts;
mod split;
pub mod table;
mod thinning;
