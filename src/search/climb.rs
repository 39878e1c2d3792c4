//! Takes random layouts uphill in stages, each with fewer climbers and more trials than the one before.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::effort::Stage;
use super::judge::{Candidate, Judge, Race};
use super::layout::{Layout, MOST_PLAIN_STRETCHES};
use super::share::Share;
use super::{Search, drift, moves, starts};
use crate::error::Result;
use crate::model::Fingerprint;
use crate::sim::Kernel;
use crate::sweep::Worker;

/// The number of stretches into which a period of `d` is divided, to keep the candidates varied.
const NICHES: usize = 16;
/// A climber makes at most this many times the moves of its patience.
const MOST_PATIENCES: usize = 6;
/// The shares of the time, roughly, to select and to climb in each stage.
const STAGE_SHARES: [[f64; 2]; 3] = [[0.08, 0.27], [0.02, 0.33], [0.02, 0.28]];

impl Search {
    /// Returns the layouts that the last stage's climbers reach. The `given` ones join them at each stage.
    pub(super) fn climb_all(&self, given: &[Layout], kernel: Kernel, whole: Share) -> Result<Vec<Layout>> {
        let stop = AtomicBool::new(false);
        let new_worker = || Worker::new(kernel, &stop);
        let mut layouts = self.starts();
        for (number, stage) in self.effort.stages.iter().enumerate() {
            layouts.extend_from_slice(given);
            let [selecting, climbing] = STAGE_SHARES[number].map(|share| whole.part(share));
            let judge = self.judge(number, stage.trials, &layouts[0], &new_worker)?;
            let climbers = self.select(&judge, layouts, stage.climbers, selecting)?;
            let each = climbing.one_of(climbers.len());
            let climb = |worker: &mut Worker, (index, from): (usize, Candidate)| {
                let key = self.key.with(!(number as u64)).with(index as u64);
                self.improve(&judge, worker, from, stage, key).inspect(|_| each.done())
            };
            let tops = climbers.into_par_iter().enumerate().map_init(new_worker, climb);
            layouts = tops.collect::<Result<Vec<_>>>()?.concat();
        }
        Ok(layouts)
    }

    fn starts(&self) -> Vec<Layout> {
        let start = |index: usize| {
            let rng = &mut Pcg64Mcg::new(self.key.with(u64::MAX).with(index as u64).bits());
            let draw = if rng.random_bool(self.effort.nested_share) { starts::nested } else { starts::plain };
            draw(&self.space, rng)
        };
        (0..self.effort.starts).map(start).collect()
    }

    /// The best `count` of some layouts. Only those that do well on a quarter of the trials get the rest.
    pub(super) fn select(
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
        let ranking = judge.rank(candidates, (judge.trials.end / 4).max(1), share.part(0.6))?;
        let ranking = judge.rank(self.varied(ranking, promising), judge.trials.end, share.part(0.4))?;
        Ok(self.varied(ranking, count))
    }

    /// Returns the first `count` of a ranking, but only a few from any one stretch of `d`, as a broad peak would crowd
    /// out a narrow one that is higher. Nested layouts start low and rise slowly, so they keep a share of their own.
    fn varied(&self, ranking: Vec<Candidate>, count: usize) -> Vec<Candidate> {
        let nested = self.effort.nested_share;
        let mut places = [1.0 - nested, nested].map(|share| (share * count as f64).ceil() as usize);
        let mut seen = [[0; NICHES]; 2];
        let mut chosen = Vec::new();
        let mut surplus = Vec::new();
        for candidate in ranking {
            let periods = libm::log(candidate.layout.span() / 2.0) / libm::log(self.space.r) / 2.0;
            let niche = (periods.rem_euclid(1.0) * NICHES as f64).round() as usize % NICHES;
            let stretches = candidate.layout.0.len();
            let kind = usize::from(
                nested > 0.0 && (stretches + 1 == self.space.n || stretches > MOST_PLAIN_STRETCHES),
            );
            if places[kind] == 0 || seen[kind][niche] >= (count / 16).max(2) {
                surplus.push(candidate);
            } else {
                places[kind] -= 1;
                seen[kind][niche] += 1;
                chosen.push(candidate);
            }
        }
        chosen.into_iter().chain(surplus).take(count).collect()
    }

    /// Returns where a climber gets to by racing, which suits a jagged ratio, and by drifting, which suits a smooth one.
    fn improve(
        &self,
        judge: &Judge,
        worker: &mut Worker,
        from: Candidate,
        stage: &Stage,
        key: Fingerprint,
    ) -> Result<Vec<Layout>> {
        let mut tops = Vec::new();
        if stage.drifting_trials > 0 {
            tops.push(drift::drift(judge, worker, &from.layout, stage.drifting_trials, key)?);
        }
        let races = tops.is_empty() || from.layout.0.len() <= MOST_PLAIN_STRETCHES;
        tops.push(if races { self.race(judge, worker, from, stage.patience, key)? } else { from.layout });
        Ok(tops)
    }

    /// Sets random neighbours against the holder, until `patience` of them in a row have brought no gain.
    fn race(
        &self,
        judge: &Judge,
        worker: &mut Worker,
        mut holder: Candidate,
        patience: usize,
        key: Fingerprint,
    ) -> Result<Layout> {
        let mut rng = Pcg64Mcg::new(key.bits());
        let mut tried = HashSet::from([holder.cell.id()]);
        let mut end = patience;
        let mut moves = 0;
        while moves < end {
            moves += 1;
            let mut challenger = judge.candidate(moves::neighbour(&holder.layout, &self.space, &mut rng))?;
            if !tried.insert(challenger.cell.id()) {
                continue;
            }
            let race = judge.race(worker, &mut holder, &mut challenger)?;
            if race == Race::Won {
                end = (MOST_PATIENCES * patience).min(moves + patience);
            }
            // A challenger that is as good is taken too, so that the climber crosses the plateaus where some
            // robots do not matter.
            if race != Race::Lost {
                holder = challenger;
            }
        }
        Ok(holder.layout)
    }
}
