//! Finds the worst homes, by search or exactly, and stores what was found.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::{Observer, Progress};
use crate::error::{Error, Result};
use crate::exact::{Supremum, SupremumProblem};
use crate::experiment::Panel;
use crate::model::{Cell, ExactRatio, Metric, Parameter, Statistic};
use crate::report::Chart;
use crate::search::{Objective, Search, WorstHomes};
use crate::stats::{Row, Summary};
use crate::store::{Author, Folder, WorstTable};
use crate::sweep::Pool;

/// The index of the row that is being computed, and the number of all rows.
#[derive(Clone, Copy)]
pub struct Place {
    pub index: usize,
    pub count: usize,
}

impl Place {
    /// Returns a function that takes each share of this row's work as it is done, and reports the progress
    /// over all rows.
    fn reporter(self, stage: &'static str, observer: &dyn Observer) -> impl Fn(f64) + Sync {
        let done = Mutex::new(self.index as f64);
        move |share: f64| {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            // Rounding must not carry the sum past the start of the next row.
            *done = (*done + share).min((self.index + 1) as f64);
            observer.progress(Progress { stage, share: *done / self.count as f64, trials: 0 });
        }
    }
}

pub fn search(search: &Search, place: Place, pool: &Pool, observer: &dyn Observer) -> Result<WorstHomes> {
    search.run(pool, &place.reporter("searches", observer))
}

pub fn solve(
    problem: &SupremumProblem,
    place: Place,
    pool: &Pool,
    observer: &dyn Observer,
) -> Result<Supremum> {
    let advanced = place.reporter("pieces", observer);
    pool.install(|| problem.run(&advanced))
}

/// A folder for a table and its figures, which may also be that of a run.
pub struct OutputFolder<'a>(Folder<'a>);

impl<'a> OutputFolder<'a> {
    /// Creates the folder before the work begins, so that no work is lost to a folder that cannot be written.
    pub fn create(dir: &Path, note: &'a (dyn Fn(&str) + Sync)) -> Result<Self> {
        let folder = Folder::new(dir, note);
        folder.create_bare()?;
        Ok(Self(folder))
    }

    /// Returns the folder's table of worst homes, if it has one. Fails if new rows for this algorithm, seed
    /// and objective cannot stand in that table.
    pub fn table_to_extend(
        &self,
        prototype: &Cell,
        seed: u64,
        objective: Objective,
    ) -> Result<Option<WorstTable>> {
        if !self.0.has_table("worst") {
            return Ok(None);
        }
        let table = self.0.read_worst()?;
        let theirs =
            if table.worst_robots.is_some() { Objective::WorstRobot } else { Objective::Mean(table.metric) };
        let is_other_version = |row: &Row| {
            row.cell.algorithm() == prototype.algorithm()
                && !prototype.signature().continues(row.cell.signature())
        };
        let difference = if table.summary.seed != seed {
            format!("--seed {}", table.summary.seed)
        } else if theirs != objective {
            format!("--metric {}", theirs.name())
        } else if table.summary.rows.iter().any(is_other_version) {
            format!("another version of `{}`", prototype.algorithm())
        } else if table.searches.len() != table.summary.rows.len() {
            "a version of this program that did not record its range of d".to_owned()
        } else {
            return Ok(Some(table));
        };
        Err(Error::Input(format!(
            "--append cannot add to the table in {}, which was made with {difference}: choose another --out",
            self.0.root().display()
        )))
    }

    /// Writes the table and the figure `worst`. The rows of `earlier` stay, unless they were searched for
    /// again.
    pub fn store_found(
        &self,
        found: &[WorstHomes],
        earlier: Option<&WorstTable>,
        seed: u64,
        objective: Objective,
    ) -> Result<()> {
        let mut table = WorstTable {
            summary: Summary { seed, rows: found.iter().map(|homes| homes.row.clone()).collect() },
            metric: objective.metric(),
            worst_robots: (objective == Objective::WorstRobot)
                .then(|| found.iter().map(|homes| homes.worst_robot).collect()),
            searches: found.iter().map(|homes| homes.record).collect(),
        };
        if let Some(earlier) = earlier {
            table.extend(earlier);
        }
        self.0.withdraw_figure_of_search("worst")?;
        self.0.write_worst(&table)?;
        let panel = Panel::new(Statistic::Mean(table.metric), most_varied(&table.summary.rows), None);
        self.draw("worst", &Chart::of_worst(&table, &panel))
    }

    /// Writes the table and the figure `exact`, and with the first radius the figure `gaps`.
    pub fn store_suprema(&self, suprema: &[Supremum], pool: &Pool) -> Result<()> {
        self.0.withdraw_figure_of_search("exact")?;
        if suprema.len() == 1 {
            self.0.withdraw_figure_of_search("gaps")?;
        }
        self.0.write_suprema(suprema)?;
        self.draw(
            "exact",
            &Chart::of_suprema(
                &self.0.read_suprema()?,
                &ExactRatio::ALL,
                &Panel::new(Statistic::Mean(Metric::DistanceRatio), Parameter::R, None),
            ),
        )?;
        let [Supremum { problem: first, .. }] = suprema else { return Ok(()) };
        self.draw("gaps", &Chart::of_gap_ratios(first, pool.install(|| first.gap_ratios())?))
    }

    fn draw(&self, name: &str, chart: &Chart) -> Result<()> {
        self.0.write_figure(Author::Search, name, &chart.draw()?.export_all()?)
    }
}

/// The parameter that was given the most values. Among equals it is `r`, and `n` last.
fn most_varied(rows: &[Row]) -> Parameter {
    let own = Parameter::all_of(rows.iter().map(Row::cell))
        .into_iter()
        .filter(|it| matches!(it, Parameter::Own(_)));
    let count =
        |parameter: &Parameter| rows.iter().map(|row| parameter.of(&row.cell)).collect::<BTreeSet<_>>().len();
    [Parameter::N].into_iter().chain(own).chain([Parameter::R]).max_by_key(count).unwrap_or(Parameter::R)
}
