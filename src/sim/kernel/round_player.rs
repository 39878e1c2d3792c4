//! Computes a round that is to be cached: from one state of the robots, for every outcome of their coins.

use fearless_simd::prelude::*;
use rand_pcg::Pcg64Mcg;

use super::batch::{Batch, States};
use super::bits::Bits;
use super::homes::HomeSampler;
use super::lanes::{Numbers, WIDTH};
use super::play::{ANY, play_phase};
use crate::model::Quantity;
use crate::sim::phase::Timetable;
use crate::sim::reference::State;

pub const MOST_ROBOTS: usize = 4;
pub const DEAD: (State, u64, u64) = (State::Follower, 0, 0);

/// A position: the index of a round, and for each slot at its start the state, and the bits of the home and
/// the place.
pub type RoundStart = (usize, [(State, u64, u64); MOST_ROBOTS]);

/// A round from one position, with one outcome of the coins.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Move {
    /// Each robot's walk in each phase.
    pub walks: [[f64; MOST_ROBOTS]; 2],
    /// The sum of the robots' walks in each phase.
    pub walked: [f64; 2],
    /// The clock, if the round ends in rendezvous.
    pub time: f64,
}

pub struct RoundPlayer<'a, S: Simd, const V: usize> {
    pub batch: &'a mut Batch<S, V>,
    pub homes: &'a mut HomeSampler<S>,
    pub timetable: &'a mut Timetable,
}

impl<S: Simd, const V: usize> RoundPlayer<'_, S, V> {
    /// Returns each move from a position, with the position after it unless all have met.
    pub fn moves_from(&mut self, position: &RoundStart) -> Vec<(Move, Option<RoundStart>)> {
        let mut moves = vec![Move::default(); 1 << self.batch.n];
        self.batch.simd.vectorize(
            #[inline(always)]
            || {
                self.set_up(position, moves.len());
                self.record::<0>(position.0, &mut moves);
                self.record::<1>(position.0, &mut moves);
            },
        );
        let after = |lane: usize| {
            let slots = &self.batch.vectors[lane / WIDTH].slots;
            let i = lane % WIDTH;
            let slot = |j: usize| match self.batch.marks.get(j).map(|mark| mark.kind.state(lane)) {
                None | Some(State::Follower) => DEAD,
                Some(state) => (state, slots[j].home[i].to_bits(), slots[j].at[0][i].to_bits()),
            };
            self.batch.running.has(lane).then(|| (position.0 + 1, std::array::from_fn(slot)))
        };
        moves.into_iter().enumerate().map(|(lane, next)| (next, after(lane))).collect()
    }

    #[inline(always)]
    fn set_up(&mut self, (_, slots): &RoundStart, lanes: usize) {
        // Fixed homes draw nothing, so any streams will do.
        self.homes.place(&mut vec![Pcg64Mcg::new(0); lanes], self.batch);
        let Batch { simd, vectors, marks, running, .. } = self.batch;
        for (j, (mark, &(state, home, at))) in marks.iter_mut().zip(slots).enumerate() {
            let coins = (0..lanes)
                .filter(|lane| lane >> j & 1 == 1)
                .fold(Bits::NONE, |set, lane| set | Bits::lane(lane));
            let kind = States::of(state, *running);
            mark.kind = States { right_first: (coins & kind.single) | kind.right, ..kind };
            for slot in vectors[..lanes.div_ceil(WIDTH)].iter_mut().map(|vector| &mut vector.slots[j]) {
                [slot.home, slot.at[0]] = [home, at].map(|bits| Numbers::splat(*simd, f64::from_bits(bits)));
            }
        }
    }

    /// Plays a phase from odometers at zero, so that they come to show the walks.
    #[inline(always)]
    fn record<const HALF: usize>(&mut self, round: usize, moves: &mut [Move]) {
        let running = self.batch.running;
        let batch = &mut *self.batch;
        let leaders: Vec<Bits<V>> = batch.marks.iter().map(|mark| mark.kind.alive).collect();
        for vector in &mut batch.vectors[..moves.len().div_ceil(WIDTH)] {
            vector.total[HALF] = Numbers::splat(batch.simd, 0.0);
            for slot in &mut vector.slots {
                slot.most[HALF] = vector.total[HALF];
            }
        }
        play_phase::<S, V, ANY, HALF>(batch, running, &self.timetable.phase(2 * round + HALF));
        for lane in running.lanes() {
            let vector = &batch.vectors[lane / WIDTH];
            let i = lane % WIDTH;
            let mut leader = 0;
            for (j, alive) in leaders.iter().enumerate() {
                leader = if alive.has(lane) { j } else { leader };
                moves[lane].walks[HALF][j] = vector.slots[leader].most[1 - HALF][i];
            }
            moves[lane].walked[HALF] = vector.total[1 - HALF][i];
            moves[lane].time = vector.outcome[Quantity::Time as usize][i];
        }
    }
}
