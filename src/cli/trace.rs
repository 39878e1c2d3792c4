//! `rendezvous trace`.

use std::path::PathBuf;

use serde_json::json;

use super::algorithm_args::unless_taken;
use super::appearance_args::PageArgs;
use super::args::numbers;
use super::console::Console;
use super::table::aligned;
use super::trial_args::{ChosenTrial, TrialArgs};
use crate::error::Result;
use crate::model::number::{brief, counted, grouped};
use crate::model::{Cell, Metric};
use crate::report::{Format, draw_trace};
use crate::sim::{Event, FOLLOWER, Meeting, Paths, RobotStep, Script, Trace};
use crate::store::write_atomically;

const FIRST_STEPS: usize = 1000;
const FIRST_FLIPS: usize = 100;

/// Replay one trial, contact by contact
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous trace results/paper --n 8 --d 50 --trial worst
  rendezvous trace --positions 0,1,3 --r 2 --coins RLL,RRR
  rendezvous trace --seed 1 --n 8 --d 75 --trial 12345 --json
  rendezvous trace --algorithm async --positions 0,1,3 --r 2 \\
    --coins RLL,RRR --starts 0,5,2
  rendezvous trace --seed 1 --n 6 --d 50 --plot trial.png"
)]
pub struct Args {
    #[command(flatten)]
    choice: TrialArgs,
    /// The coins, in place of --seed and --trial: the k-th group has an L or R for each robot's k-th coin
    #[arg(long, value_name = "RLL,…", value_delimiter = ',', conflicts_with_all = ["seed", "trial"])]
    coins: Option<Vec<String>>,
    /// With --coins, for an algorithm that has a delay: when each robot starts
    #[arg(
        long,
        value_name = "T,T,…",
        requires = "coins",
        conflicts_with = "delay",
        allow_hyphen_values = true
    )]
    starts: Option<String>,
    /// List each robot's steps too, and not only the meetings
    #[arg(id = "list steps", short = 's', long = unless_taken("steps"))]
    steps: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Draw position over time into this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    page: PageArgs,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let plot = args.plot.as_ref().map(|path| Format::of(path).map(|format| (path, format))).transpose()?;
    let ChosenTrial { cell, seed, trial } = args.choice.choose(console)?;
    let starts = args.starts.as_ref().map_or(Ok(Vec::new()), |text| numbers("starts", text))?;
    let script = args.coins.as_ref().map(|coins| Script::new(&cell, coins, &starts)).transpose()?;
    // A trial that goes wrong is shown up to its fault.
    let trace = Trace::attempt(&cell, seed, trial, script.as_ref())?;
    if script.is_some() && trace.coins.is_empty() {
        console.warn(
            "--coins changes nothing, as no robot flips a coin: choose a trial with --seed and --trial",
        );
    } else if script.is_some() && trace.has_other_draws {
        console.warn("--coins does not set the numbers of `uniform`, which are those of seed 0 and trial 0");
    }
    if let Some((path, format)) = plot {
        let drawing = draw_trace(&trace, cell.algorithm(), &args.page.appearance, args.page.is_plain)?;
        for warning in drawing.warnings("the figure") {
            console.warn(warning);
        }
        write_atomically(path, &drawing.export(format)?)?;
        console.inform(format_args!("Wrote {}.", path.display()));
    }
    let steps = args.steps.then(|| listed_steps(&trace, console));
    if args.json {
        let mut json = json!(trace);
        if let Some(steps) = &steps {
            json["steps"] = json!(steps);
        }
        console.print_verbatim(json)?;
    } else if plot.is_none() || args.steps {
        console.print(as_text(&cell, &trace, steps.as_deref()))?;
    }
    trace.whole().map(|_| 0)
}

/// Returns the robots' steps in the order of time: all of them, or the first ones of a very long trial.
fn listed_steps(trace: &Trace, console: &Console) -> Vec<RobotStep> {
    let Paths { mut steps, is_whole, .. } = trace.paths();
    steps.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.robot.cmp(&b.robot)));
    if !is_whole {
        steps.truncate(FIRST_STEPS);
        console.warn(format_args!(
            "this trial has too many steps to list them all: these are the first {}",
            grouped(FIRST_STEPS)
        ));
    }
    steps
}

/// Describes a meeting by the states of its two robots, before and after.
fn in_states(event: &Event, [before, after]: [[&str; 2]; 2]) -> String {
    let robots = [event.left, event.right];
    let change = |side: usize| match after[side] {
        FOLLOWER => Some(format!("{} follows", robots[side])),
        state => (state != before[side]).then(|| format!("{} is now {state}", robots[side])),
    };
    let meeting = format!("{} {} meets {} {}", before[0], robots[0], before[1], robots[1]);
    [meeting].into_iter().chain(change(0)).chain(change(1)).collect::<Vec<_>>().join(", ")
}

fn in_msr(&Event { left, right, kind, .. }: &Event) -> String {
    match kind {
        Meeting::Pair => format!("singles {left} and {right} meet, become L and R, and wait"),
        Meeting::Wait => format!("L {left} meets R {right}, and both wait"),
        Meeting::Internal => format!("R {left} meets L {right}, and both turn internal"),
        Meeting::LeftFollows => format!("{left} follows {right}"),
        Meeting::RightFollows => format!("{right} follows {left}"),
    }
}

fn step_table(steps: &[RobotStep]) -> String {
    let line = |step: &RobotStep| {
        let what = match step.until {
            None => "stays".to_owned(),
            Some(_) if step.to != step.from => format!("walks to {}", brief(step.to)),
            Some(until) => format!("waits until {}", brief(until)),
        };
        vec![step.robot.to_string(), step.state.to_owned(), brief(step.time), brief(step.from), what]
    };
    aligned(&["robot", "state", "time", "point", "step"], steps.iter().map(line))
}

fn as_text(cell: &Cell, trace: &Trace, steps: Option<&[RobotStep]>) -> String {
    let steps = steps.map_or(String::new(), |steps| step_table(steps) + "\n\n");
    let list = |values: &[f64]| values.iter().map(|&value| brief(value)).collect::<Vec<_>>().join(", ");
    let line = |(i, event): (usize, &Event)| {
        let what = trace.states.get(i).map_or_else(|| in_msr(event), |&states| in_states(event, states));
        vec![event.round.to_string(), event.phase.to_string(), brief(event.time), brief(event.point), what]
    };
    let events =
        aligned(&["round", "phase", "time", "point", "event"], trace.events.iter().enumerate().map(line));
    let starts = if trace.starts.iter().any(|&start| start != 0.0) {
        format!("\nstarts: {}", list(&trace.starts))
    } else {
        String::new()
    };
    let facing = trace.facing.as_ref().map_or(String::new(), |letters| format!("\nfacing: {letters}"));
    let time = brief(trace.time);
    let rounds = counted(trace.rounds, "round");
    let distances = list(&trace.distances);
    let end = match trace.fault {
        Some(_) => format!("Stopped at time {time}, after {rounds}.\ndistances: {distances}"),
        None => format!(
            "Rendezvous at {} at time {time}, after {rounds}.\ndistances: {distances}\ndistance_ratio: {}",
            brief(trace.point),
            brief(Metric::DistanceRatio.scale(trace.outcome().distance, cell.d()))
        ),
    };
    // An endless trial flips hundreds of thousands of coins, which would bury the rest.
    let coins = match trace.coins.split_at_checked(FIRST_FLIPS) {
        Some((first, [_, ..])) if trace.fault.is_some() => format!("{},… (--json has all)", first.join(",")),
        _ => trace.coins.join(","),
    };
    format!(
        "{cell}\nhomes: {}{starts}{facing}\ncoins: {coins}\n\n{steps}{events}\n\n{end}",
        list(&trace.positions)
    )
}
