//! The interface that an algorithm implements: one robot's state machine.

use super::robot::{Neighbour, Robot};
use crate::model::{Cell, Facts, ParameterSpec, Tail};

/// A rendezvous algorithm on the line, as the rules that every robot follows.
///
/// The engine owns homes, motion, contacts, followers, distances and the end. The same bits need the same
/// answers every time: take random numbers only from the [`Robot`], and keep no state in `self`.
pub trait Algorithm: Sized + Send + 'static {
    /// The algorithm's name in grids and flags: lower-case letters, digits, `-` and `_`.
    const NAME: &'static str;

    /// The algorithm's version, which results name so that they can be cited. Results of another version are never
    /// continued, not even with `--unchanged`.
    const VERSION: u32 = 0;

    /// The algorithm's own parameters, beside `n`, `d`, `r` and the homes.
    const PARAMETERS: &'static [ParameterSpec] = &[];

    /// Whether each robot has a left and a right of its own, as in the classical problem. The engine then
    /// faces each at random, and mirrors the places and sides that it sees and answers. Otherwise all share
    /// one compass.
    const PRIVATE_DIRECTIONS: bool = false;

    /// What one robot remembers. Each starts with the default.
    type Memory: Clone + Default + Send;

    /// Returns the rules for one cell, or the reason why the algorithm does not take these parameters.
    fn new(parameters: &Parameters) -> Result<Self, String>;

    /// Returns a robot's next step. The engine asks when the robot starts, and whenever its last step has
    /// ended.
    fn next(&self, robot: &mut Robot<Self::Memory>) -> Step;

    /// Returns what a robot does about a meeting. The engine asks each of two robots that touch, unless all
    /// have met.
    fn meet(&self, robot: &mut Robot<Self::Memory>, other: &Neighbour<Self::Memory>) -> Reaction;

    /// A proved bound on a robot's expected distance ratio, against which `check` judges the cell.
    fn bound(_cell: &Cell) -> Option<f64> {
        None
    }

    /// Whether distance and time have infinite variance. Without an answer, their means get no upper end, so
    /// the algorithm is never found better than another, nor within its bound.
    fn has_heavy_tail(_cell: &Cell) -> Option<bool> {
        None
    }

    /// Whether even the expected distance is infinite. Such a cell has a heavy tail, and violates any bound.
    fn has_infinite_mean(_cell: &Cell) -> bool {
        false
    }

    /// The factor by which `d` grows before the ratio repeats. Radii are ranked over such a period.
    ///
    /// Return 1 if the ratio has no sawtooth, as after a random first reach. Any values of `d` then count as
    /// a period, and intervals need no allowance for the gaps between them.
    fn period(cell: &Cell) -> f64 {
        cell.r() * cell.r()
    }

    /// The name of a robot's state, for traces.
    fn state(_memory: &Self::Memory) -> &'static str {
        "robot"
    }

    /// The phase of its round that a robot is in, from 1, for traces.
    fn phase(_memory: &Self::Memory) -> u8 {
        1
    }
}

/// Returns `base` to the power `exponent`, with the same bits on every machine. The last bit of [`f64::powf`]
/// depends on the system.
pub fn pow(base: f64, exponent: f64) -> f64 {
    libm::pow(base, exponent)
}

/// What an algorithm declares of a cell.
pub fn facts<A: Algorithm>(cell: &Cell) -> Facts {
    let tail = match A::has_heavy_tail(cell) {
        _ if A::has_infinite_mean(cell) => Tail::Mean,
        Some(true) => Tail::Variance,
        Some(false) => Tail::FourthMoment,
        None => Tail::Undeclared,
    };
    Facts { bound: A::bound(cell), tail, period: A::period(cell) }
}

/// What robots know of their cell: `n`, `r` and the algorithm's own parameters, but neither `d` nor the
/// homes.
pub struct Parameters<'a>(pub(super) &'a Cell);

impl Parameters<'_> {
    /// The number of robots.
    pub fn n(&self) -> usize {
        self.0.n()
    }

    /// The expansion radius, or whatever growth factor the algorithm has.
    pub fn r(&self) -> f64 {
        self.0.r()
    }

    /// The value of one of [`Algorithm::PARAMETERS`].
    pub fn get(&self, name: &str) -> Result<f64, String> {
        self.0
            .parameter(name)
            .ok_or_else(|| format!("it asks for `{name}`, which is not among its PARAMETERS"))
    }
}

/// What a robot does until it is asked again.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Walk at speed 1 to this place, measured from home. The robot's right is positive.
    WalkTo(f64),
    /// Stand still until the robot's own clock shows this time.
    WaitUntil(f64),
    /// Stand still until a meeting gives it something else to do.
    Stay,
}

/// What a robot does about a meeting. Robots cannot pass, so the two must no longer head into each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reaction {
    /// Go on with the current step.
    GoOn,
    /// Drop the current step, and ask [`Algorithm::next`] now. A robot that has not started wakes, with its
    /// clock at 0.
    NewStep,
    /// Move with the other robot for good, with all that this one carries.
    Follow,
}
