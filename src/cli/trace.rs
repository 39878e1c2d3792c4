//! `rendezvous trace`.

use std::path::PathBuf;

use super::args::{choice, count, homes, number, seed, whole};
use super::console::Console;
use super::table::aligned;
use crate::error::Result;
use crate::model::number::{brief, counted};
use crate::model::{Cell, Metric, PAPER_R, Placement, limits};
use crate::report::{Format, draw_trace};
use crate::sim::{Event, Meeting, Trace};
use crate::store::write_atomically;

/// Replay one trial, contact by contact
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous trace --positions 0,1,3 --r 2 --coins RLL,RRR
  rendezvous trace --seed 1 --n 8 --d 75 --trial 12345 --json
  rendezvous trace --seed 1 --n 6 --d 50 --plot trial.png"
)]
pub struct Args {
    /// The number of robots
    #[arg(long, value_parser = count(limits::N), required_unless_present = "positions")]
    n: Option<usize>,
    /// The distance between the outermost homes
    #[arg(long, value_parser = number(limits::D), required_unless_present = "positions")]
    d: Option<f64>,
    /// The expansion radius
    #[arg(long, default_value_t = PAPER_R, value_parser = number(limits::R))]
    r: f64,
    /// Where the robots start
    #[arg(long, default_value = "uniform")]
    #[arg(value_parser = choice(Placement::GENERATED, Placement::name), ignore_case = true)]
    placement: Placement,
    /// Fixed homes, in place of --n, --d and --placement
    #[arg(long, value_name = "X,X,…")]
    #[arg(conflicts_with_all = ["n", "d", "placement"], allow_hyphen_values = true)]
    positions: Option<String>,
    /// The run's seed
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = seed)]
    seed: u64,
    /// The trial's number, from 0
    #[arg(long, value_name = "T", default_value_t = 0, value_parser = whole(limits::TRIAL))]
    trial: u64,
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

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let plot = args.plot.as_ref().map(|path| Format::of(path).map(|format| (path, format))).transpose()?;
    let cell = match &args.positions {
        Some(positions) => Cell::explicit(&homes(positions)?, args.r)?,
        None => Cell::new(args.n.unwrap_or_default(), args.d.unwrap_or_default(), args.r, args.placement)?,
    };
    let trace = match &args.coins {
        Some(coins) => Trace::with_coins(&cell, coins)?,
        None => Trace::replay(&cell, args.seed, args.trial)?,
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
