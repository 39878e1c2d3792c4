//! The data of a figure: from the rows of a summary to points, lines and tiles.

pub mod chart;
mod comparison;
mod distribution;
mod labels;
pub mod lines;
pub mod map;
mod palette;
mod points;
mod split;
mod suprema;
pub mod table;
mod thinning;
