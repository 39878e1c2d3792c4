//! `rendezvous report`.

use std::path::PathBuf;

use super::UNFINISHED;
use super::args::{Threads, UnchangedArgs};
use super::console::Console;
use super::path_args::{experiment_file, results_folder};
use super::results::show_with_missing;
use crate::error::Result;
use crate::workflow::{self, Unchanged};

/// Rebuild the summary, the figures and report.html from what a folder stores
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous report results/paper
  rendezvous report results/paper --experiment paper.toml")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    dir: PathBuf,
    /// Take the title and the figures from this file
    #[arg(long, value_name = "FILE", value_parser = experiment_file())]
    experiment: Option<PathBuf>,
    /// Exit with status 3 if trials are missing, after writing what there is
    #[arg(long)]
    require_complete: bool,
    #[command(flatten)]
    builds: UnchangedArgs,
    #[command(flatten)]
    threads: Threads,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let unchanged =
        Unchanged { names: &args.builds.unchanged, threads: args.threads.count(), observer: console };
    let (results, status) = workflow::report(&args.dir, args.experiment.as_deref(), &unchanged)?;
    show_with_missing(&results, &status, &args.dir, console)?;
    let lacks_work = status.lacks_work(&results.summary);
    Ok(if args.require_complete && lacks_work { UNFINISHED } else { 0 })
}
