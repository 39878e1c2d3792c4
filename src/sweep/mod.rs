//! Spreads trials over cores and shards, and keeps account of which are done.

mod cost;
mod ledger;
mod pool;
pub mod precision;
mod schedule;
mod shard;
mod task;
mod timing;
mod witness;
mod worker;

pub use cost::{chunk_size, trial_cost};
pub use ledger::{Account, Ledger, OpenPilot};
pub use pool::Pool;
pub use schedule::{Schedule, previews};
pub use shard::{Shard, deal};
pub use task::{Gain, Task, Work};
pub use timing::core_seconds;
pub use worker::Worker;

/// Some of a cell's trials, by number.
pub type Trials = rangemap::RangeSet<u64>;

pub fn count(trials: &Trials) -> u64 {
    trials.iter().map(|range| range.end - range.start).sum()
}

/// The trials of `wanted` that are not in `have`.
pub fn without(wanted: &Trials, have: &Trials) -> Trials {
    wanted.iter().flat_map(|range| have.gaps(range)).collect()
}

/// A cell's first `count` trials.
pub fn first(count: u64) -> Trials {
    (count > 0).then_some(0..count).into_iter().collect()
}
