//! Scores candidate homes on common coins, with no more trials than it takes to tell them apart.

use std::ops::Range;

use rayon::prelude::*;

use super::layout::{Layout, Space};
use super::share::Share;
use crate::error::{Error, Result};
use crate::exact::Expectation;
use crate::model::{Cell, Metric, Objective};
use crate::sim::Streams;
use crate::sweep::Worker;

/// A smaller gain than this share of the ratio does not keep a climber going.
const LEAST_GAIN: f64 = 0.001;
/// Each step of a race has this many times the trials of the one before.
const TRIALS_GROWTH: usize = 3;
/// Candidates whose scores differ by less than this share have met at one peak.
const SAME_SCORE: f64 = 1e-5;

/// Homes, with what is known of their ratio so far.
pub struct Candidate {
    pub layout: Layout,
    pub cell: Cell,
    /// The ratio in each trial: one column, or one for each robot. An exact ratio is a single trial.
    columns: Vec<Vec<f64>>,
}

impl Candidate {
    fn trials(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// Returns the first `trials` ratios of the column whose mean over those trials is largest.
    fn ratios(&self, trials: usize) -> &[f64] {
        let starts = self.columns.iter().map(|column| &column[..trials.min(column.len())]);
        let with_sums = starts.map(|start| (start.iter().sum::<f64>(), start));
        with_sums.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(&[], |(_, start)| start)
    }

    pub fn score(&self) -> f64 {
        mean(self.ratios(usize::MAX))
    }

    /// Returns the score less two standard errors. Among many candidates, the highest score is mostly that of one
    /// huge trial.
    pub fn assured_score(&self) -> f64 {
        let ratios = self.ratios(usize::MAX);
        let score = mean(ratios);
        let squares: f64 = ratios.iter().map(|ratio| (ratio - score).powi(2)).sum();
        score - 2.0 * squares.sqrt() / ratios.len() as f64
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Race {
    Lost,
    /// The challenger is no worse, and hardly better.
    Drawn,
    Won,
}

/// Scores candidates on one set of coins.
pub struct Judge<'a> {
    pub prototype: &'a Cell,
    pub space: &'a Space,
    pub objective: Objective,
    /// A ratio is summed over all coins, and not sampled, if that takes at most this many plays of a phase.
    pub most_plays: Option<u64>,
    pub coins: Streams,
    /// The trials of a candidate in the first step of a race, and in the last.
    pub trials: Range<usize>,
    pub new_worker: &'a (dyn Fn() -> Worker<'a> + Sync),
    /// The seed and the count of the cell's own trials, among which an algorithm's fault is looked for.
    pub replayable: (u64, u64),
    /// Whether robots that do not meet only make the setting lose, so that nobody needs to replay them.
    pub is_scoring: bool,
}

impl Judge<'_> {
    pub fn with_coins(&self, coins: Streams) -> Self {
        Self { coins, trials: self.trials.clone(), ..*self }
    }

    pub fn candidate(&self, layout: Layout) -> Result<Candidate> {
        let cell = layout.cell(self.space)?.under_that_of(self.prototype);
        Ok(Candidate { layout, cell, columns: Vec::new() })
    }

    /// Gives a candidate at least this many trials.
    pub fn extend(&self, worker: &mut Worker, candidate: &mut Candidate, trials: usize) -> Result<()> {
        let done = candidate.trials();
        if let Some(most_plays) = self.most_plays {
            if done == 0 {
                candidate.columns = self.expectations(worker, &candidate.cell, most_plays)?;
            }
            return Ok(());
        }
        if done >= trials {
            return Ok(());
        }
        let more = self.sample(worker, &candidate.cell, done as u64..trials as u64)?;
        candidate.columns.resize(more.len(), Vec::new());
        for (column, more) in candidate.columns.iter_mut().zip(more) {
            column.extend(more);
        }
        Ok(())
    }

    /// Returns the exact ratios, as columns of one value each. Sample means stand in where the sum is too
    /// long.
    fn expectations(&self, worker: &mut Worker, cell: &Cell, most_plays: u64) -> Result<Vec<Vec<f64>>> {
        if let Ok(expectation) = Expectation::within(cell, most_plays) {
            return Ok(vec![vec![match self.objective {
                Objective::WorstRobot => expectation.worst_robot_ratio(),
                Objective::Mean(metric) => expectation.bracket(metric).low,
            }]]);
        }
        let columns = self.sample(worker, cell, 0..self.trials.end as u64)?;
        Ok(columns.iter().map(|column| vec![mean(column)]).collect())
    }

    fn sample(&self, worker: &mut Worker, cell: &Cell, trials: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let ratios = self.ratios(worker, cell, trials);
        let is_fault = match ratios {
            Err(Error::Algorithm(_)) => true,
            Err(Error::NoMeeting(_)) => !self.is_scoring,
            _ => false,
        };
        // No command replays the common coins, so the fault is looked for among the cell's own trials.
        if is_fault {
            let (seed, trials) = self.replayable;
            worker.tally(cell, Streams::of(cell, seed), 0..trials)?;
        }
        ratios
    }

    fn ratios(&self, worker: &mut Worker, cell: &Cell, trials: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut lengths = match self.objective {
            Objective::WorstRobot => cell.definition().follow_robots(cell, self.coins, trials)?.distances,
            Objective::Mean(metric) => {
                let outcomes = worker.simulate(cell, self.coins, trials)?;
                Vec::from_iter(outcomes.map(|outcomes| outcomes.column(metric.quantity()).to_vec()))
            }
        };
        for length in lengths.iter_mut().flatten() {
            *length = Metric::DistanceRatio.scale(*length, cell.d());
        }
        Ok(lengths)
    }

    /// Sets a challenger against the holder, on ever more trials. Both play the same coins, so their
    /// difference is far less noisy than either, and most challengers drop out in the first step.
    pub fn race(
        &self,
        worker: &mut Worker,
        holder: &mut Candidate,
        challenger: &mut Candidate,
    ) -> Result<Race> {
        let mut trials = self.trials.start;
        loop {
            self.extend(worker, holder, trials)?;
            self.extend(worker, challenger, trials)?;
            let (gain, error) = paired_gain(holder.ratios(trials), challenger.ratios(trials));
            let is_last = trials >= self.trials.end || self.most_plays.is_some();
            let hope = if is_last { gain } else { gain + error };
            if hope < LEAST_GAIN {
                return Ok(if gain < 0.0 { Race::Lost } else { Race::Drawn });
            }
            if is_last {
                return Ok(Race::Won);
            }
            trials = (TRIALS_GROWTH * trials).min(self.trials.end);
        }
    }

    /// Scores candidates on this many trials. Returns the best first, without those that repeat another's
    /// score.
    pub fn rank(&self, candidates: Vec<Candidate>, trials: usize, share: Share) -> Result<Vec<Candidate>> {
        let each = share.one_of(candidates.len());
        let score = |worker: &mut Worker, mut candidate: Candidate| {
            self.extend(worker, &mut candidate, trials)?;
            each.done();
            Ok((candidate.assured_score(), candidate))
        };
        let mut scored =
            candidates.into_par_iter().map_init(self.new_worker, score).collect::<Result<Vec<_>>>()?;
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.dedup_by(|lower, higher| higher.0 - lower.0 < SAME_SCORE * higher.0);
        Ok(scored.into_iter().map(|(_, candidate)| candidate).collect())
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Returns by what share of the first mean the second is higher, and the standard error of that.
fn paired_gain(first: &[f64], second: &[f64]) -> (f64, f64) {
    let count = first.len() as f64;
    let differences = first.iter().zip(second).map(|(first, second)| second - first);
    let gain = differences.clone().sum::<f64>() / count;
    let squares: f64 = differences.map(|difference| (difference - gain).powi(2)).sum();
    let scale = mean(first);
    (gain / scale, squares.sqrt() / count / scale)
}
