//! `rendezvous run`.

use std::time::Duration;

use super::args::{ExperimentArgs, Threads, UnchangedArgs, choice};
use super::console::Console;
use super::duration::duration;
use super::estimate::RunEstimate;
use super::{UNFINISHED, results};
use crate::error::Result;
use crate::sim::Kernel;
use crate::sweep::{Pool, Shard};
use crate::workflow::{Ending, Remedies, Run};

const OF_RUN: Remedies = Remedies {
    unchanged: "--unchanged",
    afresh: "choose another folder with --out, or discard its work with --fresh",
};
/// Shards cannot take `--fresh`, as each would discard the work of the others.
pub const OF_SHARDS: Remedies = Remedies {
    afresh: "choose another folder with --out, or first discard its work with one `run --fresh --max-time 1s`",
    ..OF_RUN
};

/// Simulate an experiment, store the results, draw its figures and compare with the bound
///
/// A run continues whatever its folder holds: after a stop, or with more trials or cells in the
/// file, only the new work is done.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous run paper.toml
  rendezvous run paper.toml --trials 1e4 --seed 7 --out results/try
  rendezvous run overnight.toml --max-time 8h
  rendezvous run overnight.toml --shard 3/20")]
pub struct Args {
    #[command(flatten)]
    experiment: ExperimentArgs,
    #[command(flatten)]
    threads: Threads,
    /// The simulator; all but `reference` give the same bits
    #[arg(long, default_value = "auto", value_parser = choice(Kernel::ALL, Kernel::name), ignore_case = true)]
    kernel: Kernel,
    /// Write no figures and no report.html
    #[arg(long)]
    no_report: bool,
    /// Show the cells, the trials and the estimated time and disk, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Do only share I of N, counted from 0; `report` or `merge` then joins the shares
    #[arg(long, value_name = "I/N", conflicts_with = "fresh")]
    shard: Option<Shard>,
    /// Save and stop with exit status 3 after this long, such as 90s, 1h30m, 8:00:00 or 1-12:00:00
    #[arg(long, value_name = "TIME", value_parser = duration)]
    max_time: Option<Duration>,
    /// Discard the work in the folder first
    #[arg(long, conflicts_with = "unchanged")]
    fresh: bool,
    #[command(flatten)]
    builds: UnchangedArgs,
    /// Set by `submit` for its tasks, which leave the folder's plan alone
    #[arg(long, hide = true, requires = "shard")]
    submitted: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let &Args { kernel, shard, max_time, fresh, .. } = args;
    let threads = args.threads.count();
    let experiment = args.experiment.load(console)?;
    let run = Run {
        threads,
        kernel,
        shard,
        max_time,
        fresh,
        report: !args.no_report,
        submitted: args.submitted,
        unchanged: args.builds.unchanged.clone(),
        remedies: if shard.is_some() { OF_SHARDS } else { OF_RUN },
        ..Run::new(&experiment, args.experiment.out())
    };
    if args.dry_run {
        console.print(RunEstimate::of(&run, console)?.describe(Pool::size(threads)?))?;
        return Ok(0);
    }
    console.catch_signals()?;
    let (ending, results) = run.perform(console)?;
    if let Some(results) = results {
        results::show(&results, &run.out, console)?;
    }
    match (ending, shard) {
        (Ending::Done, None) => {}
        (Ending::Done, Some(Shard { index, count })) => {
            console.inform(format_args!("Shard {index}/{count} is done."));
        }
        (Ending::OutOfTime, _) => {
            console.inform("Stopped at --max-time. The work is saved, and the same command continues it.");
        }
        (Ending::Interrupted, _) => {
            console.inform("Interrupted. The work is saved, and the same command continues it.");
        }
    }
    if fresh && ending != Ending::Done {
        console.warn("leave out --fresh to continue: with it, the saved work is discarded again");
    }
    Ok(match ending {
        Ending::Done => 0,
        Ending::OutOfTime => UNFINISHED,
        Ending::Interrupted => console.signal_status(),
    })
}
