//! The expectations of a cell with fixed homes.

use super::domain::Fixed;
use super::frontier::Frontier;
use super::instance::{Instance, MOST_PLAYS, MOST_ROBOTS, WorkLimitExceeded};
use super::sums::Sums;
use super::tail::tail;
use crate::error::{Error, Result};
use crate::model::{Cell, Metric, Quantity};
use crate::sim::fixed_homes;
use crate::stats::Interval;

/// What robots with fixed homes can expect, summed over all coins and right to 1e-9.
///
/// Distances and time are infinite where `r² ≥ 2^(n-1)`. The expectation of the longest walk, which a run
/// calls `distance`, is not among these: it lies between the worst robot's distance and the time.
///
/// ```
/// use rendezvous::{Cell, Expectation};
///
/// let expected = Expectation::of(&Cell::explicit(&[0.0, 1.0, 3.0], 1.5)?)?;
/// assert!((expected.distances[2] - 11.481_526_693).abs() < 1e-8);
/// assert!(expected.worst_robot_ratio() < expected.time_ratio());
/// # Ok::<(), rendezvous::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expectation {
    /// The distance of each robot, from the left.
    pub distances: Vec<f64>,
    /// The clock at rendezvous.
    pub time: f64,
    /// The rounds begun.
    pub rounds: f64,
    d: f64,
}

impl Expectation {
    /// Computes the expectations. It fails for homes that are drawn anew in each trial, and for a sum with
    /// too many terms, which limits it to about ten robots.
    pub fn of(cell: &Cell) -> Result<Self> {
        Self::within(cell, MOST_PLAYS)
    }

    /// Computes the expectations as [`Self::of`] does, but fails if that takes over `most_plays` plays of a
    /// phase.
    pub(crate) fn within(cell: &Cell, most_plays: u64) -> Result<Self> {
        Self::require_msr(cell)?;
        let n = cell.n();
        let d = cell.d();
        let r = cell.r();
        let homes = fixed_homes(cell).or_else(|| (n == 2).then(|| vec![0.0, d])).ok_or_else(|| {
            Error::Input("an exact expectation needs fixed homes: equidistant or explicit ones".into())
        })?;
        let sums = sum(homes, r, d, most_plays).map_err(|WorkLimitExceeded| {
            Error::Input(format!(
                "an exact expectation at {cell} is past the limit on its work, which allows about ten \
                robots: sample it with `rendezvous run`"
            ))
        })?;
        let is_infinite = cell.has_infinite_mean();
        let mean = |sum: f64| if is_infinite { f64::INFINITY } else { sum };
        let distances = sums.distances().iter().copied().map(mean).collect();
        Ok(Self { distances, time: mean(sums.time()), rounds: sums.rounds(), d })
    }

    pub(crate) fn require_msr(cell: &Cell) -> Result<()> {
        if cell.is_in_paper() {
            return Ok(());
        }
        let name = cell.algorithm();
        Err(Error::Input(format!(
            "exact expectations are for the algorithm msr alone, not {name}: sample it with `rendezvous run`"
        )))
    }

    /// The mean of the robots' distances.
    pub fn robot_distance(&self) -> f64 {
        self.distances.iter().sum::<f64>() / self.distances.len() as f64
    }

    /// The largest of the robots' distances, divided by `d/2`. The paper's theorem bounds this.
    pub fn worst_robot_ratio(&self) -> f64 {
        self.ratio(self.worst_robot())
    }

    /// The mean of the robots' distances, divided by `d/2`.
    pub fn robot_distance_ratio(&self) -> f64 {
        self.ratio(self.robot_distance())
    }

    /// The time, divided by `d/2`.
    pub fn time_ratio(&self) -> f64 {
        self.ratio(self.time)
    }

    /// Returns the range in which a metric's expectation lies. It is a single point, except for the longest
    /// walk.
    pub(crate) fn bracket(&self, metric: Metric) -> Interval {
        let [low, high] = match metric.quantity() {
            Quantity::Distance => [self.worst_robot(), self.time],
            Quantity::RobotDistance => [self.robot_distance(); 2],
            Quantity::Time => [self.time; 2],
            Quantity::Rounds => [self.rounds; 2],
        };
        Interval { low: metric.scale(low, self.d), high: metric.scale(high, self.d) }
    }

    fn worst_robot(&self) -> f64 {
        self.distances.iter().copied().fold(0.0, f64::max)
    }

    fn ratio(&self, length: f64) -> f64 {
        2.0 * length / self.d
    }
}

fn sum(homes: Vec<f64>, r: f64, d: f64, most_plays: u64) -> Result<Sums<f64>, WorkLimitExceeded> {
    if homes.len() > MOST_ROBOTS {
        return Err(WorkLimitExceeded);
    }
    let narrowest = homes.array_windows().map(|[left, right]| right - left).fold(d, f64::min);
    let mut instance = Instance::new(homes, r, narrowest, d);
    instance.most_plays = most_plays.min(MOST_PLAYS);
    let mut frontier = Frontier::of_start(&mut instance)?;
    let tail = tail(&mut instance, &Fixed)?;
    frontier.advance(&mut instance, &Fixed, tail.round)?;
    frontier.sums.add(frontier.lingering, &tail.sums);
    Ok(frontier.sums)
}
