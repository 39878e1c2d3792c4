//! `rendezvous merge`.

use std::path::PathBuf;

use super::args::{Threads, UnchangedArgs, choice, seed};
use super::console::Console;
use super::path_args::results_folder;
use super::results::{show_answers, show_with_missing};
use crate::error::Result;
use crate::sim::Kernel;
use crate::store::OriginFilter;
use crate::workflow::{self, Merged, Unchanged};

/// Join the runs and searches of shards or machines, then report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rendezvous merge node0/ node1/ --out results/overnight")]
pub struct Args {
    /// The folders, in any order; they are only read
    #[arg(required = true, value_name = "DIR", value_parser = results_folder())]
    dirs: Vec<PathBuf>,
    /// The folder that gets all the work, beside what it already has
    #[arg(long, value_name = "DIR", value_parser = results_folder())]
    out: PathBuf,
    /// Take only the run with this seed, as from a folder that has several
    #[arg(long, value_name = "N", value_parser = seed)]
    seed: Option<u64>,
    /// Take only the work that has the bits of this kernel
    #[arg(long, value_parser = choice(Kernel::ALL, Kernel::name), ignore_case = true)]
    kernel: Option<Kernel>,
    #[command(flatten)]
    builds: UnchangedArgs,
    #[command(flatten)]
    threads: Threads,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let only = OriginFilter { seed: args.seed, kernel: args.kernel };
    let unchanged =
        Unchanged { names: &args.builds.unchanged, threads: args.threads.count(), observer: console };
    let Merged { run, tables } = workflow::merge(&args.dirs, only, &args.out, &unchanged)?;
    if let Some((results, status)) = run {
        show_with_missing(&results, &status, &args.out, console)?;
    }
    for table in tables {
        show_answers(table, &args.out, console)?;
    }
    Ok(0)
}
