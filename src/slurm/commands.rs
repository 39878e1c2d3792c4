//! Talks to Slurm's commands.

use std::process::{Command, Stdio};

use crate::error::{Error, Result};

/// Finds out, before anything is written, that this machine has no Slurm.
pub fn check_presence() -> Result<()> {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|dir| dir.join("sbatch").is_file());
    let help = "`submit` needs a Slurm login node; elsewhere use `run`, with --shard if need be";
    if found { Ok(()) } else { Err(Error::Input(format!("there is no sbatch on the PATH: {help}"))) }
}

/// The most CPUs of any node, if Slurm says.
pub fn largest_node() -> Option<usize> {
    let output = Command::new("sinfo")
        .args(["--noheader", "--exact", "--format=%c"])
        .stdin(Stdio::null())
        .output()
        .ok()?;
    String::from_utf8_lossy(&output.stdout).lines().filter_map(|line| line.trim().parse().ok()).max()
}

pub struct Job {
    pub id: String,
    /// What sbatch said beside the id.
    pub remarks: String,
}

pub fn submit(arguments: &[String]) -> Result<Job> {
    let output = Command::new("sbatch").args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| Error::Input(format!("cannot run sbatch: {error}")))?;
    let (answer, complaint) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    // The answer is "ID" or "ID;CLUSTER", and some sites print a banner before it.
    let id = answer
        .lines()
        .rev()
        .filter_map(|line| line.split(';').next()?.split_whitespace().last())
        .find(|id| id.parse::<u64>().is_ok());
    match id {
        Some(id) if output.status.success() => Ok(Job { id: id.to_owned(), remarks: complaint.into_owned() }),
        _ => Err(Error::Input(format!(
            "sbatch did not take the job:\n{}",
            format!("{complaint}{answer}").trim_end()
        ))),
    }
}

/// The commands that watch, and that cancel, an array and its report.
pub fn controls(array: &Job, report: &Job) -> [String; 2] {
    [format!("squeue --jobs {},{}", array.id, report.id), format!("scancel {}", array.id)]
}
