//! Estimates how long some work will take on this machine, by timing a sample of its cells.
//!
//! Only messages use the estimate. Tasks and shards go by [`trial_cost`], on which all machines agree.

use std::collections::BTreeMap;
use std::f64::consts::GOLDEN_RATIO;
use std::time::{Duration, Instant};

use super::cost::trial_cost;
use super::{Pool, Work, Worker};
use crate::error::Result;
use crate::sim::{Kernel, Streams};

/// The time for all samples together.
const BUDGET: Duration = Duration::from_secs(1);
/// A sample that still runs after this long is cut short, and counts with the time that it has taken.
const LONGEST: Duration = Duration::from_millis(1500);
const SAMPLES: u32 = 32;
/// The fewest trials to time on the kernel, which takes as long for one trial as for a vector of them.
const FEWEST_KERNEL_TRIALS: u64 = 8;

/// The seconds that one core needs for all of `work`.
pub fn core_seconds(work: &[Work], seed: u64, kernel: Kernel) -> Result<f64> {
    // Each algorithm is timed apart, as one with a small share of the nominal cost may take most of the time.
    let mut by_algorithm = BTreeMap::<&str, Vec<&Work>>::new();
    for work in work.iter().filter(|work| work.trials() > 0) {
        by_algorithm.entry(work.cell.algorithm()).or_default().push(work);
    }
    let pool = Pool::new(Some(1), kernel)?;
    let budget = BUDGET / by_algorithm.len().max(1) as u32;
    by_algorithm.values().map(|work| seconds_of_one_algorithm(work, seed, &pool, budget)).sum()
}

fn seconds_of_one_algorithm(work: &[&Work], seed: u64, pool: &Pool, budget: Duration) -> Result<f64> {
    let mut total = 0.0;
    let mut running_totals = Vec::new();
    for work in work {
        total += work.cost();
        running_totals.push(total);
    }
    // Cells are drawn in proportion to their cost. Multiples of the golden ratio are evenly spread wherever
    // they end, and do not fall into step with a grid.
    let draw = |sample: u32| {
        let cost = total * (0.5 + f64::from(sample) * GOLDEN_RATIO).fract();
        work[running_totals.partition_point(|&so_far| so_far < cost)]
    };
    let start = Instant::now();
    let samples = (0..SAMPLES).take_while(|&sample| sample == 0 || start.elapsed() < budget).map(draw);
    let mut rates = Vec::new();
    pool.run(
        samples,
        |worker, work, send| {
            let rate = seconds_per_cost(worker, work, seed, budget / SAMPLES)?;
            // This shows randomness from elsewhere before any job is queued.
            work.confirm_witness(worker, seed)?;
            send(rate);
            Ok(())
        },
        |rate| {
            rates.extend(rate);
            Ok(start.elapsed() < LONGEST)
        },
    )?;
    Ok(total * rates.iter().sum::<f64>() / rates.len().max(1) as f64)
}

/// Times ever more of a cell's first trials, until about `budget` is spent.
fn seconds_per_cost(worker: &mut Worker, work: &Work, seed: u64, budget: Duration) -> Result<f64> {
    let cell = &work.cell;
    let fewest = if cell.runs_on_event_engine() { 1 } else { FEWEST_KERNEL_TRIALS };
    let mut trials = fewest.min(work.trials());
    loop {
        let start = Instant::now();
        let is_cut_short = worker.tally(cell, Streams::of(cell, seed), 0..trials)?.is_none();
        let elapsed = start.elapsed();
        // The earlier, shorter rounds together took as long as this one.
        if is_cut_short || elapsed > budget / 3 || trials == work.trials() {
            return Ok(elapsed.as_secs_f64() / (trials as f64 * trial_cost(cell)));
        }
        trials = (2 * trials).min(work.trials());
    }
}
