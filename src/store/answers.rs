//! `state/searches/` and `state/tunings/`: each finished answer of `worst`, as a table of one row.
//!
//! A file is named by its contents and never changes, so any number of processes can add to the folder. The
//! answers have seeds of their own, and do not belong to the folder's owner.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::make_writable;
use super::{Folder, Unusable, reading, tunings, worst_table};
use crate::error::Result;
use crate::model::Fingerprint;
use crate::search::WorstHomes;
use crate::stats::Row;
use crate::tuning::Tuned;

const SEARCHES: &str = "searches";
const TUNINGS: &str = "tunings";
const SUFFIX: &str = ".parquet";

/// The result of a piece of work that is stored as a whole, and never done twice.
#[derive(Clone)]
pub enum Answer {
    Search(WorstHomes),
    Tuning(Tuned),
}

impl Answer {
    /// The cell that was found, with its witness.
    pub fn row(&self) -> &Row {
        match self {
            Self::Search(found) => &found.row,
            Self::Tuning(tuned) => &tuned.row,
        }
    }

    pub fn row_mut(&mut self) -> &mut Row {
        match self {
            Self::Search(found) => &mut found.row,
            Self::Tuning(tuned) => &mut tuned.row,
        }
    }

    /// The seed of the row's trials.
    pub fn seed(&self) -> u64 {
        match self {
            Self::Search(found) => found.question.seed,
            Self::Tuning(tuned) => tuned.record.seed,
        }
    }

    pub fn question_id(&self) -> Fingerprint {
        match self {
            Self::Search(found) => found.question_id(),
            Self::Tuning(tuned) => tuned.record.question_id,
        }
    }

    /// Returns a hash of the question and its answer.
    pub fn id(&self) -> Fingerprint {
        match self {
            Self::Search(found) => found.id(),
            Self::Tuning(tuned) => tuned.id(),
        }
    }

    pub fn as_search(&self) -> Option<&WorstHomes> {
        if let Self::Search(found) = self { Some(found) } else { None }
    }

    pub fn as_tuning(&self) -> Option<&Tuned> {
        if let Self::Tuning(tuned) = self { Some(tuned) } else { None }
    }

    fn dir(&self) -> &'static str {
        match self {
            Self::Search(_) => SEARCHES,
            Self::Tuning(_) => TUNINGS,
        }
    }
}

fn read(path: &Path) -> Result<Option<Answer>, Unusable> {
    if path.parent().is_some_and(|dir| dir.ends_with(TUNINGS)) {
        return Ok(tunings::read(path)?.map(Answer::Tuning));
    }
    Ok(worst_table::read(path)?.and_then(|mut rows| rows.pop()).map(Answer::Search))
}

impl Folder<'_> {
    /// Makes the folder with a place for answers, and proves that it can be written.
    pub fn create_for_answers(&self) -> Result<()> {
        self.create_bare()?;
        let staging = self.make_staging()?;
        self.staging.get_or_init(|| staging);
        make_writable(&self.state(SEARCHES))
    }

    pub fn answer_paths(&self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for dir in [SEARCHES, TUNINGS] {
            paths.extend(reading::list(&self.state(dir), |name| name.ends_with(SUFFIX))?);
        }
        Ok(paths)
    }

    /// Reads all stored answers, by their paths.
    pub fn read_answers(&self) -> Result<BTreeMap<PathBuf, Answer>> {
        let mut all = BTreeMap::new();
        for path in self.answer_paths()? {
            all.extend(self.read_answer(&path)?.map(|answer| (path, answer)));
        }
        Ok(all)
    }

    /// Reads a stored answer. Returns `None` if its file is gone, or was damaged and has been set aside.
    pub fn read_answer(&self, path: &Path) -> Result<Option<Answer>> {
        self.read_listed(path, read)
    }

    /// Stores an answer, and returns its path.
    pub fn write_answer(&self, answer: &Answer) -> Result<PathBuf> {
        self.write_answer_in(&self.state(answer.dir()), answer)
    }

    fn write_answer_in(&self, dir: &Path, answer: &Answer) -> Result<PathBuf> {
        let cell = answer.row().cell();
        let name = format!("{}-n{}-{:016x}{SUFFIX}", cell.algorithm(), cell.n(), answer.id().bits() as u64);
        let (table, origin) = match answer {
            Answer::Search(found) => worst_table::encode(std::slice::from_ref(found))?,
            Answer::Tuning(tuned) => tunings::encode(tuned)?,
        };
        super::create_dir(dir)?;
        table.write_parquet(&self.staging(), dir, &name, origin)?;
        Ok(dir.join(name))
    }

    /// Moves answers to `state/replaced/`, and takes away the tables that may show them. `rows` are answers that only
    /// a table has. Returns where they all are now.
    pub fn set_aside_answers<'a>(
        &self,
        paths: impl Iterator<Item = &'a PathBuf>,
        rows: &[Answer],
    ) -> Result<PathBuf> {
        let place = self.state("replaced");
        make_writable(&place)?;
        for row in rows {
            self.write_answer_in(&place, row)?;
        }
        let table = self.table_path(worst_table::NAME);
        self.withdraw_figure_of_search(worst_table::NAME)?;
        self.withdraw(&[table.with_extension("csv"), table])?;
        for path in paths.cloned().chain(self.our_tuning()?) {
            self.set_aside(&path, "replaced")?;
        }
        Ok(place)
    }
}
