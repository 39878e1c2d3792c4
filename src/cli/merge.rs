//! `rendezvous merge`.

use std::path::PathBuf;

use super::console::Console;
use super::results::show_with_missing;
use crate::error::Result;
use crate::workflow;

/// Join the work of shards or machines, then report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rendezvous merge node0/ node1/ --out results/overnight")]
pub struct Args {
    /// The folders, in any order; they are only read
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The folder that gets all the work, beside what it already has
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let (results, status) = workflow::merge(&args.dirs, &args.out, console)?;
    show_with_missing(&results, &status, &args.out, console).map(|()| 0)
}
