//! Finds the setting in a box whose worst homes have the least ratio. `docs/best.md` has the method.

mod evolution;
mod range;
mod scoring;
#[cfg(test)]
mod tests;

use rand_pcg::Pcg64Mcg;

use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint, Value};
use crate::search::{Search, Terms};
use crate::sweep::Pool;
use evolution::{Evolution, Point};
pub use range::Range;
use scoring::{Contestant, Scorer};

/// The efforts of the searches in the first generation, in the last, and among the finalists. These constants were
/// chosen with `benches/worst`.
const EFFORTS: [f64; 3] = [0.001, 0.01, 0.05];
/// The number of generations whose best setting becomes a finalist.
const FINALISTS: usize = 6;

/// One setting to find.
pub struct Tuning<'a> {
    /// A cell for each `n` and delay, with the values of the parameters that have no range.
    pub cases: Vec<Cell>,
    pub ranges: Vec<Range>,
    pub terms: &'a Terms,
}

/// A setting that a tuning has tried.
pub struct Candidate {
    /// The generation, from 1. The last is that of the finalists.
    pub generation: usize,
    point: Point,
    /// A cell for each case of the tuning.
    pub cells: Vec<Cell>,
    /// The largest ratio that was found, or why the setting has lost without a trial.
    pub score: Result<f64, String>,
    /// Whether it has had a search of its own. If not, it was scored on the worst homes of others.
    pub is_searched: bool,
}

impl Candidate {
    fn rank(&self) -> f64 {
        *self.score.as_ref().unwrap_or(&f64::INFINITY)
    }
}

/// What a tuning has found.
pub struct Tuned {
    /// A cell of the best setting for each case.
    pub cells: Vec<Cell>,
    pub candidates: Vec<Candidate>,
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
    /// Runs the tuning, and calls `advanced` with each share of it that gets done.
    pub fn run(&self, pool: &Pool, advanced: &(dyn Fn(f64) + Sync)) -> Result<Tuned> {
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
            evolution.update(&points, &scored.iter().map(Candidate::rank).collect::<Vec<_>>());
            candidates.extend(scored);
            advanced(effort.sqrt() / total);
        }
        let finalists = candidates.iter().filter(|it| it.generation > generations && it.is_searched);
        match finalists.min_by_key(|it| Value::number(it.rank())) {
            Some(best) => Ok(Tuned { cells: best.cells.clone(), candidates }),
            None => Err(all_lost(&candidates)),
        }
    }

    /// Returns a candidate for each point. Points that round to one setting are scored once.
    fn score(&self, points: &[Point], round: &Round, scorer: &mut Scorer) -> Result<Vec<Candidate>> {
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
        let candidate = |((point, cells), place): ((&Point, &Vec<Cell>), Result<usize, String>)| Candidate {
            generation: round.generation,
            point: point.clone(),
            cells: cells.clone(),
            is_searched: place.as_ref().is_ok_and(|&place| contestants[place].is_searched),
            score: place.map(|place| contestants[place].score()),
        };
        Ok(points.iter().zip(&settings).zip(places).map(candidate).collect())
    }

    fn cells_at(&self, point: &Point) -> Result<Vec<Cell>> {
        let at = |case: &Cell| {
            let mut cell = case.clone();
            for (range, &share) in self.ranges.iter().zip(point) {
                cell = cell.with_value(range.parameter, range.at(share))?;
            }
            Ok(cell)
        };
        self.cases.iter().map(at).collect()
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

/// Returns the points of the last round: the estimate of the evolution, which suits a smooth ratio, and the best
/// of each generation, which suit a jagged one.
fn finalists(evolution: &Evolution, candidates: &[Candidate]) -> Vec<Point> {
    let generations = candidates.chunk_by(|a, b| a.generation == b.generation);
    let best = generations.filter_map(|all| all.iter().min_by_key(|it| Value::number(it.rank())));
    let mut best: Vec<&Candidate> = best.filter(|it| it.score.is_ok()).collect();
    best.sort_by_key(|it| Value::number(it.rank()));
    evolution
        .estimate()
        .into_iter()
        .chain(best.into_iter().take(FINALISTS).map(|it| it.point.clone()))
        .collect()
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

fn all_lost(candidates: &[Candidate]) -> Error {
    let cause = candidates.iter().find_map(|it| it.score.as_ref().err()).cloned().unwrap_or_default();
    Error::Input(format!(
        "all {} settings that were tried in these ranges have an infinite mean, or are refused by the algorithm. \
         For example, {cause}",
        candidates.len()
    ))
}
