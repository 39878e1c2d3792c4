//! `rendezvous worst`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::algorithm_args::AlgorithmArgs;
use super::args::{Threads, choice, count, number, seed, span};
use super::console::Console;
use super::radii::Listing;
use super::table;
use crate::error::Result;
use crate::model::column::{AlgorithmColumns, json};
use crate::model::number::{compact, grouped};
use crate::model::{Cell, Metric, Placement, limits};
use crate::search::Search;
use crate::sim::Kernel;
use crate::stats::{Row, Summary};
use crate::sweep::Pool;
use crate::theory::{ASSUMED_TAIL, columns};
use crate::workflow::worst::{self, OutputFolder};

const CAVEAT: &str = "Each mean is measured on fresh trials. It is a lower bound on the true worst \
    case: a search can miss a peak.";

/// Search for the homes with the largest expected ratio
///
/// The result is a lower bound on the true worst case. Its homes paste into an experiment's `positions`.
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous worst --n 3 --r 1.28
  rendezvous worst --n 16 --r 1.2,1.28,1.5 --out results/worst"
)]
pub struct Args {
    /// The number of robots
    #[arg(long, value_parser = count(limits::N))]
    n: usize,
    /// The expansion radii
    #[arg(long, value_name = "R,R,…", default_value = "1.28", value_delimiter = ',')]
    #[arg(value_parser = number(limits::R))]
    r: Vec<f64>,
    /// The range of d to search [default: 75 to 75·r², one period of the ratio]
    #[arg(long, value_name = "FROM..TO", value_parser = span)]
    d: Option<(f64, f64)>,
    /// The ratio to maximise
    #[arg(long, value_name = "NAME", default_value = "distance_ratio", ignore_case = true)]
    #[arg(value_parser = choice(Metric::all().filter(|metric| metric.is_ratio()), Metric::name))]
    metric: Metric,
    /// The seed of the search and of the final trials
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = seed)]
    seed: u64,
    #[command(flatten)]
    algorithm: AlgorithmArgs,
    #[command(flatten)]
    threads: Threads,
    /// Also store worst.csv, worst.parquet and the figure `worst` in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let searches: Vec<Search> = args
        .r
        .iter()
        .map(|&r| {
            Search::new(
                &args.algorithm.apply(&Cell::new(args.n, 75.0, r, Placement::Uniform)?)?,
                args.d,
                args.metric,
                args.seed,
            )
        })
        .collect::<Result<_>>()?;
    let pool = Pool::new(args.threads.count(), Kernel::Auto)?;
    let folder = args.out.as_deref().map(OutputFolder::create).transpose()?;
    let columns = [
        ("n", 6),
        ("r", 6),
        ("d", 11),
        (args.metric.name(), 0),
        ("s.e.", 10),
        ("trials", 11),
        ("bound", 7),
        ("homes", 0),
    ];
    let store = |folder| {
        move |rows: &[Row]| {
            OutputFolder::store_found(folder, &Summary { seed: args.seed, rows: rows.to_vec() }, args.metric)
        }
    };
    let (rows, status) = Listing { console, heading: String::new(), columns: &columns, is_json: args.json }
        .work_through(
        &searches,
        |search, place| worst::search(search, place, &pool, console),
        folder.as_ref().map(store),
        |row| as_text(row, args.metric),
    )?;
    if rows.is_empty() {
        return Ok(status);
    }
    if args.json {
        let results: Vec<Value> = as_json(&rows, args.metric);
        console.print(json!({ "metric": args.metric.name(), "results": results }))?;
        console.inform(CAVEAT);
    } else {
        console.print(format_args!("\n{CAVEAT}"))?;
    }
    if rows.iter().any(Row::has_undeclared_tail) {
        console.inform(ASSUMED_TAIL);
    }
    if let Some(dir) = &args.out {
        console.inform(format_args!("Wrote {} and its figure.", dir.join("worst.csv").display()));
    }
    Ok(status)
}

fn as_json(rows: &[Row], metric: Metric) -> Vec<Value> {
    let algorithms = AlgorithmColumns::of(rows.iter().map(Row::cell));
    let columns = columns::picked(&["n", "d", "r", "trials", "heavy_tail", "bound"], rows, &algorithms);
    let entry = |row: &Row| {
        let mut entry = json(&columns, row);
        entry["positions"] = row.cell.positions().into();
        (entry["mean"], entry["se"]) = (row.mean(metric).into(), row.standard_error(metric).into());
        entry
    };
    rows.iter().map(entry).collect()
}

fn as_text(row: &Row, metric: Metric) -> Vec<String> {
    let cell = &row.cell;
    let error = match row.tail_caveat() {
        Some(caveat) => caveat.words().to_owned(),
        None => columns::number(row.standard_error(metric), 2),
    };
    let mean = table::number(row.mean(metric));
    let bound = table::number(cell.bound().filter(|_| metric.is_bounded()));
    vec![
        cell.n().to_string(),
        cell.r().to_string(),
        compact(cell.d()),
        mean,
        error,
        grouped(row.trials),
        bound,
        table::positions(cell),
    ]
}
