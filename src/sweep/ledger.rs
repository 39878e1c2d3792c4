//! Which trials are done, and their statistics.
//!
//! Work is held as *blocks*: `2^k` chunks starting at a multiple of `2^k`, or the beginning of one
//! chunk. Two such ranges are either apart or nested, never half overlapping. So work from any
//! number of runs joins by keeping the outermost blocks, and no trial can be counted twice.

use std::collections::HashMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Trials;
use super::cost::chunk_size;
use crate::model::{Cell, Witness};
use crate::stats::Tally;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Block {
    trials: Range<u64>,
    /// The block's `Tally`, packed to a fifth of its size, as a large sweep holds hundreds of thousands.
    packed: Vec<u8>,
}

impl Block {
    fn pack(start: u64, tally: &Tally) -> Self {
        let mut packed = postcard::to_stdvec(tally).expect("a tally serialises into memory");
        packed.shrink_to_fit();
        Self { trials: start..start + tally.trials(), packed }
    }

    fn unpack(&self) -> Tally {
        postcard::from_bytes(&self.packed).expect("blocks are packed here or checked when read")
    }
}

/// The count of trials that a cell needs for a precision, as its pilot has found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pilot {
    precision: f64,
    count: u64,
}

/// The work done on one cell.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Account {
    /// The blocks, in order. No two overlap.
    blocks: Vec<Block>,
    pilots: Vec<Pilot>,
    /// The cell's witness, for a user's algorithm. It is stored apart, as format 1 has no place for it.
    #[serde(skip)]
    pub witness: Option<Witness>,
}

impl Account {
    pub fn done(&self) -> Trials {
        self.blocks.iter().map(|block| block.trials.clone()).collect()
    }

    /// Returns the index of the last trial that is done, plus one.
    pub fn extent(&self) -> u64 {
        self.blocks.last().map_or(0, |block| block.trials.end)
    }

    pub fn total(&self) -> Tally {
        let mut total = Tally::default();
        for block in &self.blocks {
            total.add(&block.unpack());
        }
        total
    }

    pub fn pilot(&self, precision: f64) -> Option<u64> {
        self.pilots.iter().find(|pilot| pilot.precision == precision).map(|pilot| pilot.count)
    }

    /// Whether an account that was read from a file has only blocks that this cell can have.
    pub fn fits(&self, cell: &Cell) -> bool {
        let chunk = chunk_size(cell);
        self.blocks.iter().all(|Block { trials, packed }| {
            let len = trials.end.saturating_sub(trials.start);
            let aligned = (len < chunk || len.is_power_of_two()) && trials.start % len.max(chunk) == 0;
            aligned
                && len > 0
                && postcard::from_bytes::<Tally>(packed).is_ok_and(|tally| tally.trials() == len)
        })
    }

    fn add_pilot(&mut self, precision: f64, count: u64) {
        if self.pilot(precision).is_none() {
            self.pilots.push(Pilot { precision, count });
        }
    }

    fn add_block(&mut self, block: Block, chunk: u64) {
        let Range { start, end } = block.trials;
        let first = self.blocks.partition_point(|other| other.trials.end <= start);
        let last = self.blocks.partition_point(|other| other.trials.start < end);
        if self.blocks[first..last].iter().any(|other| other.trials.start <= start && other.trials.end >= end)
        {
            return;
        }
        self.blocks.drain(first..last);
        // Two halves become one block, which keeps a cell's blocks few.
        let len = end - start;
        let twin = start ^ len..(start ^ len) + len;
        match self.blocks.binary_search_by_key(&twin.start, |other| other.trials.start) {
            Ok(i) if len >= chunk && self.blocks[i].trials == twin => {
                let mut both = self.blocks.remove(i).unpack();
                both.add(&block.unpack());
                self.add_block(Block::pack(start.min(twin.start), &both), chunk);
            }
            _ => self.blocks.insert(first, block),
        }
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Ledger(HashMap<Cell, Account>);

impl Ledger {
    pub fn account(&self, cell: &Cell) -> &Account {
        static EMPTY: Account = Account { blocks: Vec::new(), pilots: Vec::new(), witness: None };
        self.0.get(cell).unwrap_or(&EMPTY)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.0.keys()
    }

    /// Records a block of trials that begins at `start`.
    pub fn add_tally(&mut self, cell: &Cell, start: u64, tally: &Tally) {
        self.0.entry(cell.clone()).or_default().add_block(Block::pack(start, tally), chunk_size(cell));
    }

    pub fn add_pilot(&mut self, cell: &Cell, precision: f64, count: u64) {
        self.0.entry(cell.clone()).or_default().add_pilot(precision, count);
    }

    /// Adds a cell's witness, and keeps the one with more trials. Returns false if two are of the same trials
    /// and differ.
    pub fn add_witness(&mut self, cell: &Cell, new: Witness) -> bool {
        let known = self.0.entry(cell.clone()).or_default().witness.get_or_insert(new);
        let agrees = !new.contradicts(known);
        if new.trials > known.trials {
            *known = new;
        }
        agrees
    }

    pub fn add_account(&mut self, cell: Cell, other: Account) {
        let chunk = chunk_size(&cell);
        let account = self.0.entry(cell).or_default();
        for block in other.blocks {
            account.add_block(block, chunk);
        }
        for Pilot { precision, count } in other.pilots {
            account.add_pilot(precision, count);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::{Outcomes, Placement, Quantity};

    /// Made-up trials whose value is their number.
    fn tally(trials: Range<u64>) -> Tally {
        let values: Vec<f64> = trials.clone().map(|trial| (trial + 1) as f64).collect();
        Tally::of(&Outcomes { columns: std::array::from_fn(|_| values.clone()) }, trials.start)
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn overlapping_blocks_count_each_trial_once(
            blocks in prop::collection::vec((0..16u64, 0..4u32, 0..8u64), 1..30),
        ) {
            let cell = Cell::new(100_000, 75.0, 1.28, Placement::Uniform).unwrap();
            prop_assert_eq!(chunk_size(&cell), 8);
            let mut ledger = Ledger::default();
            let mut expected = Trials::new();
            for (chunk, level, cut) in blocks {
                let start = 8 * (chunk >> level << level);
                let trials = start..start + if level == 0 { 8 - cut } else { 8 << level };
                ledger.add_tally(&cell, start, &tally(trials.clone()));
                expected.insert(trials);
            }
            let sum: u64 = expected.iter().cloned().flatten().map(|t| t + 1).sum();
            let account = ledger.account(&cell);
            let count = crate::sweep::count(&expected);
            prop_assert!(account.fits(&cell));
            prop_assert_eq!(account.total().mean(Quantity::Time), sum as f64 / count as f64);
            prop_assert_eq!(account.done(), expected);
        }
    }
}
