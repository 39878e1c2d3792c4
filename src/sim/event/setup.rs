//! What the trials of a cell share, and how each draws its robots.

use rand::{Rng, RngExt};

use super::algorithm::{Algorithm, Parameters, facts};
use super::fault::guarded;
use super::leader::Leader;
use super::queue::min;
use super::random::Random;
use super::robot::Robot;
use crate::error::{Error, Result};
use crate::model::{Cell, DELAY, Facts, Tail};
use crate::sim::phase::TIE;
use crate::sim::stream::{Homes, draw_uniform_homes};

/// A length is lost in rounding once the tolerance for ties exceeds this share of it.
const SLACK: f64 = 0.01;

pub struct Setup<A> {
    pub cell: Cell,
    pub algorithm: A,
    pub n: usize,
    d: f64,
    delay: f64,
    homes: Homes,
    pub event_limit: u64,
    /// The time from which the tolerance for ties exceeds a hundredth of `d`, and could let robots meet that
    /// never touch.
    pub horizon: f64,
    /// Whether the algorithm declares a heavy tail. Only then may a trial go on beyond the horizon, and only
    /// with steps far longer than the tolerance.
    pub has_heavy_tail: bool,
}

impl<A: Algorithm> Setup<A> {
    /// Asks the algorithm whether it takes a cell. Its refusal is an error of input, and anything else its bug.
    pub fn admit(cell: &Cell) -> Result<A> {
        let declared = || Ok(A::new(&Parameters(cell)).map(|algorithm| (algorithm, facts::<A>(cell))));
        let why = match guarded(declared) {
            Ok(Ok((_, Facts { bound: Some(bound), .. }))) if !(bound.is_finite() && bound > 0.0) => {
                format!("its bound is {bound}")
            }
            Ok(Ok((_, Facts { period, .. }))) if !(period.is_finite() && period >= 1.0) => {
                format!("its period is {period}, and must be at least 1")
            }
            Ok(Ok((algorithm, _))) => return Ok(algorithm),
            Ok(Err(why)) => return Err(Error::Input(format!("cannot simulate {cell}: {why}"))),
            Err(fault) => fault.to_string(),
        };
        Err(Error::Algorithm(format!("cannot simulate {cell}: {why}")))
    }

    pub fn new(cell: &Cell) -> Result<Self> {
        let algorithm = Self::admit(cell)?;
        let d = cell.d();
        Ok(Self {
            cell: cell.clone(),
            algorithm,
            n: cell.n(),
            d,
            delay: cell.parameter(DELAY.name()).unwrap_or(0.0),
            homes: Homes::of(cell),
            event_limit: cell.most_events(),
            horizon: (SLACK * d / TIE).max(1e6),
            has_heavy_tail: facts::<A>(cell).tail >= Tail::Variance,
        })
    }

    /// Returns the tolerance for ties at this time. Times or places this close count as the same.
    #[inline(always)]
    pub fn tie(&self, now: f64) -> f64 {
        TIE * (self.d + now)
    }

    /// Whether a length is too short to be told from nothing at this time.
    pub fn loses(&self, length: f64, now: f64) -> bool {
        SLACK * length < self.tie(now)
    }

    /// Draws a trial's robots. The stream gives the homes as for MSR, and then for each robot a word and,
    /// with a delay, its start. `homes` is scratch space.
    #[inline(always)]
    pub fn draw(&self, stream: &mut impl Rng, homes: &mut Vec<f64>, leaders: &mut Vec<Leader<A::Memory>>) {
        let homes: &[f64] = match &self.homes {
            Homes::Fixed(fixed) => fixed,
            Homes::Uniform => {
                draw_uniform_homes(self.n, self.d, stream, homes);
                homes
            }
        };
        leaders.clear();
        leaders.extend((0..self.n).map(|j| {
            let mut random = Random::new(stream.next_u64());
            if A::PRIVATE_DIRECTIONS {
                random.draw_facing();
            }
            let robot = Robot { random, ..Robot::default() };
            let start = if self.delay > 0.0 { stream.random::<f64>() * self.delay } else { 0.0 };
            Leader::new(j, homes, robot, start)
        }));
    }
}

/// Starts the clock with the first robot, so that a long delay costs no precision.
#[inline(always)]
pub fn start_clock<M>(leaders: &mut [Leader<M>]) {
    let first = leaders.iter().map(|leader| leader.start).fold(f64::MAX, min);
    for leader in leaders {
        leader.start -= first;
        leader.end = leader.start;
    }
}
