//! The worst homes that a search has found, measured afresh.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::share::Share;
use super::{Objective, Search};
use crate::analysis::{RobotSums, WorstRobot};
use crate::error::Result;
use crate::exact::Expectation;
use crate::model::{Cell, Metric};
use crate::sim::{Kernel, Streams};
use crate::stats::{Confidence, Interval, Row, SampleMean, Tally};
use crate::sweep::{Worker, chunk_size};

/// Following each robot of MSR takes the slow reference simulator. Unless the worst robot is the objective,
/// that is done in only one of this many trials.
const TRIALS_PER_FOLLOWED: u64 = 16;
/// The plays of a phase that an exact sum may take for the answer: about a second's worth.
const MOST_PLAYS: u64 = 2_000_000;
/// The number of chunks that are measured at a time, so that their sums take little memory.
const CHUNKS_AT_ONCE: usize = 256;

#[derive(Clone)]
pub struct WorstHomes {
    /// The trials that a run with this seed has, but with exact means where they are needed.
    pub row: Row,
    pub worst_robot: WorstRobot,
    pub record: SearchRecord,
}

/// How an answer came about.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SearchRecord {
    /// The range of `d`.
    pub span: [f64; 2],
    pub effort: f64,
    /// Whether the maximised ratio is summed over all coins, and not sampled.
    pub is_exact: bool,
}

/// The sums of the trials so far.
struct Measurement<'a> {
    search: &'a Search,
    cell: &'a Cell,
    streams: Streams,
    kernel: Kernel,
    /// Each robot's distance is followed in one of every this many trials, or in none.
    trials_per_followed: Option<u64>,
    total: Tally,
    robots: RobotSums,
}

impl WorstHomes {
    pub(super) fn measure(cell: Cell, search: &Search, kernel: Kernel, share: Share) -> Result<Self> {
        let Search { objective, seed, ref effort, .. } = *search;
        // Where trials give the answer, a sum only fills in the worst robot, and must be quick.
        let most_plays = if needs_exact_means(objective, &cell) { MOST_PLAYS } else { MOST_PLAYS / 16 };
        let exact = Expectation::within(&cell, most_plays).ok();
        let follows_all = objective == Objective::WorstRobot || cell.runs_on_event_engine();
        let mut measurement = Measurement {
            search,
            cell: &cell,
            streams: Streams::of(&cell, seed),
            kernel,
            trials_per_followed: exact.is_none().then_some(if follows_all { 1 } else { TRIALS_PER_FOLLOWED }),
            total: Tally::default(),
            robots: RobotSums::new(cell.n()),
        };
        let [fewest, most] = effort.final_trials;
        let mut wanted = fewest;
        let mut left = share;
        loop {
            // It is not known yet how many more batches of trials it takes, so each counts for half of what
            // is left.
            left = left.part(0.5);
            // Only whole chunks are measured, so that more trials can be added to them.
            measurement.extend(wanted.next_multiple_of(chunk_size(&cell)).min(most), left)?;
            let found = measurement.result(exact.as_ref());
            let trials = found.row.trials;
            let excess = found.margin(objective) / effort.precision;
            if excess <= 1.0 || trials >= most {
                left.done();
                return Ok(found);
            }
            wanted = (1.1 * trials as f64 * excess * excess).min(most as f64) as u64;
        }
    }

    /// Half the width of the interval, as a share of the ratio. It is infinite if there is no interval.
    fn margin(&self, objective: Objective) -> f64 {
        let margin = |Interval { low, high }| (high - low) / (high + low);
        self.interval(objective).map_or(f64::INFINITY, margin)
    }

    /// Replaces sampled means by exact ones. The longest walk is only known to lie between two exact values,
    /// and is clamped to them, which still mends a heavy tail's shortfall.
    fn correct(&mut self, exact: &Expectation) {
        let Some(measures) = &mut self.row.measures else { return };
        for (metric, estimate) in Metric::all().zip(&mut measures.estimates) {
            let Interval { low, high } = exact.bracket(metric);
            let error = if Objective::Mean(metric).can_be_exact() { Some(0.0) } else { estimate.error };
            *estimate = SampleMean { mean: estimate.mean.max(low).min(high), error };
        }
    }

    pub fn value(&self, objective: Objective) -> Option<f64> {
        match objective {
            Objective::Mean(metric) => self.row.mean(metric),
            // The worst robot's ratio may rest on fewer trials than the two ratios that it must lie between.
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

    /// Returns the 95% interval of the ratio that was maximised.
    pub fn interval(&self, objective: Objective) -> Option<Interval> {
        match objective {
            _ if self.record.is_exact => self.value(objective).map(Interval::point),
            Objective::Mean(metric) => self.row.interval(metric, Confidence::NINETY_FIVE),
            Objective::WorstRobot => self.worst_robot.interval,
        }
    }
}

/// Whether exact means take the place of sampled ones. Otherwise the row stays that of a run.
fn needs_exact_means(objective: Objective, cell: &Cell) -> bool {
    objective.can_be_exact() || cell.has_heavy_tail()
}

impl Measurement<'_> {
    /// Measures on until there are this many trials. Chunks are summed in order, so the bits do not depend on
    /// the threads.
    fn extend(&mut self, trials: u64, share: Share) -> Result<()> {
        let size = chunk_size(self.cell);
        let starts = (self.total.trials()..trials).step_by(size as usize);
        let chunks: Vec<Range<u64>> = starts.map(|start| start..trials.min(start + size)).collect();
        let each = share.one_of(chunks.len());
        let stop = AtomicBool::new(false);
        for some in chunks.chunks(CHUNKS_AT_ONCE) {
            let measure = |worker: &mut Worker, chunk: &Range<u64>| {
                self.measure(worker, chunk.clone()).inspect(|_| each.done())
            };
            let sums = some.par_iter().map_init(|| Worker::new(self.kernel, &stop), measure);
            for (tally, robots) in sums.collect::<Result<Vec<_>>>()? {
                self.total.add(&tally);
                self.robots.add(&robots);
            }
        }
        Ok(())
    }

    fn measure(&self, worker: &mut Worker, chunk: Range<u64>) -> Result<(Tally, RobotSums)> {
        let cell = self.cell;
        let mut robots = RobotSums::new(cell.n());
        if let Some(share) = self.trials_per_followed {
            let trials = chunk.start..chunk.start + (chunk.end - chunk.start).div_ceil(share);
            let followed = cell.definition().follow_robots(cell, self.streams, trials)?;
            robots.add_trials(&followed.distances);
            if cell.runs_on_event_engine() {
                return Ok((Tally::of(&followed.outcomes, chunk.start), robots));
            }
        }
        Ok((worker.tally(cell, self.streams, chunk, |_, _| {})?.unwrap_or_default(), robots))
    }

    fn result(&self, exact: Option<&Expectation>) -> WorstHomes {
        let Search { objective, space, scale, .. } = *self.search;
        let is_exact = exact.is_some() && objective.can_be_exact();
        let record = SearchRecord { span: [space.shortest, space.longest], effort: scale, is_exact };
        let cell = self.cell.clone();
        let trials = self.total.trials();
        let row = Row {
            measures: self.total.measures(cell.d()),
            cell,
            trials,
            trials_planned: trials,
            histogram: None,
            witness: None,
        };
        let Some(exact) = exact else {
            return WorstHomes { worst_robot: self.robots.worst_robot(self.cell), row, record };
        };
        let ratio = exact.worst_robot_ratio();
        let worst_robot = WorstRobot { ratio, error: 0.0, interval: Some(Interval::point(ratio)) };
        let mut found = WorstHomes { row, worst_robot, record };
        if needs_exact_means(objective, self.cell) {
            found.correct(exact);
        }
        found
    }
}
