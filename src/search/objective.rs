//! What a search maximises, and how homes are measured by it.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::error::Result;
use crate::model::{Cell, Metric};
use crate::sim::{Kernel, Streams};
use crate::stats::{Confidence, Interval, Row, Tally};
use crate::sweep::{Worker, chunk_size};
use crate::theory::{RobotSums, WorstRobot};

const PARTS: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    /// The mean of a ratio.
    Mean(Metric),
    WorstRobot,
}

impl Objective {
    /// The three ratios of distance from the least, and the time's.
    pub const ALL: [Self; 4] = [
        Self::Mean(Metric::RobotDistanceRatio),
        Self::WorstRobot,
        Self::Mean(Metric::DistanceRatio),
        Self::Mean(Metric::TimeRatio),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mean(metric) => metric.name(),
            Self::WorstRobot => WorstRobot::NAME,
        }
    }

    /// The nearest metric that the fast simulators measure.
    pub fn metric(self) -> Metric {
        match self {
            Self::Mean(metric) => metric,
            Self::WorstRobot => Metric::DistanceRatio,
        }
    }
}

/// The worst homes that a search has found, measured afresh.
#[derive(Clone)]
pub struct WorstHomes {
    pub row: Row,
    pub worst_robot: WorstRobot,
}

impl WorstHomes {
    /// Measures the very trials that a run with this seed has, and each robot in the first `robot_trials` of
    /// them.
    pub fn measure(cell: Cell, seed: u64, trials: u64, robot_trials: u64, kernel: Kernel) -> Result<Self> {
        let streams = Streams::of(&cell, seed);
        let stop = AtomicBool::new(false);
        let tally = |worker: &mut Worker, chunk| worker.tally(&cell, streams, chunk, |_, _| {});
        let tallies = chunks(&cell, trials).into_par_iter().map_init(|| Worker::new(kernel, &stop), tally);
        let mut total = Tally::default();
        for tally in tallies.collect::<Result<Vec<_>>>()?.iter().flatten() {
            total.add(tally);
        }

        // A few parts, summed in order, so that neither the bits nor the memory depend on the threads.
        let part = |index: u64| {
            robot_sums(&cell, streams, robot_trials * index / PARTS..robot_trials * (index + 1) / PARTS)
        };
        let mut robots = RobotSums::new(cell.n());
        for sums in (0..PARTS).into_par_iter().map(part).collect::<Result<Vec<_>>>()? {
            robots.add(&sums);
        }
        let worst_robot = robots.worst_robot(&cell);
        let row =
            Row { measures: total.measures(cell.d()), cell, trials, trials_planned: trials, histogram: None };
        Ok(Self { row, worst_robot })
    }

    pub fn value(&self, objective: Objective) -> Option<f64> {
        match objective {
            Objective::Mean(metric) => self.row.mean(metric),
            // It may rest on fewer trials than the two ratios that it must lie between.
            Objective::WorstRobot => {
                let at_least = self.worst_robot.ratio.max(self.row.mean(Metric::RobotDistanceRatio)?);
                Some(at_least.min(self.row.mean(Metric::DistanceRatio)?))
            }
        }
    }

    pub fn standard_error(&self, objective: Objective) -> Option<f64> {
        match objective {
            Objective::Mean(metric) => self.row.standard_error(metric),
            Objective::WorstRobot => Some(self.worst_robot.error),
        }
    }

    /// At 95%.
    pub fn interval(&self, objective: Objective) -> Option<Interval> {
        match objective {
            Objective::Mean(metric) => self.row.interval(metric, Confidence::NINETY_FIVE),
            Objective::WorstRobot => self.worst_robot.interval,
        }
    }
}

fn chunks(cell: &Cell, trials: u64) -> Vec<Range<u64>> {
    let size = chunk_size(cell);
    (0..trials.div_ceil(size)).map(|i| i * size..trials.min((i + 1) * size)).collect()
}

pub fn robot_sums(cell: &Cell, streams: Streams, trials: Range<u64>) -> Result<RobotSums> {
    let mut sums = RobotSums::new(cell.n());
    sums.add_trials(&cell.definition().follow_robots(cell, streams, trials)?.distances);
    Ok(sums)
}
