//! Chooses among the tables of a folder, and reads the rows of a run or of searches alike.

use std::path::Path;

use super::answers::{AnswerFolder, FolderUse, Holdings, read_table};
use super::{Observer, Unchanged, current_summary};
use crate::error::{Error, Result};
use crate::model::Objective;
use crate::sim::Kernel;
use crate::stats::{Row, Summary};
use crate::store::{Answer, AnswerKind, AnswerTable, Folder};
use crate::sweep::Pool;

/// What a folder can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoredTable {
    Summary,
    Worst,
    Exact,
    /// The comparison, which is worked out anew from the summary.
    Comparison,
}

impl StoredTable {
    pub const ALL: [Self; 4] = [Self::Summary, Self::Worst, Self::Exact, Self::Comparison];
    /// The tables that are read from files of their own.
    pub const PRIMARY: [Self; 3] = [Self::Summary, Self::Worst, Self::Exact];
    /// The tables whose rows are cells with trials.
    pub const OF_CELLS: [Self; 2] = [Self::Summary, Self::Worst];

    /// The table's name, which is the stem of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Summary => "summary",
            Self::Worst => "worst",
            Self::Exact => "exact",
            Self::Comparison => "comparison",
        }
    }

    pub fn of_answers(self) -> Option<AnswerTable> {
        AnswerTable::ALL.into_iter().find(|table| table.name() == self.name())
    }

    /// Returns the table that was asked for, or else the first that a folder has. Saved work counts as its table.
    pub fn chosen(given: Option<Self>, dir: &Path) -> Self {
        let folder = Folder::new(dir, &|_| {});
        let has = |table: &Self| {
            let is_saved = match table.of_answers() {
                Some(table) => folder.state(table.kind().plural()).exists(),
                None => folder.plan_path().exists() || folder.has_saved_work(),
            };
            is_saved || folder.has_table(table.name())
        };
        given.or_else(|| Self::PRIMARY.into_iter().find(has)).unwrap_or(Self::Summary)
    }
}

/// Reads the rows of a folder's run, or those of its searches, which have seeds of their own.
pub fn read_rows(dir: &Path, table: Option<StoredTable>, observer: &dyn Observer) -> Result<Summary> {
    if StoredTable::chosen(table, dir) != StoredTable::Worst {
        return current_summary(dir, observer);
    }
    let note = |message: &str| observer.note(message);
    let answers = read_table(&Folder::new(dir, &note).read_only(), AnswerTable::Worst, observer)?;
    let rows = answers.iter().filter_map(Answer::as_search).map(|found| found.row.clone());
    Ok(Summary { seed: 0, rows: rows.collect() })
}

/// Keeps the rows of the searches that have maximised a ratio, by default the first of the table's, and returns that
/// ratio. The rows of a run all stay, and then it returns the given one.
pub fn keep_searches_for(rows: &mut Vec<Row>, given: Option<Objective>) -> Result<Option<Objective>> {
    let maximised = Objective::maximised_in(rows);
    let Some(&first) = maximised.first() else {
        if given == Some(Objective::WorstRobot) {
            return Err(Error::Input(
                "a run does not measure worst_robot_ratio: `rendezvous worst` does".to_owned(),
            ));
        }
        return Ok(given);
    };
    let objective = given.filter(|given| Objective::ALL.contains(given)).unwrap_or(first);
    if !maximised.contains(&objective) {
        let names: Vec<&str> = maximised.iter().map(|it| it.name()).collect();
        return Err(Error::Input(format!(
            "the table has the worst homes for {}, and those for {name} may be others: search for them with `worst \
             --metric {name} --append`",
            names.join(" and "),
            name = objective.name()
        )));
    }
    rows.retain(|row| row.is_found_for(objective));
    Ok(given.or(Some(first)))
}

/// Writes a table of answers again, with its figures and its page.
pub fn report_answers(dir: &Path, table: AnswerTable, unchanged: &Unchanged) -> Result<()> {
    let note = |message: &str| unchanged.observer.note(message);
    if AnswerCounts::read(dir, unchanged.observer)?.of(table.kind()) == 0 {
        return Err(Error::Folder(format!("{} holds no {}", dir.display(), table.kind().plural())));
    }
    let pool = Pool::new(unchanged.threads, Kernel::Auto)?;
    AnswerFolder::open(dir, &note, FolderUse::without_searching(unchanged, &pool))?.republish(table)
}

/// How many answers a folder has.
pub struct AnswerCounts(Holdings);

impl AnswerCounts {
    pub fn read(dir: &Path, observer: &dyn Observer) -> Result<Self> {
        let note = |message: &str| observer.note(message);
        let folder = Folder::new(dir, &note).read_only();
        folder.require_existence()?;
        Ok(Self(Holdings::read(&folder)?))
    }

    pub fn of(&self, kind: AnswerKind) -> usize {
        self.0.all().filter(|answer| answer.kind() == kind).count()
    }

    pub fn rows_of(&self, table: AnswerTable) -> usize {
        self.0.rows_of(table).len()
    }
}
