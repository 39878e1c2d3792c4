//! `rendezvous compare`.

use std::path::{Path, PathBuf};

use super::args::{TableArgs, mean};
use super::console::Console;
use super::fixed_args::fixed;
use super::path_args::results_folder;
use super::table;
use crate::analysis::comparison::Comparison;
use crate::error::{Error, Result};
use crate::experiment::Spelling;
use crate::model::{Cell, Criterion, Metric, Objective};
use crate::stats::Row;
use crate::store::write_atomically;
use crate::workflow::plot::refuse_own_table;
use crate::workflow::{keep_searches_for, read_rows};

/// Say whether an algorithm is better than another, each at its best setting
///
/// For each n, by the worst and by the mean over a period of d, on the homes that the experiment plans for
/// both. A setting is r with the algorithm's own parameters, so this also finds the best ones of a single algorithm.
/// On the searches of `worst`, it compares at the worst homes found.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous compare results/async
  rendezvous compare results/async --fixed r=1.5,delay=0
  rendezvous compare results/async --metric time_ratio --baseline async --json
  rendezvous compare results/beating-msr --out table.tex")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    dir: PathBuf,
    /// The ratio to compare, and to choose the best settings by; of searches, it picks those that maximised it
    /// [default: distance_ratio, or the table's own]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = mean(Metric::all().filter(|metric| metric.is_ratio())))]
    metric: Option<Objective>,
    #[command(flatten)]
    choice: TableArgs,
    /// The algorithm that the others are set against [default: msr, or else the first]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Compare only cells with these values, such as r=1.28,1.5 or n=16,placement=uniform
    #[arg(long, value_name = "P=V,V", value_delimiter = ',')]
    fixed: Vec<String>,
    /// Also write the table to this .csv or .tex file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Returns the function that writes a comparison in the format of this file.
fn format_of(path: &Path) -> Result<fn(&Comparison) -> String> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("csv") => Ok(|comparison| comparison.csv_of(&Criterion::ALL)),
        Some("tex") => Ok(Comparison::latex),
        _ => Err(Error::Input(format!("--out must end in .csv or .tex, and {} does not", path.display()))),
    }
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let out = args.out.as_deref().map(|path| Ok::<_, Error>((path, format_of(path)?))).transpose()?;
    let mut rows = read_rows(&args.dir, args.choice.table, console)?.rows;
    let metric = keep_searches_for(&mut rows, args.metric)?.unwrap_or(Metric::DistanceRatio.into());
    let cells: Vec<&Cell> = rows.iter().map(Row::cell).collect();
    let fixed = fixed(&args.fixed, &cells)?;
    fixed.check(cells.iter().copied(), Spelling::Flags, true).map_err(Error::Input)?;
    rows.retain(|row| fixed.admits(&row.cell));
    let comparison = Comparison::new(&rows, metric, args.baseline.as_deref())?;
    if let Some((path, format)) = out {
        refuse_own_table(&args.dir, path)?;
        write_atomically(path, format(&comparison).as_bytes())?;
    }
    if args.json {
        console.print_verbatim(comparison.json())?;
    } else {
        console.print(table::comparison(&comparison))?;
    }
    if let Some(path) = &args.out {
        console.inform(format_args!("Wrote {}.", path.display()));
    }
    console.warn_of_tails(&rows);
    Ok(0)
}
