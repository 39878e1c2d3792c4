//! `rendezvous submit`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::args::{ExperimentArgs, count};
use super::console::Console;
use super::run::{ANOTHER_FOLDER, estimate};
use super::sbatch;
use super::slurm::{DEFAULT_CPUS, Submission};
use crate::error::{At, Result, quote};
use crate::model::limits;
use crate::model::number::counted;
use crate::store::{Folder, create_dir, write_atomically};
use crate::workflow::Run;

/// Run an experiment on Slurm: one job array, and a job that reports after it
///
/// Each task gets 4 CPUs (or all of the largest node's, if fewer) and 8 hours, unless SBATCH-ARGS say
/// otherwise. Submitting again continues what is missing.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous submit overnight.toml --shards 20
  rendezvous submit overnight.toml --shards 100 -- --account=lab --cpus-per-task=16 --time=2:00:00")]
pub struct Args {
    #[command(flatten)]
    experiment: ExperimentArgs,
    /// The number of array tasks
    #[arg(long, value_name = "N", value_parser = count(limits::SHARDS))]
    shards: usize,
    /// Show the scripts and the sbatch commands, and write and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Passed to sbatch for the array; the reporting job gets those that say where and for whom it runs
    #[arg(last = true, value_name = "SBATCH-ARGS")]
    sbatch: Vec<String>,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let (experiment, out) = (args.experiment.load()?, args.experiment.out());
    let out = std::path::absolute(&out).at("find", &out)?;
    let own_path = Path::new("this program's own file");
    let binary = std::env::current_exe().and_then(fs::read).at("read", own_path)?;
    let folder = Folder::new(&out, &|_| {});
    let submission = Submission::new(&folder, &binary, &experiment.text, args.shards, &args.sbatch)?;
    let run = Run { remedy: ANOTHER_FOLDER, ..Run::new(&experiment, &out) };
    if args.dry_run {
        console.print(estimate(&run, args.shards * DEFAULT_CPUS, console)?)?;
        return console.print(submission.preview()).map(|()| 0);
    }

    sbatch::check_presence()?;
    run.prepare_for_shards(args.shards, console)?;
    for dir in [&submission.logs, &submission.frozen] {
        create_dir(dir)?;
    }
    // Jobs may start hours from now, when the originals have been edited or rebuilt.
    write_atomically(&submission.binary, &binary)?;
    fs::set_permissions(&submission.binary, fs::Permissions::from_mode(0o755))
        .at("write", &submission.binary)?;
    write_atomically(&submission.experiment, experiment.text.as_bytes())?;
    submission.scripts().iter().try_for_each(|(path, text)| write_atomically(path, text.as_bytes()))?;

    let array = submission.submit_array(console)?;
    console.print(format_args!("Submitted job array {array} with {}.", counted(args.shards, "shard")))?;
    let report = submission.submit_report(&array, console).inspect_err(|_| {
        console.warn(format_args!(
            "the array runs without a reporting job: afterwards, run `rendezvous report {}`",
            quote(&out)
        ));
    })?;
    console.print(format_args!(
        "Submitted job {report}, which reports after it.\n  watch:  squeue --jobs \
         {array},{report}\n  status: rendezvous status {}\n  logs:   {}\n  cancel: scancel {array}",
        quote(&out),
        submission.logs.display()
    ))?;
    Ok(0)
}
