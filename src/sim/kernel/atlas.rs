//! Remembers rounds. With fixed homes and few robots, all trials pass through the same few positions,
//! so each round is played once for every fall of its coins, and trials only look it up.
//!
//! A trial keeps an odometer for each robot here, and adds the very walks that the sweeps found. Rounding
//! keeps order, so the largest of those is the sweeps' `most`, bit for bit.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use rand::Rng;

use super::surveyor::{DEAD, MOST_ROBOTS, Move, Position, Surveyor};
use crate::model::{Cell, Outcome, Outcomes};
use crate::sim::phase::Timetable;
use crate::sim::reference::State;
use crate::sim::stream::{CoinLayout, fixed_homes};

/// About this many moves still fit the cache.
const MOST_MOVES: usize = 1 << 14;
/// Fewer trials than this for each move are quicker to play than to map.
const TRIALS_TO_A_MOVE: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Trial {
    distances: [f64; MOST_ROBOTS],
    total: f64,
    time: f64,
    coins: u64,
    position: u32,
    row: u32,
}

pub struct Atlas {
    n: usize,
    positions: Vec<Position>,
    numbers: HashMap<Position, u32>,
    /// For each position so far, one for each fall of all robots' coins.
    moves: Vec<Move>,
    running: Vec<Trial>,
}

impl Atlas {
    /// Nothing if the cell has too many positions for this many trials.
    pub fn new(cell: &Cell, timetable: &mut Timetable, trials: u64) -> Option<Self> {
        let n = Some(cell.n()).filter(|&n| n <= MOST_ROBOTS)?;
        let (homes, moves) = (fixed_homes(cell)?, (timetable.covering_round() + 4) << (2 * n));
        if moves > MOST_MOVES || trials < (moves * TRIALS_TO_A_MOVE) as u64 {
            return None;
        }
        let slot =
            |j: usize| homes.get(j).map_or(DEAD, |home| (State::Single, home.to_bits(), home.to_bits()));
        let positions = vec![(0, std::array::from_fn(slot))];
        Some(Self { n, positions, numbers: HashMap::new(), moves: Vec::new(), running: Vec::new() })
    }

    /// Plays a trial for each stream into the rows from `first_row` on, unless `stop` cuts that short.
    #[inline(always)]
    pub fn play<S: Simd, const W: usize>(
        &mut self,
        streams: &mut [impl Rng],
        mut surveyor: Surveyor<S, W>,
        stop: &AtomicBool,
        out: &mut Outcomes,
        first_row: usize,
    ) -> bool {
        let (n, simd, layout) = (self.n, surveyor.batch.simd, CoinLayout::new(self.n));
        self.running.clear();
        self.running.extend((0..streams.len() as u32).map(|row| Trial { row, ..Trial::default() }));
        let mut round = 0;
        while !self.running.is_empty() && !stop.load(Ordering::Relaxed) {
            // Positions are numbered round by round.
            while self.positions.get(self.moves.len() >> n).is_some_and(|position| position.0 <= round) {
                self.map_next(&mut surveyor);
            }
            let first_bit = layout.first_bit(round);
            if first_bit == 0 {
                self.running
                    .iter_mut()
                    .for_each(|trial| trial.coins = streams[trial.row as usize].next_u64());
            }
            round += 1;
            let (moves, mut finished) = (&self.moves[..], false);
            for trial in &mut self.running {
                let coins = (trial.coins >> first_bit) as usize & ((1 << n) - 1);
                let next = &moves[((trial.position as usize) << n) | coins];
                let [distances, first, second] = [&trial.distances, &next.walks[0], &next.walks[1]];
                let distances = f64x4::from_slice(simd, distances) + f64x4::from_slice(simd, first);
                trial.distances = (distances + f64x4::from_slice(simd, second)).into();
                (trial.total, trial.position) = (trial.total + next.walked[0] + next.walked[1], next.next);
                trial.time = next.time;
                finished |= next.next == 0;
            }
            if finished {
                self.retire(round as u32, out, first_row);
            }
        }
        self.running.is_empty()
    }

    /// Notes the outcomes of the trials that have ended, and drops them. Branching on that would cost more.
    #[inline(always)]
    fn retire(&mut self, rounds: u32, out: &mut Outcomes, first_row: usize) {
        let mut kept = 0;
        for i in 0..self.running.len() {
            let trial @ Trial { distances, total, time, position, row, .. } = self.running[i];
            let distance = distances.into_iter().fold(0.0, |most, it| if it > most { it } else { most });
            out.set(
                first_row + row as usize,
                Outcome { distance, robot_distance: total / self.n as f64, time, rounds },
            );
            self.running[kept] = trial;
            kept += usize::from(position != 0);
        }
        self.running.truncate(kept);
    }

    /// Adds the moves of the first position that has none yet.
    #[cold]
    fn map_next<S: Simd, const W: usize>(&mut self, surveyor: &mut Surveyor<S, W>) {
        for (mut next, position) in surveyor.moves_from(&self.positions[self.moves.len() >> self.n]) {
            if let Some(position) = position {
                next.next = *self.numbers.entry(position).or_insert_with(|| {
                    self.positions.push(position);
                    self.positions.len() as u32 - 1
                });
            }
            self.moves.push(next);
        }
    }
}
