//! `rendezvous compare`.

use std::path::PathBuf;

use super::args::choice;
use super::console::Console;
use super::table;
use crate::error::Result;
use crate::model::Metric;
use crate::theory::comparison::Comparison;
use crate::workflow::current_summary;

/// Say whether an algorithm is better than another, each at its best setting
///
/// For each n, by the worst and by the mean over a period of d, on the homes that all share. A setting is r
/// with the algorithm's own parameters, so this also finds the best ones of a single algorithm.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous compare results/async
  rendezvous compare results/async --metric time_ratio --baseline async --json")]
pub struct Args {
    /// The results folder
    dir: PathBuf,
    /// The ratio to compare, and to choose the best settings by
    #[arg(long, value_name = "NAME", default_value = "distance_ratio", ignore_case = true)]
    #[arg(value_parser = choice(Metric::all().filter(|metric| metric.is_ratio()), Metric::name))]
    metric: Metric,
    /// The algorithm that the others are set against [default: msr, or else the first]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let summary = current_summary(&args.dir, console)?;
    let comparison = Comparison::new(&summary.rows, args.metric, args.baseline.as_deref())?;
    if args.json {
        console.print_verbatim(comparison.json())?;
    } else {
        console.print(table::comparison(&comparison))?;
    }
    Ok(0)
}
