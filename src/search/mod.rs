//! Searches for the homes with the largest expected ratio.
//!
//! The ratio jumps wherever a reach just fails to cover a gap, so there is no slope to follow. Many
//! random layouts are tried, the best climb by random moves, and fewer climb on with more trials.

mod conclusion;
mod effort;
mod found;
mod inherited;
mod judge;
mod layout;
mod measurement;
mod moves;
mod objective;
mod question;
mod ranking;
mod share;

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::error::Result;
use crate::exact::Expectation;
use crate::model::{Cell, Fingerprint, Placement, Witness};
use crate::sim::{Kernel, Streams};
use crate::sweep::{Pool, Worker};
pub use conclusion::{short_range_warning, unsettled};
use effort::{Effort, Stage};
pub use found::{WorstHomes, largest_of_each};
pub use inherited::{InheritedHomes, Score};
use judge::{Candidate, Judge, Race};
use layout::{Layout, Space};
pub use objective::Objective;
pub use question::{Extent, Question};
pub use ranking::{Ranking, setting_of};
use share::Share;

/// The most robots of a search. More would leave too few trials to tell layouts apart, so they join the
/// winner's largest cluster.
const MOST_ROBOTS: usize = 64;
/// The number of stretches into which a period of `d` is divided, to keep the candidates varied.
const NICHES: usize = 16;
/// A climber makes at most this many times the moves of its patience.
const MOST_PATIENCES: usize = 6;
/// The shares of a search's time, roughly: to select and to climb in each stage, to decide, and to measure.
const STAGE_SHARES: [[f64; 2]; 3] = [[0.12, 0.18], [0.01, 0.23], [0.02, 0.22]];
const DECIDING_SHARE: f64 = 0.1;
const FINAL_SHARE: f64 = 0.12;
/// How many times slower the reference simulator is than the kernel. It is needed for each robot's distance
/// in MSR.
const REFERENCE_SLOWNESS: f64 = 10.0;

/// What all searches of a command share.
pub struct Terms {
    /// The range of `d`: by default a factor of `r²` from 75, whatever the algorithm's period.
    pub span: Option<(f64, f64)>,
    pub objective: Objective,
    /// The factor by which the work is multiplied.
    pub effort: f64,
    pub seeds: Vec<u64>,
}

pub struct Search {
    /// A cell with all that the search does not choose: the algorithm, its parameters, `n` and `r`.
    prototype: Cell,
    objective: Objective,
    seed: u64,
    /// The source of the search's moves and coins.
    key: Fingerprint,
    space: Space,
    /// The factor by which the user has multiplied the work.
    scale: f64,
    effort: Effort,
}

impl Search {
    /// Plans a search from one seed.
    pub fn new(prototype: &Cell, terms: &Terms, seed: u64) -> Result<Self> {
        let Terms { span, objective, effort: scale, .. } = *terms;
        let n = prototype.n();
        let r = prototype.r();
        let (shortest, longest) = span.unwrap_or((75.0, 75.0 * r * r));
        Cell::new(n, longest, r, Placement::Uniform)?;
        let prototype = Cell::new(n, shortest, r, Placement::Uniform)?.under_that_of(prototype);
        let space = Space { n: n.min(MOST_ROBOTS), r, shortest, longest };
        let effort = Effort::new(&prototype, space.n, scale);
        let key = Fingerprint::of([seed, space.n as u64, r.to_bits()]);
        Ok(Self { prototype, objective, seed, key, space, scale, effort })
    }

    pub fn question_id(&self) -> Fingerprint {
        self.question().id(&self.prototype)
    }

    fn question(&self) -> Question {
        let span = Some([self.space.shortest, self.space.longest]);
        let extent = Extent { span, effort: Some(self.scale), method: question::METHOD };
        Question { objective: self.objective, seed: self.seed, extent }
    }

    /// The range of `d` that covers a period of the algorithm, if the one that is searched does not match it.
    pub fn other_period(&self) -> Option<(f64, f64)> {
        let Space { shortest, longest, .. } = self.space;
        let end = shortest * self.prototype.round_growth();
        ((end / longest - 1.0).abs() > 1e-9).then_some((shortest, end))
    }

    /// Runs the search, and calls `advanced` with each share of it that gets done.
    pub fn run(&self, pool: &Pool, advanced: &(dyn Fn(f64) + Sync)) -> Result<WorstHomes> {
        self.prototype.require_finite_mean()?;
        let whole = Share::whole(advanced);
        pool.install(|| {
            let winner = self.find(&[], pool.kernel(), whole)?;
            let space = Space { n: self.prototype.n(), ..self.space };
            let cell = winner.layout.filled(&space).cell(&space)?.under_that_of(&self.prototype);
            measurement::measure(cell, self, pool.kernel(), whole.part(FINAL_SHARE))
        })
    }

    /// Returns the worst homes that the climbers reach. `inherited` layouts join them at each stage.
    fn find(&self, inherited: &[Layout], kernel: Kernel, whole: Share) -> Result<Candidate> {
        let stop = AtomicBool::new(false);
        let new_worker = || Worker::new(kernel, &stop);
        Witness::confirm(None, &mut new_worker(), &self.prototype, self.seed, u64::MAX)?;
        let mut layouts = self.starts();
        for (number, stage) in self.effort.stages.iter().enumerate() {
            let [selecting, climbing] = STAGE_SHARES[number].map(|share| whole.part(share));
            let judge = self.judge(number, stage.trials, &layouts[0], &new_worker)?;
            let climbers = self.select(&judge, layouts, stage.climbers, selecting)?;
            let each = climbing.one_of(climbers.len());
            let climb = |worker: &mut Worker, (index, from): (usize, Candidate)| {
                let key = self.key.with(!(number as u64)).with(index as u64);
                self.climb(&judge, worker, from, stage, Pcg64Mcg::new(key.bits()), each)
            };
            let tops = climbers.into_par_iter().enumerate().map_init(new_worker, climb);
            let tops = judge.rank(tops.collect::<Result<_>>()?, stage.trials, whole.part(0.0))?;
            layouts = tops.into_iter().map(|top| top.layout).chain(inherited.iter().cloned()).collect();
        }
        self.decide(layouts, kernel, whole.part(DECIDING_SHARE))
    }

    /// Returns the worst of some layouts, on coins that no climber has played.
    fn decide(&self, layouts: Vec<Layout>, kernel: Kernel, share: Share) -> Result<Candidate> {
        let stop = AtomicBool::new(false);
        let new_worker = || Worker::new(kernel, &stop);
        let judge =
            self.judge(self.effort.stages.len(), self.effort.deciding_trials, &layouts[0], &new_worker)?;
        Ok(self.select(&judge, layouts, 1, share)?.swap_remove(0))
    }

    fn starts(&self) -> Vec<Layout> {
        let rng = |index: usize| Pcg64Mcg::new(self.key.with(u64::MAX).with(index as u64).bits());
        (0..self.effort.starts).map(|index| moves::random(&self.space, &mut rng(index))).collect()
    }

    /// Returns the judge of a stage. Each stage has new coins, so that luck in one does not carry over.
    fn judge<'a>(
        &'a self,
        stage: usize,
        trials: usize,
        example: &Layout,
        new_worker: &'a (dyn Fn() -> Worker<'a> + Sync),
    ) -> Result<Judge<'a>> {
        let example = example.cell(&self.space)?.under_that_of(&self.prototype);
        let most_plays = if stage > 0 { self.plays_of_exact_sums(&example, trials) } else { None };
        // The longest walk peaks near where the worst robot does, and the kernel measures it.
        let is_early = stage + 1 < self.effort.stages.len();
        let takes_stand_in = self.needs_reference() && is_early && most_plays.is_none();
        let first_look = (self.effort.stages[0].trials / 4).max(trials / 16).next_multiple_of(8);
        Ok(Judge {
            prototype: &self.prototype,
            space: &self.space,
            objective: if takes_stand_in { Objective::Mean(self.objective.metric()) } else { self.objective },
            most_plays,
            coins: Streams::common(self.key.with(stage as u64)),
            trials: first_look..trials,
            new_worker,
            replayable: (self.seed, self.effort.final_trials[1]),
        })
    }

    fn needs_reference(&self) -> bool {
        self.objective == Objective::WorstRobot && !self.prototype.runs_on_event_engine()
    }

    /// Returns the limit on the plays of a stage's exact sums, or `None` if sampling does better at
    /// `example`.
    fn plays_of_exact_sums(&self, example: &Cell, trials: usize) -> Option<u64> {
        let slowness = if self.needs_reference() { REFERENCE_SLOWNESS } else { 1.0 };
        // Trials fall short of a heavy tail's mean, so a sum is worth more time there.
        let worth = if example.has_heavy_tail() { 4.0 } else { 1.0 };
        let plays = (trials as f64 * self.effort.plays_per_trial * slowness * worth) as u64;
        let is_quick = self.objective.can_be_exact() && Expectation::within(example, plays).is_ok();
        // Other homes may take longer than the example.
        is_quick.then_some(16 * plays)
    }

    /// The best `count` of some layouts. Only those that do well on a quarter of the trials get the rest.
    fn select(
        &self,
        judge: &Judge,
        layouts: Vec<Layout>,
        count: usize,
        share: Share,
    ) -> Result<Vec<Candidate>> {
        let mut candidates: Vec<Candidate> =
            layouts.into_iter().map(|layout| judge.candidate(layout)).collect::<Result<_>>()?;
        let mut seen = HashSet::new();
        candidates.retain(|candidate| seen.insert(candidate.cell.id()));
        let promising = (candidates.len() * count).isqrt().max(count) + 1;
        let ranking = judge.rank(candidates, judge.trials.end / 4, share.part(0.6))?;
        let ranking = judge.rank(self.varied(ranking, promising), judge.trials.end, share.part(0.4))?;
        Ok(self.varied(ranking, count))
    }

    fn climb(
        &self,
        judge: &Judge,
        worker: &mut Worker,
        mut holder: Candidate,
        stage: &Stage,
        mut rng: Pcg64Mcg,
        share: Share,
    ) -> Result<Candidate> {
        let mut tried = HashSet::from([holder.cell.id()]);
        let most_moves = MOST_PATIENCES * stage.patience;
        let mut end = stage.patience;
        let mut moves = 0;
        let mut left = 1.0;
        while moves < end {
            // A gain postpones the climber's end, so each move counts for its part of the progress that is
            // left.
            let part = left / (end - moves) as f64;
            share.part(part).done();
            left -= part;
            moves += 1;
            let mut challenger = judge.candidate(moves::neighbour(&holder.layout, &self.space, &mut rng))?;
            if !tried.insert(challenger.cell.id()) {
                continue;
            }
            let race = judge.race(worker, &mut holder, &mut challenger)?;
            if race == Race::Won {
                end = most_moves.min(moves + stage.patience);
            }
            // A challenger that is as good is taken too, so that the climber crosses the plateaus where some
            // robots do not matter.
            if race != Race::Lost {
                holder = challenger;
            }
        }
        Ok(holder)
    }

    /// Returns the first `count` of a ranking, but only a few from any one stretch of `d`. Otherwise a broad
    /// peak would crowd out a narrow one that is higher.
    fn varied(&self, ranking: Vec<Candidate>, count: usize) -> Vec<Candidate> {
        let mut seen = [0; NICHES];
        let mut chosen = Vec::new();
        let mut surplus = Vec::new();
        for candidate in ranking {
            let periods = libm::log(candidate.layout.span() / 2.0) / libm::log(self.space.r) / 2.0;
            // Peaks lie where `d / 2` is a reach, so the stretches are centred on those values.
            let niche = (periods.rem_euclid(1.0) * NICHES as f64).round() as usize % NICHES;
            seen[niche] += 1;
            if seen[niche] > (count / 8).max(2) {
                surplus.push(candidate);
            } else {
                chosen.push(candidate);
            }
        }
        chosen.into_iter().chain(surplus).take(count).collect()
    }
}
