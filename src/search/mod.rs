//! Searches for the homes with the largest expected ratio.
//!
//! The ratio jumps wherever a reach just fails to cover a gap, so there is no slope to follow. Many
//! random layouts are tried, the best climb by random moves, and fewer climb on with more trials.

mod climb;
mod conclusion;
mod drift;
mod effort;
mod found;
mod inherited;
mod judge;
mod layout;
mod measurement;
mod moves;
mod question;
mod ranking;
mod share;
mod starts;

use std::sync::atomic::AtomicBool;

use crate::error::Result;
use crate::exact::Expectation;
use crate::model::{Cell, DRange, Fingerprint, Objective, Placement, Witness};
use crate::sim::{Kernel, Streams};
use crate::sweep::{Pool, Worker};
pub use conclusion::unsettled;
use effort::Effort;
pub use found::{WorstHomes, table_of};
pub use inherited::{InheritedHomes, Score};
use judge::{Candidate, Judge};
use layout::{Layout, Space};
pub use question::{Extent, Question};
pub use ranking::{Ranking, setting_of, setting_parameters};
use share::Share;

/// The most robots of a search, unless given homes have more. More would leave too few trials to tell layouts
/// apart, so they join the winner's largest cluster.
const MOST_ROBOTS: usize = 64;
/// The work for the first period of a wide range, as a share of that for the whole range.
const LOW_END_EFFORT: f64 = 0.5;
/// The shares of a search's time, roughly: to climb, to decide, and to measure.
const CLIMBING_SHARE: f64 = 0.78;
const DECIDING_SHARE: f64 = 0.1;
const FINAL_SHARE: f64 = 0.12;
/// How many times slower the reference simulator is than the kernel. It is needed for each robot's distance
/// in MSR.
const REFERENCE_SLOWNESS: f64 = 10.0;

/// What all searches of a command share.
pub struct Terms {
    pub range: DRange,
    /// Rising homes to start from, beside the random ones.
    pub starts: Vec<Vec<f64>>,
    pub objective: Objective,
    /// The factor by which the work is multiplied.
    pub effort: f64,
    pub seeds: Vec<u64>,
}

#[derive(Clone)]
pub struct Search {
    /// A cell with all that the search does not choose: the algorithm, its parameters, `n` and `r`.
    prototype: Cell,
    question: Question,
    /// The source of the search's moves and coins.
    key: Fingerprint,
    space: Space,
    effort: Effort,
    /// Whether the search only scores a setting for a tuning.
    is_scoring: bool,
}

impl Search {
    /// Plans a search from one seed.
    pub fn new(prototype: &Cell, terms: &Terms, seed: u64) -> Result<Self> {
        let n = prototype.n();
        let r = prototype.r();
        let span = terms.range.ends(r);
        let [shortest, longest] = span.unwrap_or_default();
        Cell::new(n, longest, r, Placement::Uniform)?;
        let most_robots = terms.starts.iter().map(Vec::len).fold(MOST_ROBOTS, usize::max);
        let space = Space { n: n.min(most_robots), r, shortest, longest };
        let prototype = space.typical_cell(prototype)?;
        let extent = Extent {
            span,
            effort: Some(terms.effort),
            method: question::METHOD,
            is_default_span: terms.range == DRange::Default,
            starts: terms.starts.clone(),
        };
        Ok(Self {
            effort: Effort::new(&prototype, space.n, terms.effort),
            prototype,
            question: Question { objective: terms.objective, seed, extent },
            key: Fingerprint::of([seed, space.n as u64, r.to_bits()]),
            space,
            is_scoring: false,
        })
    }

    pub fn question_id(&self) -> Fingerprint {
        self.question.id(&self.prototype)
    }

    /// Runs the search, and calls `advanced` with each share of it that gets done.
    pub fn run(&self, pool: &Pool, advanced: &(dyn Fn(f64) + Sync)) -> Result<WorstHomes> {
        self.prototype.require_finite_mean()?;
        let whole = Share::whole(advanced);
        pool.install(|| {
            let stop = AtomicBool::new(false);
            let worker = &mut Worker::new(pool.kernel(), &stop);
            Witness::confirm(None, worker, &self.prototype, self.question.seed, u64::MAX)?;
            let winner = self.find(None, pool.kernel(), whole)?;
            let space = Space { n: self.prototype.n(), ..self.space };
            let score = winner.assured_score();
            let cell = winner.layout.filled(&space).cell(&space)?.under_that_of(&self.prototype);
            let found = measurement::measure(cell, self, pool.kernel(), whole.part(FINAL_SHARE))?;
            Ok(WorstHomes { score: (!found.found().is_exact).then_some(score), ..found })
        })
    }

    /// Returns the worst homes that the climbers reach. The user's homes join them, and an `inherited` layout.
    fn find(&self, inherited: Option<Layout>, kernel: Kernel, whole: Share) -> Result<Candidate> {
        let climbing = whole.part(CLIMBING_SHARE);
        let starts = self.question.extent.starts.iter().map(|homes| Layout::of_homes(homes, &self.space));
        let given: Vec<Layout> = starts.chain(inherited).collect();
        let mut layouts = given.clone();
        let mut rest = 1.0;
        if let Some(low_end) = self.of_low_end()? {
            rest /= 1.0 + LOW_END_EFFORT;
            layouts.extend(low_end.climb_all(&[], kernel, climbing.part(1.0 - rest))?);
        }
        layouts.extend(self.climb_all(&given, kernel, climbing.part(rest))?);
        self.decide(layouts, kernel, whole.part(DECIDING_SHARE))
    }

    /// Returns a search of the range's first period, unless the range is hardly longer. The first reaches make
    /// narrow peaks there, which climbers with the whole range to roam in would leave too early.
    fn of_low_end(&self) -> Result<Option<Self>> {
        let space = Space { longest: self.space.shortest * self.space.period(), ..self.space };
        if space.longest * space.period() > self.space.longest {
            return Ok(None);
        }
        let prototype = space.typical_cell(&self.prototype)?;
        let effort = Effort {
            nested_share: 0.0,
            final_trials: self.effort.final_trials,
            ..Effort::new(&prototype, space.n, LOW_END_EFFORT * self.effort.scale)
        };
        Ok(Some(Self { prototype, space, effort, key: self.key.with_text("low end"), ..self.clone() }))
    }

    /// Returns the worst of some layouts, on coins that no climber has played.
    fn decide(&self, layouts: Vec<Layout>, kernel: Kernel, share: Share) -> Result<Candidate> {
        let stop = AtomicBool::new(false);
        let new_worker = || Worker::new(kernel, &stop);
        let judge =
            self.judge(self.effort.stages.len(), self.effort.deciding_trials, &layouts[0], &new_worker)?;
        Ok(self.select(&judge, layouts, 1, share)?.swap_remove(0))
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
            objective: if takes_stand_in {
                Objective::Mean(self.question.objective.metric())
            } else {
                self.question.objective
            },
            most_plays,
            coins: Streams::common(self.key.with(stage as u64)),
            trials: first_look..trials,
            new_worker,
            replayable: (self.question.seed, self.effort.final_trials[1]),
            is_scoring: self.is_scoring,
        })
    }

    fn needs_reference(&self) -> bool {
        self.question.objective == Objective::WorstRobot && !self.prototype.runs_on_event_engine()
    }

    /// Returns the limit on the plays of a stage's exact sums, or `None` if sampling does better at
    /// `example`.
    fn plays_of_exact_sums(&self, example: &Cell, trials: usize) -> Option<u64> {
        let slowness = if self.needs_reference() { REFERENCE_SLOWNESS } else { 1.0 };
        // Trials fall short of a heavy tail's mean, so a sum is worth more time there.
        let worth = if example.has_heavy_tail() { 4.0 } else { 1.0 };
        let plays = (trials as f64 * self.effort.plays_per_trial * slowness * worth) as u64;
        let is_quick = self.question.objective.can_be_exact() && Expectation::within(example, plays).is_ok();
        // Other homes may take longer than the example.
        is_quick.then_some(16 * plays)
    }
}
