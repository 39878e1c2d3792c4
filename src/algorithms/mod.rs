//! The algorithms by name, and all that depends on which one a cell has.

mod asynchronous;
mod catalog;
mod cell_facts;
mod definition;
mod event_based;
pub mod msr;
mod names;
mod recorded;
mod simulate;
mod table;

pub use catalog::Catalog;
pub use simulate::simulate;
pub use table::{check_new_name, is_built_in, own_signature, register};
