//! Who has followed whom, from which each robot's own distance follows. A trial keeps only those of whole
//! groups.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::algorithm::Algorithm;
use super::batch::{Collector, Interleaver};
use super::leader::Leader;
use super::setup::Setup;
use super::trial::{End, Trial, Watcher};
use crate::error::Result;
use crate::model::{Cell, RobotOutcomes};
use crate::sim::Streams;

struct Ride {
    follower: usize,
    carrier: usize,
    /// What the follower had walked beyond its carrier.
    extra: f64,
}

#[derive(Default)]
pub struct Rides(Vec<Ride>);

impl<M> Watcher<M> for Rides {
    fn followed(&mut self, carrier: usize, follower: usize, leaders: &[Leader<M>], now: f64) {
        let extra = leaders[follower].odometer(now) - leaders[carrier].odometer(now);
        self.0.push(Ride { follower, carrier, extra });
    }
}

impl Rides {
    /// What each robot has walked by the end.
    pub fn distances<M>(&self, leaders: &[Leader<M>], end: f64) -> Vec<f64> {
        let mut distances: Vec<f64> = leaders.iter().map(|leader| leader.odometer(end)).collect();
        // Latest first, as carriers get carried too.
        for ride in self.0.iter().rev() {
            distances[ride.follower] = distances[ride.carrier] + ride.extra;
        }
        distances
    }
}

impl<M> Collector<M> for Rides {
    type Output = RobotOutcomes;

    fn collect(&mut self, trial: &Trial<M>, end: End, row: usize, out: &mut RobotOutcomes) {
        out.set(row, trial.outcome(end), &self.distances(&trial.leaders, end.time));
        self.0.clear();
    }
}

/// Plays trials as a run does, and also keeps what each robot has walked.
pub fn follow_robots<A: Algorithm>(
    cell: &Cell,
    streams: Streams,
    trials: Range<u64>,
) -> Result<RobotOutcomes> {
    let mut out = RobotOutcomes::zeros(cell.n(), (trials.end - trials.start) as usize);
    Interleaver::<A, Rides>::new(Setup::new(cell)?).run(
        streams,
        trials,
        &AtomicBool::new(false),
        &mut out,
    )?;
    Ok(out)
}
