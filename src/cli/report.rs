//! `rendezvous report` and `rendezvous merge`, and the results as every command that makes them prints them.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::{status, table};
use crate::error::Result;
use crate::model::number::{counted, grouped};
use crate::sweep::precision;
use crate::theory::{Check, claims};
use crate::workflow::{self, Results, Status};

const MOST_ROWS: usize = 12;
const MOST_SHORTFALLS: usize = 50;

/// Rebuild the summary, the figures and report.html from what a folder stores
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous report results/paper
  rendezvous report results/paper --experiment paper.toml")]
pub struct ReportArgs {
    /// The results folder
    dir: PathBuf,
    /// Take the title and the figures from this file
    #[arg(long, value_name = "FILE")]
    experiment: Option<PathBuf>,
}

/// Join the work of shards or machines, then report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rendezvous merge node0/ node1/ --out results/overnight")]
pub struct MergeArgs {
    /// The folders, in any order; they are only read
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The folder that gets all the work, beside what it already has
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn report(args: &ReportArgs, console: &Console) -> Result<u8> {
    conclude(workflow::report(&args.dir, args.experiment.as_deref(), console)?, &args.dir, console)
}

pub fn merge(args: &MergeArgs, console: &Console) -> Result<u8> {
    conclude(workflow::merge(&args.dirs, &args.out, console)?, &args.out, console)
}

fn conclude((results, status): (Results, Status), dir: &Path, console: &Console) -> Result<u8> {
    show(&results, dir, console)?;
    status::missing(&results.summary, &status).iter().try_for_each(|line| console.print(line))?;
    Ok(0)
}

pub fn show(results: &Results, dir: &Path, console: &Console) -> Result<()> {
    let Results { experiment, summary, reported } = results;
    console.print(table::verdicts(&Check::of_theorem(summary), MOST_ROWS))?;
    if *reported {
        console.print(format_args!("The paper's claims: {}.", claims::score(&claims::judge(summary))))?;
    }
    if let Some(precision) = experiment.precision {
        let rows = summary.rows.iter().zip(&experiment.cells);
        let short: Vec<_> = rows
            .filter_map(|(row, (cell, cap))| Some((cell, precision::shortfall(row, *cap, precision)?)))
            .collect();
        for (cell, why) in short.iter().take(MOST_SHORTFALLS) {
            console.print(format_args!("Short of the precision: {cell} {why}."))?;
        }
        if short.len() > MOST_SHORTFALLS {
            console.print(format_args!(
                "Short of the precision: {} more cells.",
                grouped(short.len() - MOST_SHORTFALLS)
            ))?;
        }
    }
    let planned = if summary.unfinished_cells() > 0 {
        format!(" of {} planned", grouped(summary.trials_planned()))
    } else {
        String::new()
    };
    let (trials, cells) = (counted(summary.trials(), "trial"), counted(summary.rows.len(), "cell"));
    let file = dir.join(if *reported { "report.html" } else { "summary.csv" });
    console.print(format_args!("{trials}{planned} in {cells}: see {}", file.display()))
}
