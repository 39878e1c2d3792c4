//! Plays several trials in turns, an event of each at a time.
//!
//! Each event of a trial has to wait for the one before, and its kind cannot be predicted. Events of
//! different trials overlap in the processor, and once they are sorted by kind, its branch predictions are
//! right.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::algorithm::Algorithm;
use super::fault::{Fault, Faulty, fail, guarded};
use super::replay::diagnose;
use super::setup::Setup;
use super::trial::{End, Trial, Watcher};
use crate::error::Result;
use crate::model::Outcomes;
use crate::sim::Streams;

const MOST_LANES: usize = u32::BITS as usize;
/// The most robots of all lanes together, so that they fit the second-level cache.
const MOST_ROBOTS: usize = 1024;

/// What is kept of a trial, and how it is written into a row of the output.
pub trait Collector<M>: Watcher<M> + Default {
    type Output;

    /// Writes a trial that has ended into a row of the output, and resets the collector for the next.
    fn collect(&mut self, trial: &Trial<M>, end: End, row: usize, out: &mut Self::Output);
}

/// Collects only the outcome.
impl<M> Collector<M> for () {
    type Output = Outcomes;

    #[inline(always)]
    fn collect(&mut self, trial: &Trial<M>, end: End, row: usize, out: &mut Outcomes) {
        out.set(row, trial.outcome(end));
    }
}

/// One of the trials being played.
struct Lane<M, W> {
    trial: Trial<M>,
    watcher: W,
    number: u64,
    /// The pass in which the trial began. It has one event in each pass.
    began: u64,
}

/// Returns the indices of the set bits.
#[inline(always)]
fn each(mut lanes: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize % MOST_LANES);
        lanes &= lanes.wrapping_sub(1);
        lane
    })
}

pub struct Interleaver<A: Algorithm, W> {
    setup: Setup<A>,
    /// The lanes, of which only the first `width` are used.
    lanes: Box<[Lane<A::Memory, W>; MOST_LANES]>,
    width: usize,
    /// The index of the lane being played, to name the trial that goes wrong.
    current: usize,
    /// Scratch space for drawing a trial's homes.
    homes: Vec<f64>,
}

impl<A: Algorithm, W: Collector<A::Memory>> Interleaver<A, W> {
    pub fn new(setup: Setup<A>) -> Self {
        let width = (MOST_ROBOTS / setup.n).clamp(1, MOST_LANES);
        let lane = |index| Lane {
            trial: Trial::new(if index < width { setup.n } else { 0 }),
            watcher: W::default(),
            number: 0,
            began: 0,
        };
        Self {
            homes: Vec::with_capacity(setup.n),
            lanes: Box::new(std::array::from_fn(lane)),
            setup,
            width,
            current: 0,
        }
    }

    /// Fills the rows of `out`. Returns false if `stop` cut that short.
    pub fn run(
        &mut self,
        streams: Streams,
        trials: Range<u64>,
        stop: &AtomicBool,
        out: &mut W::Output,
    ) -> Result<bool> {
        guarded(|| self.play_on_this_machine(streams, trials, stop, out))
            .map_err(|fault| diagnose(&self.setup, streams, self.lanes[self.current].number, &fault))
    }

    /// Plays the trials with AVX2 if the machine has it. That saves a tenth of the instructions, and changes
    /// no bit.
    fn play_on_this_machine(
        &mut self,
        streams: Streams,
        trials: Range<u64>,
        stop: &AtomicBool,
        out: &mut W::Output,
    ) -> Faulty<bool> {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = fearless_simd::Level::new().as_avx2() {
            return fearless_simd::Simd::vectorize(
                simd,
                #[inline(always)]
                || self.play(streams, trials, stop, out),
            );
        }
        self.play(streams, trials, stop, out)
    }

    #[inline(always)]
    fn play(
        &mut self,
        streams: Streams,
        trials: Range<u64>,
        stop: &AtomicBool,
        out: &mut W::Output,
    ) -> Faulty<bool> {
        let first = trials.start;
        let mut waiting = trials;
        let mut running = 0;
        let mut idle = u32::MAX >> (MOST_LANES - self.width);
        let mut pass = 0;
        let mut next_look = self.setup.event_limit;
        loop {
            for (index, number) in each(std::mem::take(&mut idle)).zip(&mut waiting) {
                let lane = &mut self.lanes[index];
                self.current = index;
                lane.number = number;
                lane.began = pass;
                self.setup.draw(&mut streams.trial(number), &mut self.homes, &mut lane.trial.leaders);
                lane.trial.begin(&self.setup, &mut lane.watcher)?;
                running |= 1 << index;
            }
            if running == 0 || stop.load(Ordering::Relaxed) {
                return Ok(running == 0);
            }
            if pass == next_look {
                next_look = self.check_event_limit(running, pass)?;
            }
            idle = self.play_an_event_each(running, first, out)?;
            running &= !idle;
            pass += 1;
        }
    }

    /// Plays one event in each running lane, and returns the lanes whose trials have ended. `first` is the
    /// trial of the first row.
    #[inline(always)]
    fn play_an_event_each(&mut self, running: u32, first: u64, out: &mut W::Output) -> Faulty<u32> {
        let setup = &self.setup;
        let lanes = &mut *self.lanes;
        let mut touching = 0;
        let mut ended = 0;
        for index in each(running) {
            touching |= u32::from(lanes[index].trial.take_event().is_contact()) << index;
        }
        for index in each(running & !touching) {
            self.current = index;
            let lane = &mut lanes[index];
            lane.trial.end_step(setup, &mut lane.watcher)?;
        }
        for index in each(running & !touching) {
            let trial = &mut lanes[index].trial;
            trial.schedule(trial.event.robot());
        }
        for index in each(touching) {
            self.current = index;
            let lane = &mut lanes[index];
            if let Some(end) = lane.trial.contact(setup, &mut lane.watcher)? {
                lane.watcher.collect(&lane.trial, end, (lane.number - first) as usize, out);
                ended |= 1 << index;
            }
        }
        Ok(ended)
    }

    /// Fails if a trial has too many events. Returns the next pass in which one can reach the limit.
    fn check_event_limit(&mut self, running: u32, pass: u64) -> Faulty<u64> {
        self.current = each(running).min_by_key(|&index| self.lanes[index].began).unwrap_or(0);
        match self.lanes[self.current].began.saturating_add(self.setup.event_limit) {
            due if due > pass => Ok(due),
            _ => fail(Fault::TooManyEvents { limit: self.setup.event_limit, is_stalled: false }),
        }
    }
}
