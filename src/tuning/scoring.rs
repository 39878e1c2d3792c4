//! Scores a generation of settings against their worst homes, with no more search than its ranking needs.
//!
//! More homes can only raise a score. So a setting is first scored on the worst homes of the settings before it,
//! and it gets no more work once that puts it outside the best.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::model::Value;
use crate::search::{InheritedHomes, Score, Search};
use crate::sim::Kernel;

/// The worst homes of this many settings are passed on to the next generation.
const INHERITED: usize = 8;
/// The number of each generation's best settings that get a search of their own.
const SEARCHED: usize = 2;

/// A setting that is being scored.
pub struct Contestant {
    /// A search for each case: each `n`, delay and seed.
    searches: Vec<Search>,
    /// A score for each case, or none before the first.
    scores: Vec<Score>,
    /// The number of the scorer's worst homes that the scores take in.
    seen: usize,
    pub is_searched: bool,
    /// The trial in which its robots did not meet, in words. It has lost then.
    pub loss: Option<String>,
}

impl Contestant {
    pub fn new(searches: Vec<Search>) -> Self {
        Self { searches, scores: Vec::new(), seen: 0, is_searched: false, loss: None }
    }

    /// Returns the ratio of the worst case so far.
    pub fn score(&self) -> f64 {
        if self.loss.is_some() { f64::INFINITY } else { self.worst_case().map_or(0.0, |score| score.ratio) }
    }

    pub fn worst_case(&self) -> Option<&Score> {
        self.scores.iter().max_by_key(|score| Value::number(score.ratio))
    }

    /// Raises the score of each case to a new one, if that is higher.
    fn raise(&mut self, new: impl Fn(usize, &Search, Option<&Score>) -> Result<Score> + Sync) -> Result<()> {
        let higher = |(case, search): (usize, &Search)| {
            let old = self.scores.get(case);
            let new = new(case, search, old)?;
            Ok(old.filter(|old| old.ratio > new.ratio).cloned().unwrap_or(new))
        };
        match self.searches.par_iter().enumerate().map(higher).collect() {
            Ok(scores) => self.scores = scores,
            Err(Error::NoMeeting(cause)) => self.loss = Some(cause),
            Err(bug) => return Err(bug),
        }
        Ok(())
    }
}

pub struct Scorer {
    kernel: Kernel,
    /// For each setting that has been searched, its worst homes in each case.
    worst_homes: Vec<Vec<InheritedHomes>>,
}

impl Scorer {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, worst_homes: Vec::new() }
    }

    /// Scores until the best `ranked` contestants have met all worst homes, and the best few of those have had
    /// a search of their own.
    pub fn score(&mut self, contestants: &mut [Contestant], ranked: usize) -> Result<()> {
        let searched = ranked.min(SEARCHED);
        self.worst_homes.drain(..self.worst_homes.len().saturating_sub(INHERITED));
        let mut order: Vec<&mut Contestant> = contestants.iter_mut().collect();
        loop {
            order.retain(|contestant| contestant.loss.is_none());
            order.sort_by_key(|contestant| Value::number(contestant.score()));
            let is_behind = |contestant: &&mut &mut Contestant| contestant.seen < self.worst_homes.len();
            let behind: Vec<_> = order.iter_mut().take(ranked).filter(is_behind).collect();
            if !behind.is_empty() {
                behind.into_par_iter().map(|contestant| self.catch_up(contestant)).collect::<Result<()>>()?;
                continue;
            }
            let Some(next) = order.iter_mut().take(searched).find(|contestant| !contestant.is_searched)
            else {
                return Ok(());
            };
            next.raise(|_, search, so_far| search.score_by_search(so_far, self.kernel))?;
            if next.loss.is_some() {
                continue;
            }
            self.worst_homes.push(next.scores.iter().map(|score| score.homes.clone()).collect());
            next.seen = self.worst_homes.len();
            next.is_searched = true;
        }
    }

    /// Scores a contestant on the worst homes that it has not met yet.
    fn catch_up(&self, contestant: &mut Contestant) -> Result<()> {
        let unseen = &self.worst_homes[contestant.seen..];
        contestant.seen = self.worst_homes.len();
        contestant.raise(|case, search, _| {
            search.score_on(&unseen.iter().map(|homes| homes[case].clone()).collect::<Vec<_>>(), self.kernel)
        })
    }
}
