//! The vector kernel: up to 256 trials in lockstep, one in each lane. `docs/kernel.md` explains it.
//!
//! Robots never pass each other, so a fixed number of scans along the line settles a whole phase.
//! Scans over numbers take one vector of lanes at a time. Scans that only decide things work
//! on bit sets, all lanes at once. No lane's arithmetic depends on its neighbours or on the width.

mod batch;
mod bits;
mod coins;
mod compact;
mod decide;
mod homes;
mod lanes;
mod motion;
mod network;
mod play;
mod queue;
mod repair;
mod round_cache;
mod round_player;
mod unreached;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::prelude::*;
use rand::Rng;

use super::msr_kernel::{MsrKernel, OpenStreams};
use super::phase::Timetable;
use crate::model::{Cell, Outcomes};
use batch::{Batch, MOST_FOR_TWO_VECTORS};
use coins::Coins;
use homes::HomeSampler;
use lanes::WIDTH;
use play::{ANY, play_round};
use queue::TrialQueue;
use round_cache::RoundCache;
use round_player::RoundPlayer;
use unreached::Unreached;

/// Returns the form of the kernel that suits the cell's robots. The fewer they are, the more vectors fit the
/// cache. Scans over three or four slots are too short to loop over, so they get unrolled copies.
pub fn vector_kernel<S: Simd, R: Rng + Clone + Send + 'static>(
    simd: S,
    cell: &Cell,
) -> Box<dyn MsrKernel<R> + Send> {
    match cell.n() {
        3 => Box::new(VectorKernel::<S, R, 32, 3>::new(simd, cell)),
        4 => Box::new(VectorKernel::<S, R, 32, 4>::new(simd, cell)),
        2 | 5..=16 => Box::new(VectorKernel::<S, R, 32, ANY>::new(simd, cell)),
        17..=32 => Box::new(VectorKernel::<S, R, 16, ANY>::new(simd, cell)),
        33..=MOST_FOR_TWO_VECTORS => general_kernel(simd, cell),
        _ => Box::new(VectorKernel::<S, R, 1, ANY>::new(simd, cell)),
    }
}

/// Returns the one form of the kernel that suits any number of robots.
pub fn general_kernel<S: Simd, R: Rng + Clone + Send + 'static>(
    simd: S,
    cell: &Cell,
) -> Box<dyn MsrKernel<R> + Send> {
    Box::new(VectorKernel::<S, R, 8, ANY>::new(simd, cell))
}

struct VectorKernel<S: Simd, R, const V: usize, const N: usize> {
    cell: Cell,
    round_cache: Option<RoundCache>,
    timetable: Timetable,
    queue: TrialQueue<R>,
    homes: HomeSampler<S>,
    coins: Coins<V>,
    batch: Batch<S, V>,
    unreached: Unreached<S>,
}

impl<S: Simd, R: Rng + Clone, const V: usize, const N: usize> MsrKernel<R> for VectorKernel<S, R, V, N> {
    fn run(
        &mut self,
        trials: Range<u64>,
        open: OpenStreams<R>,
        stop: &AtomicBool,
        out: &mut Outcomes,
    ) -> bool {
        if Self::CACHES_ROUNDS && self.round_cache.is_none() {
            self.round_cache = RoundCache::new(&self.cell, &mut self.timetable, trials.end - trials.start);
        }
        self.batch.simd.vectorize(
            #[inline(always)]
            || {
                for first in trials.clone().step_by(queue::LENGTH) {
                    self.queue.fill(first..trials.end.min(first.saturating_add(queue::LENGTH as u64)), open);
                    if !self.play_queue(stop, out, (first - trials.start) as usize) {
                        return false;
                    }
                }
                true
            },
        )
    }
}

impl<S: Simd, R: Rng + Clone, const V: usize, const N: usize> VectorKernel<S, R, V, N> {
    /// Whether this form caches rounds. Only those for the fewest robots gain from it, so it is not compiled
    /// for the others.
    const CACHES_ROUNDS: bool = V == 32;

    fn new(simd: S, cell: &Cell) -> Self {
        Self {
            cell: cell.clone(),
            round_cache: None,
            timetable: Timetable::new(cell.d(), cell.r()),
            queue: TrialQueue::new(cell),
            homes: HomeSampler::new(simd, cell),
            coins: Coins::new(cell.n()),
            batch: Batch::new(simd, cell),
            unreached: Unreached::new(simd),
        }
    }

    /// Plays the queued trials into the rows from `first_row` on, unless `stop` cuts that short.
    #[inline(always)]
    fn play_queue(&mut self, stop: &AtomicBool, out: &mut Outcomes, first_row: usize) -> bool {
        if Self::CACHES_ROUNDS
            && let Self { round_cache: Some(round_cache), batch, homes, timetable, queue, .. } = self
        {
            return round_cache.play(
                &mut queue.streams,
                RoundPlayer { batch, homes, timetable },
                stop,
                out,
                first_row,
            );
        }
        let count = self.queue.streams.len();
        let lanes = self.batch.lanes();
        for start in (0..count).step_by(lanes) {
            let queued = start..count.min(start + lanes);
            if !self.play_batch(queued.clone(), stop) {
                return false;
            }
            self.copy_outcomes(queued, first_row, out);
        }
        true
    }

    /// Plays some of the queued trials to their ends, unless `stop` cuts that short.
    #[inline(always)]
    fn play_batch(&mut self, queued: Range<usize>, stop: &AtomicBool) -> bool {
        let streams = &mut self.queue.streams[queued];
        let batch = &mut self.batch;
        self.homes.place(streams, batch);
        self.unreached.clear();
        let mut round = 0;
        while batch.running.any() && !stop.load(Ordering::Relaxed) {
            self.coins.flip(round, streams, batch);
            play_round::<S, V, N>(batch, &self.timetable.round(round));
            round += 1;
            if N == ANY && batch.running.any() {
                let rounds_left = self.timetable.covering_round().saturating_sub(round).max(1);
                if V == 1 {
                    self.unreached.prepare(batch, self.timetable.round(round)[1].reach, rounds_left);
                } else {
                    compact::close_up_if_it_pays(batch, rounds_left);
                }
            }
        }
        !batch.running.any()
    }

    #[inline(always)]
    fn copy_outcomes(&self, queued: Range<usize>, first_row: usize, out: &mut Outcomes) {
        for (quantity, column) in out.columns.iter_mut().enumerate() {
            let column = &mut column[first_row..];
            for (vector, rows) in self.batch.vectors.iter().zip(self.queue.rows[queued.clone()].chunks(WIDTH))
            {
                for (&row, &value) in rows.iter().zip(vector.outcome[quantity].as_slice()) {
                    column[row] = value;
                }
            }
        }
    }
}
