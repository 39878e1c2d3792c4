//! `rendezvous worst`.

mod output;
mod tuning;

use std::collections::HashSet;
use std::hash::Hash;
use std::path::PathBuf;

use serde_json::json;

use super::algorithm_args::{AlgorithmArgs, Combination, unless_taken};
use super::args::{Entry, Threads, algorithm_name, choice, count, entry, number, seed, span};
use super::console::Console;
use super::path_args::results_folder;
use crate::error::{Error, Result};
use crate::model::number::{brief, grouped};
use crate::model::{Cell, PAPER_R, Placement, limits};
use crate::search::{Objective, Search, Terms, largest_of_each};
use crate::sim::Kernel;
use crate::sweep::Pool;
use crate::workflow::Unchanged;
use crate::workflow::worst::{FolderUse, SearchFolder, Searcher, Study};
use output::{RowPrinter, as_json, conclusion};
use tuning::Tunings;

/// Search for the homes with the largest expected ratio
///
/// There is a row for each combination of n, r and the algorithm's own parameters. The result is a lower bound on
/// the true worst case. Its homes paste into an experiment's `positions`.
///
/// Give r or any of those parameters a range, FROM..TO, to tune it: the rows are then those of the setting whose
/// worst row is lowest.
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous worst --n 3 --r 1.28
  rendezvous worst --n 4 --r 1.5 --metric worst_robot_ratio
  rendezvous worst --n 4,16 --r 1.2,1.28,1.5 --out results/worst
  rendezvous worst --n 3,4 --r 1.1..1.9 --metric worst_robot_ratio
  rendezvous worst --algorithm async --n 4 --delay 0,100 --effort 0.1"
)]
pub struct Args {
    /// The numbers of robots
    #[arg(long, value_name = "N,N,…", required = true, value_delimiter = ',')]
    #[arg(value_parser = count(limits::N))]
    n: Vec<usize>,
    /// The expansion radii, or a range FROM..TO to tune within
    #[arg(long, value_name = "R,R,…", default_value = "1.28", value_delimiter = ',')]
    #[arg(value_parser = entry(limits::R))]
    r: Vec<Entry>,
    /// The range of d to search [default: 75 to 75·r², one period of MSR]
    #[arg(long, value_name = "FROM..TO", value_parser = span)]
    d: Option<(f64, f64)>,
    /// The ratio to maximise; worst_robot_ratio gives the competitive ratio, and takes longer
    #[arg(long, value_name = "NAME", default_value = "distance_ratio", ignore_case = true)]
    #[arg(value_parser = choice(Objective::ALL, Objective::name))]
    metric: Objective,
    /// Multiplies the work: 0.1 for a quick look, 10 for a thorough search
    #[arg(id = "search effort", short = 'e', long = unless_taken("effort"), value_name = "X")]
    #[arg(default_value = "1", value_parser = number(limits::EFFORT))]
    effort: f64,
    /// The seeds of the searches and of their final trials; each row is the largest that they find
    #[arg(long, value_name = "N,N,…", default_value = "0", value_delimiter = ',', value_parser = seed)]
    seed: Vec<u64>,
    #[command(flatten)]
    algorithm: AlgorithmArgs<true>,
    #[command(flatten)]
    threads: Threads,
    /// Store each search in this folder, with worst.csv, worst.parquet and the figure `worst`; a search that is
    /// stored there is not run again
    #[arg(long, value_name = "DIR", value_parser = results_folder())]
    out: Option<PathBuf>,
    /// Make the table of all searches that --out has stored for this metric, and not only of this command's
    #[arg(id = "append rows", short = 'a', long = unless_taken("append"), requires = "out")]
    append: bool,
    /// Set aside the searches of your algorithms that other builds have stored in --out
    #[arg(id = "start afresh", short = 'f', long = unless_taken("fresh"), requires = "out")]
    fresh: bool,
    /// Say that these algorithms of yours play as they did in the builds that made the stored searches; it is needed
    /// once for each new build
    #[arg(id = "unchanged algorithms", short = 'u', long = unless_taken("unchanged"), requires = "out")]
    #[arg(value_name = "NAME,…", value_delimiter = ',', value_parser = algorithm_name)]
    unchanged: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// Returns each combination of the lists. The search chooses its homes and `d`.
    fn combinations(&self) -> Result<Vec<Combination>> {
        if self.algorithm.combinations().saturating_mul(self.n.len() * self.r.len()) > limits::MAX_CELLS {
            return Err(Error::Input(format!(
                "the lists make over {} combinations",
                grouped(limits::MAX_CELLS)
            )));
        }
        let mut combinations = Vec::new();
        for &n in &self.n {
            for &r in &self.r {
                combinations
                    .extend(self.algorithm.apply_each(&Cell::new(n, 75.0, PAPER_R, Placement::Uniform)?, r)?);
            }
        }
        Ok(combinations)
    }

    fn terms(&self) -> Terms {
        Terms {
            span: self.d,
            objective: self.metric,
            effort: self.effort,
            seeds: distinct(self.seed.clone()),
        }
    }
}

/// Drops the values that a list repeats.
fn distinct<T: Clone + Eq + Hash>(mut list: Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    list.retain(|item| seen.insert(item.clone()));
    list
}

/// Warns once of each period that the default range of `d` does not match.
fn warn_of_other_periods(study: &Study, console: &Console) -> Result<()> {
    let mut warned = HashSet::new();
    for prototype in study.prototypes.iter().filter(|_| study.terms.span.is_none() && study.tuned.is_empty())
    {
        let r = prototype.r();
        if let Some((from, to)) = Search::new(prototype, &study.terms, 0)?.other_period()
            && warned.insert([r, to].map(f64::to_bits))
        {
            console.warn(format_args!(
                "at r = {r}, d is searched over a factor of r² = {}, but the period of `{}` is {}: --d {from}..{} \
                 covers one",
                brief(r * r),
                prototype.algorithm(),
                brief(prototype.round_growth()),
                brief(to)
            ));
        }
    }
    Ok(())
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let combinations = args.combinations()?;
    let terms = args.terms();
    let pool = &Pool::new(args.threads.count(), Kernel::Auto)?;
    let note = |message: &str| console.warn(message);
    let usage = FolderUse {
        objective: terms.objective,
        appends: args.append,
        is_fresh: args.fresh,
        unchanged: Unchanged { names: &args.unchanged, threads: args.threads.count(), observer: console },
        max_events: combinations[0].cell.event_limit(),
        pool,
    };
    let mut folder = args.out.as_deref().map(|dir| SearchFolder::open(dir, &note, usage)).transpose()?;

    let tunings = Tunings::run(combinations, &terms, pool, console)?;
    let study =
        &Study { prototypes: distinct(tunings.prototypes.clone()), tuned: tunings.parameters(), terms };
    warn_of_other_periods(study, console)?;
    let mut printer = RowPrinter::new(study, console, args.json, folder.is_some());
    let found =
        Searcher { study, pool, folder: folder.as_mut(), observer: console, listener: &mut printer }.run()?;
    if let Some(folder) = &folder {
        folder.write_candidates(&tunings.candidates)?;
    }
    let status = printer.listing.exit_status()?.max(tunings.exit_status);
    if found.is_empty() {
        return Ok(status);
    }
    let rows = largest_of_each(&found);
    let searches = folder.as_ref().map_or_else(|| found.iter().collect(), |folder| folder.shown(&found));
    let closing = conclusion(study, &rows, &searches, console);
    if args.json {
        let mut json = json!({ "metric": args.metric.name(), "results": as_json(&rows) });
        if !study.tuned.is_empty() {
            json["tuned"] = tunings.flags().into();
        }
        console.print_verbatim(json)?;
        console.inform(closing);
    } else {
        console.print(format_args!("\n{closing}"))?;
        tunings.show(&rows, console)?;
    }
    tunings.warn_of_ends(console);
    console.warn_of_tails(rows.iter().map(|homes| &homes.row));
    if let Some(dir) = &args.out {
        console.inform(format_args!("Wrote {} and its figure.", dir.join("worst.csv").display()));
    }
    Ok(status)
}
