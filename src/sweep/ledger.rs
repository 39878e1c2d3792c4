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
use crate::stats::{OpenChunk, OpenSums, Tally};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    trials: Range<u64>,
    /// The block's `Tally`, packed to a fifth of its size, as a large sweep holds hundreds of thousands. The
    /// beginning of a chunk may have its `OpenSums` after that.
    packed: Vec<u8>,
}

impl Block {
    pub fn pack(start: u64, tally: &Tally) -> Self {
        let mut packed = postcard::to_stdvec(tally).expect("a tally serialises into memory");
        packed.shrink_to_fit();
        Self { trials: start..start + tally.trials(), packed }
    }

    /// Packs the beginning of a chunk, so that a later run can go on from there.
    pub fn pack_open(start: u64, chunk: &OpenChunk) -> Self {
        let packed =
            postcard::to_stdvec(&(chunk.clone().tally(), chunk.sums)).expect("sums serialise into memory");
        Self { trials: start..start + chunk.trials(), packed }
    }

    pub fn end(&self) -> u64 {
        self.trials.end
    }

    pub fn unpack_open(&self) -> Option<OpenChunk> {
        let (rest, sums) = postcard::from_bytes::<(Tally, OpenSums)>(&self.packed).ok()?;
        Some(OpenChunk { sums, rest })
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
    /// The trials of a pilot that was cut short. They are stored apart too.
    #[serde(skip)]
    pub open_pilot: Option<Box<OpenPilot>>,
}

/// The first trials of a cell, as far as the pilot for a precision has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenPilot {
    pub precision: f64,
    pub done: Account,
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

    /// Returns the block that ends at a trial within a chunk, if its sums can go on from there.
    pub fn open_block_before(&self, trial: u64) -> Option<&Block> {
        self.blocks.iter().find(|block| block.end() == trial && block.unpack_open().is_some())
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
        self.open_pilot.take_if(|open| open.precision == precision);
    }

    pub fn add_blocks(&mut self, cell: &Cell, blocks: impl IntoIterator<Item = Block>) {
        let chunk = chunk_size(cell);
        for block in blocks {
            self.add_block(block, chunk);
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
        static EMPTY: Account =
            Account { blocks: Vec::new(), pilots: Vec::new(), witness: None, open_pilot: None };
        self.0.get(cell).unwrap_or(&EMPTY)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.0.keys()
    }

    pub fn add_blocks(&mut self, cell: &Cell, blocks: impl IntoIterator<Item = Block>) {
        self.0.entry(cell.clone()).or_default().add_blocks(cell, blocks);
    }

    /// Records how far a pilot has come, unless it is finished or known to be further.
    pub fn add_open_pilot(&mut self, cell: &Cell, new: OpenPilot) {
        let account = self.0.entry(cell.clone()).or_default();
        let is_further =
            |known: &OpenPilot| known.precision == new.precision && known.done.extent() > new.done.extent();
        if account.pilot(new.precision).is_none() && !account.open_pilot.as_deref().is_some_and(is_further) {
            account.open_pilot = Some(Box::new(new));
        }
    }

    pub fn add_pilot(&mut self, cell: &Cell, precision: f64, count: u64) {
        self.0.entry(cell.clone()).or_default().add_pilot(precision, count);
    }

    /// Adds a cell's witness, and keeps the one with more trials. Returns false if the two contradict
    /// each other.
    pub fn add_witness(&mut self, cell: &Cell, new: Witness) -> bool {
        let known = self.0.entry(cell.clone()).or_default().witness.get_or_insert(new);
        let agrees = !new.contradicts(known);
        let of_first = known.of_first.or(new.of_first);
        if new.trials > known.trials {
            *known = new;
        }
        known.of_first = of_first;
        agrees
    }

    pub fn add_account(&mut self, cell: Cell, other: Account) {
        let account = self.0.entry(cell.clone()).or_default();
        account.add_blocks(&cell, other.blocks);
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
                ledger.add_blocks(&cell, [Block::pack(start, &tally(trials.clone()))]);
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
