//! Searches for the worst homes of some settings, and challenges the lowest from more seeds.

mod folder;

use std::collections::BTreeSet;

pub use folder::SearchFolder;

use super::{Observer, Place};
use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint};
use crate::search::{Objective, Ranking, Search, WorstHomes, largest_of_each, setting_of};
use crate::sweep::Pool;

const CHALLENGING_SEEDS: usize = 3;
/// A challenging seed is below this, so that it is easy to type.
const SEED_LIMIT: u128 = 1_000_000;

/// What a command asks for.
pub struct Study {
    /// A cell for each row. A search chooses its homes and `d`.
    pub prototypes: Vec<Cell>,
    pub span: Option<(f64, f64)>,
    pub objective: Objective,
    pub effort: f64,
    pub seeds: Vec<u64>,
}

/// Whoever shows a study's rows as they come.
pub trait Listener {
    /// A row has been found, or has risen. An error ends the study.
    fn row(&mut self, found: &WorstHomes) -> Result<()>;

    /// A row cannot be found. The others go on.
    fn refusal(&mut self, error: &Error);

    /// A setting is about to be searched from these further seeds.
    fn challenge(&mut self, setting: &Cell, seeds: &[u64]) -> Result<()>;
}

/// A study under way.
pub struct Searcher<'a, 'f> {
    pub study: &'a Study,
    pub pool: &'a Pool,
    pub folder: Option<&'a mut SearchFolder<'f>>,
    pub observer: &'a dyn Observer,
    pub listener: &'a mut dyn Listener,
}

impl Study {
    pub fn search(&self, prototype: &Cell, seed: u64) -> Result<Search> {
        Search::new(prototype, self.span, self.objective, seed, self.effort)
    }

    pub fn has_several_settings(&self) -> bool {
        self.prototypes.iter().any(|cell| setting_of(cell) != setting_of(&self.prototypes[0]))
    }

    /// Returns the further seeds for the lowest setting. They are far from the given ones, so that the tasks of a
    /// job array do not repeat each other's searches.
    fn challenging_seeds(&self) -> Vec<u64> {
        let key = Fingerprint::of(self.seeds.iter().copied().collect::<BTreeSet<_>>());
        let mut seeds = Vec::new();
        for seed in (0..).map(|index| (key.with(index).bits() % SEED_LIMIT) as u64) {
            if !self.seeds.contains(&seed) && !seeds.contains(&seed) {
                seeds.push(seed);
            }
            if seeds.len() == CHALLENGING_SEEDS {
                break;
            }
        }
        seeds
    }

    /// Returns the ids of all questions that the study may ask.
    fn question_ids(&self) -> Result<BTreeSet<Fingerprint>> {
        let mut seeds = self.seeds.clone();
        if self.has_several_settings() {
            seeds.extend(self.challenging_seeds());
        }
        let mut ids = BTreeSet::new();
        for prototype in &self.prototypes {
            for &seed in &seeds {
                ids.insert(self.search(prototype, seed)?.question_id());
            }
        }
        Ok(ids)
    }
}

impl Searcher<'_, '_> {
    /// Returns all searches of the study. A stored one is not run again.
    pub fn run(mut self) -> Result<Vec<WorstHomes>> {
        let study = self.study;
        if let Some(folder) = &self.folder {
            folder.warn_of_leaving_rows(&study.question_ids()?, self.observer);
        }
        let mut found = Vec::new();
        self.search_rows(&study.prototypes.iter().collect::<Vec<_>>(), &study.seeds, "searches", &mut found)?;

        // Each row is a lower bound, so more search can only change which setting is lowest by raising that one.
        let mut challenged = BTreeSet::new();
        while study.has_several_settings()
            && let Some(lowest) = lowest_setting(&found, &study.prototypes)
            && challenged.insert(setting_of(&lowest))
        {
            let seeds = study.challenging_seeds();
            self.listener.challenge(&lowest, &seeds)?;
            let rows: Vec<&Cell> =
                study.prototypes.iter().filter(|it| setting_of(it) == setting_of(&lowest)).collect();
            self.search_rows(&rows, &seeds, "more seeds", &mut found)?;
        }
        if let Some(folder) = &mut self.folder {
            folder.publish(&found)?;
        }
        Ok(found)
    }

    /// Searches each row from each seed, and adds the answers to `found`.
    fn search_rows(
        &mut self,
        prototypes: &[&Cell],
        seeds: &[u64],
        stage: &'static str,
        found: &mut Vec<WorstHomes>,
    ) -> Result<()> {
        for (row, prototype) in prototypes.iter().enumerate() {
            let earlier = found.len();
            let mut stored = Ok(());
            for (index, &seed) in seeds.iter().enumerate() {
                let place = Place { index: row * seeds.len() + index, count: prototypes.len() * seeds.len() };
                let search = self.study.search(prototype, seed)?;
                if let Some(answer) =
                    self.folder.as_ref().and_then(|folder| folder.answer(search.question_id()))
                {
                    found.push(answer.clone());
                    continue;
                }
                match search.run(self.pool, &place.reporter(stage, self.observer)) {
                    Ok(answer) => found.push(answer),
                    Err(refusal) => {
                        self.listener.refusal(&refusal);
                        break;
                    }
                }
                stored = self.folder.as_mut().map_or(Ok(()), |folder| folder.add_last(found, self.observer));
                if stored.is_err() {
                    break;
                }
            }
            // A row is shown even if it could not be stored, so that it is not lost.
            let of_row =
                found.iter().filter(|it| it.cell().id_without_homes() == prototype.id_without_homes());
            let largest = largest_of_each(of_row).pop();
            let shown = match largest.filter(|&it| found[earlier..].iter().any(|new| std::ptr::eq(new, it))) {
                Some(risen) => self.listener.row(risen),
                None => Ok(()),
            };
            stored?;
            shown?;
        }
        Ok(())
    }
}

fn lowest_setting(found: &[WorstHomes], asked: &[Cell]) -> Option<Cell> {
    Some(Ranking::of(&largest_of_each(found), asked).complete.first()?.cell.clone())
}
