//! Everything that a folder holds, read and checked to belong together.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::Observer;
use super::versions::{blend, mixed_versions};
use crate::algorithms::Catalog;
use crate::error::{Error, Result, quote_path};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::stats::{Row, Summary};
use crate::store::{Folder, Kept, Origin, OriginFilter, Plan, Verify, WorkFile, refuse_dead_link};
use crate::sweep::{Ledger, Trials, first, precision};

/// With more cells than this, only some keep their histogram. Each takes about 2 kB.
const MOST_HISTOGRAMS: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Reading,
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
    /// The algorithms of the plan, the work and the kept trials. This program may lack some.
    pub(super) catalog: Catalog,
    /// The last summary, which is all there is of a folder that was copied without its state.
    last_summary: Option<Summary>,
    places: HashMap<Cell, usize>,
    /// The algorithms of which the last summary has a witness.
    witnessed: HashSet<&'static str>,
}

impl Stored {
    /// Reads a folder. `verify` applies to the kept trials, and all other files are always verified.
    pub fn read(folder: &Folder, verify: Verify) -> Result<Self> {
        Self::read_with(folder, verify, Purpose::Reading)
    }

    /// Reads a folder for a run, which computes again whatever is damaged.
    pub(super) fn read_to_continue(folder: &Folder, verify: Verify) -> Result<Self> {
        Self::read_with(folder, verify, Purpose::Simulating)
    }

    fn read_with(folder: &Folder, verify: Verify, purpose: Purpose) -> Result<Self> {
        let mut stored = Self::default();
        let plan = stored.add_work(folder, OriginFilter::default())?;
        let has_work = stored.ledger.cells().next().is_some();
        let found = if purpose == Purpose::Simulating || has_work {
            folder.read_replaceable_summary()?
        } else {
            folder.read_summary()?
        };
        if let Some((origin, summary)) = found {
            stored.add_summary(folder, origin, summary)?;
        }
        stored.add_kept(folder, OriginFilter::default(), verify)?;
        stored.learn_from(plan.as_ref());
        stored.plan = plan;
        Ok(stored)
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
        self.learn_from(plan.as_ref());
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
            let other_version = self.catalog.learn_from(&file.cells);
            if let Some(name) = other_version.or(file.differing.as_ref().map(|cell| cell.signature().name)) {
                return Err(mixed_versions(name, &file.path));
            }
            self.work_files.push(file);
        }
        Ok(plan)
    }

    fn add_summary(&mut self, folder: &Folder, origin: Origin, summary: Summary) -> Result<()> {
        self.admit(origin, &folder.summary_path("parquet"), folder)?;
        if let Some(name) = self.catalog.learn_from(summary.rows.iter().map(Row::cell)) {
            return Err(blend(folder, name));
        }
        self.places = summary.rows.iter().map(|row| row.cell.clone()).zip(0..).collect();
        let witnessed = summary.rows.iter().filter(|row| row.witness.is_some());
        self.witnessed = witnessed.map(|row| row.cell.signature().name).collect();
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
            if let Some(name) = self.catalog.learn_from(file.coverage.keys()) {
                return Err(mixed_versions(name, &file.path));
            }
            self.kept.files.push(file);
        }
        Ok(())
    }

    /// Adds a plan's algorithms to the catalog. That comes last: a plan has no trials, so one of another
    /// version does no harm.
    fn learn_from(&mut self, plan: Option<&Plan>) {
        for signature in plan.into_iter().flat_map(Plan::algorithms) {
            self.catalog.learn(&signature);
        }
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
            return Ok(());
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
        self.warn_of_edits(folder, observer)?;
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
    pub(super) fn last_rows(&self) -> &[Row] {
        self.last_summary.as_ref().map_or(&[], |summary| &summary.rows)
    }

    pub(super) fn summarised_cells(&self) -> impl Iterator<Item = &Cell> {
        self.last_rows().iter().map(Row::cell)
    }

    pub(super) fn last_row(&self, cell: &Cell) -> Option<&Row> {
        Some(&self.last_summary.as_ref()?.rows[*self.places.get(cell)?])
    }

    /// Whether the last summary is too old to have witnesses of a cell's algorithm, though that can be edited.
    pub(super) fn summary_lacks_witnesses(&self, cell: &Cell) -> bool {
        !cell.is_built_in() && !self.witnessed.contains(cell.algorithm())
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
            },
        };
        let planned = self.planned(experiment, cell, cap).unwrap_or(row.trials_planned);
        row.trials_planned = planned.max(self.extent(cell));
        row
    }
}

/// The error for a folder without a run. It may have the table of a search instead.
fn no_results(folder: &Folder) -> Error {
    let root = folder.root();
    let searches = [("worst", "worst"), ("exact", "exact --worst")];
    Error::Folder(match searches.into_iter().find(|(table, _)| folder.has_table(table)) {
        Some((table, command)) => format!(
            "{} holds the table of `{command}`, and no run: `rendezvous plot {} --x r --out {table}.png` draws it",
            root.display(),
            quote_path(root)
        ),
        None => format!(
            "{} holds no results, neither saved work nor {}: `rendezvous run` makes them",
            root.display(),
            folder.summary_path("parquet").display()
        ),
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
