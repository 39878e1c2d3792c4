//! Figures and the page, as bytes. The only module that knows plotters or maud.

mod axes;
mod axis;
mod block;
mod canvas;
mod chart;
mod colour_bar;
mod distribution;
mod export;
mod labels;
mod legend;
mod line_plot;
mod lines;
mod map;
mod map_plot;
mod page;
mod page_tables;
mod plane;
mod points;

mod references;
mod setting_labels;
mod sheet;
mod split;
mod style;
mod suprema;
mod table;
mod text;
mod thinning;
mod trace_plot;
mod vertical_scale;

pub use chart::{Chart, NO_HISTOGRAM};
pub use export::Format;
pub use page::{Commentary, page};
pub use sheet::most_pixels;
pub use table::CsvTable;
pub use trace_plot::draw_trace;
