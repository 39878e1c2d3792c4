//! Collects finished trials during a run, and saves them every few seconds.

use std::time::{Duration, Instant};

use crate::error::Result;
use crate::model::Cell;
use crate::store::Journal;
use crate::sweep::{Gain, Ledger};

/// The time between two saves. With what the threads have not yet handed in, a kill costs under five seconds.
const SAVE_EVERY: Duration = Duration::from_secs(4);

pub struct Checkpointer {
    journal: Journal,
    last_save: Instant,
    pub time_saving: Duration,
    pub trials: u64,
}

impl Checkpointer {
    pub fn new(journal: Journal) -> Self {
        Self { journal, last_save: Instant::now(), time_saving: Duration::ZERO, trials: 0 }
    }

    pub fn add(&mut self, ledger: &mut Ledger, cell: &Cell, gain: Gain) {
        ledger.add_blocks(cell, gain.blocks);
        if let Some(witness) = gain.witness {
            ledger.add_witness(cell, witness);
        }
        self.journal.mark_changed(cell);
        self.trials += gain.simulated;
    }

    pub fn save(&mut self, ledger: &Ledger, how: fn(&mut Journal, &Ledger) -> Result<()>) -> Result<()> {
        let start = Instant::now();
        let saved = how(&mut self.journal, ledger);
        self.last_save = Instant::now();
        self.time_saving += start.elapsed();
        saved
    }

    pub fn save_if_due(&mut self, ledger: &Ledger, is_last_chance: bool) -> Result<()> {
        let is_due = is_last_chance || self.last_save.elapsed() >= SAVE_EVERY;
        if is_due { self.save(ledger, Journal::save) } else { Ok(()) }
    }
}
