//! `rendezvous status`.

use std::path::{Path, PathBuf};

use rangemap::RangeSet;
use serde_json::{Value, json};

use super::args::TableArgs;
use super::console::Console;
use super::path_args::results_folder;
use crate::error::{Result, quote_path};
use crate::model::number::{counted, grouped, some_of};
use crate::model::{CellLabels, algorithm_turns};
use crate::stats::{Row, Summary};
use crate::store::{AnswerKind, AnswerTable};
use crate::workflow::{AnswerCounts, FolderStatus, Status, StoredTable};

const MOST_CELLS: usize = 5;

/// Show the trials done and planned, the shards that are missing, and the searches that are stored
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rendezvous status results/overnight")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    dir: PathBuf,
    #[command(flatten)]
    choice: TableArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let has_run = StoredTable::chosen(args.choice.table, &args.dir) == StoredTable::Summary;
    let run = has_run.then(|| FolderStatus::read(&args.dir, console)).transpose()?;
    let counts = AnswerCounts::read(&args.dir, console)?;
    let mut json = run.as_ref().map_or(json!({}), as_json);
    let mut lines = Vec::from_iter(run.map(|run| as_text(&run, &args.dir)));
    for kind in AnswerKind::ALL {
        let count = counts.of(kind);
        if count == 0 && (has_run || kind != AnswerKind::Search) {
            continue;
        }
        json[kind.plural()] = count.into();
        let mut line = format!("Stored {}: {}.", kind.plural(), grouped(count));
        if let Some(table) = AnswerTable::ALL.into_iter().find(|table| table.kind() == kind && count > 0) {
            let rows = counts.rows_of(table);
            json[format!("{}_rows", table.name())] = rows.into();
            line += &format!(" {}.csv has {}.", table.name(), counted(rows, "row"));
        }
        lines.push(line);
    }
    if args.json {
        console.print_verbatim(json)?;
    } else {
        console.print(lines.join("\n"))?;
    }
    Ok(0)
}

fn as_json(folder: &FolderStatus) -> Value {
    let FolderStatus { summary, status, .. } = folder;
    // JSON's integers end near 1.8e19, which a million cells of 1e15 trials pass.
    let total = |count: u128| u64::try_from(count).map_or(json!(count as f64), |count| json!(count));
    json!({
        "trials": total(summary.trials()),
        "trials_planned": total(summary.trials_planned()),
        "cells": summary.rows.len(),
        "unfinished_cells": summary.unfinished_cells(),
        "shards": status.shards,
        "missing_shards": status.missing_shards,
        "missing_kept_trials": total(status.missing_kept),
        "complete": !status.lacks_work(summary),
        "summary_behind": folder.is_summary_behind,
    })
}

fn as_text(folder: &FolderStatus, dir: &Path) -> String {
    let FolderStatus { summary, status, .. } = folder;
    let percent = (1000 * summary.trials() / summary.trials_planned()) as f64 / 10.0;
    let done = grouped(summary.trials());
    let planned = counted(summary.trials_planned(), "trial");
    let cells = counted(summary.rows.len(), "cell");
    let mut lines = vec![format!("{done} of {planned} done ({percent}%) in {cells}.")];
    if status.lacks_work(summary) {
        lines.extend(missing(summary, status));
    } else {
        lines.push("The run is complete.".to_owned());
    }
    let report = format!("`rendezvous report {}`", quote_path(dir));
    if folder.is_summary_behind {
        lines.push(format!(
            "summary.csv is behind this work: {report} writes it, with the figures and the page."
        ));
    } else if folder.has_outdated_figures {
        lines.push(format!("The figures or the page show another summary: {report} draws them anew."));
    }
    lines.join("\n")
}

/// Indices as Slurm writes them: "0-3,7".
pub fn index_list(indices: impl IntoIterator<Item = usize>) -> String {
    let runs: RangeSet<usize> = indices.into_iter().map(|index| index..index + 1).collect();
    let runs = runs.iter().map(|run| {
        if run.len() == 1 { run.start.to_string() } else { format!("{}-{}", run.start, run.end - 1) }
    });
    runs.collect::<Vec<_>>().join(",")
}

/// Returns the lines that say which work is missing. There are none for a complete run.
pub fn missing(summary: &Summary, status: &Status) -> Vec<String> {
    let mut lines = Vec::new();
    if summary.unfinished_cells() > 0 {
        let trials = counted(summary.trials_planned() - summary.trials(), "trial");
        let cells = summary.unfinished_cells();
        lines.push(format!("Still missing: {trials}, in {}.", some_of(cells, summary.rows.len(), "cell")));
        lines.extend(first_unfinished(summary));
        if cells > MOST_CELLS {
            lines.push(format!("  and {} more", grouped(cells - MOST_CELLS)));
        }
    }
    if status.missing_kept > 0 {
        lines.push(format!("Still missing: {}.", counted(status.missing_kept, "kept trial")));
    }
    if let Some(shards) = status.shards
        && !lines.is_empty()
        && !status.missing_shards.is_empty()
    {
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
