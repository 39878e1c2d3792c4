//! The memory that a job asks for. The sizes were measured as peak resident memory.

use crate::experiment::Experiment;
use crate::sweep::chunk_size;

const MIB: f64 = (1 << 20) as f64;
/// The program, a figure being drawn, and a row group of kept trials.
const BASE: f64 = 160.0 * MIB;
const PER_CELL: f64 = 2200.0;
/// A block of statistics is in the ledger, and twice more while it is saved or read.
const PER_BLOCK: f64 = 3.0 * 700.0;
/// Shards finish their pieces in no order, so each piece may stay a block.
const BLOCKS_PER_SHARD: f64 = 128.0;
/// What a cell adds to the index of kept trials.
const PER_KEPT_CELL: f64 = 1500.0;
/// An explicit home is held as a number, and several times as text.
const PER_HOME: f64 = 120.0;
const PER_THREAD: f64 = 6.0 * MIB;
const PER_ROBOT_AND_THREAD: f64 = 700.0;
const HEADROOM: f64 = 1.5;

/// In MiB. Shards and the report need about the same, since each reads all that the folder holds.
pub fn needed(experiment: &Experiment, shards: usize, threads: usize) -> u64 {
    let (mut bytes, mut robots, mut chunks) = (BASE, 0, 0.0);
    for (cell, trials) in &experiment.cells {
        let own_chunks = trials.div_ceil(chunk_size(cell));
        // Half the binary digits of the count of chunks done are ones, and each is a block.
        bytes += PER_CELL + PER_BLOCK * f64::from(own_chunks.ilog2()) / 2.0;
        bytes += PER_HOME * cell.positions().map_or(0, <[f64]>::len) as f64;
        bytes += if experiment.keep_trials > 0 { PER_KEPT_CELL } else { 0.0 };
        (robots, chunks) = (robots.max(cell.n()), chunks + (own_chunks - 1) as f64);
    }
    bytes += PER_BLOCK * (BLOCKS_PER_SHARD * shards as f64).min(chunks).min(2e6);
    bytes += threads as f64 * (PER_THREAD + PER_ROBOT_AND_THREAD * robots as f64);
    ((HEADROOM * bytes / MIB) as u64).next_multiple_of(100)
}
