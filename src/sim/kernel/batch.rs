//! The state of the trials in flight.
//!
//! A *head* is a robot that follows nobody, with everyone who follows it. Each lane's heads lie in
//! *slots*, left to right. A slot whose head has joined the one before is dead, and sweeps pass over it.

use fearless_simd::prelude::*;

use super::lanes::{Bits, MAX_LANES, Masks, Numbers, WIDTH, Window};
use crate::model::{Cell, Quantity};

/// More lanes share the cost of deciding, until their robots no longer fit the cache.
const MOST_ROBOTS: usize = 16_384;
const FEWEST_LANES: usize = 8;

/// The numbers of one slot in the lanes of a vector.
#[derive(Clone, Copy)]
pub struct Slot<S: Simd> {
    pub home: Numbers<S>,
    /// Where it stands before the first and the second phase. Each phase writes the other's.
    pub at: [Numbers<S>; 2],
    /// Likewise, the largest distance that a robot of this head has walked.
    pub most: [Numbers<S>; 2],
    /// The number of its leftmost robot, so that the next head's gives its size.
    pub first: Numbers<S>,
}

/// The trials of one vector.
#[derive(Clone)]
pub struct Vector<S: Simd> {
    pub slots: Vec<Slot<S>>,
    /// The slots after this many are dead in every lane.
    pub used: usize,
    /// The sum of all robots' distances, before the first and the second phase.
    pub total: [Numbers<S>; 2],
    /// The smallest gap between homes: in each lane, and in all of them.
    pub gap: Numbers<S>,
    pub narrowest_gap: f64,
    /// Of the lanes that have finished.
    pub outcome: [Numbers<S>; Quantity::COUNT],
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
    /// The left and the right one of two neighbouring singles that walk toward each other.
    pub faced: Bits,
    pub faces: Bits,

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
    /// It becomes one head with the next. That is true of a dead slot, which hands on what comes from the right.
    pub joins: Bits,

    pub masks: SlotMasks,
}

/// What the sweeps over numbers read of one slot.
#[derive(Clone, Copy, Default)]
pub struct SlotMasks {
    // Set by `steer`.
    pub alive: Masks,
    pub moves: Masks,
    pub rightward: Masks,
    /// Whatever comes from the right meets this head first: it stops, or goes right and cannot be turned.
    pub leads: Masks,
    pub yields: Masks,

    // Set by `group`.
    /// The joined head keeps the next one's home.
    pub inherits: Masks,

    // Set by `flip`.
    pub right_first: Masks,
}

pub struct Batch<S: Simd> {
    pub simd: S,
    pub n: usize,
    pub d: f64,
    pub vectors: Vec<Vector<S>>,
    /// One for each slot in use.
    pub marks: Vec<Marks>,
    pub running: Bits,
    pub moved: bool,
    /// The lanes that still have a single.
    pub singles: Bits,
    /// Whole vectors in which no gap could close yet.
    pub quiet: Bits,
    pub narrowest_gap: f64,
}

impl<S: Simd> Batch<S> {
    pub fn new(simd: S, cell: &Cell) -> Self {
        let (n, d) = (cell.n(), cell.d());
        let lanes = (MOST_ROBOTS / n.next_power_of_two()).clamp(FEWEST_LANES, MAX_LANES);
        let zero = Numbers::splat(simd, 0.0);
        let slot = Slot { home: zero, at: [zero; 2], most: [zero; 2], first: zero };
        let vector = |_| Vector {
            slots: vec![slot; n + 1],
            used: n,
            total: [zero; 2],
            gap: zero,
            narrowest_gap: 0.0,
            outcome: [zero; Quantity::COUNT],
        };
        let vectors = (0..lanes / WIDTH).map(vector).collect();
        Self {
            simd,
            n,
            d,
            vectors,
            marks: Vec::new(),
            running: Bits::NONE,
            moved: false,
            singles: Bits::NONE,
            quiet: Bits::NONE,
            narrowest_gap: 0.0,
        }
    }

    pub fn lanes(&self) -> usize {
        self.vectors.len() * WIDTH
    }

    /// The lanes in which two homes are closer than `limit`.
    #[inline(always)]
    pub fn gaps_under(&self, limit: f64) -> Bits {
        let mut lanes = Bits::NONE;
        if self.narrowest_gap < limit {
            for (v, vector) in self.vectors.iter().enumerate() {
                Window::new(self.simd, v).put(&mut lanes, vector.gap.simd_lt(limit));
            }
        }
        lanes
    }
}
