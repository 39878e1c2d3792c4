//! The state of the trials in flight.
//!
//! A *head* is a robot that follows nobody, with everyone who follows it. Each lane's heads lie in
//! *slots*, left to right. A slot whose head has joined another is dead, and sweeps pass over it.

use fearless_simd::prelude::*;

use super::lanes::{Bits, MAX_VECTORS, Numbers};

/// The numbers of one slot in eight lanes.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub home: Numbers,
    /// Where it stands before the first and the second phase. Each phase writes the other's.
    pub at: [Numbers; 2],
    /// The largest distance that a robot of this head has walked, and how many robots it has.
    pub most: Numbers,
    pub size: Numbers,
    /// Within a phase: first the point where it is turned round, then the length of its walk.
    pub walk: Numbers,
}

/// Eight trials.
#[derive(Clone)]
pub struct Vector {
    pub slots: Vec<Slot>,
    /// The sum of all robots' distances.
    pub total: Numbers,
    /// The smallest gap between homes: in each lane, and in all of them.
    pub gap: Numbers,
    pub narrowest_gap: f64,
}

impl Vector {
    #[inline(always)]
    pub fn gaps_under<S: Simd>(&self, simd: S, v: usize, limit: f64) -> Bits {
        Bits::from_mask(v, self.gap.load(simd).simd_lt(limit))
    }
}

/// What lasts of a head from phase to phase. One that is alive and of no kind is internal.
#[derive(Clone, Copy, Default)]
pub struct Kind {
    pub alive: Bits,
    pub single: Bits,
    pub left: Bits,
    pub right: Bits,
    /// It goes right in the first phase of this round.
    pub right_first: Bits,
}

/// The lanes in which each of these things is true of one slot.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub kind: Kind,

    // Set by `steer`.
    pub rightward: Bits,
    pub leftward: Bits,
    /// The left and the right one of two neighbouring singles that walk toward each other.
    pub faced: Bits,
    pub faces: Bits,
    /// It goes left and would stop, not turn, on meeting someone.
    pub stops: Bits,
    /// Whatever comes from the right meets this head first: it stops, or goes right and cannot be turned.
    pub leads: Bits,
    /// A single going right, which a head from the right may turn round.
    pub yields: Bits,

    // Set by `settle`.
    /// It ends where the next head does.
    pub touches: Bits,
    /// It started to the right of its end point.
    pub beyond: Bits,

    // Set by `pair`.
    /// An R that stays a head of its own beside the L that it met.
    pub apart: Bits,

    // Set by `group`.
    /// It becomes one head with the next, and that head keeps the next one's home.
    pub joins: Bits,
    pub inherits: Bits,
}

pub struct Batch {
    pub vectors: Vec<Vector>,
    /// One for each slot in use.
    pub marks: Vec<Marks>,
    pub running: Bits,
}

impl Batch {
    pub fn new(n: usize) -> Self {
        // More vectors share the cost of deciding, until they no longer fit the cache.
        let count = (2048 / n.next_power_of_two()).clamp(1, MAX_VECTORS);
        let vector = || Vector {
            slots: vec![Slot::default(); n],
            total: Numbers::default(),
            gap: Numbers::default(),
            narrowest_gap: 0.0,
        };
        Self { vectors: (0..count).map(|_| vector()).collect(), marks: Vec::new(), running: Bits::NONE }
    }
}
