//! Figures and the page, as bytes. The only module that knows plotters or maud.
//!
//! `experiment::figures` says what to draw. `data` reduces a table to that, `drawing` puts it on a canvas
//! of `graphics`, and `page` gathers the figures and the tables.

mod data;
mod drawing;
mod graphics;
mod page;

pub use data::chart::{Chart, NO_HISTOGRAM};
pub use data::comparison::BestSettings;
pub use data::source::Source;
pub use data::suprema::Suprema;
pub use data::table::CsvTable;
pub use data::worst_homes::WorstRows;
pub use drawing::sheet::most_pixels;
pub use drawing::trace_plot::draw_trace;
pub use graphics::export::Format;
pub use page::{Commentary, page, page_of_searches};
