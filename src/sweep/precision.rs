//! How many trials a cell needs for a given precision. Stored counts rest on these rules.

use super::cost::chunk_size;
use super::{Account, Gain, Schedule, Trials, Work, Worker, first, without};
use crate::error::Result;
use crate::model::{Cell, Metric, Quantity, Tail, Witness};
use crate::stats::Row;

/// The normal quantile of a 95% interval.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;
/// The factor by which the trials exceed the pilot's estimate. That aims at 0.88 of the precision, which
/// leaves room on both sides.
const MARGIN: f64 = 1.3;
/// A finished cell whose interval is more than this many times the precision has missed it.
const TOLERATED: f64 = 1.05;

fn shortest_pilot(cell: &Cell) -> u64 {
    chunk_size(cell).max(256)
}

/// Returns the number of trials to run, or `None` while the cell still needs its pilot.
pub fn planned(cell: &Cell, cap: u64, precision: Option<f64>, account: &Account) -> Option<u64> {
    match precision {
        Some(precision) if !cell.has_heavy_tail() && cap > shortest_pilot(cell) => {
            Some(account.pilot(precision)?.min(cap))
        }
        _ => Some(cap),
    }
}

/// Simulates a cell's first trials, and doubles them until they are half of the count that they call for, or
/// reach a limit. Returns that count, or `None` if it was told to stop.
///
/// It goes on from the trials that `done` has, and calls `on_gain` whenever that has grown.
pub fn pilot(
    worker: &mut Worker,
    cell: &Cell,
    seed: u64,
    precision: f64,
    done: &mut Account,
    on_gain: impl Fn(&Account, u64),
) -> Result<Option<u64>> {
    // With an infinite fourth moment the variance is slow to show itself.
    let wild = cell.tail() > Tail::Light;
    let longest = chunk_size(cell) * if wild { 128 } else { 8 };
    let mut trials = done.extent().next_power_of_two().max(shortest_pilot(cell));
    loop {
        let missing = without(&first(trials), &done.done());
        let work = [Work::new(cell.clone(), trials, done, &missing, Trials::new(), done.witness)];
        for task in Schedule::new(&work, 1) {
            task.perform(worker, seed, |Gain { blocks, simulated, witness, .. }| {
                done.add_blocks(cell, blocks);
                done.witness = done.witness.into_iter().chain(witness).max_by_key(|it: &Witness| it.trials);
                on_gain(done, simulated);
                Ok(())
            })?;
        }
        if done.done() != first(trials) {
            return Ok(None);
        }
        let total = done.total();
        let spread = total.deviation(Quantity::Distance).unwrap_or(0.0) / total.mean(Quantity::Distance);
        let root = NORMAL_QUANTILE * spread / precision;
        let wanted = (MARGIN * root * root).ceil() as u64;
        if wanted <= 2 * trials || trials >= longest {
            return Ok(Some(wanted.max(trials)));
        }
        trials *= 2;
    }
}

/// Returns why a finished cell may lack the precision that was asked for, or `None` if it has it.
pub fn shortfall(row: &Row, cap: u64, precision: f64) -> Option<String> {
    let reached = row.precision(Metric::DistanceRatio);
    let percent = reached.map_or(String::new(), |reached| {
        format!(", at ±{}%", crate::model::number::significant(100.0 * reached, 2))
    });
    match reached {
        _ if !row.is_finished() => None,
        _ if row.cell.has_infinite_mean() => Some("ran to the cap, as it has an infinite mean".to_owned()),
        _ if row.cell.has_heavy_tail() => Some("ran to the cap, as it has a heavy tail".to_owned()),
        Some(reached) if reached <= precision => None,
        _ if row.trials >= cap => Some(format!("hit the cap{percent}")),
        Some(reached) if reached <= TOLERATED * precision => None,
        _ => Some(format!("needs more trials than its pilot showed{percent}")),
    }
}
