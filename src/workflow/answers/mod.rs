//! A folder's stored searches, tunings and suprema. It may also be the folder of a run.

mod fresh;
mod homes_file;
mod publish;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

pub use publish::PAGE;

use super::builds::{BuildRecords, note_other_builds, refuse_other_builds};
use super::unchanged::{Evidence, first_difference};
use super::{Observer, Remedies, Unchanged};
use crate::algorithms::Catalog;
use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint, Witness};
use crate::store::{Answer, AnswerTable, Folder, OriginFilter};
use crate::sweep::Pool;

const REMEDIES: Remedies = Remedies {
    unchanged: "--unchanged",
    afresh: "choose another folder with --out, or set those searches aside with --fresh",
};

/// All answers that a folder has.
#[derive(Default)]
pub struct Holdings {
    stored: BTreeMap<PathBuf, Answer>,
    /// The rows of the folder's tables.
    rows: Vec<Answer>,
}

impl Holdings {
    pub fn read(folder: &Folder) -> Result<Self> {
        let mut rows = Vec::new();
        for table in AnswerTable::ALL {
            rows.extend(folder.read_replaceable_table(table)?);
        }
        Ok(Self { rows, stored: folder.read_answers()? })
    }

    pub fn is_empty(&self) -> bool {
        self.stored.is_empty() && self.rows.is_empty()
    }

    /// Returns the rows of the tables that `state/` lacks, as in a clone.
    fn unstored(&self) -> impl Iterator<Item = &Answer> + Clone {
        let ids: HashSet<Fingerprint> = self.stored.values().map(Answer::id).collect();
        self.rows.iter().filter(move |row| !ids.contains(&row.id()))
    }

    pub fn all(&self) -> impl Iterator<Item = &Answer> + Clone {
        self.stored.values().chain(self.unstored())
    }

    pub fn rows_of(&self, table: AnswerTable) -> Vec<Answer> {
        self.rows.iter().filter(|row| row.kind() == table.kind()).cloned().collect()
    }

    fn add_builds_to(&self, records: &mut BuildRecords, folder: &Folder) -> Result<()> {
        for (path, answer) in &self.stored {
            records.add_work(folder, path, [answer.cell()]);
        }
        records.add_descriptions(folder, &folder.read_equal_builds()?);
        records.add_work(
            folder,
            &folder.table_path(AnswerTable::Worst.name()),
            self.rows.iter().map(Answer::cell),
        );
        Ok(())
    }

    fn builds(&self, folder: &Folder) -> Result<BuildRecords> {
        let mut records = BuildRecords::default();
        self.add_builds_to(&mut records, folder)?;
        Ok(records)
    }

    fn declare(&mut self, catalog: &Catalog) {
        for answer in self.stored.values_mut().chain(&mut self.rows) {
            *answer.cell_mut() = catalog.declare(answer.cell());
        }
    }
}

/// Reads one of a folder's tables, for a command that only shows it.
pub fn read_table(folder: &Folder, table: AnswerTable, observer: &dyn Observer) -> Result<Vec<Answer>> {
    let mut holdings = Holdings { rows: folder.read_table(table)?, ..Holdings::default() };
    let catalog = holdings.builds(folder)?.catalog()?;
    note_other_builds(&catalog, folder, " --table worst", observer);
    holdings.declare(&catalog);
    Ok(holdings.rows)
}

/// How a command uses its folder.
pub struct FolderUse<'a> {
    /// Whether a table shows all stored answers, and not only the command's.
    pub appends: bool,
    /// Whether the command searches. Only then does it refuse the searches of other builds.
    pub searches: bool,
    /// Whether those are set aside, and not refused.
    pub is_fresh: bool,
    pub unchanged: &'a Unchanged<'a>,
    pub max_events: Option<u64>,
    pub pool: &'a Pool,
}

impl<'a> FolderUse<'a> {
    /// The use of a command that plays no user's algorithm, and shows all stored answers.
    pub fn without_searching(unchanged: &'a Unchanged<'a>, pool: &'a Pool) -> Self {
        Self { appends: true, searches: false, is_fresh: false, unchanged, max_events: None, pool }
    }
}

/// A folder that a command adds answers to.
pub struct AnswerFolder<'a> {
    folder: Folder<'a>,
    usage: FolderUse<'a>,
    catalog: Catalog,
    /// The stored answers, and the rows that the tables had when the command began.
    holdings: Holdings,
    /// The answers that are yet to be stored, from the folder's own tables or from other folders.
    incoming: Vec<Answer>,
    /// The path of the answer to each question that was stored when the command began.
    answers: HashMap<Fingerprint, PathBuf>,
    /// What each table held when this command last wrote it.
    published: HashMap<AnswerTable, Fingerprint>,
}

impl<'a> AnswerFolder<'a> {
    /// Creates the folder before the work begins, so that no work is lost to a folder that cannot be written.
    pub fn open(dir: &Path, note: &'a (dyn Fn(&str) + Sync), usage: FolderUse<'a>) -> Result<Self> {
        let mut this = Self::gather(dir, note, usage, &[])?;
        this.take_in()?;
        Ok(this)
    }

    /// Reads a folder and the answers of some `inputs`, and refuses those that do not belong together. It adds nothing
    /// before [`Self::take_in`].
    pub(super) fn gather(
        dir: &Path,
        note: &'a (dyn Fn(&str) + Sync),
        usage: FolderUse<'a>,
        inputs: &[(&Folder, Holdings)],
    ) -> Result<Self> {
        let folder = Folder::new(dir, note);
        let mut this = Self {
            holdings: Holdings::read(&folder)?,
            folder,
            usage,
            catalog: Catalog::default(),
            incoming: Vec::new(),
            answers: HashMap::new(),
            published: HashMap::new(),
        };
        let FolderUse { searches, is_fresh, unchanged, max_events, .. } = this.usage;
        if is_fresh {
            this.set_aside_other_builds()?;
        }
        let mut records = this.holdings.builds(&this.folder)?;
        for (input, holdings) in inputs {
            holdings.add_builds_to(&mut records, input)?;
        }
        records.declare_equal(unchanged.names)?;
        this.catalog = records.catalog()?;
        for source in inputs.iter().map(|input| input.0).chain([&this.folder]) {
            unchanged.verify(&this.catalog, source, OriginFilter::default(), max_events)?;
        }
        this.holdings.declare(&this.catalog);
        if searches {
            this.refuse_others(this.holdings.all())?;
        }
        let of_inputs = inputs.iter().flat_map(|(_, holdings)| holdings.all());
        this.incoming = this.holdings.unstored().chain(of_inputs).cloned().collect();
        Ok(this)
    }

    /// Stores the answers that were gathered, and which builds are equal.
    pub(super) fn take_in(&mut self) -> Result<()> {
        self.folder.create_for_answers()?;
        let cells = self.holdings.all().chain(&self.incoming).map(Answer::cell);
        self.folder.write_equal_builds(&self.folder.new_equal_builds(&self.catalog, cells))?;
        let mut known: HashSet<Fingerprint> = self.holdings.stored.values().map(Answer::id).collect();
        for answer in std::mem::take(&mut self.incoming) {
            if known.insert(answer.id()) {
                self.store(answer)?;
            }
        }
        // An earlier release's supremum does not say how it settles, so it answers no question.
        let is_whole = |answer: &Answer| answer.as_supremum().is_none_or(|row| !row.settling.is_empty());
        let whole = self.holdings.stored.iter().filter(|(_, answer)| is_whole(answer));
        self.answers = whole.map(|(path, answer)| (answer.question_id(), path.clone())).collect();
        Ok(())
    }

    /// Replays the witnesses of some answers, and returns the cell of one that differs.
    fn differing<'b>(&self, answers: impl Iterator<Item = &'b Answer>) -> Result<Option<Cell>> {
        let evidence = |answer: &Answer| Evidence {
            cell: answer.cell().in_this_build().allowing_events(self.usage.max_events),
            ..Evidence::of(answer)
        };
        let mut all: Vec<Evidence> = answers.map(evidence).collect();
        all.retain(|item| !item.cell.is_built_in() && item.cell.can_be_simulated());
        let differing = first_difference(&all, self.usage.pool, self.usage.unchanged.observer)?;
        Ok(differing.map(|item| item.cell.clone()))
    }

    /// Refuses a folder with another build's searches, or in which the witness of one of these answers differs.
    fn refuse_others<'b>(&self, answers: impl Iterator<Item = &'b Answer>) -> Result<()> {
        refuse_other_builds(&self.catalog, &self.folder, REMEDIES)?;
        let Some(cell) = self.differing(answers)? else { return Ok(()) };
        Err(Error::Folder(format!(
            "in {}, {}. It is left as it is: put back what has changed, {}",
            self.folder.root().display(),
            Witness::difference_in(&cell),
            REMEDIES.afresh
        )))
    }

    pub(super) fn answer(&self, question_id: Fingerprint) -> Option<&Answer> {
        self.holdings.stored.get(self.answers.get(&question_id)?)
    }

    pub(super) fn stored(&self) -> impl Iterator<Item = &Answer> {
        self.holdings.stored.values()
    }

    fn store(&mut self, mut answer: Answer) -> Result<()> {
        *answer.cell_mut() = self.catalog.declare(answer.cell());
        self.holdings.stored.insert(self.folder.write_answer(&answer)?, answer);
        Ok(())
    }

    pub(super) fn add(&mut self, answer: Answer) -> Result<()> {
        self.admit_new()?;
        self.store(answer)
    }

    /// Reads what other processes have stored since, and forgets what has left the folder.
    fn admit_new(&mut self) -> Result<()> {
        let new = self.folder.read_new_answers(&mut self.holdings.stored)?;
        if new.is_empty() {
            return Ok(());
        }
        self.catalog = self.holdings.builds(&self.folder)?.catalog()?;
        self.holdings.declare(&self.catalog);
        if !self.usage.searches {
            return Ok(());
        }
        self.refuse_others(new.iter().map(|path| &self.holdings.stored[path]))
    }
}
