//! The vector kernel: up to 64 trials in lockstep, one in each lane. `docs/kernel.md` explains it.
//!
//! Robots never pass each other, so a fixed number of sweeps along the line settles a whole phase.
//! Sweeps over numbers take a vector of eight lanes at a time. Sweeps that only decide things work
//! on bit sets, all lanes at once. No lane's arithmetic depends on its neighbours or on the width.

mod batch;
mod coins;
mod compact;
mod decide;
mod homes;
mod lanes;
mod motion;
mod repair;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::Simd;
use rand::Rng;

use super::phase::{Phase, Timetable};
use crate::model::{Cell, Outcome, Outcomes};
use batch::Batch;
use coins::Coins;
use homes::Homes;
use lanes::{Bits, WIDTH};

/// Beyond this many times `d`, a reach leaves too few digits to tell end points apart.
const LONGEST_REACH: f64 = 1e6;

pub struct VectorKernel<R> {
    n: usize,
    d: f64,
    timetable: Timetable,
    homes: Homes,
    coins: Coins,
    streams: Vec<R>,
    batch: Batch,
}

impl<R: Rng> VectorKernel<R> {
    pub fn new(cell: &Cell) -> Self {
        let batch = Batch::new(cell.n());
        Self {
            n: cell.n(),
            d: cell.d(),
            timetable: Timetable::new(cell.d(), cell.r()),
            homes: Homes::new(cell),
            coins: Coins::new(cell.n(), batch.vectors.len()),
            streams: Vec::new(),
            batch,
        }
    }

    /// Fills `out` with the outcomes of `trials`. Returns false if `stop` cut that short.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        trials: Range<u64>,
        open_streams: &dyn Fn(Range<u64>, &mut Vec<R>),
        stop: &AtomicBool,
        out: &mut Outcomes,
    ) -> bool {
        let lanes = self.batch.vectors.len() * WIDTH;
        for first in trials.clone().step_by(lanes) {
            self.streams.clear();
            open_streams(first..trials.end.min(first.saturating_add(lanes as u64)), &mut self.streams);
            self.homes.place(simd, &mut self.streams, &mut self.batch);
            let row = (first - trials.start) as usize;
            let mut finish = |lane: usize, outcome: Outcome| out.set(row + lane, outcome);
            let mut round = 0;
            while self.batch.running.any() {
                if stop.load(Ordering::Relaxed) {
                    return false;
                }
                self.coins.flip(simd, round, &mut self.streams, &mut self.batch);
                let phase = self.timetable.phase(2 * round);
                self.play::<S, 0>(simd, &phase, &mut finish);
                if self.batch.running.any() {
                    let phase = self.timetable.phase(2 * round + 1);
                    self.play::<S, 1>(simd, &phase, &mut finish);
                    compact::close_up(simd, &mut self.batch);
                }
                round += 1;
            }
        }
        true
    }

    /// Plays the first (`HALF` = 0) or second phase of a round in every running lane.
    #[inline(always)]
    fn play<S: Simd, const HALF: usize>(
        &mut self,
        simd: S,
        phase: &Phase,
        finish: &mut impl FnMut(usize, Outcome),
    ) {
        let Batch { vectors, marks, running, .. } = &mut self.batch;
        let (running_before, too_far) = (*running, phase.reach > LONGEST_REACH * self.d);

        // Until some gap can close, a vector's robots only need their odometers moved on.
        let (mut busy, mut blurred) = (Bits::NONE, Bits::NONE);
        for (v, vector) in vectors.iter_mut().enumerate().filter(|&(v, _)| running_before.has_vector(v)) {
            if vector.narrowest_gap > 2.0 * (phase.reach + phase.tie) {
                motion::wander::<S, HALF>(simd, vector, marks, v, phase);
            } else {
                busy |= Bits::vector(v);
                blurred |=
                    if too_far { Bits::vector(v) } else { vector.gaps_under(simd, v, 2.0 * phase.tie) };
            }
        }
        if !busy.any() {
            return;
        }

        decide::steer::<HALF>(marks);
        for (v, vector) in vectors.iter_mut().enumerate().filter(|&(v, _)| busy.has_vector(v)) {
            motion::advance::<S, HALF>(simd, vector, marks, v, phase);
            motion::settle::<S, HALF>(simd, vector, marks, v, phase);
        }
        let clusters = decide::pair::<HALF>(marks, busy);
        let unsettled = (clusters.tangled | blurred) & running_before;
        for lane in unsettled.lanes() {
            if let Some(outcome) = repair::replay(&mut vectors[lane / WIDTH], marks, lane, phase, self.n) {
                finish(lane, outcome);
                *running &= !Bits::lane(lane);
            }
        }

        let gathered = clusters.just_one & running_before & !unsettled;
        decide::group::<HALF>(marks);
        for (v, vector) in vectors.iter_mut().enumerate().filter(|&(v, _)| busy.has_vector(v)) {
            motion::merge(simd, vector, marks, v);
            if gathered.has_vector(v) {
                let [distance, robot_distance, time] =
                    motion::measure::<S, HALF>(simd, vector, marks, v, phase, self.n);
                for lane in (gathered & Bits::vector(v)).lanes() {
                    let (i, rounds) = (lane % WIDTH, phase.rounds_begun());
                    finish(
                        lane,
                        Outcome {
                            distance: distance[i],
                            robot_distance: robot_distance[i],
                            time: time[i],
                            rounds,
                        },
                    );
                }
            }
        }
        *running &= !gathered;
        decide::bury(marks, *running);
    }
}
