//! Searches for the worst homes of some settings, and challenges the lowest from more seeds.

mod tunings;

use std::collections::BTreeSet;

pub use tunings::{Combination, TunedSetting};

use super::answers::AnswerFolder;
use super::{Observer, Place};
use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint, Parameter};
use crate::search::{Ranking, Search, Terms, WorstHomes, setting_of, table_of};
use crate::store::{Answer, AnswerTable};
use crate::sweep::Pool;

const CHALLENGING_SEEDS: usize = 3;
/// A challenging seed is below this, so that it is easy to type.
const SEED_LIMIT: u128 = 1_000_000;

/// The rows that a command asks for.
pub struct Study {
    /// A cell for each row. A search chooses its homes and `d`.
    pub prototypes: Vec<Cell>,
    /// The settings among those that come from a tuning.
    pub tuned: Vec<TunedSetting>,
    pub terms: Terms,
}

/// Whoever shows a study's rows as they come.
pub trait Listener {
    /// A row has been found, or worse homes for it. An error ends the study.
    fn row(&mut self, found: &WorstHomes) -> Result<()>;

    /// A row cannot be found. The others go on.
    fn refusal(&mut self, error: &Error);

    /// A setting is about to be searched from these further seeds.
    fn challenge(&mut self, setting: &Cell, seeds: &[u64]) -> Result<()>;
}

/// All searches of a study.
#[derive(Default)]
pub struct Findings {
    pub searches: Vec<WorstHomes>,
    /// A cell of each row whose search has failed from some seed.
    failed: Vec<Cell>,
}

impl Findings {
    /// Whether a row counts. If one search of it has failed, the others say nothing of its worst case.
    pub fn counts(&self, found: &WorstHomes) -> bool {
        self.failed.iter().all(|cell| cell.id_without_homes() != found.cell().id_without_homes())
    }

    pub fn rows(&self) -> Vec<WorstHomes> {
        table_of(self.searches.iter().filter(|found| self.counts(found)))
    }
}

/// A study under way.
pub struct Searcher<'a, 'f> {
    pub study: &'a Study,
    pub pool: &'a Pool,
    pub folder: Option<&'a mut AnswerFolder<'f>>,
    pub observer: &'a dyn Observer,
    pub listener: &'a mut dyn Listener,
}

impl Study {
    pub fn tuned_parameters(&self) -> Vec<Parameter> {
        self.tuned.iter().flat_map(|setting| &setting.ranges).map(|range| range.parameter).collect()
    }

    /// Whether some setting is searched from further seeds: each tuned one, or else the lowest of several.
    pub fn has_challenge(&self) -> bool {
        !self.tuned.is_empty()
            || self.prototypes.iter().any(|cell| setting_of(cell) != setting_of(&self.prototypes[0]))
    }

    /// Returns a cell of the next setting to search from further seeds.
    ///
    /// Each row is a lower bound, so more search can only change which setting is lowest by raising that one.
    fn next_to_challenge(&self, found: &Findings, challenged: &[Cell]) -> Option<Cell> {
        let rows = found.rows();
        let ranking = Ranking::of(&rows, &self.prototypes);
        let count = if self.tuned.is_empty() { usize::from(self.has_challenge()) } else { usize::MAX };
        let is_new = |cell: &&Cell| challenged.iter().all(|other| setting_of(other) != setting_of(cell));
        ranking.complete.iter().take(count).map(|setting| setting.cell).find(is_new).cloned()
    }

    /// Returns the further seeds for the lowest setting. They are far from the given ones, so that the tasks of a
    /// job array do not repeat each other's searches.
    fn challenging_seeds(&self) -> Vec<u64> {
        let key = Fingerprint::of(self.terms.seeds.iter().copied().collect::<BTreeSet<_>>());
        let mut seeds = Vec::new();
        for seed in (0..).map(|index| (key.with(index).bits() % SEED_LIMIT) as u64) {
            if !self.terms.seeds.contains(&seed) && !seeds.contains(&seed) {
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
        let mut seeds = self.terms.seeds.clone();
        if self.has_challenge() {
            seeds.extend(self.challenging_seeds());
        }
        let mut ids = BTreeSet::new();
        for prototype in &self.prototypes {
            for &seed in &seeds {
                ids.insert(Search::new(prototype, &self.terms, seed)?.question_id());
            }
        }
        Ok(ids)
    }
}

impl Searcher<'_, '_> {
    /// Returns all searches of the study. A stored one is not run again.
    pub fn run(mut self) -> Result<Findings> {
        let study = self.study;
        if let Some(folder) = &self.folder {
            folder.warn_of_leaving_rows(AnswerTable::Worst, &study.question_ids()?);
        }
        let mut found = Findings::default();
        self.search_rows(
            &study.prototypes.iter().collect::<Vec<_>>(),
            &study.terms.seeds,
            "searches",
            &mut found,
        )?;

        let mut challenged = Vec::new();
        while let Some(setting) = study.next_to_challenge(&found, &challenged) {
            let seeds = study.challenging_seeds();
            self.listener.challenge(&setting, &seeds)?;
            let rows: Vec<&Cell> =
                study.prototypes.iter().filter(|it| setting_of(it) == setting_of(&setting)).collect();
            self.search_rows(&rows, &seeds, "more seeds", &mut found)?;
            challenged.push(setting);
        }
        if let Some(folder) = &mut self.folder {
            folder.publish(AnswerTable::Worst, &as_answers(&found.searches))?;
            folder.publish_tunings()?;
        }
        Ok(found)
    }

    /// Stores the last of the study's searches, and brings the table up to date.
    fn store_last(&mut self, found: &[WorstHomes]) -> Result<()> {
        let Some(folder) = &mut self.folder else { return Ok(()) };
        let answers = as_answers(found);
        folder.add(answers[answers.len() - 1].clone())?;
        folder.publish(AnswerTable::Worst, &answers)
    }

    /// Searches each row from each seed, and adds the answers to the findings.
    fn search_rows(
        &mut self,
        prototypes: &[&Cell],
        seeds: &[u64],
        stage: &'static str,
        Findings { searches: found, failed }: &mut Findings,
    ) -> Result<()> {
        for (row, prototype) in prototypes.iter().enumerate() {
            let earlier = found.len();
            let mut stored = Ok(());
            for (index, &seed) in seeds.iter().enumerate() {
                let place = Place { index: row * seeds.len() + index, count: prototypes.len() * seeds.len() };
                let search = Search::new(prototype, &self.study.terms, seed)?;
                if let Some(Answer::Search(answer)) =
                    self.folder.as_ref().and_then(|folder| folder.answer(search.question_id()))
                {
                    found.push(answer.clone());
                    continue;
                }
                match search.run(self.pool, &place.reporter(stage, self.observer)) {
                    Ok(answer) => found.push(answer),
                    Err(refusal) => {
                        self.listener.refusal(&refusal);
                        failed.push((*prototype).clone());
                        break;
                    }
                }
                stored = self.store_last(found);
                if stored.is_err() {
                    break;
                }
            }
            // A row is shown even if it could not be stored, so that it is not lost.
            let of_row =
                found.iter().filter(|it| it.cell().id_without_homes() == prototype.id_without_homes());
            let is_new = |row: &WorstHomes| found[earlier..].iter().any(|new| new.id() == row.id());
            let shown = match table_of(of_row).pop().filter(is_new) {
                Some(new) => self.listener.row(&new),
                None => Ok(()),
            };
            stored?;
            shown?;
        }
        Ok(())
    }
}

fn as_answers(searches: &[WorstHomes]) -> Vec<Answer> {
    searches.iter().cloned().map(Answer::Search).collect()
}
