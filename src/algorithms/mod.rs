//! The algorithms by name, and all that depends on which one a cell has.

mod asynchronous;
mod catalog;
mod definition;
mod event_based;
pub mod msr;
mod names;
mod playing;
mod recorded;
mod table;

pub use catalog::Catalog;
pub use playing::simulate;
pub use table::{check_new_name, register};
