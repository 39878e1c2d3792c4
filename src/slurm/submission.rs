//! The two jobs of a submission: their scripts and their arguments.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::commands::{self, Job};
use crate::error::{At, Error, Result, quote};
use crate::experiment::Experiment;
use crate::store::{Folder, create_dir};

const DEFAULT_CPUS: usize = 4;
const DEFAULT_TIME: &str = "8:00:00";
const REPORT_TIME: &str = "0:30:00";

/// The options that reach the reporting job too, each with its short form. All take a value.
const SHARED: [(&str, Option<&str>); 9] = [
    ("--account", Some("-A")),
    ("--partition", Some("-p")),
    ("--qos", Some("-q")),
    ("--clusters", Some("-M")),
    ("--constraint", Some("-C")),
    ("--reservation", None),
    ("--wckey", None),
    ("--mail-user", None),
    ("--mail-type", None),
];

/// What the user asks for.
pub struct Request<'a> {
    pub experiment: &'a Experiment,
    pub shards: usize,
    /// For sbatch.
    pub arguments: &'a [String],
}

pub struct Submission<'a> {
    folder: &'a Folder<'a>,
    text: &'a str,
    program: Vec<u8>,
    shards: usize,
    arguments: &'a [String],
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
        let &Request { experiment, shards, arguments } = request;
        let (out, text) = (folder.root(), experiment.text.as_str());
        let program =
            std::env::current_exe().and_then(fs::read).at("read", Path::new("this program's own file"))?;
        if out.to_str().is_none_or(|text| text.contains(['\n', '\r', '\\'])) {
            return Err(Error::Input(format!(
                "Slurm cannot take {out:?}: give --out a path without backslashes or line ends"
            )));
        }
        let frozen = folder.state("slurm");
        Ok(Self {
            folder,
            text,
            shards,
            arguments,
            cpus: DEFAULT_CPUS.min(commands::largest_node().unwrap_or(DEFAULT_CPUS)),
            logs: folder.state("logs"),
            binary: frozen.join(format!("rendezvous-{:08x}", crc32fast::hash(&program))),
            experiment: frozen.join(format!("experiment-{:08x}.toml", crc32fast::hash(text.as_bytes()))),
            frozen,
            program,
        })
    }

    /// The cores that work at once if Slurm has room.
    pub fn cores(&self) -> usize {
        self.shards * DEFAULT_CPUS
    }

    /// Writes what the jobs will run. They may start hours from now, when the originals have changed.
    pub fn freeze(&self) -> Result<()> {
        [&self.logs, &self.frozen].into_iter().try_for_each(|dir| create_dir(dir))?;
        self.folder.write(&self.binary, &self.program)?;
        fs::set_permissions(&self.binary, fs::Permissions::from_mode(0o755)).at("write", &self.binary)?;
        self.folder.write(&self.experiment, self.text.as_bytes())?;
        self.scripts().iter().try_for_each(|(path, text)| self.folder.write(path, text.as_bytes()))
    }

    /// The array's and the reporting job's, each with its place.
    fn scripts(&self) -> [(PathBuf, String); 2] {
        let Self { shards, cpus, .. } = self;
        let (binary, experiment, out, last) =
            (quote(&self.binary), quote(&self.experiment), quote(self.folder.root()), shards - 1);
        let array = format!(
            "#!/bin/sh
#SBATCH --job-name=rendezvous
#SBATCH --array=0-{last}
#SBATCH --cpus-per-task={cpus}
#SBATCH --time={DEFAULT_TIME}
#SBATCH --requeue
#SBATCH --open-mode=append

# One shard. It saves as it goes, so a task that runs again continues its work.
# Without exec, Slurm's signals would stop at this shell.
exec {binary} \\
    run {experiment} \\
    --out {out} \\
    --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"
"
        );
        let report = format!(
            "#!/bin/sh
#SBATCH --job-name=rendezvous-report
#SBATCH --cpus-per-task=1
#SBATCH --time={REPORT_TIME}

# Runs however the shards ended, and says what is missing.
exec {binary} \\
    report {out}
"
        );
        [(self.frozen.join("shard.sbatch"), array), (self.frozen.join("report.sbatch"), report)]
    }

    pub fn preview(&self) -> String {
        let commands = [self.array_arguments(), self.report_arguments("ARRAY_JOB_ID")];
        let part = |((path, script), arguments): ((PathBuf, String), Vec<String>)| {
            let command: Vec<String> = arguments.iter().map(quote).collect();
            format!("\n# {}\n{script}\n# is submitted with\nsbatch {}\n", path.display(), command.join(" "))
        };
        self.scripts().into_iter().zip(commands).map(part).collect::<String>().trim_end().to_owned()
    }

    pub fn submit_array(&self) -> Result<Job> {
        commands::submit(&self.array_arguments())
    }

    pub fn submit_report(&self, array: &Job) -> Result<Job> {
        commands::submit(&self.report_arguments(&array.id))
    }

    fn array_arguments(&self) -> Vec<String> {
        self.arguments(0, "shard-%A_%a.log", self.arguments.to_vec())
    }

    fn report_arguments(&self, array: &str) -> Vec<String> {
        // With afterok, one failed task would leave the job pending for ever.
        self.arguments(
            1,
            "report-%j.log",
            [vec![format!("--dependency=afterany:{array}")], shared(self.arguments)].concat(),
        )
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

/// Those of the user's arguments that the reporting job needs too, in any of sbatch's spellings.
fn shared(arguments: &[String]) -> Vec<String> {
    let (mut rest, mut kept) = (arguments.iter(), Vec::new());
    while let Some(argument) = rest.next() {
        if SHARED.iter().any(|&(long, short)| argument == long || Some(argument.as_str()) == short) {
            kept.extend([argument].into_iter().chain(rest.next()).cloned());
        } else if SHARED.iter().any(|&(long, short)| {
            argument.starts_with(&format!("{long}=")) || short.is_some_and(|s| argument.starts_with(s))
        }) {
            kept.push(argument.clone());
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_reporting_job_gets_only_the_arguments_that_say_where_it_runs() {
        let words = |text: &str| text.split(' ').map(str::to_owned).collect::<Vec<_>>();
        let given =
            words("-A lab --time=9:00 -pshort -c 16 --qos high --array=0-3%2 --reservation=x --exclusive");
        assert_eq!(super::shared(&given), words("-A lab -pshort --qos high --reservation=x"));
    }
}
