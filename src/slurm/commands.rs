//! Talks to Slurm's commands.

use std::process::{Command, Stdio};

use crate::error::{Error, Result, quote};

/// The variable that sbatch takes for `--array`.
pub const ARRAY_VARIABLE: &str = "SBATCH_ARRAY_INX";
/// The variable that sbatch takes for `--wait`. That would return after the array alone, so we wait for both
/// jobs ourselves.
pub const WAIT_VARIABLE: &str = "SBATCH_WAIT";

/// Fails if this machine has no Slurm. It is called before anything is written.
pub fn check_presence() -> Result<()> {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|dir| dir.join("sbatch").is_file());
    let help = "`submit` needs a Slurm login node; elsewhere use `run`, with --shard if need be";
    if found { Ok(()) } else { Err(Error::Input(format!("there is no sbatch on the PATH: {help}"))) }
}

/// Runs one of Slurm's commands, and returns what it prints.
pub fn ask<'a>(program: &str, arguments: impl IntoIterator<Item = &'a str>) -> Result<String> {
    let mut command = Command::new(program);
    // Variables such as SQUEUE_STATES would filter the answer.
    let prefix = format!("{}_", program.to_uppercase());
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with(&prefix)) {
        command.env_remove(name);
    }
    let output = command.args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| Error::Input(format!("cannot run {program}: {error}")))?;
    if !output.status.success() {
        return Err(Error::Input(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim_end()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub struct Job {
    pub id: String,
    /// The cluster that took the job, if there was a choice.
    pub cluster: Option<String>,
    /// What sbatch said beside the id.
    pub remarks: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum JobKind {
    Array,
    Single,
}

pub fn submit(arguments: &[String], kind: JobKind) -> Result<Job> {
    let mut sbatch = Command::new("sbatch");
    sbatch.env_remove(WAIT_VARIABLE);
    if kind == JobKind::Single {
        sbatch.env_remove(ARRAY_VARIABLE);
    }
    let output = sbatch.args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| Error::Input(format!("cannot run sbatch: {error}")))?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let complaint = String::from_utf8_lossy(&output.stderr);
    // The answer is "ID" or "ID;CLUSTER", and some sites print a banner before it.
    let id = answer.lines().rev().find_map(|line| {
        let (id, cluster) = line.split_once(';').unwrap_or((line, ""));
        let cluster = Some(cluster.trim().to_owned()).filter(|cluster| !cluster.is_empty());
        Some((id.split_whitespace().last().filter(|id| id.parse::<u64>().is_ok())?, cluster))
    });
    let said = format!("{complaint}{answer}");
    match id {
        // A job that has an id was taken, whatever the exit status.
        Some((id, cluster)) if output.status.success() || answer.trim().starts_with(id) => {
            Ok(Job { id: id.to_owned(), cluster, remarks: complaint.into_owned() })
        }
        _ if output.status.success() => Err(Error::Input(format!(
            "sbatch gave no job id, so look in squeue before you submit again:\n{}",
            said.trim_end()
        ))),
        _ => Err(Error::Input(format!(
            "sbatch did not take the job ({}):\n{}",
            output.status,
            said.trim_end()
        ))),
    }
}

/// The variables of this environment that sbatch takes as options, each as `NAME=VALUE`.
pub fn variables() -> Vec<String> {
    let all = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), quote(value)));
    let mut ours: Vec<String> = all.filter(|variable| variable.starts_with("SBATCH_")).collect();
    ours.sort();
    ours
}
