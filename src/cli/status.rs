//! `rendezvous status`.

use std::path::PathBuf;

use rangemap::RangeSet;
use serde_json::json;

use super::console::Console;
use crate::error::{Result, quote};
use crate::model::number::{counted, grouped};
use crate::model::{CellLabels, algorithm_turns};
use crate::stats::{Row, Summary};
use crate::store::{Folder, Verify};
use crate::workflow::{Status, Stored};

const MOST_CELLS: usize = 5;

/// Show the trials done and planned, and the shards that are missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rendezvous status results/overnight")]
pub struct Args {
    /// The results folder
    dir: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let note = |message: &str| console.warn(message);
    let folder = Folder::new(&args.dir, &note).read_only();
    let stored = Stored::read(&folder, Verify::Footer)?;
    let experiment = stored.experiment(&folder)?;
    stored.check_versions(&folder, console)?;
    let summary = stored.summary(&experiment);
    let status = Status::of(&stored, &experiment, &summary);
    let done = summary.trials();
    let planned = summary.trials_planned();
    let missing = missing(&summary, &status);
    let is_behind = done > 0 && !folder.has_summary_csv_of(&summary)?;
    let stamp = folder.stamp()?;
    let outdated = stamp.map_or(Ok(Vec::new()), |current| folder.outdated(current, stamp))?;
    if args.json {
        // JSON's integers end near 1.8e19, which a million cells of 1e15 trials pass.
        let total = |count: u128| u64::try_from(count).map_or(json!(count as f64), |count| json!(count));
        console.print_verbatim(json!({
            "trials": total(done),
            "trials_planned": total(planned),
            "cells": summary.rows.len(),
            "unfinished_cells": summary.unfinished_cells(),
            "shards": status.shards,
            "missing_shards": status.missing_shards,
            "missing_kept_trials": total(status.missing_kept),
            "complete": missing.is_empty(),
            "summary_behind": is_behind,
        }))?;
    } else {
        let percent = (1000 * done / planned) as f64 / 10.0;
        let cells = counted(summary.rows.len(), "cell");
        console.print(format_args!(
            "{} of {} done ({percent}%) in {cells}.",
            grouped(done),
            counted(planned, "trial")
        ))?;
        console.print(if missing.is_empty() {
            "The run is complete.".to_owned()
        } else {
            missing.join("\n")
        })?;
        if is_behind {
            console.print(format_args!(
                "summary.csv is behind this work: `rendezvous report {}` writes it, with the figures and the page.",
                quote(&args.dir)
            ))?;
        } else if !outdated.is_empty() {
            console.print(format_args!(
                "The figures or the page show another summary: `rendezvous report {}` draws them anew.",
                quote(&args.dir)
            ))?;
        }
    }
    Ok(0)
}

/// Indices as Slurm writes them: "0-3,7".
pub fn index_list(indices: impl IntoIterator<Item = usize>) -> String {
    let runs: RangeSet<usize> = indices.into_iter().map(|index| index..index + 1).collect();
    let runs = runs.iter().map(|run| {
        if run.len() == 1 { run.start.to_string() } else { format!("{}-{}", run.start, run.end - 1) }
    });
    runs.collect::<Vec<_>>().join(",")
}

/// Lines that say which work is missing, or none.
pub fn missing(summary: &Summary, status: &Status) -> Vec<String> {
    let mut lines = Vec::new();
    if summary.unfinished_cells() > 0 {
        let trials = counted(summary.trials_planned() - summary.trials(), "trial");
        let cells = summary.unfinished_cells();
        lines.push(format!("Still missing: {trials} in {}.", counted(cells, "cell")));
        lines.extend(first_unfinished(summary));
        lines.extend((cells > MOST_CELLS).then(|| format!("  and {} more", grouped(cells - MOST_CELLS))));
    }
    if status.missing_kept > 0 {
        lines.push(format!("Still missing: {}.", counted(status.missing_kept, "kept trial")));
    }
    if let Some(shards) = status.shards.filter(|_| !lines.is_empty() && !status.missing_shards.is_empty()) {
        lines.push(format!(
            "Of {}, these are missing: {}.",
            counted(shards, "shard"),
            index_list(status.missing_shards.iter().copied())
        ));
    }
    lines
}

/// A line for each of a few unfinished cells, from every algorithm in turn.
fn first_unfinished(summary: &Summary) -> Vec<String> {
    let labels = CellLabels::of(summary.rows.iter().map(Row::cell));
    let unfinished = summary.rows.iter().filter(|row| !row.is_finished());
    let turns = algorithm_turns(unfinished.clone().map(Row::cell));
    let mut rows: Vec<(usize, &Row)> = turns.into_iter().zip(unfinished).collect();
    rows.sort_by_key(|&(turn, _)| turn);
    let line = |&(_, row): &(usize, &Row)| {
        format!("  {}: {} of {}", labels.name(&row.cell), grouped(row.trials), grouped(row.trials_planned))
    };
    rows.iter().take(MOST_CELLS).map(line).collect()
}
