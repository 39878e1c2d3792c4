//! The memory that a job asks for. The sizes were measured as peak resident memory.

use crate::experiment::Experiment;
use crate::report::most_pixels;
use crate::sweep::chunk_size;

const MIB: f64 = (1 << 20) as f64;
/// The bytes of the program, its fonts, and a row group of kept trials.
const BASE: f64 = 160.0 * MIB;
const PER_CELL: f64 = 2200.0;
/// The bytes of a block of statistics. It is held in the ledger, and twice more while it is saved or read.
const PER_BLOCK: f64 = 3.0 * 700.0;
/// The blocks that one shard may leave. Shards finish their pieces in no order, so each piece may stay a
/// block.
const BLOCKS_PER_SHARD: f64 = 128.0;
/// The bytes that a cell adds to the index of kept trials.
const PER_KEPT_CELL: f64 = 1500.0;
/// The bytes of an explicit home, which is held as a number, and several times as text.
const PER_HOME: f64 = 120.0;
const PER_THREAD: f64 = 6.0 * MIB;
const PER_ROBOT_AND_THREAD: f64 = 700.0;
/// The bytes of a pixel. A PNG is held twice while it is encoded.
const PER_PIXEL: f64 = 8.0;
const HEADROOM: f64 = 1.5;

/// Returns the memory of one task of the array, in MiB.
pub fn of_task(experiment: &Experiment, shards: usize, threads: usize) -> u64 {
    with_headroom(to_read(experiment, shards, threads))
}

/// Returns the memory of the reporting job, in MiB. That job draws one figure at a time.
pub fn of_report(experiment: &Experiment, shards: usize, threads: usize) -> u64 {
    let mut figures = experiment.figures();
    if !experiment.declares_figures() {
        figures.extend(experiment.overview());
    }
    figures.extend(experiment.comparison_figure());
    let pixels = figures.iter().map(|figure| most_pixels(figure, experiment.cells())).fold(0.0, f64::max);
    with_headroom(to_read(experiment, shards, threads) + PER_PIXEL * pixels)
}

fn with_headroom(bytes: f64) -> u64 {
    ((HEADROOM * bytes / MIB) as u64).next_multiple_of(100)
}

/// The bytes for all that the folder holds, which shards and the report each read.
fn to_read(experiment: &Experiment, shards: usize, threads: usize) -> f64 {
    let mut bytes = BASE;
    let mut robots = 0;
    let mut chunks = 0.0;
    for (cell, trials) in &experiment.cells {
        let own_chunks = trials.div_ceil(chunk_size(cell));
        // Half the binary digits of the count of chunks done are ones, and each is a block.
        bytes += PER_CELL + PER_BLOCK * f64::from(own_chunks.ilog2()) / 2.0;
        bytes += PER_HOME * cell.positions().map_or(0, <[f64]>::len) as f64;
        bytes += if experiment.keep_trials > 0 { PER_KEPT_CELL } else { 0.0 };
        robots = robots.max(cell.n());
        chunks += (own_chunks - 1) as f64;
    }
    bytes += PER_BLOCK * (BLOCKS_PER_SHARD * shards as f64).min(chunks).min(2e6);
    bytes + threads as f64 * (PER_THREAD + PER_ROBOT_AND_THREAD * robots as f64)
}
