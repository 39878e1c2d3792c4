//! A cache of rounds. With fixed homes and few robots, all trials pass through the same few positions. So
//! each round is played once for every outcome of its coins, and trials only look it up.
//!
//! Here a trial keeps an odometer for each robot, and adds exactly the walks that the scans found. Rounding
//! keeps order, so the largest odometer is the scans' `most`, bit for bit.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use rand::Rng;

use super::lanes::keep_scalar;
use super::round_player::{DEAD, MOST_ROBOTS, Move, RoundPlayer, RoundStart};
use crate::model::{Cell, Outcome, Outcomes};
use crate::sim::phase::Timetable;
use crate::sim::reference::State;
use crate::sim::stream::{CoinLayout, fixed_homes};

/// The most moves that are cached, which is about what fits the processor's cache.
const MOST_MOVES: usize = 1 << 14;
/// With fewer trials than this for each move, playing them is quicker than filling the cache.
const TRIALS_TO_A_MOVE: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct CachedTrial {
    distances: [f64; MOST_ROBOTS],
    total: f64,
    time: f64,
    coins: u64,
    position: u32,
    rounds: u32,
}

pub struct RoundCache {
    n: usize,
    positions: Vec<RoundStart>,
    numbers: HashMap<RoundStart, u32>,
    /// For each position so far, a move for each outcome of all robots' coins.
    moves: Vec<Move>,
    /// The position after each move, or 0 at rendezvous. They are kept apart from the moves, to stay in the
    /// nearest cache.
    targets: Vec<u32>,
    /// The first round in which some move so far ends the trial.
    first_end: usize,
    trials: Vec<CachedTrial>,
    /// The indices in `trials` of those that have not ended.
    running: Vec<usize>,
}

impl RoundCache {
    /// Returns `None` if the cell has too many positions for a cache to pay with this many trials.
    pub fn new(cell: &Cell, timetable: &mut Timetable, trials: u64) -> Option<Self> {
        let n = cell.n();
        if n > MOST_ROBOTS {
            return None;
        }
        let homes = fixed_homes(cell)?;
        let moves = (timetable.covering_round() + 4) << (2 * n);
        if moves > MOST_MOVES || trials < (moves * TRIALS_TO_A_MOVE) as u64 {
            return None;
        }
        let slot =
            |j: usize| homes.get(j).map_or(DEAD, |home| (State::Single, home.to_bits(), home.to_bits()));
        let positions = vec![(0, std::array::from_fn(slot))];
        Some(Self {
            n,
            positions,
            numbers: HashMap::new(),
            moves: Vec::new(),
            targets: Vec::new(),
            first_end: usize::MAX,
            trials: Vec::new(),
            running: Vec::new(),
        })
    }

    /// Plays a trial for each stream into the rows from `first_row` on, unless `stop` cuts that short.
    #[inline(always)]
    pub fn play<S: Simd, const V: usize>(
        &mut self,
        streams: &mut [impl Rng],
        mut player: RoundPlayer<S, V>,
        stop: &AtomicBool,
        out: &mut Outcomes,
        first_row: usize,
    ) -> bool {
        let layout = CoinLayout::new(self.n);
        self.trials.clear();
        self.trials.resize(streams.len(), CachedTrial::default());
        self.running.clear();
        self.running.extend(0..streams.len());
        let mut round = 0;
        while !self.running.is_empty() && !stop.load(Ordering::Relaxed) {
            if layout.first_bit(round) == 0 {
                for &i in &self.running {
                    self.trials[i].coins = streams[i].next_u64();
                }
            }
            // Rounds are played in one go until some trial may end, or needs new coins.
            let first = round;
            loop {
                self.fill_round(round, &mut player);
                round += 1;
                if round > self.first_end || layout.first_bit(round) == 0 {
                    break;
                }
            }
            self.look_up(player.batch.simd, first..round);
        }
        self.copy_outcomes(out, first_row);
        self.running.is_empty()
    }

    #[inline(always)]
    fn copy_outcomes(&self, out: &mut Outcomes, first_row: usize) {
        for (row, &CachedTrial { distances, total, time, rounds, .. }) in self.trials.iter().enumerate() {
            keep_scalar();
            let distance = distances.into_iter().fold(0.0, |most, it| if it > most { it } else { most });
            out.set(
                first_row + row,
                Outcome { distance, robot_distance: total / self.n as f64, time, rounds },
            );
        }
    }

    /// Takes the running trials through some rounds, and drops those that end, without branching on that.
    #[inline(always)]
    fn look_up<S: Simd>(&mut self, simd: S, rounds: Range<usize>) {
        let n = self.n;
        let moves = &self.moves[..];
        let targets = &self.targets[..self.moves.len()];
        let trials = &mut self.trials[..];
        let running = &mut self.running[..];
        let mut kept = 0;
        for i in 0..running.len() {
            let trial = &mut trials[running[i]];
            let CachedTrial { mut total, mut time, mut coins, mut position, .. } = *trial;
            let mut distances = f64x4::from_slice(simd, &trial.distances);
            for _ in rounds.clone() {
                let next = ((position as usize) << n) | (coins as usize & ((1 << n) - 1));
                for (walks, walked) in moves[next].walks.iter().zip(moves[next].walked) {
                    distances += f64x4::from_slice(simd, walks);
                    total += walked;
                }
                time = moves[next].time;
                coins >>= n;
                position = targets[next];
            }
            *trial = CachedTrial {
                distances: distances.into(),
                total,
                time,
                coins,
                position,
                rounds: rounds.end as u32,
            };
            running[kept] = running[i];
            kept += usize::from(position != 0);
        }
        self.running.truncate(kept);
    }

    /// Adds the moves of all positions of a round. Positions are numbered round by round.
    #[inline(always)]
    fn fill_round<S: Simd, const V: usize>(&mut self, round: usize, player: &mut RoundPlayer<S, V>) {
        while self.positions.get(self.moves.len() >> self.n).is_some_and(|position| position.0 <= round) {
            self.fill_next(player);
        }
    }

    /// Adds the moves of the first position that has none yet.
    #[cold]
    fn fill_next<S: Simd, const V: usize>(&mut self, player: &mut RoundPlayer<S, V>) {
        let from = self.positions[self.moves.len() >> self.n];
        for (next, position) in player.moves_from(&from) {
            let target = match position {
                Some(position) => self.number(position),
                None => 0,
            };
            if target == 0 {
                self.first_end = self.first_end.min(from.0);
            }
            self.moves.push(next);
            self.targets.push(target);
        }
    }

    /// Returns the index of a position, and adds it if it is new. That is never 0, as nothing leads to the
    /// first position.
    fn number(&mut self, position: RoundStart) -> u32 {
        let unused = self.positions.len() as u32;
        let number = *self.numbers.entry(position).or_insert(unused);
        if number == unused {
            self.positions.push(position);
        }
        number
    }
}
