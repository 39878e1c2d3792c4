//! Lays out a figure's data on a page, and draws it.

mod axes;
mod block;
mod colour_bar;
mod dot_labels;
mod legend;
mod line_plot;
mod map_plot;
mod references;
pub mod sheet;
pub mod trace_plot;
mod vertical_scale;
