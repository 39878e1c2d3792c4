//! The state of the trials in flight.
//!
//! A *leader* is a robot that follows nobody, with everyone who follows it. Each lane's leaders lie in
//! *slots*, left to right. A slot whose leader has joined the one before is dead, and scans pass over it.

use fearless_simd::prelude::*;

use super::bits::Bits;
use super::lanes::{Masks, Numbers, WIDTH, Window};
use crate::model::{Cell, Quantity};
use crate::sim::reference::State;

/// The most robots of all lanes together. More lanes share the cost of deciding, until their robots no longer
/// fit the cache.
const MOST_ROBOTS: usize = 16_384;
/// With more robots than this, a batch is one vector.
pub const MOST_FOR_TWO_VECTORS: usize = MOST_ROBOTS / (2 * WIDTH);

/// The numbers of one slot in the lanes of a vector.
#[derive(Clone, Copy)]
pub struct Slot<S: Simd> {
    pub home: Numbers<S>,
    /// The leader's place before the first and before the second phase. Each phase writes the other's.
    pub at: [Numbers<S>; 2],
    /// The largest distance among some of the leader's robots, before each phase. Its dead slots have those
    /// of the rest.
    pub most: [Numbers<S>; 2],
    /// How many of the leader's robots are counted here. Its dead slots count the rest.
    pub robots: Numbers<S>,
}

/// The trials of one vector.
#[derive(Clone)]
pub struct Vector<S: Simd> {
    /// The slots. There is one more than there are robots, as closing up needs an empty one.
    pub slots: Vec<Slot<S>>,
    /// The number of slots in use. All later ones are dead in every lane.
    pub used: usize,
    /// The sum of all robots' distances, before the first and the second phase.
    pub total: [Numbers<S>; 2],
    /// The smallest gap between homes in each lane.
    pub gap: Numbers<S>,
    /// The smallest gap in any of the lanes.
    pub narrowest_gap: f64,
    /// The outcomes of the lanes that have finished.
    pub outcome: [Numbers<S>; Quantity::COUNT],
}

/// The state of one slot's leader in each lane, which lasts from phase to phase. A leader that is alive and
/// in no other set is internal.
#[derive(Clone, Copy, Default)]
pub struct States<const V: usize> {
    pub alive: Bits<V>,
    pub single: Bits<V>,
    pub left: Bits<V>,
    pub right: Bits<V>,
    /// The lanes in which the leader goes right in the first phase of this round.
    pub right_first: Bits<V>,
}

impl<const V: usize> States<V> {
    /// Returns a leader that has this state in some lanes, and is dead in the others.
    pub fn of(state: State, lanes: Bits<V>) -> Self {
        let is = |kind: State| if state == kind { lanes } else { Bits::NONE };
        let [single, left, right] = [State::Single, State::Left, State::Right].map(is);
        Self { alive: lanes & !is(State::Follower), single, left, right, right_first: Bits::NONE }
    }

    /// Returns the state in one lane. The robot of a dead slot is a follower.
    pub fn state(&self, lane: usize) -> State {
        const BY_CODE: [State; 5] =
            [State::Follower, State::Internal, State::Single, State::Left, State::Right];
        let is = |lanes: Bits<V>| usize::from(lanes.has(lane));
        BY_CODE[is(self.alive) * (1 + is(self.single) + 2 * is(self.left) + 3 * is(self.right))]
    }

    /// Returns these states in some lanes, and a dead slot in the others.
    #[inline(always)]
    pub fn within(self, lanes: Bits<V>) -> Self {
        let Self { alive, single, left, right, right_first } = self;
        Self {
            alive: alive & lanes,
            single: single & lanes,
            left: left & lanes,
            right: right & lanes,
            right_first,
        }
    }

    /// Packs one vector's part of the four sets that last from round to round into one word.
    #[inline(always)]
    pub fn bytes<S: Simd>(&self, w: Window<S, V>) -> u32 {
        u32::from_le_bytes([
            w.byte(&self.alive),
            w.byte(&self.single),
            w.byte(&self.left),
            w.byte(&self.right),
        ])
    }

    #[inline(always)]
    pub fn set_bytes<S: Simd>(&mut self, w: Window<S, V>, bytes: u32) {
        let sets = [&mut self.alive, &mut self.single, &mut self.left, &mut self.right];
        for (set, byte) in sets.into_iter().zip(bytes.to_le_bytes()) {
            w.set_byte(set, byte);
        }
    }

    /// Adds the leaders that `other` has in other lanes.
    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.alive |= other.alive;
        self.single |= other.single;
        self.left |= other.left;
        self.right |= other.right;
    }
}

/// The lanes in which each of these things is true of one slot.
#[derive(Clone, Copy, Default)]
pub struct Marks<const V: usize> {
    pub kind: States<V>,

    // Set by `steer`.
    pub rightward: Bits<V>,
    /// The left and the right one of two neighbouring singles that walk toward each other.
    pub faced: Bits<V>,
    pub faces: Bits<V>,
    /// A single going right, which a leader from the right may turn round.
    pub yields: Bits<V>,

    // Set by `settle`.
    /// The leader ends where the next one does.
    pub touches: Bits<V>,
    // Set by `look_back`.
    /// The leader started to the right of its end point.
    pub beyond: Bits<V>,

    // Set by `pair`.
    /// An R that stays a leader of its own beside the L that it met.
    pub apart: Bits<V>,

    // Set by `group`.
    /// The leader merges with the next. That is always true of a dead slot, which hands on what comes from
    /// the right.
    pub joins: Bits<V>,
}

/// What the scans over numbers read of one slot.
#[derive(Clone, Copy, Default)]
pub struct SlotMasks<const V: usize> {
    // Set by `steer`. For `walk_apart`, `flip` sets `rightward`.
    pub alive: Masks<V>,
    pub moves: Masks<V>,
    pub rightward: Masks<V>,
    /// Whatever comes from the right meets this leader first: it stops, or goes right and cannot be turned.
    pub blocks: Masks<V>,
    pub yields: Masks<V>,

    // Set by `group`.
    /// The joined leader keeps the next one's home.
    pub inherits: Masks<V>,
}

pub struct Batch<S: Simd, const V: usize> {
    pub simd: S,
    pub n: usize,
    pub d: f64,
    pub vectors: Vec<Vector<S>>,
    /// The marks of each slot in use.
    pub marks: Vec<Marks<V>>,
    /// The masks of each slot, for as many slots as there are robots.
    pub masks: Vec<SlotMasks<V>>,
    pub running: Bits<V>,
    /// The lanes that still have a single.
    pub singles: Bits<V>,
    /// Whether slots have been closed up.
    pub moved: bool,
    /// The number of dead slots that were scanned since they were last closed up.
    pub wasted: usize,
    /// The lanes of the vectors in which no gap could close yet.
    pub quiet: Bits<V>,
    pub narrowest_gap: f64,
}

impl<S: Simd, const V: usize> Batch<S, V> {
    pub fn new(simd: S, cell: &Cell) -> Self {
        let n = cell.n();
        let d = cell.d();
        let lanes = (MOST_ROBOTS / n.next_power_of_two()).clamp(WIDTH, WIDTH * V);
        let zero = Numbers::splat(simd, 0.0);
        let slot = Slot { home: zero, at: [zero; 2], most: [zero; 2], robots: zero };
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
            masks: vec![SlotMasks::default(); n],
            running: Bits::NONE,
            wasted: 0,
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
    pub fn gaps_under(&self, limit: f64) -> Bits<V> {
        let mut lanes = Bits::NONE;
        if self.narrowest_gap < limit {
            for (v, vector) in self.vectors.iter().enumerate() {
                Window::new(self.simd, v).put(&mut lanes, vector.gap.simd_lt(limit));
            }
        }
        lanes
    }
}
