//! The two jobs of a submission: their scripts and their arguments.

use std::fs;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use super::commands::{self, ARRAY_VARIABLE, Job};
use super::options::Options;
use super::{array, memory};
use crate::error::{At, Error, Result, quote};
use crate::experiment::Experiment;
use crate::store::{Folder, create_dir, write_program};

const DEFAULT_CPUS: usize = 4;
const DEFAULT_TIME: &str = "8:00:00";
const REPORT_TIME: &str = "0:30:00";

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
    /// For sbatch.
    pub arguments: &'a [String],
    /// For sbatch, for the reporting job alone.
    pub report_arguments: &'a [String],
}

pub struct Submission<'a> {
    folder: &'a Folder<'a>,
    plan: &'a Experiment,
    program: Vec<u8>,
    shards: usize,
    options: Options,
    report_options: Options,
    /// The tasks that may run at once.
    at_once: usize,
    cpus: usize,
    pub logs: PathBuf,
    frozen: PathBuf,
    /// Named for their contents, so that a later submission never changes what queued jobs will run.
    binary: PathBuf,
    experiment: PathBuf,
}

impl<'a> Submission<'a> {
    /// The folder's path must be absolute.
    pub fn new(folder: &'a Folder, request: &Request<'a>) -> Result<Self> {
        let &Request { experiment, shards, arguments, report_arguments } = request;
        let (out, text) = (folder.root(), experiment.text.as_str());
        let program =
            std::env::current_exe().and_then(fs::read).at("read", Path::new("this program's own file"))?;
        if out.to_str().is_none_or(|text| text.contains(['\n', '\r', '\\'])) {
            return Err(Error::Input(format!(
                "Slurm cannot take {out:?}: give --out a path without backslashes or line ends"
            )));
        }
        let frozen = folder.state("slurm");
        let (options, report_options) = (usable(arguments)?, usable(report_arguments)?);
        if let Some(name) =
            ["array", "dependency", "clusters"].into_iter().find(|name| report_options.has(name))
        {
            return Err(Error::Input(format!(
                "--report-args cannot have --{name}: the report is one job after the array"
            )));
        }
        let array = options.value("array").map(str::to_owned).or_else(|| std::env::var(ARRAY_VARIABLE).ok());
        let at_once = array.map_or(Ok(shards), |array| array::at_once(&array, shards))?;
        let cpus = cpus(&options)?;
        Ok(Self {
            folder,
            plan: experiment,
            shards,
            options,
            report_options,
            at_once,
            cpus,
            logs: folder.state("logs"),
            binary: frozen.join(format!("rendezvous-{:08x}", crc32fast::hash(&program))),
            experiment: frozen.join(format!("experiment-{:08x}.toml", crc32fast::hash(text.as_bytes()))),
            frozen,
            program,
        })
    }

    /// The cores that work at once if Slurm has room.
    pub fn cores(&self) -> usize {
        self.at_once * self.cpus
    }

    /// Writes what the jobs will run. They may start hours from now, when the originals have changed.
    pub fn freeze(&self) -> Result<()> {
        [&self.logs, &self.frozen].into_iter().try_for_each(|dir| create_dir(dir))?;
        write_program(&self.binary, &self.program)?;
        self.folder.write(&self.experiment, self.plan.text.as_bytes())?;
        self.scripts().iter().try_for_each(|(path, text)| self.folder.write(path, text.as_bytes()))
    }

    /// The array's and the reporting job's, each with its place.
    fn scripts(&self) -> [(PathBuf, String); 2] {
        let shards = self.shards;
        // A task would keep to this count on a node of its own, and sbatch refuses it beside a count for each GPU.
        let uncounted = self.options.has("exclusive") || self.options.has("cpus-per-gpu");
        let cpus = if uncounted { String::new() } else { format!("#SBATCH --cpus-per-task={}\n", self.cpus) };
        let (binary, experiment, out, last) =
            (quote(&self.binary), quote(&self.experiment), quote(self.folder.root()), shards - 1);
        let memory = self.memory_line(&self.options, self.cpus);
        let report_cpus = self.report_options.value("cpus-per-task").and_then(|text| text.parse().ok());
        let report_memory = self.memory_line(&self.report_options, report_cpus.unwrap_or(1));
        let array = format!(
            "#!/bin/sh
#SBATCH --job-name=rendezvous
#SBATCH --array=0-{last}
{cpus}{memory}#SBATCH --time={DEFAULT_TIME}
#SBATCH --requeue
#SBATCH --open-mode=append

# One shard. It saves as it goes, so a task that runs again continues its work.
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
#SBATCH --cpus-per-task=1
{report_memory}#SBATCH --time={REPORT_TIME}

# Runs however the shards ended, and fails if work is missing, after saying which.
exec {binary} \\
    report --require-complete {out}
"
        );
        [(self.frozen.join("shard.sbatch"), array), (self.frozen.join("report.sbatch"), report)]
    }

    /// Nothing if the user asks for memory: sbatch refuses two kinds of request together, or prefers ours.
    fn memory_line(&self, options: &Options, threads: usize) -> String {
        let in_options = ["mem", "mem-per-cpu", "mem-per-gpu"].iter().any(|name| options.has(name));
        if in_options || commands::variables().iter().any(|variable| variable.starts_with("SBATCH_MEM_PER_"))
        {
            return String::new();
        }
        format!("#SBATCH --mem={}M\n", memory::needed(self.plan, self.shards, threads))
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
        commands::submit(&self.array_arguments(), true)
    }

    pub fn submit_report(&self, array: &Job) -> Result<Job> {
        commands::submit(&self.report_arguments(&array.id, array.cluster.as_deref()), false)
    }

    fn array_arguments(&self) -> Vec<String> {
        self.arguments(0, "shard-%A_%a.log", self.options.words(is_passed_on))
    }

    fn report_arguments(&self, array: &str, cluster: Option<&str>) -> Vec<String> {
        // With afterok, one failed task would leave the job pending for ever.
        let mut more = vec![format!("--dependency=afterany:{array}")];
        // A job's id means something only on its own cluster.
        more.extend(
            self.options.words(|name| SHARED.contains(&name) && (name != "clusters" || cluster.is_none())),
        );
        more.extend(cluster.map(|cluster| format!("--clusters={cluster}")));
        more.extend(self.report_options.words(is_passed_on));
        self.arguments(1, "report-%j.log", more)
    }

    fn arguments(&self, script: usize, log: &str, more: Vec<String>) -> Vec<String> {
        // Slurm reads patterns in the log's whole path.
        let log = format!("{}/{log}", self.logs.display().to_string().replace('%', "%%"));
        let ours = vec![
            "--parsable".to_owned(),
            format!("--chdir={}", self.logs.display()),
            format!("--output={log}"),
        ];
        [ours, more, vec![self.scripts()[script].0.display().to_string()]].concat()
    }
}

/// The CPUs that each task will get.
fn cpus(options: &Options) -> Result<usize> {
    if let Some(text) = options.value("cpus-per-task") {
        let wrong = || Error::Input(format!("sbatch's --cpus-per-task must be a count, not `{text}`"));
        return text.parse::<NonZeroU16>().map(|count| count.get().into()).map_err(|_| wrong());
    }
    let places = ["clusters", "partition"].into_iter();
    let largest =
        commands::largest_node(places.filter_map(|name| Some(format!("--{name}={}", options.value(name)?))));
    Ok(largest.map_or(DEFAULT_CPUS, |all| if options.has("exclusive") { all } else { all.min(DEFAULT_CPUS) }))
}

/// Refuses the options with which sbatch would not submit our script.
fn usable(arguments: &[String]) -> Result<Options> {
    let options = Options::parse(arguments)?;
    match ["test-only", "help", "usage", "version", "wrap"].into_iter().find(|name| options.has(name)) {
        Some(name) => Err(Error::Input(format!(
            "with --{name}, sbatch would not submit our script: leave it out, or look at the jobs with --dry-run"
        ))),
        None => Ok(options),
    }
}

/// `--quiet` would hide the job's id, which is all that sbatch prints for us anyway.
fn is_passed_on(name: &str) -> bool {
    name != "quiet"
}
