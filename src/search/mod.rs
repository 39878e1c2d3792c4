//! Searches for the homes with the largest expected ratio.
//!
//! The ratio jumps wherever a reach just fails to cover a gap, so there is no slope to follow. Many
//! random layouts are tried, the best climb by random moves, and fewer climb on with more trials.
//! Candidates are compared on common coins. The effort is counted in trials, never in seconds, so a
//! seed gives the same answer on every machine.

mod layout;
mod moves;
mod objective;

use std::sync::atomic::AtomicBool;

use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint, Placement};
use crate::sim::Streams;
use crate::stats::Tally;
use crate::sweep::{Pool, Witness, Worker};
use crate::theory::RobotSums;
use layout::{Layout, Space};
use objective::robot_sums;
pub use objective::{Objective, WorstHomes};

/// One stage of climbing.
struct ClimbStage {
    climbers: usize,
    steps: usize,
    /// Trials for each layout, in units that depend on the cost of a trial.
    effort: u64,
}

/// More robots would leave too few trials to tell layouts apart. They join the winner's largest cluster.
const MOST_ROBOTS: usize = 64;
const STARTS: usize = 12_000;
const STAGES: [ClimbStage; 3] = [
    ClimbStage { climbers: 64, steps: 90, effort: 1 },
    ClimbStage { climbers: 16, steps: 90, effort: 5 },
    ClimbStage { climbers: 4, steps: 40, effort: 32 },
];
/// The stretches into which a period of `d` is divided.
const NICHES: usize = 16;
/// Moves tried side by side in each step.
const MOVES: usize = 6;
/// The cost, by `weight`, of one unit of effort and of the final measurement.
const UNIT_COST: f64 = 8e4;
const FINAL_COST: f64 = 5e8;
/// Following each robot is slow. So the stages before this one score the longest walk instead, and a search
/// for another ratio follows them in only one of so many final trials.
const FIRST_STAGE_OF_ROBOTS: usize = 2;
const SHARE_FOR_ROBOTS: u64 = 16;

pub struct Search {
    /// It has all that the search does not choose: the algorithm, `n` and `r`.
    setting: Cell,
    objective: Objective,
    seed: u64,
    space: Space,
    /// Trials in one unit of effort, and in the final measurement.
    unit: u64,
    final_trials: u64,
}

/// What a trial counts for when effort is shared out. The answer for a seed depends on it, so it does not
/// follow the simulators' speed.
fn weight(n: usize, cell: &Cell) -> f64 {
    let robots = n as f64;
    let d = cell.d();
    let apart = cell.phases_until(d / (robots - 1.0) / (2.0 * robots));
    let neighbours = cell.phases_until(d / (robots - 1.0));
    let phases = 0.6 * libm::log2(robots)
        + 0.5 * apart
        + 2.4 * (neighbours - apart + 3.6)
        + 0.6 * (cell.phases_until(d) - neighbours);
    let weight = 17.0 + robots * phases * (1.0 + 0.35 * libm::log2(robots / 1024.0).max(0.0));
    if cell.runs_on_event_engine() { 3.0 * weight } else { weight }
}

#[derive(Clone)]
struct Scored {
    layout: Layout,
    /// The mean over the first eighth of the trials, and over all.
    rough_mean: f64,
    mean: f64,
}

impl Search {
    /// `span` is the range of `d`: by default a factor of `r²` from 75, whatever the algorithm's period.
    pub fn new(setting: &Cell, span: Option<(f64, f64)>, objective: Objective, seed: u64) -> Result<Self> {
        let n = setting.n();
        let r = setting.r();
        let (shortest, longest) = span.unwrap_or((75.0, 75.0 * r * r));
        Cell::new(n, longest, r, Placement::Uniform)?;
        let setting = Cell::new(n, shortest, r, Placement::Uniform)?.under_that_of(setting);
        setting.require_finite_mean()?;
        let space = Space { n: n.min(MOST_ROBOTS), r, shortest, longest };
        let unit = ((UNIT_COST / weight(space.n, &setting)) as u64).max(1).next_multiple_of(8);
        let final_trials = ((FINAL_COST / weight(n, &setting)) as u64).max(8192);
        Ok(Self { setting, objective, seed, space, unit, final_trials })
    }

    /// The range of `d` that covers a period of the algorithm, if the one that is searched does not match it.
    pub fn other_period(&self) -> Option<(f64, f64)> {
        let Space { shortest, longest, .. } = self.space;
        let end = shortest * self.setting.round_growth();
        ((end / longest - 1.0).abs() > 1e-9).then_some((shortest, end))
    }

    pub fn run(&self, pool: &Pool) -> Result<WorstHomes> {
        if !self.setting.is_built_in() {
            let stop = AtomicBool::new(false);
            let trials = Witness::size(&self.setting, u64::MAX);
            Witness::take_twice(&mut Worker::new(pool.kernel(), &stop), &self.setting, self.seed, trials)?;
        }
        let key = Fingerprint::of([self.seed, self.space.n as u64, self.space.r.to_bits()]);
        let judge = |stage: usize, effort: u64| Judge {
            search: self,
            pool,
            objective: if stage < FIRST_STAGE_OF_ROBOTS {
                Objective::Mean(self.objective.metric())
            } else {
                self.objective
            },
            coins: Streams::common(key.with(stage as u64)),
            effort,
        };
        pool.install(|| {
            let start = |i: usize| {
                moves::random(&self.space, &mut Pcg64Mcg::new(key.with(u64::MAX).with(i as u64).bits()))
            };
            let mut best = judge(0, 1).rank((0..STARTS).map(start).collect())?;
            for (number, stage) in (1..).zip(&STAGES) {
                // New coins at each stage, so that luck with the last ones does not carry over.
                let judge = judge(number, stage.effort);
                best = self.varied(best, 2 * stage.climbers);
                best = judge.rank(best.into_iter().map(|scored| scored.layout).collect())?;
                best = self.varied(best, stage.climbers);
                let rng = |i: usize| Pcg64Mcg::new(key.with(!(number as u64)).with(i as u64).bits());
                best = best
                    .into_par_iter()
                    .enumerate()
                    .map(|(i, from)| judge.climb(from, stage.steps, rng(i)))
                    .collect::<Result<_>>()?;
                best.sort_by(|a, b| b.mean.total_cmp(&a.mean));
            }
            let finalists =
                judge(STAGES.len() + 1, 1000).rank(best.into_iter().map(|scored| scored.layout).collect())?;
            let whole = Space { n: self.setting.n(), ..self.space };
            let cell = finalists[0].layout.clone().filled(&whole).cell(&whole)?.under_that_of(&self.setting);
            let share = if self.objective == Objective::WorstRobot { 1 } else { SHARE_FOR_ROBOTS };
            WorstHomes::measure(cell, self.seed, self.final_trials, self.final_trials / share, pool.kernel())
        })
    }

    /// The first of a ranking, but only a few of them from any one stretch of `d`: else a broad peak
    /// would crowd out a narrow one that is higher.
    fn varied(&self, ranking: Vec<Scored>, count: usize) -> Vec<Scored> {
        let mut seen = [0; NICHES];
        let mut chosen = Vec::new();
        let mut surplus = Vec::new();
        for scored in ranking {
            let periods = libm::log(scored.layout.span() / 2.0) / libm::log(self.space.r) / 2.0;
            // Peaks sit where `d / 2` is a reach, so those lie in the middle of their stretches.
            let niche = (periods.rem_euclid(1.0) * NICHES as f64).round() as usize % NICHES;
            seen[niche] += 1;
            if seen[niche] > (count / 8).max(2) {
                surplus.push(scored);
            } else {
                chosen.push(scored);
            }
        }
        chosen.into_iter().chain(surplus).take(count).collect()
    }
}

/// Scores layouts on one set of coins.
struct Judge<'a> {
    search: &'a Search,
    pool: &'a Pool,
    objective: Objective,
    coins: Streams,
    effort: u64,
}

impl Judge<'_> {
    /// A layout whose rough mean falls below `hopeless` is not worth the other trials, and scores 0.
    fn score(&self, layout: Layout, hopeless: f64) -> Result<Scored> {
        let Search { space, unit, setting, seed, final_trials, .. } = self.search;
        let cell = layout.cell(space)?.under_that_of(setting);
        let trials = unit * self.effort;
        let stop = AtomicBool::new(false);
        let mut worker = Worker::new(self.pool.kernel(), &stop);
        let mut tally = Tally::default();
        let mut robots = RobotSums::new(cell.n());
        let mut done = 0;
        let mut mean_up_to = |end: u64| -> Result<f64> {
            let more = done..end;
            done = end;
            let add_more = || match self.objective {
                Objective::Mean(metric) => {
                    tally.add(&worker.tally(&cell, self.coins, more, |_, _| {})?.unwrap_or_default());
                    Ok(metric.scale(tally.mean(metric.quantity()), cell.d()))
                }
                Objective::WorstRobot => {
                    robots.add(&robot_sums(&cell, self.coins, more)?);
                    Ok(robots.largest(&cell))
                }
            };
            let mean = add_more();
            // No command replays the common coins, so the fault is looked for among the cell's own trials.
            if let Err(Error::Algorithm(_)) = mean {
                worker.tally(&cell, Streams::of(&cell, *seed), 0..*final_trials, |_, _| {})?;
            }
            mean
        };
        let rough_mean = mean_up_to((trials / 8).next_multiple_of(8))?;
        Ok(Scored { layout, rough_mean, mean: if rough_mean < hopeless { 0.0 } else { mean_up_to(trials)? } })
    }

    fn score_all(&self, layouts: Vec<Layout>, hopeless: f64) -> Result<Vec<Scored>> {
        let mut scored =
            layouts.into_par_iter().map(|layout| self.score(layout, hopeless)).collect::<Result<Vec<_>>>()?;
        scored.sort_by(|a, b| b.mean.total_cmp(&a.mean));
        Ok(scored)
    }

    /// Best first, without those that only repeat another's score.
    fn rank(&self, layouts: Vec<Layout>) -> Result<Vec<Scored>> {
        let mut scored = self.score_all(layouts, 0.0)?;
        scored.dedup_by(|a, b| b.mean - a.mean < 1e-5 * b.mean);
        Ok(scored)
    }

    fn climb(&self, mut best: Scored, steps: usize, mut rng: Pcg64Mcg) -> Result<Scored> {
        for _ in 0..steps {
            let neighbours =
                (0..MOVES).map(|_| moves::neighbour(&best.layout, &self.search.space, &mut rng)).collect();
            let candidate = self.score_all(neighbours, 0.96 * best.rough_mean)?.swap_remove(0);
            // An equal is taken too, to drift across the plateaus that idle robots make.
            if candidate.mean >= best.mean {
                best = candidate;
            }
        }
        Ok(best)
    }
}
