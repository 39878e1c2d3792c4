//! Figures and the page, as bytes. The only module that knows plotters.

mod axis;
mod canvas;
mod chart;
mod export;
mod labels;
mod legend;
mod page;
mod plot;
mod style;
mod text;
mod trace_plot;

pub use chart::Chart;
pub use export::Format;
pub use page::page;
pub use trace_plot::draw_trace;
