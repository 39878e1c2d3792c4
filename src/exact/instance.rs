//! The fixed inputs of one exact sum, and the limit on its work.

use crate::sim::{Phase, Timetable};

/// The most phases that one sum may play.
pub const MOST_PLAYS: u64 = 15_000_000;
/// The most phases that one step of a sum may play.
pub const MOST_PLAYS_AT_ONCE: u64 = 5_000_000;
/// The most positions that a sum may hold at once.
pub const MOST_POSITIONS: usize = 500_000;
/// The most robots of a sum. More would exceed `MOST_POSITIONS` in the first phase.
pub const MOST_ROBOTS: usize = MOST_POSITIONS.ilog2() as usize;

/// The error of a sum that would exceed a limit on its work.
#[derive(Debug)]
pub struct WorkLimitExceeded;

pub struct Instance<T> {
    pub homes: Vec<T>,
    pub r: f64,
    /// A lower limit on each gap.
    pub narrowest: f64,
    /// An upper limit on the sum of the gaps.
    pub d: f64,
    /// The round from which singles stay apart only if all their coins agree.
    pub decisive_round: usize,
    timetable: Timetable,
    plays: u64,
    /// The limit on the plays of this sum. A caller that wants a quick answer or none may lower it.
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

    /// Counts the plays of a phase from this many positions, and fails if that exceeds a limit.
    pub fn spend(&mut self, plays: u64) -> Result<(), WorkLimitExceeded> {
        self.plays += plays;
        if plays > MOST_PLAYS_AT_ONCE || self.plays > self.most_plays {
            Err(WorkLimitExceeded)
        } else {
            Ok(())
        }
    }
}
