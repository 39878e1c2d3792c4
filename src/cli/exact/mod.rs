//! `rendezvous exact`.

mod fixed;
mod worst;

use std::path::PathBuf;

use super::algorithm_args::{AlgorithmArgs, unless_taken};
use super::args::{Threads, count, number, numbers, span};
use super::console::Console;
use super::path_args::results_folder;
use crate::error::{Error, Result};
use crate::exact::Expectation;
use crate::model::{Cell, Placement, limits};

/// Compute expectations without sampling, or their supremum over all homes
///
/// It sums over all coins, for fixed homes of up to about ten robots. Heavy tails do no harm.
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous exact --positions 0,1,3 --r 1.5 --json
  rendezvous exact --n 6 --d 75
  rendezvous exact --worst --n 3 --r 1.28,1.47 --out results/exact"
)]
pub struct Args {
    /// The number of robots; without --worst, their homes are equidistant
    #[arg(long, value_parser = count(limits::N), required_unless_present = "positions")]
    n: Option<usize>,
    /// The distance between the outermost homes; with --worst a range, FROM..TO [default there: r..1e6]
    #[arg(long, value_parser = span, required_unless_present_any = ["positions", "worst"])]
    d: Option<(f64, f64)>,
    /// The expansion radius; with --worst there may be several
    #[arg(long, value_name = "R,R,…", default_value = "1.28", value_delimiter = ',')]
    #[arg(value_parser = number(limits::R))]
    r: Vec<f64>,
    /// The homes, in place of --n and --d
    #[arg(long, value_name = "X,X,…", conflicts_with_all = ["n", "d", "worst"], allow_hyphen_values = true)]
    positions: Option<String>,
    /// Give the supremum over all homes, for 2 or 3 robots
    #[arg(long)]
    worst: bool,
    #[command(flatten)]
    algorithm: AlgorithmArgs,
    #[command(flatten)]
    threads: Threads,
    /// With --worst, store each supremum in this folder, with exact.csv, exact.parquet and the figures `exact` and
    /// `gaps`; one that is stored there is not computed again
    #[arg(long, value_name = "DIR", requires = "worst", value_parser = results_folder())]
    out: Option<PathBuf>,
    /// Make the table of all suprema that --out has stored, and not only of this command's
    #[arg(id = "append rows", short = 'a', long = unless_taken("append"), requires = "out")]
    append: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    fn cell(&self) -> Result<Cell> {
        let (from, to) = self.d.unwrap_or_default();
        match (&self.r[..], &self.positions) {
            ([r], Some(positions)) => Cell::explicit(&numbers("positions", positions)?, *r),
            ([r], None) if from == to => {
                Cell::new(self.n.unwrap_or_default(), to, *r, Placement::Equidistant)
            }
            ([_], None) => Err(Error::Input("a range of --d needs --worst: give one value".into())),
            _ => Err(Error::Input("several values of --r need --worst: give one".into())),
        }
    }
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    Expectation::require_msr(&args.algorithm.apply(&Cell::new(2, 1.0, args.r[0], Placement::Uniform)?)?)?;
    if args.worst {
        worst::execute(args, console)
    } else {
        fixed::execute(&args.cell()?, args.json, console)?;
        Ok(0)
    }
}
