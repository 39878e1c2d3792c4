//! The flags that choose one trial: by describing its cell, or by narrowing down those of a results folder.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use super::algorithm_args::{AlgorithmArgs, unless_taken};
use super::args::{choice, count, number, numbers, seed, whole};
use super::console::Console;
use super::path_args::results_folder;
use crate::error::{Error, Result, this_program};
use crate::model::number::{compact, counted, grouped};
use crate::model::{Cell, CellLabels, Objective, PAPER_R, Parameter, Placement, limits};
use crate::sim::{Kernel, Simulator};
use crate::stats::{Row, Summary};
use crate::sweep::Worker;
use crate::workflow::{StoredTable, keep_searches_for, read_rows};

const MOST_LISTED: usize = 20;

#[derive(clap::Args)]
pub struct TrialArgs {
    /// A results folder, which gives the seed and the cell; the flags below then narrow the choice of cell
    #[arg(conflicts_with = "coins", value_parser = results_folder())]
    dir: Option<PathBuf>,
    /// What to read, if the folder holds both a run and the searches of `worst` [default: the run]
    #[arg(id = "table to read", short = 't', long = unless_taken("table"), value_name = "NAME", requires = "dir")]
    #[arg(value_parser = choice(StoredTable::OF_CELLS, StoredTable::name), ignore_case = true)]
    table: Option<StoredTable>,
    /// Of searches, take those that maximised this ratio
    #[arg(long, value_name = "NAME", requires = "dir", ignore_case = true)]
    #[arg(value_parser = choice(Objective::ALL, Objective::name))]
    metric: Option<Objective>,
    /// The number of robots
    #[arg(long, value_parser = count(limits::N), required_unless_present_any = ["positions", "dir"])]
    n: Option<usize>,
    /// The distance between the outermost homes
    #[arg(long, value_parser = number(limits::D), required_unless_present_any = ["positions", "dir"])]
    d: Option<f64>,
    /// The expansion radius [default: 1.28]
    #[arg(long, value_parser = number(limits::R))]
    r: Option<f64>,
    /// Where the robots start [default: uniform]
    #[arg(long, value_parser = choice(Placement::ALL, Placement::name), ignore_case = true)]
    placement: Option<Placement>,
    /// Fixed homes, in place of --n, --d and --placement
    #[arg(long, value_name = "X,X,…")]
    #[arg(conflicts_with_all = ["n", "d", "placement"], allow_hyphen_values = true)]
    positions: Option<String>,
    /// The run's seed [default: the folder's, or 0]
    #[arg(long, value_name = "N", value_parser = seed)]
    seed: Option<u64>,
    /// The trial's number, from 0; or, with a folder, `worst` for the one with the longest distance
    #[arg(long, value_name = "T", default_value = "0", value_parser = trial)]
    trial: TrialChoice,
    #[command(flatten)]
    algorithm: AlgorithmArgs,
}

#[derive(Clone, Copy)]
enum TrialChoice {
    Number(u64),
    Worst,
}

fn trial(text: &str) -> Result<TrialChoice, String> {
    if text.eq_ignore_ascii_case("worst") {
        return Ok(TrialChoice::Worst);
    }
    whole(limits::TRIAL)(text).map(TrialChoice::Number).map_err(|why| format!("{why}; `worst` works too"))
}

pub struct ChosenTrial {
    pub cell: Cell,
    pub seed: u64,
    pub trial: u64,
}

impl TrialArgs {
    pub fn choose(&self, console: &Console) -> Result<ChosenTrial> {
        match &self.dir {
            Some(dir) => self.choose_in(dir, console),
            None => self.describe(),
        }
    }

    /// The cell, seed and trial that the flags alone describe.
    fn describe(&self) -> Result<ChosenTrial> {
        let TrialChoice::Number(trial) = self.trial else {
            return Err(Error::Input(
                "--trial worst needs a results folder: `rendezvous trace DIR --trial worst`".into(),
            ));
        };
        let r = self.r.unwrap_or(PAPER_R);
        let placement = self.placement.unwrap_or(Placement::Uniform);
        let cell = match &self.positions {
            Some(positions) => Cell::explicit(&numbers("positions", positions)?, r)?,
            None => Cell::new(self.n.unwrap_or_default(), self.d.unwrap_or_default(), r, placement)?,
        };
        Ok(ChosenTrial { cell: self.algorithm.apply(&cell)?, seed: self.seed.unwrap_or(0), trial })
    }

    /// The one cell of a folder that fits the flags, with the folder's seed and the trial.
    fn choose_in(&self, dir: &Path, console: &Console) -> Result<ChosenTrial> {
        let Summary { seed: seed_of_run, mut rows } = read_rows(dir, self.table, console)?;
        if self.metric.is_some() {
            keep_searches_for(&mut rows, self.metric)?;
        }
        let seed_of = |row: &Row| row.found.as_ref().map_or(seed_of_run, |found| found.seed);
        let dir = dir.display();
        let homes = self
            .positions
            .as_ref()
            .map(|text| Cell::explicit(&numbers("positions", text)?, PAPER_R))
            .transpose()?;
        // A generated d can be named as the tables show it.
        let labels = CellLabels::of(rows.iter().map(Row::cell));
        let is_shown_as = |cell: &Cell, d: f64| labels.value(Parameter::D, cell) == compact(d);
        let fits = |row: &&Row| {
            let cell = &row.cell;
            self.algorithm.fits(cell)
                && self.n.is_none_or(|n| n == cell.n())
                && self.d.is_none_or(|d| d == cell.d() || is_shown_as(cell, d))
                && self.r.is_none_or(|r| r == cell.r())
                && self.placement.is_none_or(|placement| placement == cell.placement())
                && homes.as_ref().is_none_or(|homes| homes.positions() == cell.positions())
        };
        let mut fitting: Vec<&Row> = rows.iter().filter(fits).collect();
        if let Some(first) = fitting.first()
            && !fitting.iter().any(|row| row.cell.in_this_build().can_be_simulated())
        {
            // Creating the simulator fails here, with an error that names the missing algorithm.
            Simulator::new(&first.cell, Kernel::Auto)?;
        }
        // Searches for several metrics may have found the same homes.
        fitting.dedup_by_key(|row| (row.cell.id(), seed_of(row)));
        let row = match fitting[..] {
            [row] => row,
            [] => {
                let all: Vec<&Row> = rows.iter().collect();
                return Err(choices(format!("no cell of {dir} fits these flags"), &all));
            }
            _ => {
                return Err(choices(
                    format!("a trace needs one cell, and {} of {dir} fit", grouped(fitting.len())),
                    &fitting,
                ));
            }
        };
        let seed = seed_of(row);
        if let Some(other) = self.seed.filter(|&other| other != seed) {
            return Err(Error::Input(format!(
                "{dir} was run with seed {seed}, not {other}: leave out --seed"
            )));
        }
        let trial = match self.trial {
            TrialChoice::Number(trial) => trial,
            TrialChoice::Worst => {
                row.worst_trial().ok_or_else(|| Error::Input(format!("{} has no trials yet", row.cell)))?
            }
        };
        if trial >= row.trials_planned {
            console.warn(format_args!(
                "trial {trial} is not among the {} of this cell",
                counted(row.trials_planned, "trial")
            ));
        }
        let flags = format!("{} --seed {seed} --trial {trial}", row.cell.flags());
        let cell = self.algorithm.with_max_events(row.cell.in_this_build());
        if !gives_trials_of(row, &cell, seed)? {
            return Err(Error::Folder(format!(
                "this program does not give the trials of {cell} that {dir} holds: trace them with the one that made \
                 them. This shows how the trial goes now:\n  {} trace {flags}",
                this_program()
            )));
        }
        console.inform(format_args!("Replaying `{flags}`"));
        Ok(ChosenTrial { cell, seed, trial })
    }
}

/// Whether `cell`, as this program plays it, has the trials of a stored row.
fn gives_trials_of(row: &Row, cell: &Cell, seed: u64) -> Result<bool> {
    let Some(witness) = &row.witness else { return Ok(row.cell.can_be_simulated()) };
    let never = AtomicBool::new(false);
    Ok(witness.agrees(&mut Worker::new(Kernel::Auto, &never), cell, seed)? == Some(true))
}

fn choices(fault: String, rows: &[&Row]) -> Error {
    let mut lines: Vec<String> = rows.iter().take(MOST_LISTED).map(|row| row.cell.flags()).collect();
    if rows.len() > MOST_LISTED {
        lines.push(format!("and {} more", rows.len() - MOST_LISTED));
    }
    Error::Input(format!("{fault}. Choose one of these:\n  {}", lines.join("\n  ")))
}
