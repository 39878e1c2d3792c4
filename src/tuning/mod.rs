//! Finds the setting in a box whose worst homes have the least ratio. `docs/best.md` has the method.

mod evolution;
mod question;
mod range;
mod scoring;
#[cfg(test)]
mod tests;
mod tuned;

use std::sync::atomic::AtomicBool;

use rand_pcg::Pcg64Mcg;

use crate::analysis::comparison::tuned;
use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint, Parameter, Value, Witness};
use crate::search::Search;
use crate::stats::Row;
use crate::sweep::{Pool, Worker};
use evolution::{Evolution, Point};
pub use question::Tuning;
pub use range::Range;
use scoring::{Contestant, Scorer};
pub use tuned::{Candidate, Tuned, TuningRecord};

/// The efforts of the searches in the first generation, in the last, and among the finalists. These constants were
/// chosen with `benches/worst`.
const EFFORTS: [f64; 3] = [0.001, 0.01, 0.05];
/// The number of generations whose best setting becomes a finalist.
const FINALISTS: usize = 6;
/// A point within this share of a range's end is also tried at that end.
const NEAR_END: f64 = 0.1;
/// A setting does as well as the best if its score is higher by at most this share.
const AS_WELL: f64 = 0.005;

/// A point of a generation, with its outcome.
struct Scored {
    generation: usize,
    point: Point,
    /// The setting, at its worst homes if it has a score.
    cell: Cell,
    /// The largest ratio that was found, or why the setting has lost.
    score: Result<f64, String>,
    is_searched: bool,
}

impl Scored {
    fn rank(&self) -> f64 {
        *self.score.as_ref().unwrap_or(&f64::INFINITY)
    }

    fn as_candidate(&self) -> Candidate {
        let value = |it: Parameter| Some((it.name().to_owned(), it.of(&self.cell).as_number()?));
        Candidate {
            generation: self.generation,
            setting: tuned(&self.cell).into_iter().filter_map(value).collect(),
            score: self.score.clone().ok(),
            is_searched: self.is_searched,
        }
    }
}

/// How one generation is scored.
struct Round {
    generation: usize,
    /// The effort of its searches.
    effort: f64,
    /// The number of its best settings whose order counts.
    ranked: usize,
}

impl Tuning<'_> {
    /// Runs the tuning. After each generation, it calls `on_best` with that generation's best setting and its score,
    /// and then `advanced` with that share of the work.
    pub fn run(&self, pool: &Pool, on_best: &dyn Fn(&Cell, f64), advanced: &dyn Fn(f64)) -> Result<Tuned> {
        // Half of the effort goes to more candidates, and half to deeper searches.
        let depth = self.terms.effort.sqrt();
        let random =
            Pcg64Mcg::new(Fingerprint::of(self.terms.seeds.iter().copied()).with_text("tuning").bits());
        let (mut evolution, generations) = Evolution::new(self.ranges.len(), depth.sqrt(), random);
        let [first, last, playoff] = EFFORTS;
        let rising =
            (0..generations).map(|i| first * libm::pow(last / first, i as f64 / (generations - 1) as f64));
        let efforts: Vec<f64> = rising.chain([playoff]).map(|effort| depth * effort).collect();
        let total: f64 = efforts.iter().map(|effort| effort.sqrt()).sum();

        let mut scorer = Scorer::new(pool.kernel());
        let mut candidates = Vec::new();
        for (index, &effort) in efforts.iter().enumerate() {
            let is_final = index == generations;
            let points = if is_final { finalists(&evolution, &candidates) } else { evolution.draw() };
            let ranked = if is_final { 1 } else { evolution.parents() };
            let round = Round { generation: index + 1, effort, ranked };
            let scored = pool.install(|| self.score(&points, &round, &mut scorer))?;
            evolution.update(&points, &scored.iter().map(Scored::rank).collect::<Vec<_>>());
            if let Some(best) = best_of(&scored) {
                on_best(&best.cell, best.rank());
            }
            advanced(effort.sqrt() / total);
            candidates.extend(scored);
        }
        let finalists = &candidates[candidates.partition_point(|it| it.generation <= generations)..];
        let best = best_of(finalists).ok_or_else(|| all_lost(&candidates))?;
        let does_as_well = |it: &&Scored| it.rank() <= (1.0 + AS_WELL) * best.rank();
        let is_open =
            |range: &&Range| finalists.iter().filter(does_as_well).any(|it| range.is_at_open_end(&it.cell));
        let record = TuningRecord {
            question_id: self.question_id()?,
            question: self.describe(),
            metric: self.terms.objective.name().to_owned(),
            seed: self.terms.seeds[0],
            at_open_end: self
                .ranges
                .iter()
                .filter(is_open)
                .map(|it| it.parameter.name().to_owned())
                .collect(),
            candidates: candidates.iter().map(Scored::as_candidate).collect(),
        };
        let mut row = Row::unmeasured(best.cell.clone());
        if !row.cell.is_built_in() {
            let stop = AtomicBool::new(false);
            let worker = &mut Worker::new(pool.kernel(), &stop);
            row.witness = Witness::take(worker, &row.cell, record.seed, Witness::size(&row.cell, u64::MAX))?;
        }
        Ok(Tuned { row, record })
    }

    /// Scores each point. Points that round to one setting are scored once.
    fn score(&self, points: &[Point], round: &Round, scorer: &mut Scorer) -> Result<Vec<Scored>> {
        let settings: Vec<Vec<Cell>> =
            points.iter().map(|point| self.cells_at(point)).collect::<Result<_>>()?;
        let mut admitted = Vec::<&Vec<Cell>>::new();
        let mut places = Vec::new();
        for cells in &settings {
            let loss = cause_of_loss(cells)?;
            if loss.is_none() && !admitted.contains(&cells) {
                admitted.push(cells);
            }
            places.push(admitted.iter().position(|&other| other == cells).ok_or(loss.unwrap_or_default()));
        }
        let mut contestants: Vec<Contestant> =
            admitted.iter().map(|cells| self.contestant(cells, round)).collect::<Result<_>>()?;
        scorer.score(&mut contestants, round.ranked)?;
        let scored = |((point, cells), place): ((&Point, &Vec<Cell>), Result<usize, String>)| {
            let contestant = place.map(|place| &contestants[place]);
            let worst_case = contestant.as_ref().ok().and_then(|it| it.worst_case());
            Scored {
                generation: round.generation,
                point: point.clone(),
                cell: worst_case.map_or(&cells[0], |score| &score.cell).clone(),
                is_searched: contestant.as_ref().is_ok_and(|it| it.is_searched),
                score: contestant.and_then(|it| it.loss.clone().map_or(Ok(it.score()), Err)),
            }
        };
        Ok(points.iter().zip(&settings).zip(places).map(scored).collect())
    }

    fn cells_at(&self, point: &Point) -> Result<Vec<Cell>> {
        self.cells_with(
            &self.ranges.iter().zip(point).map(|(range, &share)| range.at(share)).collect::<Vec<_>>(),
        )
    }

    fn contestant(&self, cells: &[Cell], round: &Round) -> Result<Contestant> {
        let mut searches = Vec::new();
        for cell in cells {
            for &seed in &self.terms.seeds {
                let key = Fingerprint::of([seed, round.generation as u64]).with_text("tuning");
                let search = Search::new(cell, self.terms, seed)?;
                searches.push(search.for_scoring(key, round.effort));
            }
        }
        Ok(Contestant::new(searches))
    }
}

/// Returns the lowest of the settings that have had a search of their own.
fn best_of(scored: &[Scored]) -> Option<&Scored> {
    scored.iter().filter(|it| it.is_searched && it.score.is_ok()).min_by_key(|it| Value::number(it.rank()))
}

/// Returns the points of the last round. The estimate of the evolution suits a smooth ratio, and the best of each
/// generation suit a jagged one. The estimate is also tried at each end that it is near.
fn finalists(evolution: &Evolution, candidates: &[Scored]) -> Vec<Point> {
    let generations = candidates.chunk_by(|a, b| a.generation == b.generation);
    let mut best: Vec<&Scored> = generations.filter_map(best_of).collect();
    best.sort_by_key(|it| Value::number(it.rank()));
    let mut points: Vec<Point> = best.into_iter().take(FINALISTS).map(|it| it.point.clone()).collect();
    let Some(estimate) = evolution.estimate() else { return points };
    for (index, share) in estimate.iter().enumerate() {
        if (share - share.round()).abs() < NEAR_END {
            let mut at_end = estimate.clone();
            at_end[index] = share.round();
            points.push(at_end);
        }
    }
    points.insert(0, estimate);
    points
}

/// Returns why a setting loses without a trial, if it does. A bug in the algorithm is an error.
fn cause_of_loss(cells: &[Cell]) -> Result<Option<String>> {
    for cell in cells {
        match cell.definition().admit(cell).and_then(|()| cell.require_finite_mean()) {
            Err(Error::Input(cause)) => return Ok(Some(cause)),
            other => other?,
        }
    }
    Ok(None)
}

fn all_lost(candidates: &[Scored]) -> Error {
    let cause = candidates.iter().rev().find_map(|it| it.score.as_ref().err()).cloned().unwrap_or_default();
    Error::Input(format!(
        "the {} settings that were tried in these ranges all lose: their mean is infinite, their robots do not meet, \
         or the algorithm refuses them. For example, {cause}",
        candidates.len()
    ))
}
