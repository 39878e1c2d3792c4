//! Each finished search, tuning and supremum, as a table of one row under `state/`.
//!
//! A file is named by its contents and never changes, so any number of processes can add to the folder. The
//! answers have seeds of their own, and do not belong to the folder's owner.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Folder, Origin, Tabulated, Unusable, exact_table, reading, tunings, worst_table};
use crate::error::Result;
use crate::model::{Cell, Fingerprint, SupremumRow};
use crate::search::WorstHomes;
use crate::tuning::Tuned;

const SUFFIX: &str = ".parquet";

/// The result of a piece of work that is stored as a whole, and never done twice.
#[derive(Clone)]
pub enum Answer {
    Search(WorstHomes),
    Tuning(Tuned),
    Supremum(SupremumRow),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnswerKind {
    Search,
    Tuning,
    Supremum,
}

impl AnswerKind {
    pub const ALL: [Self; 3] = [Self::Search, Self::Tuning, Self::Supremum];

    /// The plural, which is also the name of their folder.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Search => "searches",
            Self::Tuning => "tunings",
            Self::Supremum => "suprema",
        }
    }

    /// Returns the answers of a file, or `None` if it is absent.
    pub(super) fn read(self, path: &Path) -> Result<Option<Vec<Answer>>, Unusable> {
        Ok(match self {
            Self::Search => {
                worst_table::read(path)?.map(|rows| rows.into_iter().map(Answer::Search).collect())
            }
            Self::Tuning => tunings::read(path)?.map(|tuned| vec![Answer::Tuning(tuned)]),
            Self::Supremum => {
                exact_table::read(path)?.map(|rows| rows.into_iter().map(Answer::Supremum).collect())
            }
        })
    }
}

impl Answer {
    pub fn kind(&self) -> AnswerKind {
        match self {
            Self::Search(_) => AnswerKind::Search,
            Self::Tuning(_) => AnswerKind::Tuning,
            Self::Supremum(_) => AnswerKind::Supremum,
        }
    }

    /// The cell that was found.
    pub fn cell(&self) -> &Cell {
        match self {
            Self::Search(WorstHomes { row, .. }) | Self::Tuning(Tuned { row, .. }) => &row.cell,
            Self::Supremum(supremum) => &supremum.homes,
        }
    }

    pub fn cell_mut(&mut self) -> &mut Cell {
        match self {
            Self::Search(WorstHomes { row, .. }) | Self::Tuning(Tuned { row, .. }) => &mut row.cell,
            Self::Supremum(supremum) => &mut supremum.homes,
        }
    }

    pub fn question_id(&self) -> Fingerprint {
        match self {
            Self::Search(found) => found.question_id(),
            Self::Tuning(tuned) => tuned.record.question_id,
            Self::Supremum(row) => SupremumRow::question_id(row.homes.n(), row.homes.r(), row.span),
        }
    }

    /// Returns a hash of the question and its answer.
    pub fn id(&self) -> Fingerprint {
        match self {
            Self::Search(found) => found.id(),
            Self::Tuning(tuned) => tuned.id(),
            Self::Supremum(row) => self.question_id().with(row.settling.len() as u64),
        }
    }

    pub fn as_search(&self) -> Option<&WorstHomes> {
        if let Self::Search(found) = self { Some(found) } else { None }
    }

    pub fn as_tuning(&self) -> Option<&Tuned> {
        if let Self::Tuning(tuned) = self { Some(tuned) } else { None }
    }

    pub fn as_supremum(&self) -> Option<&SupremumRow> {
        if let Self::Supremum(row) = self { Some(row) } else { None }
    }

    /// Returns the table of some answers of one kind, and its origin. A table holds only one tuning.
    pub(super) fn encode(all: &[Self]) -> Result<(Tabulated, Origin)> {
        match &all[0] {
            Self::Search(_) => {
                worst_table::encode(&Vec::from_iter(all.iter().filter_map(Self::as_search).cloned()))
            }
            Self::Tuning(tuned) => tunings::encode(tuned),
            Self::Supremum(_) => {
                exact_table::encode(&Vec::from_iter(all.iter().filter_map(Self::as_supremum).cloned()))
            }
        }
    }
}

impl Folder<'_> {
    /// Makes the folder with a place for answers, and proves that it can be written.
    pub fn create_for_answers(&self) -> Result<()> {
        self.create_bare()?;
        let staging = self.make_staging()?;
        self.staging.get_or_init(|| staging);
        Ok(())
    }

    /// Reads the stored answers whose paths are not yet `known`, and forgets those that have left the folder. Returns
    /// the new paths. A damaged file is set aside.
    pub fn read_new_answers(&self, known: &mut BTreeMap<PathBuf, Answer>) -> Result<Vec<PathBuf>> {
        let mut earlier = std::mem::take(known);
        let mut new = Vec::new();
        for kind in AnswerKind::ALL {
            for path in reading::list(&self.state(kind.plural()), |name| name.ends_with(SUFFIX))? {
                if let Some(answer) = earlier.remove(&path) {
                    known.insert(path, answer);
                } else if let Some(mut rows) = self.read_listed(&path, |path| kind.read(path))? {
                    known.insert(path.clone(), rows.swap_remove(0));
                    new.push(path);
                }
            }
        }
        Ok(new)
    }

    /// Reads all stored answers, by their paths.
    pub fn read_answers(&self) -> Result<BTreeMap<PathBuf, Answer>> {
        let mut all = BTreeMap::new();
        self.read_new_answers(&mut all)?;
        Ok(all)
    }

    /// Stores an answer, and returns its path.
    pub fn write_answer(&self, answer: &Answer) -> Result<PathBuf> {
        self.write_answer_in(&self.state(answer.kind().plural()), answer)
    }

    fn write_answer_in(&self, dir: &Path, answer: &Answer) -> Result<PathBuf> {
        let cell = answer.cell();
        let name = format!("{}-n{}-{:016x}{SUFFIX}", cell.algorithm(), cell.n(), answer.id().bits() as u64);
        let (table, origin) = Answer::encode(std::slice::from_ref(answer))?;
        super::create_dir(dir)?;
        table.write_parquet(&self.staging(), dir, &name, origin)?;
        Ok(dir.join(name))
    }

    /// Keeps in `state/replaced/` some answers that only a table has. Returns that folder.
    pub fn keep_replaced_answers(&self, rows: &[Answer]) -> Result<PathBuf> {
        let place = self.state("replaced");
        for row in rows {
            self.write_answer_in(&place, row)?;
        }
        Ok(place)
    }

    /// Moves stored answers to `state/replaced/`.
    pub fn set_aside_answers(&self, paths: impl Iterator<Item = PathBuf>) -> Result<()> {
        for path in paths {
            self.set_aside(&path, "replaced")?;
        }
        Ok(())
    }
}
