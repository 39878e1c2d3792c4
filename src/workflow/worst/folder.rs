//! The folder of `worst`: its stored searches, and the table and the figure that are derived from them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::algorithms::Catalog;
use crate::analysis::selection::HOMES;
use crate::error::{Error, Result};
use crate::model::number::counted;
use crate::model::{Cell, DRanges, Fingerprint, Parameter, Witness};
use crate::report::{Chart, WorstRows};
use crate::search::{Objective, WorstHomes, table_of};
use crate::store::{Answer, Author, Folder, OriginFilter};
use crate::sweep::Pool;
use crate::tuning::Tuned;
use crate::workflow::builds::{BuildRecords, note_other_builds, refuse_other_builds};
use crate::workflow::unchanged::{Evidence, first_difference};
use crate::workflow::{Observer, Remedies, Unchanged};

const FIGURE: &str = "worst";
const REMEDIES: Remedies = Remedies {
    unchanged: "--unchanged",
    afresh: "choose another folder with --out, or set those searches aside with --fresh",
};

/// Reads a folder's table of worst homes, for a command that only shows it.
pub fn read_table(folder: &Folder, observer: &dyn Observer) -> Result<Vec<WorstHomes>> {
    let mut rows = folder.read_worst()?;
    let catalog = build_records(folder, &BTreeMap::new(), &rows)?.catalog()?;
    note_other_builds(&catalog, folder, observer);
    for found in &mut rows {
        found.row.cell = catalog.declare(found.cell());
    }
    Ok(rows)
}

fn build_records(
    folder: &Folder,
    stored: &BTreeMap<PathBuf, Answer>,
    table: &[WorstHomes],
) -> Result<BuildRecords> {
    let mut records = BuildRecords::default();
    for (path, answer) in stored {
        records.add_work(folder, path, [answer.row().cell()]);
    }
    records.add_descriptions(folder, &folder.read_equal_builds()?);
    records.add_work(folder, &folder.table_path(FIGURE), table.iter().map(WorstHomes::cell));
    Ok(records)
}

fn declare(answer: &mut Answer, catalog: &Catalog) {
    answer.row_mut().cell = catalog.declare(answer.row().cell());
}

/// How a command uses its folder.
pub struct FolderUse<'a> {
    pub objective: Objective,
    /// Whether the table shows all stored searches of the objective, and not only the command's.
    pub appends: bool,
    /// Whether other builds' searches of this program's algorithms are set aside, and not refused.
    pub is_fresh: bool,
    pub unchanged: Unchanged<'a>,
    pub max_events: Option<u64>,
    pub pool: &'a Pool,
}

/// A folder that a command adds searches to. It may also be that of a run.
pub struct SearchFolder<'a> {
    folder: Folder<'a>,
    usage: FolderUse<'a>,
    catalog: Catalog,
    /// The rows that the table had when the command began.
    earlier_rows: Vec<WorstHomes>,
    stored: BTreeMap<PathBuf, Answer>,
    /// The path of the answer to each question that was stored when the command began.
    answers: HashMap<Fingerprint, PathBuf>,
    /// The rows that this command has last written.
    published: Vec<(Fingerprint, DRanges)>,
}

impl<'a> SearchFolder<'a> {
    /// Creates the folder before the work begins, so that no work is lost to a folder that cannot be written. It
    /// refuses searches of another build, and appending to a table of another metric.
    pub fn open(dir: &Path, note: &'a (dyn Fn(&str) + Sync), usage: FolderUse<'a>) -> Result<Self> {
        let folder = Folder::new(dir, note);
        let mut this = Self {
            earlier_rows: folder.read_replaceable_worst()?,
            stored: folder.read_answers()?,
            folder,
            usage,
            catalog: Catalog::default(),
            answers: HashMap::new(),
            published: Vec::new(),
        };
        let FolderUse { objective, appends, is_fresh, max_events, .. } = this.usage;
        if let Some(theirs) = this.earlier_objective().filter(|&theirs| appends && theirs != objective) {
            return Err(Error::Input(format!(
                "--append cannot add to the table in {}, which was made with --metric {}: choose another --out",
                dir.display(),
                theirs.name()
            )));
        }
        if is_fresh {
            this.set_aside_other_builds()?;
        }
        let mut records = build_records(&this.folder, &this.stored, &this.earlier_rows)?;
        records.declare_equal(this.usage.unchanged.names)?;
        this.catalog = records.catalog()?;
        this.usage.unchanged.verify(&this.catalog, &this.folder, OriginFilter::default(), max_events)?;
        refuse_other_builds(&this.catalog, &this.folder, REMEDIES)?;
        let unstored = this.unstored_rows();
        this.refuse_differences(this.stored.values().chain(&unstored))?;

        this.folder.create_for_answers()?;
        let cells = this.stored.values().chain(&unstored).map(|answer| answer.row().cell());
        this.folder.write_equal_builds(&this.folder.new_equal_builds(&this.catalog, cells))?;
        for row in unstored {
            this.stored.insert(this.folder.write_answer(&row)?, row);
        }
        for (path, answer) in &mut this.stored {
            declare(answer, &this.catalog);
            this.answers.insert(answer.question_id(), path.clone());
        }
        Ok(this)
    }

    /// Returns the rows of the table that `state/` lacks, as in a clone.
    fn unstored_rows(&self) -> Vec<Answer> {
        let ids: HashSet<Fingerprint> = self.stored.values().map(Answer::id).collect();
        self.earlier_rows.iter().filter(|row| !ids.contains(&row.id())).cloned().map(Answer::Search).collect()
    }

    /// Moves to `state/replaced/` the searches of this program's algorithms that this build does not give.
    fn set_aside_other_builds(&mut self) -> Result<()> {
        let records = build_records(&self.folder, &self.stored, &self.earlier_rows)?;
        let table = self.folder.table_path(FIGURE);
        let unstored = self.unstored_rows();
        let all = || self.stored.iter().chain(unstored.iter().map(|row| (&table, row)));
        let mut outdated = HashSet::new();
        for own in Catalog::default().signatures() {
            if self.usage.unchanged.names.iter().any(|name| name == own.name) {
                continue;
            }
            let files = records.files_of_other_builds(&own);
            let of_algorithm = all().filter(|(_, found)| found.row().cell.algorithm() == own.name);
            let (others, ours): (Vec<_>, Vec<_>) = of_algorithm.partition(|(path, _)| files.contains(path));
            outdated.extend(others.iter().map(|(_, found)| found.id()));
            // An algorithm that reads a file or a variable can change within one build.
            if self.differing(ours.iter().map(|&(_, found)| found))?.is_some() {
                outdated.extend(ours.iter().map(|(_, found)| found.id()));
            }
        }
        if outdated.is_empty() {
            return Ok(());
        }
        self.folder.create_for_answers()?;
        let (leaving, staying): (Vec<_>, Vec<_>) =
            unstored.into_iter().partition(|row| outdated.contains(&row.id()));
        for row in staying {
            self.stored.insert(self.folder.write_answer(&row)?, row);
        }
        let paths: Vec<_> = self.stored.extract_if(.., |_, found| outdated.contains(&found.id())).collect();
        let place = self.folder.set_aside_answers(paths.iter().map(|(path, _)| path), &leaving)?;
        self.earlier_rows.retain(|row| !outdated.contains(&row.id()));
        let count = counted(outdated.len(), "stored answer");
        self.usage
            .unchanged
            .observer
            .note(&format!("--fresh has moved {count} of other builds to {}", place.display()));
        Ok(())
    }

    /// Replays the witnesses of some answers, and returns the cell of one that differs.
    fn differing<'b>(&self, answers: impl Iterator<Item = &'b Answer>) -> Result<Option<Cell>> {
        let evidence = |answer: &Answer| Evidence {
            cell: answer.row().cell.in_this_build().allowing_events(self.usage.max_events),
            ..Evidence::of(answer)
        };
        let mut all: Vec<Evidence> = answers.map(evidence).collect();
        all.retain(|item| !item.cell.is_built_in() && item.cell.can_be_simulated());
        let differing = first_difference(&all, self.usage.pool, self.usage.unchanged.observer)?;
        Ok(differing.map(|item| item.cell.clone()))
    }

    fn refuse_differences<'b>(&self, answers: impl Iterator<Item = &'b Answer>) -> Result<()> {
        let Some(cell) = self.differing(answers)? else { return Ok(()) };
        Err(Error::Folder(format!(
            "in {}, {}. It is left as it is: put back what has changed, {}",
            self.folder.root().display(),
            Witness::difference_in(&cell),
            REMEDIES.afresh
        )))
    }

    fn earlier_objective(&self) -> Option<Objective> {
        Some(self.earlier_rows.first()?.question.objective)
    }

    /// Counts the rows of the table that the command will not find again. `asked` are the ids of its questions.
    pub(super) fn warn_of_leaving_rows(&self, asked: &BTreeSet<Fingerprint>, observer: &dyn Observer) {
        let is_leaving = |row: &&WorstHomes| !asked.contains(&row.question_id());
        let count = self.earlier_rows.iter().filter(is_leaving).count();
        let Some(theirs) = self.earlier_objective().filter(|_| count > 0 && !self.usage.appends) else {
            return;
        };
        let way_back = if theirs == self.usage.objective {
            "this command with --append".to_owned()
        } else {
            format!("a command with --metric {}, followed by the same with --append,", theirs.name())
        };
        observer.note(&format!(
            "the table in {} loses {} of other searches. They stay stored, and {way_back} brings them back",
            self.folder.root().display(),
            counted(count, "row")
        ));
    }

    pub(super) fn answer(&self, question_id: Fingerprint) -> Option<&Answer> {
        self.stored.get(self.answers.get(&question_id)?)
    }

    fn add(&mut self, mut answer: Answer) -> Result<()> {
        self.admit_new()?;
        declare(&mut answer, &self.catalog);
        self.stored.insert(self.folder.write_answer(&answer)?, answer);
        Ok(())
    }

    /// Stores the last of the command's searches, and brings the table up to date.
    pub(super) fn add_last(&mut self, found: &mut [WorstHomes]) -> Result<()> {
        if let Some(last) = found.last_mut() {
            self.add(Answer::Search(last.clone()))?;
            last.row.cell = self.catalog.declare(last.cell());
        }
        self.publish(found)
    }

    /// Stores a tuning, if it is new, and lists all stored ones in `tuning.csv`.
    pub(super) fn add_tuning(&mut self, tuned: &Tuned) -> Result<()> {
        if self.answer(tuned.record.question_id).is_none() {
            self.add(Answer::Tuning(tuned.clone()))?;
        }
        self.folder.keep_unstored_tunings()?;
        // As with the table, whoever writes last has seen every tuning.
        let mut listed = Vec::new();
        loop {
            self.admit_new()?;
            let mut all: Vec<&Tuned> = self.stored.values().filter_map(Answer::as_tuning).collect();
            all.sort_by_key(|tuned| (&tuned.record.question, tuned.id()));
            let ids: Vec<Fingerprint> = all.iter().map(|tuned| tuned.id()).collect();
            if ids == listed {
                return Ok(());
            }
            self.folder.write_tunings(&all)?;
            listed = ids;
        }
    }

    /// Returns the searches that the table is derived from. `own` are the command's.
    pub fn shown<'b>(&'b self, own: &'b [WorstHomes]) -> Vec<&'b WorstHomes> {
        if !self.usage.appends {
            return own.iter().collect();
        }
        let mut all: Vec<&WorstHomes> = self
            .stored
            .values()
            .filter_map(Answer::as_search)
            .filter(|found| found.question.objective == self.usage.objective)
            .collect();
        all.sort_by_cached_key(|found| Parameter::all_but(&HOMES, found.cell()));
        all
    }

    /// Writes the table and its figure, unless they would stay as they are.
    ///
    /// Another process may store a search and write its table while this one writes an older table. So this one
    /// looks again after it has written, and whoever writes last has seen every search.
    pub(super) fn publish(&mut self, own: &[WorstHomes]) -> Result<()> {
        loop {
            if self.usage.appends {
                self.admit_new()?;
            }
            let rows = table_of(self.shown(own));
            let ids: Vec<_> = rows.iter().map(|found| (found.id(), found.ranges.clone())).collect();
            if ids == self.published || ids.is_empty() {
                return Ok(());
            }
            self.folder.withdraw_figure_of_search(FIGURE)?;
            self.folder.write_worst(&rows)?;
            let source = WorstRows::new(&rows, None);
            let files = Chart::of(&source.default_figure(), &source).draw()?.export_all()?;
            self.folder.write_figure(Author::Search, FIGURE, &files)?;
            self.published = ids;
        }
    }

    /// Reads what other processes have stored since, and forgets what has left the folder. It refuses the searches of
    /// another build.
    fn admit_new(&mut self) -> Result<()> {
        let paths: BTreeSet<PathBuf> = self.folder.answer_paths()?.into_iter().collect();
        self.stored.retain(|path, _| paths.contains(path));
        let mut new = Vec::new();
        for path in paths {
            if !self.stored.contains_key(&path)
                && let Some(found) = self.folder.read_answer(&path)?
            {
                self.stored.insert(path.clone(), found);
                new.push(path);
            }
        }
        if new.is_empty() {
            return Ok(());
        }
        self.catalog = build_records(&self.folder, &self.stored, &[])?.catalog()?;
        refuse_other_builds(&self.catalog, &self.folder, REMEDIES)?;
        for answer in self.stored.values_mut() {
            declare(answer, &self.catalog);
        }
        self.refuse_differences(new.iter().map(|path| &self.stored[path]))
    }
}
