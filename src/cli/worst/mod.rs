//! `rendezvous worst`.

mod output;

use std::collections::HashSet;
use std::path::PathBuf;

use serde_json::json;

use super::FAILURE;
use super::algorithm_args::{AlgorithmArgs, unless_taken};
use super::args::{Entry, Threads, algorithm_name, choice, count, entry, number, numbers, seed, span};
use super::console::Console;
use super::path_args::results_folder;
use crate::error::{Error, Result};
use crate::model::number::grouped;
use crate::model::{Cell, DRange, Objective, PAPER_R, Placement, limits};
use crate::search::{Terms, table_of};
use crate::sim::Kernel;
use crate::store::{Answer, AnswerTable};
use crate::sweep::Pool;
use crate::workflow::Unchanged;
use crate::workflow::answers::{AnswerFolder, FolderUse, PAGE};
use crate::workflow::worst::{Combination, Searcher, Study, TunedSetting};
use output::{RowPrinter, as_json, conclusion};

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
    /// The range of d to search [default: r..1e6]
    #[arg(long, value_name = "FROM..TO", value_parser = span)]
    d: Option<(f64, f64)>,
    /// Homes to start from too, such as the worst of another setting; the flag may be repeated
    #[arg(long, value_name = "X,X,…", allow_hyphen_values = true)]
    positions: Vec<String>,
    /// The ratio to maximise; worst_robot_ratio gives the competitive ratio, and takes longer
    #[arg(long, value_name = "NAME", default_value = "distance_ratio", ignore_case = true)]
    #[arg(value_parser = choice(Objective::ALL, Objective::name))]
    metric: Objective,
    /// Multiplies the work: 0.1 for a quick look, 10 for a thorough search
    #[arg(id = "search effort", short = 'e', long = unless_taken("effort"), value_name = "X")]
    #[arg(default_value = "1", value_parser = number(limits::EFFORT))]
    effort: f64,
    /// The seeds of the searches and of their final trials; each row has the worst homes that they find
    #[arg(long, value_name = "N,N,…", default_value = "0", value_delimiter = ',', value_parser = seed)]
    seed: Vec<u64>,
    #[command(flatten)]
    algorithm: AlgorithmArgs<true>,
    #[command(flatten)]
    threads: Threads,
    /// Store each search in this folder, with worst.csv, worst.parquet, the figure `worst` and worst.html; a search that is
    /// stored there is not run again
    #[arg(long, value_name = "DIR", value_parser = results_folder())]
    out: Option<PathBuf>,
    /// Make the table of all searches that --out has stored, and not only of this command's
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

    fn terms(&self) -> Result<Terms> {
        let mut starts = Vec::new();
        for text in &self.positions {
            starts.extend(
                Cell::explicit(&numbers("positions", text)?, PAPER_R)?.positions().map(<[f64]>::to_vec),
            );
        }
        let mut seen = HashSet::new();
        let seeds = self.seed.iter().copied().filter(|&seed| seen.insert(seed)).collect();
        Ok(Terms { range: DRange::of(self.d), starts, objective: self.metric, effort: self.effort, seeds })
    }
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let combinations = args.combinations()?;
    let terms = args.terms()?;
    let pool = &Pool::new(args.threads.count(), Kernel::Auto)?;
    let note = |message: &str| console.warn(message);
    let usage = FolderUse {
        searches: true,
        appends: args.append,
        is_fresh: args.fresh,
        unchanged: &Unchanged { names: &args.unchanged, threads: args.threads.count(), observer: console },
        max_events: combinations[0].cell.event_limit(),
        pool,
    };
    let mut folder = args.out.as_deref().map(|dir| AnswerFolder::open(dir, &note, usage)).transpose()?;

    let mut status = 0;
    let on_tuned = |tuned: Result<&TunedSetting>| match tuned {
        Ok(setting) => output::announce(setting, args.json, console),
        Err(all_lost) => {
            console.fail(&all_lost);
            status = FAILURE;
            Ok(())
        }
    };
    let study = &Study::tune(combinations, terms, pool, folder.as_mut(), console, on_tuned)?;
    if study.prototypes.is_empty() {
        return Ok(status);
    }
    let mut printer = RowPrinter::of_study(study, console, args.json, folder.is_some());
    let found =
        Searcher { study, pool, folder: folder.as_mut(), observer: console, listener: &mut printer }.run()?;
    let status = printer.listing.exit_status()?.max(status);
    let rows = found.rows();
    if rows.is_empty() {
        return Ok(status);
    }
    let mut searches = match folder.as_ref().filter(|_| args.append) {
        Some(folder) => {
            folder.shown(AnswerTable::Worst, &[]).into_iter().filter_map(Answer::as_search).collect()
        }
        None => Vec::from_iter(&found.searches),
    };
    searches.retain(|search| search.question.objective == args.metric && found.counts(search));
    let table = table_of(searches.iter().copied());
    output::show_other_rows(study, &rows, &table, args.json, console)?;
    let closing = conclusion(study, &table, &searches);
    if args.json {
        let mut json = json!({ "metric": args.metric.name(), "results": as_json(&rows) });
        if !study.tuned.is_empty() {
            json["tuned"] = study.tuned.iter().map(TunedSetting::flags).collect();
        }
        console.print_verbatim(json)?;
        console.inform(closing);
    } else {
        console.print(format_args!("\n{closing}"))?;
        output::show_tuned(study, &rows, console)?;
    }
    output::warn_of_ends(study, console);
    console.warn_of_tails(rows.iter().map(|homes| &homes.row));
    if let Some(dir) = &args.out {
        console.inform(format_args!(
            "Wrote {}, with its figure and {}.",
            dir.join("worst.csv").display(),
            dir.join(PAGE).display()
        ));
    }
    Ok(status)
}
