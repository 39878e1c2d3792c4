//! The two jobs of a submission: their scripts and their arguments.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::commands::{self, Job, JobKind};
use super::options::Options;
use super::resources::{Resources, Wish};
use super::undo::Undo;
use super::{array, memory};
use crate::error::{At, Error, Result, quote};
use crate::experiment::Experiment;
use crate::store::{EqualBuilds, Folder, write_program};

const ARRAY_SCRIPT: &str = "shard.sbatch";
const REPORT_SCRIPT: &str = "report.sbatch";
const REPORT_LOG: &str = "report-%j.log";
const TASK_CPUS: usize = 4;
const TASK_SECONDS: u64 = 8 * 3600;
const REPORT_SECONDS: u64 = 30 * 60;

/// The options that say where and for whom a job runs, which reach the reporting job too.
const SHARED: [&str; 9] = [
    "account",
    "partition",
    "qos",
    "clusters",
    "constraint",
    "reservation",
    "wckey",
    "mail-user",
    "mail-type",
];

/// What the user asks for.
pub struct Request<'a> {
    pub experiment: &'a Experiment,
    pub shards: usize,
    /// The user's arguments for sbatch.
    pub arguments: &'a [String],
    /// The user's arguments for sbatch that concern the reporting job alone.
    pub report_arguments: &'a [String],
}

pub struct Submission<'a> {
    folder: Folder<'a>,
    plan: &'a Experiment,
    program: Vec<u8>,
    pub shards: usize,
    options: Options,
    report_options: Options,
    /// The number of tasks that may run at once.
    at_once: usize,
    pub task: Resources,
    report: Resources,
    logs: PathBuf,
    frozen: PathBuf,
    /// The copy of this program. It and the experiment's copy are named for their contents, so that a later
    /// submission never changes what queued jobs will run.
    binary: PathBuf,
    experiment: PathBuf,
}

impl<'a> Submission<'a> {
    /// Plans a submission into the folder `out`, whose path must be absolute.
    pub fn new(out: &Path, request: &Request<'a>) -> Result<Self> {
        let &Request { experiment, shards, arguments, report_arguments } = request;
        let folder = Folder::new(out, &|_| {});
        let text = experiment.text.as_str();
        let program =
            std::env::current_exe().and_then(fs::read).at("read", Path::new("this program's own file"))?;
        if out.to_str().is_none_or(|text| text.contains(['\n', '\r', '\\'])) {
            return Err(Error::Input(format!(
                "Slurm cannot take {out:?}: give --out a path without backslashes or line ends"
            )));
        }
        let frozen = folder.state("slurm");
        let options = usable(arguments)?;
        let report_options = usable(report_arguments)?;
        if let Some(name) =
            ["array", "dependency", "clusters"].into_iter().find(|name| report_options.has(name))
        {
            return Err(Error::Input(format!(
                "--report-args cannot have --{name}: the report is one job after the array"
            )));
        }
        let report_options = Options::of_environment()
            .then(&options, |name| SHARED.contains(&name))
            .then(&report_options, |_| true);
        let options = Options::of_environment().then(&options, |_| true);
        let at_once = options.value("array").map_or(Ok(shards), |array| array::at_once(array, shards))?;
        let memory = &|threads| memory::of_task(experiment, shards, threads);
        let task = Resources::fit(&options, &Wish { cpus: TASK_CPUS, seconds: TASK_SECONDS, memory })?;
        let memory = &|threads| memory::of_report(experiment, shards, threads);
        let report = Resources::fit(&report_options, &Wish { cpus: 1, seconds: REPORT_SECONDS, memory })?;
        Ok(Self {
            logs: folder.state("logs"),
            folder,
            plan: experiment,
            shards,
            options,
            report_options,
            at_once,
            task,
            report,

            binary: frozen.join(format!("rendezvous-{:08x}", crc32fast::hash(&program))),
            experiment: frozen.join(format!("experiment-{:08x}.toml", crc32fast::hash(text.as_bytes()))),
            frozen,
            program,
        })
    }

    /// The cores that work at once if Slurm has room.
    pub fn cores(&self) -> usize {
        self.at_once * self.task.cpus
    }

    /// Whether the user wants `submit` to return only after the jobs.
    pub fn waits(&self) -> bool {
        self.options.has("wait") || self.report_options.has("wait")
    }

    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        let of_report = self.report.warnings.iter().filter(|warning| !self.task.warnings.contains(warning));
        self.task.warnings.iter().chain(of_report)
    }

    /// The log of the reporting job, unless that never started. A log that the user has named is not looked for.
    pub fn report_log(&self, report: &Job) -> Option<String> {
        let ours = self.logs.join(REPORT_LOG.replace("%j", &report.id));
        let theirs = self.report_options.value("output").map(str::to_owned);
        theirs.or_else(|| ours.exists().then(|| ours.display().to_string()))
    }

    /// Where the tasks' logs go.
    pub fn logs(&self) -> String {
        self.options.value("output").map_or_else(|| self.logs.display().to_string(), str::to_owned)
    }

    /// Writes what the jobs will run. They may start hours from now, when the originals have changed.
    pub fn freeze(&self, equal_builds: &[EqualBuilds]) -> Result<Undo> {
        let mut undo = Undo::default();
        let theirs = [&self.options, &self.report_options].into_iter().flat_map(log_dirs);
        for dir in [self.logs.clone(), self.frozen.clone()].into_iter().chain(theirs) {
            undo.create_dir(&dir)?;
        }
        undo.remember(&self.binary);
        write_program(&self.binary, &self.program)?;
        self.try_binary()?;
        for (path, text) in
            self.scripts().into_iter().chain([(self.experiment.clone(), self.plan.text.clone())])
        {
            undo.remember(&path);
            self.folder.write(&path, text.as_bytes())?;
        }
        for record in equal_builds {
            undo.create_dir(record.path.parent().unwrap_or(&record.path))?;
            undo.remember(&record.path);
        }
        self.folder.write_equal_builds(equal_builds)?;
        Ok(undo)
    }

    fn try_binary(&self) -> Result<()> {
        let why = match Command::new(&self.binary).arg("--version").output() {
            Ok(output) if output.status.success() => return Ok(()),
            Ok(output) => {
                format!("{}: {}", output.status, String::from_utf8_lossy(&output.stderr).trim_end())
            }
            Err(error) => error.to_string(),
        };
        Err(Error::Input(format!(
            "the jobs could not execute {} ({why}): its file system may be mounted noexec, so choose an \
             --out on another",
            self.binary.display()
        )))
    }

    /// Returns the scripts of the array and of the reporting job, each with its path.
    fn scripts(&self) -> [(PathBuf, String); 2] {
        let shards = self.shards;
        let binary = quote(&self.binary);
        let experiment = quote(&self.experiment);
        let out = quote(self.folder.root());
        let last = shards - 1;
        let task_resources = &self.task.lines;
        let report_resources = &self.report.lines;
        let all_cpus = if self.task.is_uncounted {
            "# Use all CPUs of this task, not the count of the job that submitted it.\nunset \
             SLURM_CPUS_PER_TASK\n\n"
        } else {
            ""
        };
        let array = format!(
            "#!/bin/sh
#SBATCH --job-name=rendezvous
#SBATCH --array=0-{last}
{task_resources}#SBATCH --requeue
#SBATCH --open-mode=append

{all_cpus}# One shard. It saves as it goes, so a task that runs again continues its work.
# Without exec, Slurm's signals would stop at this shell.
exec {binary} \\
    run {experiment} \\
    --out {out} \\
    --submitted \\
    --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"
"
        );
        let report = format!(
            "#!/bin/sh
#SBATCH --job-name=rendezvous-report
{report_resources}
# Runs however the shards ended, and fails if work is missing, after saying which.
exec {binary} \\
    report --require-complete {out}
"
        );
        [(self.frozen.join(ARRAY_SCRIPT), array), (self.frozen.join(REPORT_SCRIPT), report)]
    }

    pub fn preview(&self) -> String {
        let commands = [self.array_arguments(), self.report_arguments("ARRAY_JOB_ID", None)];
        let part = |((path, script), arguments): ((PathBuf, String), Vec<String>)| {
            let command: Vec<String> = arguments.iter().map(quote).collect();
            format!("\n# {}\n{script}\n# is submitted with\nsbatch {}\n", path.display(), command.join(" "))
        };
        let mut text: String = self.scripts().into_iter().zip(commands).map(part).collect();
        let variables = commands::variables();
        if !variables.is_empty() {
            text += &format!(
                "\n# These variables override the #SBATCH lines of both scripts: {}",
                variables.join(" ")
            );
        }
        text.trim_end().to_owned()
    }

    pub fn submit_array(&self) -> Result<Job> {
        commands::submit(&self.array_arguments(), JobKind::Array)
    }

    pub fn submit_report(&self, array: &Job) -> Result<Job> {
        commands::submit(&self.report_arguments(&array.id, array.cluster.as_deref()), JobKind::Single)
    }

    fn array_arguments(&self) -> Vec<String> {
        self.arguments(ARRAY_SCRIPT, "shard-%A_%a.log", &self.options, self.options.words(is_passed_on))
    }

    fn report_arguments(&self, array: &str, cluster: Option<&str>) -> Vec<String> {
        // With afterok, one failed task would leave the job pending for ever.
        let mut more = vec![format!("--dependency=afterany:{array}")];
        // A job's id means something only on its own cluster.
        more.extend(
            self.report_options.words(|name| is_passed_on(name) && (name != "clusters" || cluster.is_none())),
        );
        more.extend(cluster.map(|cluster| format!("--clusters={cluster}")));
        self.arguments(REPORT_SCRIPT, REPORT_LOG, &self.report_options, more)
    }

    /// Returns sbatch's arguments for a job. Our paths are all absolute, so that the job can start in the
    /// folder where the user's relative ones do.
    fn arguments(&self, script: &str, log: &str, options: &Options, more: Vec<String>) -> Vec<String> {
        // Slurm reads patterns in the log's whole path.
        let log = format!("--output={}/{log}", self.logs.display().to_string().replace('%', "%%"));
        let mut arguments = vec!["--parsable".to_owned()];
        if !options.has("output") {
            arguments.push(log);
        }
        arguments.extend(more);
        arguments.push(self.frozen.join(script).display().to_string());
        arguments
    }
}

/// Returns the folders of the user's own logs. Before Slurm 23.02, a job whose folder is missing fails
/// without a message.
fn log_dirs(options: &Options) -> impl Iterator<Item = PathBuf> {
    let start = Path::new(options.value("chdir").unwrap_or("."));
    let dirs = ["output", "error"].into_iter().filter_map(|name| Path::new(options.value(name)?).parent());
    dirs.filter(|dir| !dir.to_string_lossy().contains('%')).map(|dir| start.join(dir))
}

/// Refuses the options with which sbatch would not submit our script.
fn usable(arguments: &[String]) -> Result<Options> {
    let options = Options::parse(arguments)?;
    match ["test-only", "help", "usage", "version", "wrap"].into_iter().find(|name| options.has(name)) {
        Some(name) => Err(Error::Input(format!(
            "with --{name}, sbatch would not submit our script: leave it out, or look at the jobs with \
             --dry-run"
        ))),
        None => Ok(options),
    }
}

/// Whether an option is passed on to sbatch. `--quiet` is not, as it would hide the job's id. Nor is
/// `--wait`, as we wait for both jobs ourselves.
fn is_passed_on(name: &str) -> bool {
    !["quiet", "wait"].contains(&name)
}
