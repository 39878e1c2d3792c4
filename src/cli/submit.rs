//! `rendezvous submit`.

use std::collections::BTreeSet;
use std::path::Path;

use super::UNFINISHED;
use super::args::{ExperimentArgs, UnchangedArgs, count};
use super::console::Console;
use super::estimate::RunEstimate;
use super::progress::approximately;
use super::run::OF_SHARDS;
use crate::error::{At, Result, quote_path};
use crate::model::limits;
use crate::model::number::counted;
use crate::slurm::{self, Job, PendingReason, Request, Submission};
use crate::workflow::Run;
use crate::workflow::submit::{Jobs, JobsEnding, submit};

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
    #[command(flatten)]
    builds: UnchangedArgs,
    /// Passed to sbatch for the reporting job alone, split as a shell would
    #[arg(long, value_name = "'ARGS'", allow_hyphen_values = true, value_parser = words)]
    report_args: Vec<Words>,
    /// Passed to sbatch for the array; the reporting job gets those that say where and for whom it runs
    #[arg(last = true, value_name = "SBATCH-ARGS")]
    sbatch: Vec<String>,
}

/// The words of one flag's value. This is an alias because clap would take a `Vec` for several values.
type Words = Vec<String>;

fn words(text: &str) -> Result<Words, &'static str> {
    shlex::split(text).ok_or("a quote is not closed")
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let experiment = args.experiment.load(console)?;
    let out = args.experiment.out();
    let out = std::path::absolute(&out).at("find", &out)?;

    let request = Request {
        experiment: &experiment,
        shards: args.shards,
        arguments: &args.sbatch,
        report_arguments: &args.report_args.concat(),
    };
    let submission = Submission::new(&out, &request)?;
    let run =
        Run { unchanged: args.builds.unchanged.clone(), remedies: OF_SHARDS, ..Run::new(&experiment, &out) };
    let estimate = RunEstimate::of(&run, console)?;
    for warning in submission.warnings() {
        console.warn(warning);
    }
    warn_if_too_long(&estimate, &submission, console);
    if args.dry_run {
        console.print(estimate.describe(submission.cores()))?;
        console.print_verbatim(submission.preview())?;
        return Ok(0);
    }

    let jobs = submit(&run, &estimate.preview.equal_builds, &submission, console)?;
    announce(&jobs, &submission, &out, console)?;
    // The report's job is asked about first, since Slurm soon gives its dependency as its only reason.
    let known = [&jobs.report, &jobs.array].map(|job| {
        let reasons = job.first_reasons();
        for reason in &reasons {
            tell(reason, job, &jobs, console);
        }
        reasons
    });
    if !submission.waits() {
        return Ok(0);
    }
    let is_stuck = known.iter().flatten().any(|reason| reason.remedy.is_some());
    if is_stuck { Ok(UNFINISHED) } else { wait(&jobs, known, &submission, &out, console) }
}

fn announce(
    Jobs { array, report }: &Jobs,
    submission: &Submission,
    out: &Path,
    console: &Console,
) -> Result<()> {
    for line in array.remarks.lines().chain(report.remarks.lines()) {
        console.inform(line);
    }
    let [watch, cancel] = slurm::controls(array, report);
    let lines = [
        format!("Submitted job array {} with {}.", array.id, counted(submission.shards, "shard")),
        format!("Submitted job {}, which reports after it.", report.id),
        format!("  watch:  {watch}"),
        format!("  status: rendezvous status {}", quote_path(out)),
        format!("  logs:   {}", submission.logs()),
        format!("  cancel: {cancel}"),
    ];
    console.print_verbatim(lines.join("\n"))
}

/// Says why Slurm holds a job back, and what to do if that cannot clear.
fn tell(
    PendingReason { reason, remedy }: &PendingReason,
    job: &Job,
    Jobs { array, report }: &Jobs,
    console: &Console,
) {
    let is_report = std::ptr::eq(job, report);
    let (what, place) =
        if is_report { ("reporting job", "in --report-args") } else { ("job array", "after --") };
    let [_, cancel] = slurm::controls(array, report);
    let id = &job.id;
    match remedy {
        Some(remedy) => console.warn(format_args!(
            "the {what} {id} will never start as it is: Slurm's reason is {reason}. Cancel both jobs with \
             `{cancel} {}`, and submit again with {remedy}, {place}",
            report.id
        )),
        // The report always waits for the array.
        None if is_report && reason == "Dependency" => {}
        None => console.inform(format_args!("The {what} {id} is pending: Slurm's reason is {reason}.")),
    }
}

fn warn_if_too_long(estimate: &RunEstimate, submission: &Submission, console: &Console) {
    let shards = submission.shards;
    let needed = estimate.core_seconds / (shards * submission.task.cpus) as f64;
    if let Some(limit) = submission.task.seconds.map(|limit| limit as f64).filter(|&limit| needed > limit) {
        console.warn(format_args!(
            "the work may not fit the time limit: a task needs {} {} on cores like this machine's, and gets \
             {}. Take --shards {} or more, or submit again afterwards to continue",
            estimate.qualifier(),
            approximately(needed),
            approximately(limit),
            (1.2 * shards as f64 * needed / limit).ceil()
        ));
    }
}

/// Waits for both jobs. `known` are the reasons that have been told of the report and of the array.
fn wait(
    jobs: &Jobs,
    known: [BTreeSet<PendingReason>; 2],
    submission: &Submission,
    out: &Path,
    console: &Console,
) -> Result<u8> {
    console.inform("Waiting for both jobs. They go on if this command is stopped.");
    let dir = quote_path(out);
    // The report follows the array, unless it was cancelled.
    let [of_report, of_array] = known;
    for (job, known) in [(&jobs.array, of_array), (&jobs.report, of_report)] {
        match job.wait(known, |reason| tell(reason, job, jobs, console)) {
            Ok(true) => continue,
            Ok(false) => {}
            Err(error) => console.warn(format_args!(
                "Slurm has long given no answer, so the waiting ends. The jobs live on: follow them with \
                 `rendezvous status {dir}`. The last error was: {error}"
            )),
        }
        return Ok(UNFINISHED);
    }
    match JobsEnding::of(out)? {
        JobsEnding::WorkLeft => {
            console.warn(format_args!("the jobs have ended with work left: see `rendezvous status {dir}`"));
            Ok(UNFINISHED)
        }
        JobsEnding::NoReport => {
            let log = match submission.report_log(&jobs.report) {
                Some(log) => format!("Its log is {log}"),
                None => "It has left no log, so it was probably cancelled while it waited".to_owned(),
            };
            console.warn(format_args!(
                "all trials are done, but job {} has ended without writing the report. {log}. Run \
                 `rendezvous report {dir}`",
                jobs.report.id
            ));
            Ok(UNFINISHED)
        }
        JobsEnding::Reported { page } => {
            console.print(format_args!("Both jobs have ended: see {}", page.display()))?;
            Ok(0)
        }
    }
}
