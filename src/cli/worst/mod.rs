//! `rendezvous worst`.

mod output;

use std::collections::HashSet;
use std::path::PathBuf;

use serde_json::json;

use super::algorithm_args::{AlgorithmArgs, unless_taken};
use super::args::{Threads, choice, count, number, seed, span};
use super::console::Console;
use super::listing::Listing;
use crate::analysis::ASSUMED_TAIL;
use crate::error::{Error, Result};
use crate::model::number::{brief, grouped};
use crate::model::{Cell, Parameter, Placement, limits};
use crate::search::{Objective, Search, WorstHomes};
use crate::sim::Kernel;
use crate::sweep::Pool;
use crate::workflow::worst::{self, OutputFolder};
use output::{as_json, as_text, headings, lowest};

const CAVEAT: &str = "A search can miss a peak, so each ratio is a lower bound on the true worst case.";

/// Search for the homes with the largest expected ratio
///
/// There is a row for each combination of n, r and the algorithm's own parameters. The result is a lower bound on
/// the true worst case. Its homes paste into an experiment's `positions`.
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous worst --n 3 --r 1.28
  rendezvous worst --n 4 --r 1.5 --metric worst_robot_ratio
  rendezvous worst --n 4,16 --r 1.2,1.28,1.5 --out results/worst
  rendezvous worst --algorithm async --n 4 --delay 0,100 --effort 0.1"
)]
pub struct Args {
    /// The numbers of robots
    #[arg(long, value_name = "N,N,…", required = true, value_delimiter = ',')]
    #[arg(value_parser = count(limits::N))]
    n: Vec<usize>,
    /// The expansion radii
    #[arg(long, value_name = "R,R,…", default_value = "1.28", value_delimiter = ',')]
    #[arg(value_parser = number(limits::R))]
    r: Vec<f64>,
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
    /// The seed of the search and of the final trials
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = seed)]
    seed: u64,
    #[command(flatten)]
    algorithm: AlgorithmArgs<true>,
    #[command(flatten)]
    threads: Threads,
    /// Also store worst.csv, worst.parquet and the figure `worst` in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep the rows that the table in --out has of other settings and algorithms
    #[arg(id = "append rows", short = 'a', long = unless_taken("append"), requires = "out")]
    append: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// A cell for each combination of the lists. The search chooses its homes and `d`.
    fn prototypes(&self) -> Result<Vec<Cell>> {
        if self.algorithm.combinations().saturating_mul(self.n.len() * self.r.len()) > limits::MAX_CELLS {
            return Err(Error::Input(format!(
                "the lists make over {} combinations",
                grouped(limits::MAX_CELLS)
            )));
        }
        let mut prototypes = Vec::new();
        for &n in &self.n {
            for &r in &self.r {
                prototypes.extend(self.algorithm.apply_each(&Cell::new(n, 75.0, r, Placement::Uniform)?)?);
            }
        }
        Ok(prototypes)
    }

    /// Returns a search for each prototype. It warns once of each period that the default range of `d` does
    /// not match.
    fn searches(&self, prototypes: &[Cell], console: &Console) -> Result<Vec<Search>> {
        let mut searches = Vec::new();
        let mut warned = HashSet::new();
        for prototype in prototypes {
            let search = Search::new(prototype, self.d, self.metric, self.seed, self.effort)?;
            let r = prototype.r();
            if let Some((from, to)) = search.other_period()
                && self.d.is_none()
                && warned.insert([r, to].map(f64::to_bits))
            {
                console.warn(format_args!(
                    "at r = {r}, d is searched over a factor of r² = {}, but the period of `{}` is {}: --d \
                     {from}..{} covers one",
                    brief(r * r),
                    prototype.algorithm(),
                    brief(prototype.round_growth()),
                    brief(to)
                ));
            }
            searches.push(search);
        }
        Ok(searches)
    }
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let objective = args.metric;
    let prototypes = args.prototypes()?;
    let searches = args.searches(&prototypes, console)?;
    let mut own = Parameter::varying(&prototypes);
    own.retain(|parameter| matches!(parameter, Parameter::Own(_)));
    let pool = Pool::new(args.threads.count(), Kernel::Auto)?;
    let note = |message: &str| console.warn(message);
    let folder = args.out.as_deref().map(|dir| OutputFolder::create(dir, &note)).transpose()?;
    let earlier = match folder.as_ref().filter(|_| args.append) {
        Some(folder) => folder.table_to_extend(&prototypes[0], args.seed, objective)?,
        None => None,
    };
    let earlier = earlier.as_ref();
    let store = |folder| {
        move |found: &[WorstHomes]| OutputFolder::store_found(folder, found, earlier, args.seed, objective)
    };
    let heading = "The worst homes found, and their mean ratios on fresh trials:\n\n".to_owned();
    let listing = Listing { console, heading, columns: &headings(objective, &own), is_json: args.json };
    let (found, status) = listing.work_through(
        &searches,
        |search, place| worst::search(search, place, &pool, console),
        folder.as_ref().map(store),
        |homes| as_text(homes, objective, &own),
    )?;
    if found.is_empty() {
        return Ok(status);
    }
    let closing =
        lowest(&found, objective).into_iter().chain([CAVEAT.to_owned()]).collect::<Vec<_>>().join("\n");
    if args.json {
        console
            .print_verbatim(json!({ "metric": objective.name(), "results": as_json(&found, objective) }))?;
        console.inform(closing);
    } else {
        console.print(format_args!("\n{closing}"))?;
    }
    console.warn_of_tails(found.iter().map(|homes| &homes.row));
    if found.iter().any(|homes| homes.row.has_undeclared_tail()) {
        console.inform(ASSUMED_TAIL);
    }
    if let Some(dir) = &args.out {
        console.inform(format_args!("Wrote {} and its figure.", dir.join("worst.csv").display()));
    }
    Ok(status)
}
