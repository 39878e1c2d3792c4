//! The facts about an algorithm that runs on the event engine: what it declares, and no more.

use std::marker::PhantomData;
use std::ops::Range;

use super::definition::Definition;
use super::msr::Msr;
use crate::error::Result;
use crate::model::{Cell, Tail};
use crate::sim::event::{self, Algorithm, Setup};
use crate::sim::{Kernel, Script, Simulator, Streams, Trace};

pub struct EventBased<A> {
    /// It wastes rounds no more often than MSR, and so shares the rules for its tail.
    pub has_tail_of_msr: bool,
    pub algorithm: PhantomData<fn() -> A>,
}

/// That of `async`, fitted to measurements, which has to stand for other algorithms too.
pub fn engine_cost(cell: &Cell) -> f64 {
    let n = cell.n() as f64;
    let d = cell.d();
    let alone = cell.phases_until(d / n);
    let all = cell.phases_until(d);
    let beyond_cache = 1.0 + 0.3 * libm::log2(n / 256.0).max(0.0);
    // All search until neighbours meet, and from then on mostly the outer two.
    n * (25.0 * alone + 165.0) * beyond_cache + 40.0 * (all - alone)
}

impl<A: Algorithm> Definition for EventBased<A> {
    fn admit(&self, cell: &Cell) -> Result<()> {
        Setup::<A>::admit(cell).map(drop)
    }

    fn bound(&self, cell: &Cell) -> Option<f64> {
        A::bound(cell)
    }

    fn tail(&self, cell: &Cell) -> Tail {
        if self.has_tail_of_msr { Msr.tail(cell) } else { event::facts::<A>(cell).tail }
    }

    fn period(&self, cell: &Cell) -> f64 {
        A::period(cell)
    }

    fn wasted_round(&self, cell: &Cell) -> f64 {
        if self.has_tail_of_msr { Msr.wasted_round(cell) } else { 0.0 }
    }

    fn cost(&self, cell: &Cell) -> f64 {
        engine_cost(cell)
    }

    fn is_in_paper(&self) -> bool {
        false
    }

    fn simulator(&self, cell: &Cell, _kernel: Kernel) -> Result<Simulator> {
        Simulator::on_event_engine::<A>(cell)
    }

    fn robot_distances(
        &self,
        cell: &Cell,
        streams: Streams,
        trials: Range<u64>,
        each: &mut dyn FnMut(&[f64]),
    ) -> Result<()> {
        event::robot_distances::<A>(cell, streams, trials, each)
    }

    fn trace(&self, cell: &Cell, streams: Streams, trial: u64, script: Option<&Script>) -> Result<Trace> {
        event::trace::<A>(cell, streams, trial, script)
    }
}
