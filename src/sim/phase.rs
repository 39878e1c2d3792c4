//! MSR's timetable: how far robots go in each phase, and when it begins and ends.

/// Times or places closer than this share of `d + reach` count as the same, so that rounding decides nothing.
pub const TIE: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub struct Phase {
    /// The index of the phase, from 0. A round has two.
    pub index: usize,
    /// How far from home a searching robot goes.
    pub reach: f64,
    /// The time at which the phase begins.
    pub start: f64,
    pub end: f64,
    pub tie: f64,
}

impl Phase {
    pub fn round(&self) -> usize {
        self.index / 2
    }

    pub fn is_second(&self) -> bool {
        self.index % 2 == 1
    }

    pub fn rounds_begun(&self) -> u32 {
        self.round() as u32 + 1
    }
}

/// The phases of one cell, computed as far as some trial has needed them.
#[derive(Debug)]
pub struct Timetable {
    d: f64,
    r: f64,
    phases: Vec<Phase>,
    covering_round: Option<usize>,
}

impl Timetable {
    pub fn new(d: f64, r: f64) -> Self {
        Self { d, r, phases: Vec::new(), covering_round: None }
    }

    #[inline]
    pub fn phase(&mut self, index: usize) -> Phase {
        while self.phases.len() <= index {
            self.extend();
        }
        self.phases[index]
    }

    /// Both phases of a round.
    #[inline]
    pub fn round(&mut self, round: usize) -> [Phase; 2] {
        [self.phase(2 * round), self.phase(2 * round + 1)]
    }

    /// Returns the first round in which both reaches bring together any two robots that walk toward each
    /// other.
    pub fn covering_round(&mut self) -> usize {
        while self.covering_round.is_none() {
            self.extend();
        }
        self.covering_round.unwrap_or_default()
    }

    #[cold]
    fn extend(&mut self) {
        let index = self.phases.len();
        let (start, before) = self.phases.last().map_or((0.0, 0.0), |last| (last.end, last.reach));
        // libm gives the same bits on every platform, which the system's `pow` does not.
        let reach = libm::pow(self.r, index as f64);
        if index.is_multiple_of(2) && 2.0 * reach > self.d {
            self.covering_round.get_or_insert(index / 2);
        }
        let tie = TIE * (self.d + reach);
        self.phases.push(Phase { index, reach, start, end: start + (reach + before), tie });
    }
}
