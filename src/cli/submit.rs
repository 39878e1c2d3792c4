//! `rendezvous submit`.

use std::path::Path;

use super::UNFINISHED;
use super::args::{ExperimentArgs, count};
use super::console::Console;
use super::estimate::RunEstimate;
use super::progress::approximately;
use super::run::ANOTHER_FOLDER;
use crate::error::{At, Result, quote};
use crate::model::limits;
use crate::model::number::counted;
use crate::slurm::{self, Job, Obstacle, Request, Submission};
use crate::store::{Folder, Verify};
use crate::workflow::{Run, Status, Stored};

/// Run an experiment on Slurm: one job array, and a job that reports after it
///
/// Each task gets 4 CPUs and 8 hours, or as much of them as the partition allows, unless SBATCH-ARGS say
/// otherwise. Submitting again continues what is missing.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous submit overnight.toml --shards 20
  rendezvous submit overnight.toml --shards 100 \\
    -- --account=lab --cpus-per-task=16 --time=2:00:00
  rendezvous submit overnight.toml --shards 20 \\
    --report-args='--time=2:00:00 --mem=8G'")]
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
    let experiment = args.experiment.load(console)?;
    let out = args.experiment.out();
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
    let estimate = RunEstimate::of(&run, console)?;
    for warning in submission.warnings() {
        console.warn(warning);
    }
    warn_if_too_long(&estimate, &submission, args.shards, console);
    if args.dry_run {
        console.print(estimate.describe(submission.cores()))?;
        return console.print_verbatim(submission.preview()).map(|()| 0);
    }

    slurm::check_presence()?;
    let (array, report) =
        submit_both(&submission, || run.prepare_for_shards(args.shards, console), &out, console)?;
    for line in array.remarks.lines().chain(report.remarks.lines()) {
        console.inform(line);
    }
    let [watch, cancel] = slurm::controls(&array, &report);
    console.print_verbatim(format_args!(
        "Submitted job array {} with {}.\nSubmitted job {}, which reports after it.\n  watch:  {watch}\n  \
         status: rendezvous status {}\n  logs:   {}\n  cancel: {cancel}",
        array.id,
        counted(args.shards, "shard"),
        report.id,
        quote(&out),
        submission.logs()
    ))?;

    // The report first, since Slurm soon gives its dependency as its only reason.
    let mut is_stuck = false;
    for (job, what, place) in
        [(&report, "reporting job", "in --report-args"), (&array, "job array", "after --")]
    {
        match job.obstacle() {
            None => {}
            Some(Obstacle::Outage { reason }) => console.warn(format_args!(
                "the {what} {} has to wait for now: Slurm's reason is {reason}. That is temporary, and it starts \
                 once its nodes are available",
                job.id
            )),
            Some(Obstacle::Lasting { reason, remedy }) => {
                console.warn(format_args!(
                    "the {what} {} will never start as it is: Slurm's reason is {reason}. Cancel both jobs with \
                     `{cancel} {}`, and submit again with {remedy}, {place}",
                    job.id, report.id
                ));
                is_stuck = true;
            }
        }
    }
    match (submission.waits(), is_stuck) {
        (false, _) => Ok(0),
        (true, true) => Ok(UNFINISHED),
        (true, false) => wait(&report, &Folder::new(&out, &|_| {}).read_only(), console),
    }
}

fn warn_if_too_long(estimate: &RunEstimate, submission: &Submission, shards: usize, console: &Console) {
    let needed = estimate.core_seconds / (shards * submission.task.cpus) as f64;
    if let Some(limit) = submission.task.seconds.map(|limit| limit as f64).filter(|&limit| needed > limit) {
        console.warn(format_args!(
            "the work may not fit the time limit: a task needs {} {} on cores like this machine's, and gets {}. \
             Take --shards {} or more, or submit again afterwards to continue",
            estimate.qualifier(),
            approximately(needed),
            approximately(limit),
            (1.2 * shards as f64 * needed / limit).ceil()
        ));
    }
}

/// The folder gets its new plan only once Slurm has taken the work, so that a refusal changes nothing.
fn submit_both(
    submission: &Submission,
    record_plan: impl Fn() -> Result<()>,
    out: &Path,
    console: &Console,
) -> Result<(Job, Job)> {
    let frozen = submission.freeze()?;
    let array = submission.submit_array()?;
    let report = submission.submit_report(&array);
    if report.is_err() {
        if array.cancel().is_ok() {
            console.warn(format_args!(
                "job array {} is cancelled, since its reporting job was refused",
                array.id
            ));
            return report.map(|report| (array, report));
        }
        console.warn(format_args!(
            "job array {} runs without a reporting job: afterwards, run `rendezvous report {}`",
            array.id,
            quote(out)
        ));
    }
    frozen.keep();
    record_plan()?;
    Ok((array, report?))
}

fn wait(report: &Job, folder: &Folder, console: &Console) -> Result<u8> {
    console.inform("Waiting for both jobs. They go on if this command is stopped.");
    report.wait()?;
    let root = quote(folder.root());
    let stored = Stored::read(folder, Verify::Footer)?;
    let experiment = stored.experiment(folder)?;
    let summary = stored.summary(&experiment);
    if summary.unfinished_cells() > 0 || Status::of(&stored, &experiment, &summary).missing_kept > 0 {
        console.warn(format_args!("the jobs have ended with work left: see `rendezvous status {root}`"));
        return Ok(UNFINISHED);
    }
    if !(folder.has_summary_csv_of(&summary)? && folder.has_report_of(&experiment.text)?) {
        console.warn(format_args!(
            "all trials are done, but job {} has ended without writing the report: see its log, and run \
             `rendezvous report {root}`",
            report.id
        ));
        return Ok(UNFINISHED);
    }
    console.print(format_args!("Both jobs have ended: see {}", folder.report_path().display()))?;
    Ok(0)
}
