//! `rendezvous trace`.

use std::path::{Path, PathBuf};

use super::args::{choice, count, homes, number, seed, whole};
use super::console::Console;
use super::table::aligned;
use crate::error::{Error, Result};
use crate::model::number::{brief, counted};
use crate::model::{Cell, Metric, PAPER_R, Placement, limits};
use crate::report::{Format, draw_trace};
use crate::sim::{Event, Meeting, Trace};
use crate::stats::{Row, Summary};
use crate::store::write_atomically;
use crate::workflow::current_summary;

const MOST_LISTED: usize = 20;

/// Replay one trial, contact by contact
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous trace results/paper --n 8 --d 50 --trial worst
  rendezvous trace --positions 0,1,3 --r 2 --coins RLL,RRR
  rendezvous trace --seed 1 --n 8 --d 75 --trial 12345 --json
  rendezvous trace --seed 1 --n 6 --d 50 --plot trial.png"
)]
pub struct Args {
    /// A results folder, which gives the seed and the cell; the flags below then narrow the choice of cell
    #[arg(conflicts_with = "coins")]
    dir: Option<PathBuf>,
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
    trial: Trial,
    /// The coins, in place of --seed and --trial: for each round, an L or R for each robot from the left
    #[arg(long, value_name = "RLL,…", value_delimiter = ',', conflicts_with_all = ["seed", "trial"])]
    coins: Option<Vec<String>>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Draw position over time into this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Trial {
    Number(u64),
    Worst,
}

fn trial(text: &str) -> Result<Trial, String> {
    if text.eq_ignore_ascii_case("worst") {
        return Ok(Trial::Worst);
    }
    whole(limits::TRIAL)(text).map(Trial::Number).map_err(|why| format!("{why}; `worst` works too"))
}

impl Args {
    /// The cell, seed and trial that the flags alone describe.
    fn describe(&self) -> Result<(Cell, u64, u64)> {
        let Trial::Number(trial) = self.trial else {
            return Err(Error::Input(
                "--trial worst needs a results folder: rendezvous trace DIR --trial worst".into(),
            ));
        };
        let (r, placement) = (self.r.unwrap_or(PAPER_R), self.placement.unwrap_or(Placement::Uniform));
        let cell = match &self.positions {
            Some(positions) => Cell::explicit(&homes(positions)?, r)?,
            None => Cell::new(self.n.unwrap_or_default(), self.d.unwrap_or_default(), r, placement)?,
        };
        Ok((cell, self.seed.unwrap_or(0), trial))
    }

    /// The one cell of a folder that fits the flags, with the folder's seed and the trial.
    fn choose_in(&self, dir: &Path, console: &Console) -> Result<(Cell, u64, u64)> {
        let (Summary { seed, rows }, dir) = (current_summary(dir, console)?, dir.display());
        if let Some(other) = self.seed.filter(|&other| other != seed) {
            return Err(Error::Input(format!(
                "{dir} was run with seed {seed}, not {other}: leave out --seed"
            )));
        }
        let homes = self.positions.as_ref().map(|text| Cell::explicit(&homes(text)?, PAPER_R)).transpose()?;
        let fits = |row: &&Row| {
            let cell = &row.cell;
            self.n.is_none_or(|n| n == cell.n())
                && self.d.is_none_or(|d| d == cell.d())
                && self.r.is_none_or(|r| r == cell.r())
                && self.placement.is_none_or(|placement| placement == cell.placement())
                && homes.as_ref().is_none_or(|homes| homes.positions() == cell.positions())
        };
        let row = match rows.iter().filter(fits).collect::<Vec<_>>()[..] {
            [row] => row,
            [] => {
                return Err(choices(
                    format!("no cell of {dir} fits these flags"),
                    &rows.iter().collect::<Vec<_>>(),
                ));
            }
            ref several => {
                return Err(choices(format!("{} of {dir} remain", counted(several.len(), "cell")), several));
            }
        };
        let trial = match self.trial {
            Trial::Number(trial) => trial,
            Trial::Worst => {
                row.worst_trial().ok_or_else(|| Error::Input(format!("{} has no trials yet", row.cell)))?
            }
        };
        if trial >= row.trials_planned {
            console.warn(format_args!(
                "trial {trial} is not among the {} of this cell",
                counted(row.trials_planned, "trial")
            ));
        }
        console.inform(format_args!("Replaying {} --seed {seed} --trial {trial}", flags(&row.cell)));
        Ok((row.cell.clone(), seed, trial))
    }
}

/// The flags that describe a cell.
fn flags(cell: &Cell) -> String {
    match cell.positions() {
        Some(_) => format!("--positions {} --r {}", cell.positions_text(), cell.r()),
        None => format!(
            "--n {} --d {} --r {} --placement {}",
            cell.n(),
            cell.d(),
            cell.r(),
            cell.placement().name()
        ),
    }
}

fn choices(fault: String, rows: &[&Row]) -> Error {
    let mut lines: Vec<String> = rows.iter().take(MOST_LISTED).map(|row| flags(&row.cell)).collect();
    lines.extend((rows.len() > MOST_LISTED).then(|| format!("and {} more", rows.len() - MOST_LISTED)));
    Error::Input(format!("{fault}. Choose one of these:\n  {}", lines.join("\n  ")))
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let plot = args.plot.as_ref().map(|path| Format::of(path).map(|format| (path, format))).transpose()?;
    let (cell, seed, trial) = match &args.dir {
        Some(dir) => args.choose_in(dir, console)?,
        None => args.describe()?,
    };
    let trace = match &args.coins {
        Some(coins) => Trace::with_coins(&cell, coins)?,
        None => Trace::replay(&cell, seed, trial)?,
    };
    if let Some((path, format)) = plot {
        write_atomically(path, &draw_trace(&trace)?.export(format)?)?;
        console.inform(format_args!("Wrote {}.", path.display()));
    }
    if args.json {
        console.print(serde_json::to_string(&trace).expect("a trace is plain data"))?;
    } else if plot.is_none() {
        console.print(as_text(&cell, &trace))?;
    }
    Ok(0)
}

fn as_text(cell: &Cell, trace: &Trace) -> String {
    let list = |values: &[f64]| values.iter().map(|&value| brief(value)).collect::<Vec<_>>().join(", ");
    let line = |&Event { time, round, phase, point, left, right, kind }: &Event| {
        let what = match kind {
            Meeting::Pair => format!("singles {left} and {right} meet, become L and R, and wait"),
            Meeting::Wait => format!("L {left} meets R {right}, and both wait"),
            Meeting::Internal => format!("R {left} meets L {right}, and both turn internal"),
            Meeting::LeftFollows => format!("{left} follows {right}"),
            Meeting::RightFollows => format!("{right} follows {left}"),
        };
        vec![round.to_string(), phase.to_string(), brief(time), brief(point), what]
    };
    let events = aligned(&["round", "phase", "time", "point", "event"], trace.events.iter().map(line));
    let (distance, rounds) = (trace.outcome().distance, counted(trace.rounds, "round"));
    format!(
        "{cell}\nhomes: {}\ncoins: {}\n\n{events}\n\nRendezvous at {} at time {}, after {rounds}.\n\
         distances: {}\ndistance_ratio: {}",
        list(&trace.positions),
        trace.coins.join(","),
        brief(trace.point),
        brief(trace.time),
        list(&trace.distances),
        brief(Metric::DistanceRatio.scale(distance, cell.d()))
    )
}
