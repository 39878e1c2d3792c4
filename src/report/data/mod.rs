//! The data of a figure: from the rows of a table to points, lines and tiles.

mod caption;
pub mod chart;
pub mod comparison;
mod distribution;
mod gap_ratios;
mod labels;
pub mod lines;
pub mod map;
mod palette;
mod points;
pub mod source;
mod split;
pub mod suprema;
pub mod table;
mod thinning;
pub mod worst_homes;
