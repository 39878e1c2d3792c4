//! The folder of `worst`: its stored searches, and the table and the figure that are derived from them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::algorithms::Catalog;
use crate::analysis::selection::HOMES;
use crate::error::{Error, Result};
use crate::model::number::counted;
use crate::model::{Cell, Fingerprint, Parameter};
use crate::report::{Chart, WorstRows};
use crate::search::{Objective, WorstHomes, largest_of_each};
use crate::store::{Author, Folder, Table};
use crate::tuning::Candidate;
use crate::workflow::Observer;
use crate::workflow::versions::{Change, Depth, change_in_searches, mixed_versions};

const FIGURE: &str = "worst";

/// A folder that a command adds searches to. It may also be that of a run.
pub struct SearchFolder<'a> {
    folder: Folder<'a>,
    /// A cell with the command's algorithm and its limit on events.
    prototype: Cell,
    objective: Objective,
    /// Whether the table shows all stored searches of the objective, and not only the command's.
    appends: bool,
    /// The rows that the table had when the command began.
    earlier_rows: Vec<WorstHomes>,
    stored: BTreeMap<PathBuf, WorstHomes>,
    /// The path of the answer to each question that was stored when the command began.
    answers: HashMap<Fingerprint, PathBuf>,
    /// How the command's algorithm has changed since its searches were stored. They are set aside once the new
    /// version has an answer.
    change: Option<Change>,
    /// The ids of the rows that this command has last written.
    published: Vec<Fingerprint>,
}

impl<'a> SearchFolder<'a> {
    /// Creates the folder before the work begins, so that no work is lost to a folder that cannot be written. With
    /// `appends`, it refuses a table of another metric, and searches of another version of the algorithm.
    pub fn open(
        dir: &Path,
        note: &'a (dyn Fn(&str) + Sync),
        prototype: &Cell,
        objective: Objective,
        appends: bool,
    ) -> Result<Self> {
        let folder = Folder::new(dir, note);
        let earlier_rows = folder.read_replaceable_worst()?;
        let mut this = Self {
            folder,
            prototype: prototype.clone(),
            objective,
            appends,
            earlier_rows,
            stored: BTreeMap::new(),
            answers: HashMap::new(),
            change: None,
            published: Vec::new(),
        };
        if let Some(theirs) = this.earlier_objective().filter(|&theirs| appends && theirs != objective) {
            return Err(Error::Input(format!(
                "--append cannot add to the table in {}, which was made with --metric {}: choose another --out",
                dir.display(),
                theirs.name()
            )));
        }
        this.read_new()?;
        // The table may have come without `state/`, as in a clone, or from a version that stored no searches.
        let ids: HashSet<Fingerprint> = this.stored.values().map(WorstHomes::id).collect();
        let unstored: Vec<WorstHomes> =
            this.earlier_rows.iter().filter(|row| !ids.contains(&row.id())).cloned().collect();
        this.change = this.find_change(this.stored.values().chain(&unstored))?;
        this.refuse_two_declarations(this.stored.values().chain(&unstored))?;

        this.folder.create_for_searches()?;
        for row in unstored {
            this.stored.insert(this.folder.write_search(&row)?, row);
        }
        if this.change.is_none() {
            this.answers =
                this.stored.iter().map(|(path, found)| (found.question_id(), path.clone())).collect();
        }
        Ok(this)
    }

    fn earlier_objective(&self) -> Option<Objective> {
        Some(self.earlier_rows.first()?.question.objective)
    }

    /// Reads the searches that are new in the folder, and forgets those that have left it. Returns the paths of
    /// the new ones.
    fn read_new(&mut self) -> Result<Vec<PathBuf>> {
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
        Ok(new)
    }

    fn is_of_algorithm(&self, found: &WorstHomes) -> bool {
        found.cell().algorithm() == self.prototype.algorithm()
    }

    /// Looks for searches of another version of the command's algorithm. If it appends, those are refused.
    fn find_change<'b>(&self, searches: impl Iterator<Item = &'b WorstHomes>) -> Result<Option<Change>> {
        let depth = Depth { max_events: self.prototype.event_limit(), ..Depth::ALL };
        match change_in_searches(searches.filter(|found| self.is_of_algorithm(found)), &depth, Duration::MAX)? {
            Some(Change { fault: Some(fault), .. }) if self.appends => Err(fault),
            Some(change) if self.appends => Err(Error::Folder(change.message(
                &self.holder(),
                "It is left as it is: choose another folder with --out, or leave out --append to set that work aside",
            ))),
            change => Ok(change),
        }
    }

    fn holder(&self) -> String {
        format!("{} holds", self.folder.root().display())
    }

    /// Counts the rows of the table that the command will not find again. `asked` are the ids of its questions.
    pub(super) fn warn_of_leaving_rows(&self, asked: &BTreeSet<Fingerprint>, observer: &dyn Observer) {
        let is_outdated = |row: &WorstHomes| self.change.is_some() && self.is_of_algorithm(row);
        let is_leaving = |row: &&WorstHomes| !is_outdated(row) && !asked.contains(&row.question_id());
        let count = self.earlier_rows.iter().filter(is_leaving).count();
        let Some(theirs) = self.earlier_objective().filter(|_| count > 0 && !self.appends) else { return };
        let way_back = if theirs == self.objective {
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
    pub(super) fn add_last(&mut self, found: &[WorstHomes], observer: &dyn Observer) -> Result<()> {
        if let Some(change) = self.change.take() {
            let outdated = self.stored.iter().filter(|(_, found)| self.is_of_algorithm(found));
            let fate = self.folder.set_aside_searches(outdated.map(|(path, _)| path))?;
            observer.note(&change.message(&self.holder(), &format!("Its searches are {fate}")));
        }
        if let Some(last) = found.last() {
            self.stored.insert(self.folder.write_search(last)?, last.clone());
        }
        self.publish(found)
    }

    /// Writes `tuning.csv`, if the command has tuned anything.
    pub fn write_candidates(&self, candidates: &[Candidate]) -> Result<()> {
        self.folder.write_conclusion(&Table::of_tuning(candidates, self.objective))
    }

    /// Returns the searches that the table is derived from. `own` are the command's.
    pub fn shown<'b>(&'b self, own: &'b [WorstHomes]) -> Vec<&'b WorstHomes> {
        if !self.appends {
            return own.iter().collect();
        }
        let mut all: Vec<&WorstHomes> =
            self.stored.values().filter(|found| found.question.objective == self.objective).collect();
        all.sort_by_cached_key(|found| Parameter::all_but(&HOMES, found.cell()));
        all
    }

    /// Writes the table and its figure, unless they would stay as they are.
    ///
    /// Another process may store a search and write its table while this one writes an older table. So this one
    /// looks again after it has written, and whoever writes last has seen every search.
    pub(super) fn publish(&mut self, own: &[WorstHomes]) -> Result<()> {
        loop {
            if self.appends {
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

    /// Reads what other processes have stored since, and refuses it if that is of other versions.
    fn admit_new(&mut self) -> Result<()> {
        let new = self.read_new()?;
        self.find_change(new.iter().map(|path| &self.stored[path]))?;
        self.refuse_two_declarations(self.stored.values())
    }

    /// Refuses to append to searches that differ in some algorithm's `VERSION` or parameters, as after a copy.
    fn refuse_two_declarations<'b>(&self, searches: impl Iterator<Item = &'b WorstHomes>) -> Result<()> {
        match Catalog::default().learn_from(searches.map(WorstHomes::cell)) {
            Some(algorithm) if self.appends => Err(mixed_versions(algorithm, &self.folder.state("searches"))),
            _ => Ok(()),
        }
    }
}
