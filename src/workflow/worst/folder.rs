//! The folder of `worst`: its stored searches, and the table and the figure that are derived from them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::algorithms::Catalog;
use crate::analysis::selection::HOMES;
use crate::error::{Error, Result};
use crate::model::number::counted;
use crate::model::{Cell, Fingerprint, Parameter, Witness};
use crate::report::{Chart, WorstRows};
use crate::search::{Objective, WorstHomes, largest_of_each};
use crate::store::{Author, Folder, OriginFilter, Table};
use crate::sweep::Pool;
use crate::tuning::Candidate;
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
    stored: &BTreeMap<PathBuf, WorstHomes>,
    table: &[WorstHomes],
) -> Result<BuildRecords> {
    let mut records = BuildRecords::default();
    for (path, found) in stored {
        records.add_work(folder, path, [found.cell()]);
    }
    records.add_descriptions(folder, &folder.read_equal_builds()?);
    records.add_work(folder, &folder.table_path(FIGURE), table.iter().map(WorstHomes::cell));
    Ok(records)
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
    stored: BTreeMap<PathBuf, WorstHomes>,
    /// The path of the answer to each question that was stored when the command began.
    answers: HashMap<Fingerprint, PathBuf>,
    /// The ids of the rows that this command has last written.
    published: Vec<Fingerprint>,
}

impl<'a> SearchFolder<'a> {
    /// Creates the folder before the work begins, so that no work is lost to a folder that cannot be written. It
    /// refuses searches of another build, and appending to a table of another metric.
    pub fn open(dir: &Path, note: &'a (dyn Fn(&str) + Sync), usage: FolderUse<'a>) -> Result<Self> {
        let folder = Folder::new(dir, note);
        let mut this = Self {
            earlier_rows: folder.read_replaceable_worst()?,
            stored: folder.read_searches()?,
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

        this.folder.create_for_searches()?;
        let cells = this.stored.values().chain(&unstored).map(WorstHomes::cell);
        this.folder.write_equal_builds(&this.folder.new_equal_builds(&this.catalog, cells))?;
        for row in unstored {
            this.stored.insert(this.folder.write_search(&row)?, row);
        }
        for (path, found) in &mut this.stored {
            found.row.cell = this.catalog.declare(found.cell());
            this.answers.insert(found.question_id(), path.clone());
        }
        Ok(this)
    }

    /// Returns the rows of the table that `state/` lacks, as in a clone.
    fn unstored_rows(&self) -> Vec<WorstHomes> {
        let ids: HashSet<Fingerprint> = self.stored.values().map(WorstHomes::id).collect();
        self.earlier_rows.iter().filter(|row| !ids.contains(&row.id())).cloned().collect()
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
            let of_algorithm = all().filter(|(_, found)| found.cell().algorithm() == own.name);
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
        self.folder.create_for_searches()?;
        let (leaving, staying): (Vec<_>, Vec<_>) =
            unstored.into_iter().partition(|row| outdated.contains(&row.id()));
        for row in staying {
            self.stored.insert(self.folder.write_search(&row)?, row);
        }
        let paths: Vec<_> = self.stored.extract_if(.., |_, found| outdated.contains(&found.id())).collect();
        let place = self.folder.set_aside_searches(paths.iter().map(|(path, _)| path), &leaving)?;
        self.earlier_rows.retain(|row| !outdated.contains(&row.id()));
        let count = counted(outdated.len(), "stored answer");
        self.usage
            .unchanged
            .observer
            .note(&format!("--fresh has moved {count} of other builds to {}", place.display()));
        Ok(())
    }

    /// Replays the witnesses of some searches, and returns the cell of one that differs.
    fn differing<'b>(&self, searches: impl Iterator<Item = &'b WorstHomes>) -> Result<Option<Cell>> {
        let evidence = |found: &WorstHomes| Evidence {
            cell: found.cell().in_this_build().allowing_events(self.usage.max_events),
            seed: found.question.seed,
            witness: found.row.witness,
        };
        let mut all: Vec<Evidence> = searches.map(evidence).collect();
        all.retain(|item| !item.cell.is_built_in() && item.cell.can_be_simulated());
        let differing = first_difference(&all, self.usage.pool, self.usage.unchanged.observer)?;
        Ok(differing.map(|item| item.cell.clone()))
    }

    fn refuse_differences<'b>(&self, searches: impl Iterator<Item = &'b WorstHomes>) -> Result<()> {
        let Some(cell) = self.differing(searches)? else { return Ok(()) };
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

    pub(super) fn answer(&self, question_id: Fingerprint) -> Option<&WorstHomes> {
        self.stored.get(self.answers.get(&question_id)?)
    }

    /// Stores the last of the command's searches, and brings the table up to date.
    pub(super) fn add_last(&mut self, found: &mut [WorstHomes]) -> Result<()> {
        self.admit_new()?;
        if let Some(last) = found.last_mut() {
            last.row.cell = self.catalog.declare(last.cell());
            self.stored.insert(self.folder.write_search(last)?, last.clone());
        }
        self.publish(found)
    }

    /// Writes `tuning.csv`, if the command has tuned anything.
    pub fn write_candidates(&self, candidates: &[Candidate]) -> Result<()> {
        self.folder.write_conclusion(&Table::of_tuning(candidates, self.usage.objective))
    }

    /// Returns the searches that the table is derived from. `own` are the command's.
    pub fn shown<'b>(&'b self, own: &'b [WorstHomes]) -> Vec<&'b WorstHomes> {
        if !self.usage.appends {
            return own.iter().collect();
        }
        let mut all: Vec<&WorstHomes> =
            self.stored.values().filter(|found| found.question.objective == self.usage.objective).collect();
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
            let rows = largest_of_each(self.shown(own));
            let ids: Vec<Fingerprint> = rows.iter().map(|found| found.id()).collect();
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
        let paths: BTreeSet<PathBuf> = self.folder.search_paths()?.into_iter().collect();
        self.stored.retain(|path, _| paths.contains(path));
        let mut new = Vec::new();
        for path in paths {
            if !self.stored.contains_key(&path)
                && let Some(found) = self.folder.read_search(&path)?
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
        for found in self.stored.values_mut() {
            found.row.cell = self.catalog.declare(found.cell());
        }
        self.refuse_differences(new.iter().map(|path| &self.stored[path]))
    }
}
