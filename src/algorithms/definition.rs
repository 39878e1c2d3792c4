//! What the rest of the program may ask about an algorithm: its bound, its tail, its cost and its simulator.

use std::ops::Range;

use crate::error::Result;
use crate::model::{Cell, RobotOutcomes, Tail};
use crate::sim::{Kernel, Script, Simulator, Streams, Trace};

pub trait Definition: Sync {
    /// Refuses a cell that the algorithm does not take.
    fn admit(&self, cell: &Cell) -> Result<()>;

    /// A proved bound on a robot's expected distance ratio.
    fn bound(&self, cell: &Cell) -> Option<f64>;

    /// What the distance ratio tends to as `n` and then `d` grow, if that is known.
    fn asymptote(&self, _cell: &Cell) -> Option<f64> {
        None
    }

    fn tail(&self, cell: &Cell) -> Tail;

    /// The factor by which `d` grows before the ratio repeats, or 1 if the ratio is flat in `d`.
    fn period(&self, cell: &Cell) -> f64;

    /// The chance that a late round is wasted. Intervals are widened by what that costs.
    fn wasted_round(&self, cell: &Cell) -> f64;

    /// The approximate time of one trial, in nanoseconds. It decides how shards are split, so it is the same
    /// on every machine.
    fn cost(&self, cell: &Cell) -> f64;

    /// Whether the paper's theorem and claims are about this algorithm.
    fn is_in_paper(&self) -> bool;

    fn runs_on_event_engine(&self) -> bool;

    fn simulator(&self, cell: &Cell, kernel: Kernel) -> Result<Simulator>;

    /// Plays trials, and keeps the distance of each robot. On the event engine that costs little more than
    /// simulating, and gives the same bits. MSR needs the reference simulator, which is many times slower.
    fn follow_robots(&self, cell: &Cell, streams: Streams, trials: Range<u64>) -> Result<RobotOutcomes>;

    /// Records a trial, up to its end or its fault. A script replaces the trial's coins and starts.
    fn trace(&self, cell: &Cell, streams: Streams, trial: u64, script: Option<&Script>) -> Result<Trace>;
}
