//! The definition of an algorithm that runs on the event engine. It knows only what the algorithm declares.

use std::marker::PhantomData;
use std::ops::Range;

use super::definition::Definition;
use super::msr::tail_of;
use crate::error::Result;
use crate::model::{Cell, RobotOutcomes, Tail};
use crate::sim::event::{self, Algorithm, Setup};
use crate::sim::{Kernel, Script, Simulator, Streams, Trace};

pub struct EventBased<A> {
    /// An upper bound on the chance that a late round is wasted. The public interface does not ask for one.
    wasted_round: Option<fn(&Cell) -> f64>,
    algorithm: PhantomData<fn() -> A>,
}

impl<A> EventBased<A> {
    pub fn new(wasted_round: Option<fn(&Cell) -> f64>) -> Self {
        Self { wasted_round, algorithm: PhantomData }
    }

    fn has_finite_fourth_moment(&self, cell: &Cell) -> bool {
        self.wasted_round.is_some_and(|chance| tail_of(cell.r(), chance(cell)) == Tail::Light)
    }
}

/// The approximate nanoseconds of one trial. The formula was fitted to `async`, and serves for all
/// algorithms.
pub fn engine_cost(cell: &Cell) -> f64 {
    let n = cell.n() as f64;
    let d = cell.d();
    let alone = cell.phases_until(d / n);
    let all = cell.phases_until(d);
    let beyond_cache = 1.0 + 0.3 * libm::log2(n / 256.0).max(0.0);
    // All robots search until neighbours meet. From then on, mostly the outer two do.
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
        match event::facts::<A>(cell).tail {
            Tail::FourthMoment if self.has_finite_fourth_moment(cell) => Tail::Light,
            declared => declared,
        }
    }

    fn period(&self, cell: &Cell) -> f64 {
        A::period(cell)
    }

    fn wasted_round(&self, cell: &Cell) -> f64 {
        self.wasted_round.map_or(0.0, |chance| chance(cell))
    }

    fn cost(&self, cell: &Cell) -> f64 {
        engine_cost(cell)
    }

    fn is_in_paper(&self) -> bool {
        false
    }

    fn runs_on_event_engine(&self) -> bool {
        true
    }

    fn simulator(&self, cell: &Cell, _kernel: Kernel) -> Result<Simulator> {
        Simulator::on_event_engine::<A>(cell)
    }

    fn follow_robots(&self, cell: &Cell, streams: Streams, trials: Range<u64>) -> Result<RobotOutcomes> {
        event::follow_robots::<A>(cell, streams, trials)
    }

    fn trace(&self, cell: &Cell, streams: Streams, trial: u64, script: Option<&Script>) -> Result<Trace> {
        event::trace::<A>(cell, streams, trial, script)
    }
}
