//! `rendezvous check`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::Console;
use super::path_args::results_folder;
use super::{VIOLATION, args, table};
use crate::analysis::{Check, Judgement};
use crate::error::{Error, Result};
use crate::model::column::{self, AlgorithmColumns, Column};
use crate::model::number::{counted, grouped};
use crate::model::{Metric, Objective};
use crate::sim::Kernel;
use crate::stats::{Interval, Row};
use crate::store::columns;
use crate::sweep::Pool;
use crate::workflow::{MOST_EXACT_ROBOTS, decide_exactly, keep_searches_for, read_rows};

const MOST_ROWS: usize = 200;

/// Judge each cell against its algorithm's bound; exit status 1 means a violation
///
/// A bound is on the worst robot's expected ratio. It holds if the longest walk lies below it, and is
/// violated if the mean robot lies above it, at 99.9% over all cells together. Otherwise it is undecided. With
/// a heavy or an undeclared tail, it can be violated but cannot hold. An infinite mean violates any bound. With --metric or --bound, one metric decides
/// both ways. The searches of `worst` can only show a bound violated, or not violated at the homes found.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous check results/paper
  rendezvous check results/paper --metric time_ratio --bound 20 --json
  rendezvous check results/paper --exact")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    dir: PathBuf,
    /// What to compare; one that is no ratio needs --bound [default with --bound: distance_ratio]
    #[arg(long, value_name = "NAME", value_parser = args::mean(Metric::all()), ignore_case = true)]
    metric: Option<Objective>,
    #[command(flatten)]
    choice: args::TableArgs,
    /// Compare with this number instead of the bound worked from the paper's proof
    #[arg(long, value_name = "X", value_parser = positive, allow_negative_numbers = true)]
    bound: Option<f64>,
    /// Decide cells with fixed homes and up to ten robots from their exact expectations
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    threads: args::Threads,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|bound: &f64| bound.is_finite() && *bound > 0.0)
        .ok_or("`bound` must be a number above 0")
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    if let Some(metric) = args.metric.map(Objective::metric)
        && args.bound.is_none()
        && !metric.is_bounded()
    {
        let why = format!("the theorem bounds distance ratios, not {}", metric.name());
        if !metric.is_ratio() {
            return Err(Error::Input(format!("{why}: give a bound of your own with --bound")));
        }
        console.warn(why);
    }
    let mut summary = read_rows(&args.dir, args.choice.table, console)?;
    // The theorem's bound is on all homes, so it is set against the searches for every metric.
    let is_of_theorem = args.metric.is_none() && args.bound.is_none();
    let metric = if is_of_theorem { None } else { keep_searches_for(&mut summary.rows, args.metric)? };
    let mut check = Check::new(&summary.rows, metric, args.bound);
    let mut tried = None;
    if args.exact {
        let pool = Pool::new(args.threads.count(), Kernel::Auto)?;
        tried = Some(decide_exactly(&mut check, &pool, console));
    }
    if args.json {
        let algorithms = AlgorithmColumns::of(summary.rows.iter().map(Row::cell));
        let names = ["n", "d", "r", "placement", "positions", "trials", "heavy_tail"];
        let columns = columns::picked_of_summary(&names, &summary.rows, &algorithms);
        let cells: Vec<Value> =
            check.cells.iter().map(|judged| as_json(&columns, judged, args.exact)).collect();
        console.print_verbatim(json!({ "metric": check.metric.name(), "cells": cells }))?;
    } else {
        console.print(table::cells(&check, MOST_ROWS))?;
        console.print(format_args!("\n{}", check.conclusions().join("\n")))?;
        if let Some(tried) = tried {
            console.print(format_args!(
                "Exact values decided {} of the {} with a bound, fixed homes and at most {MOST_EXACT_ROBOTS} \
            robots. They are marked `exact`; the other verdicts rest on trials.",
                grouped(check.cells.iter().filter(|judged| judged.exact.is_some()).count()),
                counted(tried, "cell")
            ))?;
        }
    }
    console.warn_of_tails(&summary.rows);
    Ok(if check.has_violation() { VIOLATION } else { 0 })
}

fn as_json(columns: &[Column<Row>], judged: &Judgement, says_exact: bool) -> Value {
    let row = judged.row;
    let interval = judged.exact.or(judged.interval);
    let verdict = json!({
        "mean": judged.mean,
        "low": interval.map(|interval| interval.low),
        "high": interval.and_then(Interval::upper_end),
        "bound": judged.bound,
        "verdict": judged.verdict.name(),
        "note": judged.note(),
        "verdict_54_732": judged.against_paper.map(|verdicts| verdicts[0].name()),
        "verdict_34_154": judged.against_paper.map(|verdicts| verdicts[1].name()),
        "distance_ratio": row.mean(Metric::DistanceRatio),
        "robot_distance_ratio": row.mean(Metric::RobotDistanceRatio),
    });
    let mut json = column::json(columns, row);
    for (key, value) in verdict.as_object().into_iter().flatten() {
        json[key] = value.clone();
    }
    if says_exact {
        json["exact"] = judged.exact.is_some().into();
    }
    json
}
