//! The columns of the stored tables, which `docs/outputs.md` describes. A command's JSON has the same
//! columns.

mod best_r;
mod comparison;
mod exact;
mod summary;
mod tuning;
mod worst;

pub use best_r::best_r_csv;
pub use summary::{of_summary, picked_of_summary};
pub use tuning::tuning_csv;
pub use worst::of_searches;
