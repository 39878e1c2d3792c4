//! `rendezvous compare`.

use std::path::PathBuf;

use super::args::choice;
use super::console::Console;
use super::fixed_args::fixed;
use super::path_args::results_folder;
use super::table;
use crate::analysis::comparison::Comparison;
use crate::error::{Error, Result};
use crate::experiment::Spelling;
use crate::model::{Cell, Metric};
use crate::stats::Row;
use crate::workflow::current_summary;

/// Say whether an algorithm is better than another, each at its best setting
///
/// For each n, by the worst and by the mean over a period of d, on the homes that the experiment plans for
/// both. A setting is r with the algorithm's own parameters, so this also finds the best ones of a single algorithm.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous compare results/async
  rendezvous compare results/async --fixed r=1.5,delay=0
  rendezvous compare results/async --metric time_ratio --baseline async --json")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    dir: PathBuf,
    /// The ratio to compare, and to choose the best settings by
    #[arg(long, value_name = "NAME", default_value = "distance_ratio", ignore_case = true)]
    #[arg(value_parser = choice(Metric::all().filter(|metric| metric.is_ratio()), Metric::name))]
    metric: Metric,
    /// The algorithm that the others are set against [default: msr, or else the first]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Compare only cells with these values, such as r=1.28,1.5 or n=16,placement=uniform
    #[arg(long, value_name = "P=V,V", value_delimiter = ',')]
    fixed: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let mut rows = current_summary(&args.dir, console)?.rows;
    let cells: Vec<&Cell> = rows.iter().map(Row::cell).collect();
    let fixed = fixed(&args.fixed, &cells)?;
    fixed.check(cells.iter().copied(), Spelling::Flags, true).map_err(Error::Input)?;
    rows.retain(|row| fixed.admits(&row.cell));
    let comparison = Comparison::new(&rows, args.metric, args.baseline.as_deref())?;
    if args.json {
        console.print_verbatim(comparison.json())?;
    } else {
        console.print(table::best_settings(&comparison))?;
        if let Some(verdicts) = table::comparison_verdicts(&comparison) {
            console.print(format_args!("\n{verdicts}"))?;
        }
    }
    console.warn_of_tails(&rows);
    Ok(0)
}
