//! `rendezvous report`.

use std::path::PathBuf;

use super::UNFINISHED;
use super::args::{Threads, UnchangedArgs, choice};
use super::console::Console;
use super::path_args::{experiment_file, results_folder};
use super::results::{show_answers, show_with_missing};
use crate::error::{Error, Result};
use crate::workflow::{self, StoredTable, Unchanged};

/// Rebuild the table, the figures and the page from what a folder stores
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous report results/paper
  rendezvous report results/paper --experiment paper.toml")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    dir: PathBuf,
    /// What to rebuild, if the folder holds several [default: the first that it has]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = choice(StoredTable::PRIMARY, StoredTable::name))]
    table: Option<StoredTable>,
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
    if let Some(table) = StoredTable::chosen(args.table, &args.dir).of_answers() {
        if args.experiment.is_some() {
            return Err(Error::Input(
                "--experiment is for a run: `rendezvous plot` draws other figures of this table".into(),
            ));
        }
        workflow::report_answers(&args.dir, table, &unchanged)?;
        show_answers(table, &args.dir, console)?;
        return Ok(0);
    }
    let (results, status) = workflow::report(&args.dir, args.experiment.as_deref(), &unchanged)?;
    show_with_missing(&results, &status, &args.dir, console)?;
    let lacks_work = status.lacks_work(&results.summary);
    Ok(if args.require_complete && lacks_work { UNFINISHED } else { 0 })
}
