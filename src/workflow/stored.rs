//! Everything that a folder holds, read and checked to belong together.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::Observer;
use super::builds::{BuildRecords, note_other_builds};
use super::contradictions::{differing_witnesses, refuse_contradicted_rows};
use super::unchanged::Unchanged;
use crate::algorithms::Catalog;
use crate::error::{Error, Result, quote_path};
use crate::experiment::Experiment;
use crate::model::{Cell, Signature, Witness};
use crate::stats::{Row, Summary};
use crate::store::{
    EqualBuilds, Folder, Kept, KeptFile, Origin, OriginFilter, Plan, Verify, WorkFile, refuse_dead_link,
};
use crate::sweep::{Ledger, Trials, first, precision};

/// With more cells than this, only some keep their histogram. Each takes about 2 kB.
const MOST_HISTOGRAMS: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Reading,
    /// A run computes again whatever is damaged.
    Simulating,
}

#[derive(Default)]
pub struct Stored {
    /// The folder's origin, with the first file that showed it.
    origin: Option<(Origin, PathBuf)>,
    pub(super) plan: Option<Plan>,
    pub(super) ledger: Ledger,
    pub(super) work_files: Vec<WorkFile>,
    pub(super) kept: Kept,
    builds: BuildRecords,
    /// The users' algorithms that the folder describes. This program may lack some, or be another build.
    pub(super) catalog: Catalog,
    /// The last summary, which is all there is of a folder that was copied without its state.
    last_summary: Option<Summary>,
    places: HashMap<Cell, usize>,
}

impl Stored {
    /// Reads a folder. `verify` applies to the kept trials, and all other files are always verified.
    pub fn read(folder: &Folder, verify: Verify) -> Result<Self> {
        let mut stored = Self::gather(folder, verify, Purpose::Reading)?;
        stored.settle(folder, &[])?;
        Ok(stored)
    }

    /// Reads a folder as [`Self::read`] does, with the user's word that some algorithms play as before.
    pub(super) fn read_vouched(
        folder: &Folder,
        verify: Verify,
        purpose: Purpose,
        unchanged: &Unchanged,
        max_events: Option<u64>,
    ) -> Result<Self> {
        let mut stored = Self::gather(folder, verify, purpose)?;
        stored.settle(folder, unchanged.names)?;
        if !unchanged.names.is_empty() {
            let last_limit = stored.experiment(folder).ok().and_then(|last| last.max_events);
            unchanged.verify(&stored.catalog, folder, OriginFilter::default(), max_events.max(last_limit))?;
        }
        Ok(stored)
    }

    /// Reads a folder's files. [`Self::settle`] must follow, once those of all folders are added.
    pub(super) fn gather(folder: &Folder, verify: Verify, purpose: Purpose) -> Result<Self> {
        let mut stored = Self::default();
        stored.plan = stored.add_state(folder, OriginFilter::default(), verify)?;
        let has_work = stored.ledger.cells().next().is_some();
        let found = if purpose == Purpose::Simulating || has_work {
            folder.read_replaceable_summary()?
        } else {
            folder.read_summary()?
        };
        if let Some((origin, summary)) = found {
            stored.add_summary(folder, origin, summary)?;
        }
        Ok(stored)
    }

    /// Decides which build each algorithm's work is by, and refuses work that does not belong together. The
    /// `unchanged` algorithms are taken to play alike in all their builds.
    pub(super) fn settle(&mut self, folder: &Folder, unchanged: &[String]) -> Result<()> {
        self.builds.declare_equal(unchanged)?;
        self.catalog = self.builds.catalog()?;
        if let Some(file) = self.work_files.iter().find(|file| file.differing.is_some()) {
            return Err(differing_witnesses(file.differing.unwrap_or_default(), &file.path));
        }
        for row in self.last_summary.iter_mut().flat_map(|summary| &mut summary.rows) {
            row.cell = self.catalog.declare(&row.cell);
        }
        refuse_contradicted_rows(self.last_rows(), &self.ledger, folder)
    }

    /// Reads the kept trials that are new in the folder, and refuses those of another build.
    pub(super) fn read_new_kept(&mut self, folder: &Folder) -> Result<()> {
        // Files go by their names, since those that a merge has brought in were read in another folder.
        let name = |file: &KeptFile| file.path.file_name().map(OsStr::to_owned);
        let known: HashSet<_> = self.kept.files.iter().map(name).collect();
        folder.read_kept(&mut self.kept, Verify::Footer)?;
        for file in self.kept.files.iter().filter(|file| !known.contains(&name(file))) {
            self.builds.add_work(folder, &file.path, file.coverage.keys());
        }
        self.catalog = self.builds.catalog()?;
        Ok(())
    }

    /// Returns the records of equal builds that the folder lacks.
    pub(super) fn new_equal_builds(&self, folder: &Folder) -> Vec<EqualBuilds> {
        let kept = self.kept.files.iter().flat_map(|file| file.coverage.keys());
        let unsaved =
            self.summarised_cells().chain(kept).filter(|cell| self.ledger.account(cell).extent() == 0);
        folder.new_equal_builds(&self.catalog, self.ledger.cells().chain(unsaved))
    }

    /// Adds a folder's saved work and kept trials, and returns its plan.
    pub(super) fn add_state(
        &mut self,
        folder: &Folder,
        only: OriginFilter,
        verify: Verify,
    ) -> Result<Option<Plan>> {
        let plan = self.add_work(folder, only)?;
        self.add_kept(folder, only, verify)?;
        self.builds.add_descriptions(folder, &folder.read_equal_builds()?);
        self.builds.add_descriptions(folder, &plan.as_ref().map(Plan::algorithms).unwrap_or_default());
        Ok(plan)
    }

    fn add_work(&mut self, folder: &Folder, only: OriginFilter) -> Result<Option<Plan>> {
        refuse_dead_link(folder.root())?;
        let plan = folder.read_plan()?;
        if let Some(plan) = plan.as_ref().filter(|plan| only.takes(plan.origin)) {
            self.admit(plan.origin, &folder.plan_path(), folder)?;
        }
        for file in folder.read_work(only, &mut self.ledger)? {
            self.admit(file.origin, &file.path, folder)?;
            self.builds.add_work(folder, &file.path, &file.cells);
            self.work_files.push(file);
        }
        Ok(plan)
    }

    fn add_summary(&mut self, folder: &Folder, origin: Origin, summary: Summary) -> Result<()> {
        self.admit(origin, &folder.summary_path("parquet"), folder)?;
        let (measured, planned): (Vec<&Row>, Vec<&Row>) = summary.rows.iter().partition(|row| row.trials > 0);
        let described = Signature::distinct(planned.into_iter().map(Row::cell));
        self.builds.add_descriptions(folder, &described.into_iter().cloned().collect::<Vec<_>>());
        self.builds.add_work(folder, &folder.summary_path("parquet"), measured.into_iter().map(Row::cell));
        self.places = summary.rows.iter().map(|row| row.cell.clone()).zip(0..).collect();
        self.last_summary = Some(summary);
        Ok(())
    }

    fn add_kept(&mut self, folder: &Folder, only: OriginFilter, verify: Verify) -> Result<()> {
        let mut kept = Kept::default();
        folder.set_aside_strays(&mut kept)?;
        folder.read_kept(&mut kept, verify)?;
        self.kept.has_losses |= kept.has_losses;
        for file in kept.files.into_iter().filter(|file| only.takes(file.origin)) {
            self.admit(file.origin, &file.path, folder)?;
            self.builds.add_work(folder, &file.path, file.coverage.keys());
            self.kept.files.push(file);
        }
        Ok(())
    }

    /// Checks that a file of `folder` has the same origin as the files before it.
    pub(super) fn admit(&mut self, origin: Origin, path: &Path, folder: &Folder) -> Result<()> {
        let (first, first_path) = self.origin.get_or_insert_with(|| (origin, path.to_owned()));
        let Some([theirs, ours]) = origin.difference(*first) else { return Ok(()) };
        let remedy = if !first_path.starts_with(folder.root()) {
            "Keep these folders apart".to_owned()
        } else if path == folder.summary_path("parquet") {
            "Move that summary and summary.csv to another folder, and `report` makes new ones".to_owned()
        } else {
            let commands =
                [(*first, origin), (origin, *first)].map(|(one, other)| separation(folder, one, other));
            format!("To keep all of it, give each kind a folder of its own:\n  {}", commands.join("\n  "))
        };
        let path = path.display();
        let first_path = first_path.display();
        Err(Error::Folder(format!(
            "{path} was made with {theirs}, but {first_path} with {ours}: such work cannot be joined. \
             {remedy}"
        )))
    }

    pub(super) fn origin(&self, folder: &Folder) -> Result<Origin> {
        self.known_origin().ok_or_else(|| no_results(folder))
    }

    /// Becomes one of the writers of the folder that was read.
    pub(super) fn join_writers(&self, folder: &Folder) -> Result<()> {
        let origin = self.origin(folder)?;
        let Some([theirs, ours]) = folder.join_writers(origin)?.and_then(|other| other.difference(origin))
        else {
            return folder.write_equal_builds(&self.new_equal_builds(folder));
        };
        let root = folder.root().display();
        Err(Error::Folder(format!("{root} has been taken by a run with {theirs}, and this work has {ours}")))
    }

    /// The experiment that was last run here.
    pub fn experiment(&self, folder: &Folder) -> Result<Experiment> {
        let origin = self.origin(folder)?;
        let path = folder.experiment_path();
        let experiment = match &self.plan {
            Some(plan) if !plan.published || !folder.has_experiment()? => {
                Experiment::parse_among(&plan.experiment, &self.catalog)?
            }
            _ => Experiment::load_among(&path, &self.catalog)?,
        };
        if experiment.seed != origin.seed {
            let path = path.display();
            let theirs = experiment.seed;
            let ours = origin.seed;
            return Err(Error::Folder(format!(
                "{path} has seed {theirs}, but the results beside it were made with seed {ours}: write `seed \
                 = {ours}` in it"
            )));
        }
        Ok(experiment)
    }

    /// Returns the results as they stand, which may be ahead of the summary files.
    pub(super) fn into_summary(
        mut self,
        folder: &Folder,
        wanted: &dyn Fn(&Cell) -> bool,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        note_other_builds(&self.catalog, folder, "", observer);
        if self.is_stateless()
            && let Some(mut summary) = self.last_summary.take()
        {
            // Only the experiment knows which cells share a shape.
            if let Ok(experiment) = self.experiment(folder) {
                for cell in experiment.cells().filter(|cell| cell.shape().is_some()) {
                    if let Some(&place) = self.places.get(cell) {
                        summary.rows[place].cell = cell.clone();
                    }
                }
            }
            return Ok(summary);
        }
        // A half-done edit of `experiment.toml` must not keep a user from reading the results.
        let experiment = match (self.experiment(folder), &self.plan) {
            (Err(error), Some(plan)) => {
                observer
                    .note(&format!("the experiment is taken as it was last run, because of this: {error}"));
                Experiment::parse_among(&plan.experiment, &self.catalog)?
            }
            (read, _) => read?,
        };
        Ok(self.summary_for(&experiment, wanted))
    }

    pub(super) fn known_origin(&self) -> Option<Origin> {
        self.origin.as_ref().map(|(origin, _)| *origin)
    }

    /// A cell's count of trials, unless it still needs its pilot.
    pub(super) fn planned(&self, experiment: &Experiment, cell: &Cell, cap: u64) -> Option<u64> {
        precision::planned(cell, cap, experiment.precision, self.ledger.account(cell))
    }

    /// Every cell's count of trials, unless one still needs its pilot.
    pub(super) fn all_planned<'a>(&self, experiment: &'a Experiment) -> Option<Vec<(&'a Cell, u64)>> {
        experiment
            .cells
            .iter()
            .map(|(cell, cap)| Some((cell, self.planned(experiment, cell, *cap)?)))
            .collect()
    }

    /// The trials of a cell that the summary counts, as far as their numbers are known.
    pub(super) fn done(&self, cell: &Cell) -> Trials {
        let finished = self.last_row(cell).filter(|row| row.is_finished()).map_or(0, |row| row.trials);
        &self.ledger.account(cell).done() | &first(finished)
    }

    fn is_stateless(&self) -> bool {
        self.plan.is_none() && self.ledger.cells().next().is_none()
    }

    /// The rows of the last summary.
    fn last_rows(&self) -> &[Row] {
        self.last_summary.as_ref().map_or(&[], |summary| &summary.rows)
    }

    pub(super) fn summarised_cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.last_rows().iter().map(Row::cell)
    }

    fn last_row(&self, cell: &Cell) -> Option<&Row> {
        Some(&self.last_summary.as_ref()?.rows[*self.places.get(cell)?])
    }

    /// Returns the longest witness that the folder has of a cell. Among equals, that of the saved work says more.
    pub(super) fn witness(&self, cell: &Cell) -> Option<Witness> {
        let of_row = self.last_row(cell).and_then(|row| row.witness);
        of_row.into_iter().chain(self.ledger.account(cell).witness).max_by_key(|witness| witness.trials)
    }

    pub(super) fn extent(&self, cell: &Cell) -> u64 {
        self.ledger.account(cell).extent().max(self.last_row(cell).map_or(0, |row| row.trials))
    }

    pub fn summary(&self, experiment: &Experiment) -> Summary {
        self.summary_for(experiment, &|_| false)
    }

    /// Returns the summary of an experiment. In a large sweep, only cells that are `wanted` or that a figure
    /// needs get their histograms.
    fn summary_for(&self, experiment: &Experiment, wanted: &dyn Fn(&Cell) -> bool) -> Summary {
        let has_histogram = |cell: &Cell| {
            experiment.cells.len() <= MOST_HISTOGRAMS
                || wanted(cell)
                || experiment.draws_distribution_of(cell)
        };
        let mut rows = Vec::new();
        for (cell, cap) in &experiment.cells {
            let mut row = self.row(experiment, cell, *cap);
            if !has_histogram(cell) {
                row.histogram = None;
            }
            rows.push(row);
        }
        Summary { seed: experiment.seed, rows }
    }

    fn row(&self, experiment: &Experiment, cell: &Cell, cap: u64) -> Row {
        let account = self.ledger.account(cell);
        let total = account.total();
        // The summary passes on which builds are equal, for a copy without `state/`.
        let cell = &self.catalog.declare(cell);
        let mut row = match self.last_row(cell) {
            // A row of the last summary stands in for saved work that was lost, until that has been computed
            // again.
            Some(last) if last.trials > total.trials() || self.is_stateless() => {
                Row { cell: cell.clone(), ..last.clone() }
            }
            _ => Row {
                cell: cell.clone(),
                trials: total.trials(),
                trials_planned: cap,
                measures: total.measures(cell.d()),
                histogram: total.into_histogram(),
                witness: account.witness.filter(|_| !cell.is_built_in()),
                found: None,
            },
        };
        let planned = self.planned(experiment, cell, cap).unwrap_or(row.trials_planned);
        row.trials_planned = planned.max(self.extent(cell));
        row
    }
}

/// The error for a folder without a run. It may have suprema instead.
fn no_results(folder: &Folder) -> Error {
    let root = folder.root();
    Error::Folder(if folder.has_table("exact") && !folder.has_table("worst") {
        format!(
            "{} holds the table of `exact --worst`, and no trials: `rendezvous plot {} --x r --out exact.png` draws it",
            root.display(),
            quote_path(root)
        )
    } else {
        format!(
            "{} holds no results of a run, neither saved work nor {}: `rendezvous run` makes them",
            root.display(),
            folder.summary_path("parquet").display()
        )
    })
}

/// The command that copies the work of one origin out of a folder that also has another's.
fn separation(folder: &Folder, one: Origin, other: Origin) -> String {
    let mut flags = format!("--seed {}", one.seed);
    let mut suffix = format!("seed-{}", one.seed);
    if one.kernel() != other.kernel() {
        flags += &format!(" --kernel {}", one.kernel().name());
        suffix += &format!("-{}", one.kernel().name());
    }
    let root = folder.root().components().as_path();
    format!(
        "rendezvous merge {} {flags} --out {}",
        quote_path(root),
        quote_path(format!("{}-{suffix}", root.display()))
    )
}
