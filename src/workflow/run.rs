//! Runs an experiment into a folder, continuing whatever that holds.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::checkpoint::Checkpointer;
use super::dropped_cells::warn_of_dropped_cells;
use super::kept_repair::{align_columns, repair_kept};
use super::publish::{Results, publish};
use super::session::{Deadline, Session};
use super::status::{remaining, shares};
use super::{Observer, Remedies, Stored};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::sim::Kernel;
use crate::stats::Summary;
use crate::store::{EqualBuilds, Folder, Journal, KeptWriter, Origin, Plan, Provenance, Verify};
use crate::sweep::{Pool, Shard, Trials, Work, previews, without};

const MOST_RESTARTS: usize = 10;

/// A run of an experiment into a results folder, as `rendezvous run` does it.
#[derive(Clone, Debug)]
#[must_use = "nothing happens before `execute`"]
pub struct Run<'a> {
    pub(crate) experiment: &'a Experiment,
    pub(crate) out: PathBuf,
    pub(crate) threads: Option<usize>,
    pub(crate) kernel: Kernel,
    pub(crate) report: bool,
    pub(crate) shard: Option<Shard>,
    pub(crate) max_time: Option<Duration>,
    pub(crate) fresh: bool,
    pub(crate) unchanged: Vec<String>,
    /// Whether this is a task that `submit` queued. Such a task leaves the folder's plan alone, as that may
    /// be a later submission's by now.
    pub(crate) submitted: bool,
    /// What to advise when the folder holds other work. It depends on the flags that the caller has.
    pub(crate) remedies: Remedies,
}

/// What a run would do.
pub struct Preview {
    /// The work that is left. A cell whose pilot has not run counts with its cap.
    pub work: Vec<Work>,
    /// The records that `--unchanged` adds to the folder.
    pub equal_builds: Vec<EqualBuilds>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Done,
    OutOfTime,
    Interrupted,
}

impl<'a> Run<'a> {
    /// A run on all cores and the widest kernel, with figures and a report.
    pub fn new(experiment: &'a Experiment, out: impl AsRef<Path>) -> Self {
        let out = out.as_ref().to_owned();
        Self {
            experiment,
            out,
            threads: None,
            kernel: Kernel::Auto,
            report: true,
            shard: None,
            max_time: None,
            fresh: false,
            submitted: false,
            unchanged: Vec::new(),
            remedies: Remedies {
                unchanged: "`Run::unchanged` with",
                afresh: "choose another folder, or discard its work with `Run::fresh`",
            },
        }
    }

    /// Sets the number of threads. The results do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sets the kernel.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets whether figures and `report.html` are written.
    pub fn report(self, report: bool) -> Self {
        Self { report, ..self }
    }

    /// Sets whether the folder's results and saved work are discarded first, as by `--fresh`.
    pub fn fresh(self, fresh: bool) -> Self {
        Self { fresh, ..self }
    }

    /// Says that these algorithms play as they did in the builds that made the folder's work, as `--unchanged`
    /// does. Without that, a new build does not continue the work of a registered algorithm.
    pub fn unchanged(self, algorithms: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { unchanged: algorithms.into_iter().map(Into::into).collect(), ..self }
    }

    /// Does whatever the folder still lacks, saving as it goes, and prints nothing.
    pub fn execute(self) -> Result<Summary> {
        let (_, results) = self.perform(&())?;
        Ok(results.expect("only the command line runs shards").summary)
    }

    /// Says what the run would do, and writes nothing. It refuses the folders that the run would refuse.
    pub(crate) fn preview(&self, observer: &dyn Observer) -> Result<Preview> {
        let note = |message: &str| observer.note(message);
        let folder = Folder::new(&self.out, &note).read_only();
        let stored = self.read(&folder, Verify::Footer, observer)?;
        let planned = |(cell, cap): &'a (Cell, u64)| {
            (cell, stored.planned(self.experiment, cell, *cap).unwrap_or(*cap))
        };
        let plan: Vec<_> = self.experiment.cells.iter().map(planned).collect();
        let work = remaining(&stored, &plan, self.experiment.keep_trials, &shares(&plan, self.shard));
        Ok(Preview { work, equal_builds: stored.new_equal_builds(&folder) })
    }

    /// Records the plan of shards that Slurm has taken.
    pub(crate) fn prepare_for_shards(&self, shards: usize, observer: &dyn Observer) -> Result<()> {
        let note = |message: &str| observer.note(message);
        let folder = Folder::new(&self.out, &note);
        let mut stored = self.read(&folder, Verify::Footer, observer)?;
        self.join(&folder, &mut stored)?;
        self.record_plan(&folder, &mut stored, Some(shards), observer)
    }

    /// Performs the run. Returns how it ended, and the results unless this is a shard.
    pub(crate) fn perform(&self, observer: &dyn Observer) -> Result<(Ending, Option<Results>)> {
        let deadline = Deadline::after(self.max_time.unwrap_or(Duration::MAX)).or_first_gain();
        let pool = Pool::new(self.threads, self.kernel)?;
        let note = |message: &str| observer.note(message);
        let folder = Folder::new(&self.out, &note);
        let session = Session { deadline, ..Session::new(&pool, self.experiment.seed, observer) };
        let verify = if self.shard.is_some() { Verify::Footer } else { Verify::Whole };
        let mut stored = self.read(&folder, verify, observer)?;
        self.join(&folder, &mut stored)?;
        let ending = self.simulate(&session, &folder, &mut stored)?;
        if self.shard.is_some() {
            return Ok((ending, None));
        }
        if ending == Ending::Done {
            // Another run in this folder may have kept the same trials.
            repair_kept(&folder, &mut stored, self.experiment, || Ok(&pool), observer)?;
        }
        let results =
            publish(&folder, &stored, self.experiment.clone(), self.origin(), self.report, observer)?;
        Ok((if observer.is_interrupted() { Ending::Interrupted } else { ending }, Some(results)))
    }

    pub(super) fn origin(&self) -> Origin {
        Origin::new(self.experiment.seed, self.kernel)
    }

    fn record_plan(
        &self,
        folder: &Folder,
        stored: &mut Stored,
        shards: Option<usize>,
        observer: &dyn Observer,
    ) -> Result<()> {
        if self.submitted && stored.plan.is_some() {
            return Ok(());
        }
        warn_of_dropped_cells(folder, stored, self.experiment, observer)?;
        let plan = Plan::new(self.origin(), shards, self.experiment);
        stored.plan = Some(match shards {
            Some(_) => folder.write_plan(&plan).map(|()| plan)?,
            None => folder.publish_plan(plan, self.experiment)?,
        });
        Ok(())
    }

    /// Runs the pilots that `precision` still needs, for the cells that have at least the given number of
    /// trials.
    fn run_pilots(
        &self,
        session: &Session,
        stored: &mut Stored,
        checkpointer: &mut Checkpointer,
        least_trials: u64,
    ) -> Result<()> {
        let experiment = self.experiment;
        let Some(precision) = experiment.precision else { return Ok(()) };
        let is_due = |(cell, cap): &&(Cell, u64)| {
            stored.extent(cell) >= least_trials && stored.planned(experiment, cell, *cap).is_none()
        };
        let due = experiment.cells.iter().filter(is_due);
        let cells: Vec<_> = due.map(|(cell, cap)| (cell, *cap, stored.witness(cell))).collect();
        // A pilot's trials may lie outside a shard's share.
        session.pilots(&cells, precision, self.shard.is_none(), &mut stored.ledger, checkpointer)?;
        self.refuse_conflicts(stored)
    }

    /// Simulates what is left, and returns whether all was done.
    fn do_work(
        &self,
        session: &Session,
        folder: &Folder,
        stored: &mut Stored,
        checkpointer: &mut Checkpointer,
    ) -> Result<bool> {
        let experiment = self.experiment;
        self.run_pilots(session, stored, checkpointer, 0)?;
        let Some(planned) = stored.all_planned(experiment) else { return Ok(false) };
        let shares = shares(&planned, self.shard);
        if self.shard.is_some() {
            let own: HashMap<&Cell, &Trials> = experiment.cells().zip(&shares).collect();
            folder.verify_kept(&mut stored.kept, |file| {
                file.coverage.iter().all(|(cell, trials)| {
                    own.get(cell).is_some_and(|share| without(trials, share).is_empty())
                })
            })?;
        }
        let columns = align_columns(folder, stored, experiment, self.shard, session.observer)?;
        let mut sweep = |stored: &mut Stored, shares: &[Trials]| {
            let work = remaining(stored, &planned, experiment.keep_trials, shares);
            session.sweep(&work, KeptWriter::new(folder, self.origin(), columns.clone()), |done| {
                let is_last_chance = done.is_none() && !session.may_go_on();
                if let Some((cell, gain)) = done {
                    checkpointer.add(&mut stored.ledger, cell, gain);
                }
                checkpointer.save_if_due(&stored.ledger, is_last_chance)
            })
        };
        if let Some(previews) = previews(&planned, &shares, &stored.ledger, session.pool.threads()) {
            if !sweep(stored, &previews)? {
                return Ok(false);
            }
            stored.read_new_kept(folder)?;
        }
        sweep(stored, &shares)
    }

    fn simulate(&self, session: &Session, folder: &Folder, stored: &mut Stored) -> Result<Ending> {
        let journal = Journal::new(folder, self.origin(), self.shard, std::mem::take(&mut stored.work_files));
        let mut checkpointer = Checkpointer::new(journal);
        // A pilot may ask for fewer trials than its cell has. That is refused before the plan is replaced.
        self.run_pilots(session, stored, &mut checkpointer, 1)?;
        self.record_plan(folder, stored, self.shard.map(|shard| shard.count), session.observer)?;
        let provenance = Provenance::begin(folder, session.pool, self.experiment, self.shard)?;
        let mut finished = self.do_work(session, folder, stored, &mut checkpointer);
        // On NFS, an open file is lost if another process clears it away while this one is suspended.
        for _ in 0..MOST_RESTARTS {
            if finished.as_ref().is_err_and(Error::is_stale) {
                finished = folder
                    .read_kept(&mut stored.kept, Verify::Footer)
                    .and_then(|()| self.do_work(session, folder, stored, &mut checkpointer));
            }
        }

        // Whatever went wrong, what was done is saved first.
        let how = if matches!(finished, Ok(true)) { Journal::save_as_one } else { Journal::save };
        let saved = checkpointer.save(&stored.ledger, how);
        if let (Ok(_), Err(error)) = (&finished, saved) {
            finished = Err(error);
        }
        let (ending, outcome) = match finished {
            Ok(true) => (Ok(Ending::Done), "done"),
            Ok(false) if session.observer.is_interrupted() => (Ok(Ending::Interrupted), "interrupted"),
            Ok(false) => (Ok(Ending::OutOfTime), "out of time"),
            Err(error) => (Err(error), "failed"),
        };
        let noted = provenance.end(outcome, checkpointer.trials, checkpointer.time_saving.as_secs_f64());
        let ending = ending?;
        noted?;
        Ok(ending)
    }
}
