//! The fixed inputs of one exact sum, and the limit on its work.

use crate::sim::{Phase, Timetable};

/// The limits: the phases played in all, in one step of the sum, and the positions held at once.
pub const MOST_PLAYS: u64 = 15_000_000;
pub const MOST_PLAYS_AT_ONCE: u64 = 5_000_000;
pub const MOST_POSITIONS: usize = 500_000;
/// More robots would pass `MOST_POSITIONS` in the very first phase.
pub const MOST_ROBOTS: usize = MOST_POSITIONS.ilog2() as usize;

/// The work would pass a limit.
#[derive(Debug)]
pub struct WorkLimitExceeded;

pub struct Instance<T> {
    pub homes: Vec<T>,
    pub r: f64,
    /// Limits on the gaps: none is narrower, and together they are no longer.
    pub narrowest: f64,
    pub d: f64,
    /// From this round on, singles stay apart only if all their coins agree.
    pub decisive_round: usize,
    timetable: Timetable,
    plays: u64,
    /// A caller that wants a quick answer or none may lower this.
    pub most_plays: u64,
}

impl<T> Instance<T> {
    pub fn new(homes: Vec<T>, r: f64, narrowest: f64, d: f64) -> Self {
        let mut timetable = Timetable::new(d, r);
        Self {
            homes,
            r,
            narrowest,
            d,
            decisive_round: timetable.covering_round(),
            timetable,
            plays: 0,
            most_plays: MOST_PLAYS,
        }
    }

    pub fn n(&self) -> usize {
        self.homes.len()
    }

    pub fn phase(&mut self, index: usize) -> Phase {
        self.timetable.phase(index)
    }

    /// Asks for leave to play a phase from this many positions.
    pub fn spend(&mut self, plays: u64) -> Result<(), WorkLimitExceeded> {
        self.plays += plays;
        if plays > MOST_PLAYS_AT_ONCE || self.plays > self.most_plays {
            Err(WorkLimitExceeded)
        } else {
            Ok(())
        }
    }
}
