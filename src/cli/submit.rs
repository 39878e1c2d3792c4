//! `rendezvous submit`.

use super::args::{ExperimentArgs, count};
use super::console::Console;
use super::run::{ANOTHER_FOLDER, estimate};
use crate::error::{At, Result, quote};
use crate::model::limits;
use crate::model::number::counted;
use crate::slurm::{self, Request, Submission};
use crate::store::Folder;
use crate::workflow::Run;

/// Run an experiment on Slurm: one job array, and a job that reports after it
///
/// Each task gets 4 CPUs (or all of the largest node's, if fewer) and 8 hours, unless SBATCH-ARGS say
/// otherwise. Submitting again continues what is missing.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous submit overnight.toml --shards 20
  rendezvous submit overnight.toml --shards 100 -- --account=lab --cpus-per-task=16 --time=2:00:00
  rendezvous submit overnight.toml --shards 20 --report-args='--time=2:00:00 --mem=8G'")]
pub struct Args {
    #[command(flatten)]
    experiment: ExperimentArgs,
    /// The number of array tasks
    #[arg(long, value_name = "N", value_parser = count(limits::SHARDS))]
    shards: usize,
    /// Show the scripts and the sbatch commands, and write and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Passed to sbatch for the reporting job alone, split as a shell would
    #[arg(long, value_name = "'ARGS'", allow_hyphen_values = true, value_parser = words)]
    report_args: Vec<Words>,
    /// Passed to sbatch for the array; the reporting job gets those that say where and for whom it runs
    #[arg(last = true, value_name = "SBATCH-ARGS")]
    sbatch: Vec<String>,
}

/// An alias, as clap would take a `Vec` for several values.
type Words = Vec<String>;

fn words(text: &str) -> Result<Words, &'static str> {
    shlex::split(text).ok_or("a quote is not closed")
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let (experiment, out) = (args.experiment.load(console)?, args.experiment.out());
    let out = std::path::absolute(&out).at("find", &out)?;

    let folder = Folder::new(&out, &|_| {});
    let request = Request {
        experiment: &experiment,
        shards: args.shards,
        arguments: &args.sbatch,
        report_arguments: &args.report_args.concat(),
    };
    let submission = Submission::new(&folder, &request)?;
    let run = Run { remedy: ANOTHER_FOLDER, ..Run::new(&experiment, &out) };
    if args.dry_run {
        console.print(estimate(&run, submission.cores(), console)?)?;
        return console.print(submission.preview()).map(|()| 0);
    }

    slurm::check_presence()?;
    run.prepare_for_shards(args.shards, console)?;
    submission.freeze()?;

    let array = submission.submit_array()?;
    array.remarks.lines().for_each(|line| console.inform(line));
    console.print(format_args!(
        "Submitted job array {} with {}.",
        array.id,
        counted(args.shards, "shard")
    ))?;
    let report = submission.submit_report(&array).inspect_err(|_| {
        console.warn(format_args!(
            "the array runs without a reporting job: afterwards, run `rendezvous report {}`",
            quote(&out)
        ));
    })?;
    report.remarks.lines().for_each(|line| console.inform(line));
    let [watch, cancel] = slurm::controls(&array, &report);
    console.print(format_args!(
        "Submitted job {}, which reports after it.\n  watch:  {watch}\n  status: rendezvous status {}\n  \
     logs:   {}\n  cancel: {cancel}",
        report.id,
        quote(&out),
        submission.logs.display()
    ))?;
    Ok(0)
}
