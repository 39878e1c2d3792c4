//! Splits a plan between shards. The split depends on the plan alone, so shards need not talk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::str::FromStr;

use super::cost::{chunk_size, trial_cost};
use crate::error::{Error, Result};
use crate::model::{Cell, limits};

/// The number of pieces for each shard. Many small ones keep shards balanced on whatever part of a plan is
/// left to do.
const PIECES_PER_SHARD: usize = 64;
const MOST_PIECES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index, count)) if limits::SHARDS.check(count as f64).map(|_| index < count)? => {
                Ok(Self { index, count })
            }
            _ => Err(Error::Input("a shard is I/N, with I from 0 to N - 1, such as 0/8".into())),
        }
    }
}

pub struct ShardPart {
    /// The cell's index in the plan.
    pub cell: usize,
    pub trials: Range<u64>,
    pub shard: usize,
}

/// Cuts the planned trials into blocks, and gives each to the least loaded shard, the most costly first.
pub fn deal(plan: &[(&Cell, u64)], shards: usize) -> Vec<ShardPart> {
    let total: f64 = plan.iter().map(|&(cell, planned)| planned as f64 * trial_cost(cell)).sum();
    let piece_cost = total / (PIECES_PER_SHARD * shards).min(MOST_PIECES) as f64;
    let mut pieces = Vec::new();
    for (index, &(cell, planned)) in plan.iter().enumerate() {
        let cost = trial_cost(cell);
        let len = 1 << ((piece_cost / cost) as u64).max(chunk_size(cell)).ilog2();
        for start in (0..planned).step_by(len as usize) {
            let trials = start..planned.min(start + len);
            // The hash scatters equal pieces, so that no shard gets all cells of one `r`.
            let rank = (((trials.end - start) as f64 * cost) as u128, cell.id().with(start));
            pieces.push((rank, ShardPart { cell: index, trials, shard: 0 }));
        }
    }
    pieces.sort_unstable_by_key(|&(rank, _)| Reverse(rank));

    let mut loads: BinaryHeap<_> = (0..shards).map(|shard| Reverse((0, shard))).collect();
    for ((cost, _), piece) in &mut pieces {
        if let Some(mut lightest) = loads.peek_mut() {
            let Reverse((load, shard)) = &mut *lightest;
            piece.shard = *shard;
            *load += *cost;
        }
    }
    pieces.into_iter().map(|(_, piece)| piece).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Placement;
    use crate::sweep::{Trials, first};

    #[test]
    fn shards_cover_the_plan_once_at_equal_cost() {
        let cells = [3, 64, 1000].map(|n| Cell::new(n, 75.0, 1.28, Placement::Uniform).unwrap());
        let plan = [(&cells[0], 100_000_007), (&cells[1], 5), (&cells[2], 3_000_001)];
        let mut loads = [0.0; 7];
        let mut covered = <[Trials; 3]>::default();
        for piece in deal(&plan, 7) {
            loads[piece.shard] +=
                (piece.trials.end - piece.trials.start) as f64 * trial_cost(&cells[piece.cell]);
            assert!(!covered[piece.cell].overlaps(&piece.trials));
            covered[piece.cell].insert(piece.trials);
        }
        assert_eq!(covered, plan.map(|(_, planned)| first(planned)));
        assert!(loads.iter().all(|load| (load / loads[0] - 1.0).abs() < 0.02), "{loads:?}");
    }
}
