//! Plays batches of trials and keeps each robot's own distance.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::algorithm::Algorithm;
use super::batch::{Collector, Interleaver};
use super::rides::Rides;
use super::setup::Setup;
use super::trial::{End, Trial};
use crate::error::Result;
use crate::model::{Cell, RobotOutcomes};
use crate::sim::Streams;

impl<M> Collector<M> for Rides {
    type Output = RobotOutcomes;

    fn collect(&mut self, trial: &Trial<M>, end: End, row: usize, out: &mut RobotOutcomes) {
        out.set(row, trial.outcome(end), &self.distances(&trial.leaders, end.time));
        self.clear();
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
