//! Measures the homes that have won a search, on fresh trials.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::share::Share;
use super::{Question, Search, WorstHomes};
use crate::analysis::RobotSums;
use crate::error::Result;
use crate::exact::Expectation;
use crate::model::{Cell, Metric, Objective, Witness};
use crate::sim::{Kernel, Streams};
use crate::stats::{Interval, Row, SampleMean, Tally, WorstRobot};
use crate::sweep::{Worker, chunk_size};

/// Following each robot of MSR takes the slow reference simulator. Unless the worst robot is the objective,
/// that is done in only one of this many trials.
const TRIALS_PER_FOLLOWED: u64 = 16;
/// The plays of a phase that an exact sum may take for the answer: about a second's worth.
const MOST_PLAYS: u64 = 2_000_000;
/// The number of chunks that are measured at a time, so that their sums take little memory.
const CHUNKS_AT_ONCE: usize = 256;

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

pub fn measure(cell: Cell, search: &Search, kernel: Kernel, share: Share) -> Result<WorstHomes> {
    let Search { question: Question { objective, seed, .. }, ref effort, .. } = *search;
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
        let mut found = measurement.result(exact.as_ref());
        let trials = found.row.trials;
        let excess = margin(&found) / effort.precision;
        if excess <= 1.0 || trials >= most {
            found.row.witness = measurement.witness()?;
            left.done();
            return Ok(found);
        }
        wanted = (1.1 * trials as f64 * excess * excess).min(most as f64) as u64;
    }
}

/// The margin that the trials leave, as a share of the ratio. It is infinite with a heavy tail.
fn margin(found: &WorstHomes) -> f64 {
    let margin = match found.question.objective {
        _ if found.found().is_exact => Some(0.0),
        Objective::Mean(metric) => found.row.precision(metric),
        Objective::WorstRobot => {
            found.found().worst_robot.and_then(|robot| Some(robot.plain_interval?.high / robot.ratio - 1.0))
        }
    };
    margin.unwrap_or(f64::INFINITY)
}

/// Replaces sampled means by exact ones. The longest walk is only known to lie between two exact values,
/// and is clamped to them, which still mends a heavy tail's shortfall.
fn correct(row: &mut Row, exact: &Expectation) {
    let Some(measures) = &mut row.measures else { return };
    for (metric, estimate) in Metric::all().zip(&mut measures.estimates) {
        let Interval { low, high } = exact.bracket(metric);
        let error = if Objective::Mean(metric).can_be_exact() { Some(0.0) } else { estimate.error };
        *estimate = SampleMean { mean: estimate.mean.max(low).min(high), error };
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
        Ok((worker.tally(cell, self.streams, chunk)?.unwrap_or_default(), robots))
    }

    /// Returns a witness of the trials, unless the algorithm is one that nobody can edit.
    fn witness(&self) -> Result<Option<Witness>> {
        if self.cell.is_built_in() {
            return Ok(None);
        }
        let trials = Witness::size(self.cell, self.total.trials());
        Witness::take(
            &mut Worker::new(self.kernel, &AtomicBool::new(false)),
            self.cell,
            self.search.question.seed,
            trials,
        )
    }

    fn result(&self, exact: Option<&Expectation>) -> WorstHomes {
        let question = self.search.question.clone();
        let trials = self.total.trials();
        let measures = self.total.measures(self.cell.d());
        let mut row = Row { trials, trials_planned: trials, measures, ..Row::unmeasured(self.cell.clone()) };
        let worst_robot = match exact.map(Expectation::worst_robot_ratio) {
            Some(ratio) => WorstRobot { ratio, error: 0.0, plain_interval: Some(Interval::point(ratio)) },
            None => self.robots.worst_robot(self.cell),
        };
        if let Some(exact) = exact.filter(|_| needs_exact_means(question.objective, self.cell)) {
            correct(&mut row, exact);
        }
        let is_exact = exact.is_some() && question.objective.can_be_exact();
        WorstHomes::new(question, row, Some(worst_robot), is_exact)
    }
}
