//! The columns of the stored tables, which `docs/outputs.md` describes. A command's JSON has the same
//! columns.

mod best_r;
mod comparison;
mod exact;
mod summary;
mod tuning;
mod worst;

pub use best_r::{BEST_R_START, best_r_csv};
pub use comparison::COMPARISON_START;
pub use summary::{of_summary, picked_of_summary};
pub use tuning::{TUNING_START, tuning_csv, tuning_line_end};
pub use worst::of_searches;
