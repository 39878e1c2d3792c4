//! The results, as every command that makes them prints them.

use std::path::Path;

use super::console::Console;
use super::status;
use super::table::{self, MOST_ROWS};
use crate::analysis::Check;
use crate::analysis::comparison::{Comparison, tuned};
use crate::error::{Result, quote_path};
use crate::experiment::Experiment;
use crate::model::number::{counted, grouped};
use crate::model::{CellLabels, Metric};
use crate::stats::Summary;
use crate::store::AnswerTable;
use crate::sweep::precision;
use crate::workflow::answers::PAGE;
use crate::workflow::{Results, Status, StoredTable, read_rows};

/// Prints the evidence, then the conclusion, and last where to read on.
pub fn show(results: &Results, dir: &Path, console: &Console) -> Result<()> {
    let Results { experiment, summary, comparison, commentary, .. } = results;
    let check = Check::of_theorem(summary);
    let mut paragraphs = vec![cells(summary, &check, dir)];
    paragraphs.extend(best_settings(results)?);
    let mut notes = shortfalls(experiment, summary, &check.labels);
    notes.extend(commentary.as_ref().and_then(|commentary| commentary.left_out_note(summary)));
    paragraphs.push(notes.join("\n"));

    paragraphs.push(check.conclusions().join("\n"));
    match (comparison, commentary) {
        // Beside other algorithms, MSR is there to be compared with, and the paper's claims are on the page.
        (Some(comparison), _) => paragraphs.extend(table::comparison_verdicts(comparison)),
        (None, Some(commentary)) if !commentary.claims.is_empty() => {
            paragraphs.push(table::claims(&commentary.claims));
        }
        (None, _) => {}
    }
    paragraphs.push(match commentary {
        Some(_) => format!("Figures and evidence: {}", dir.join("report.html").display()),
        None => format!("All numbers: {}", dir.join("summary.csv").display()),
    });
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    console.print(paragraphs.join("\n\n"))?;
    console.warn_of_tails(&summary.rows);
    Ok(())
}

/// Returns the size of the run, and then the table of its cells. If there are too many, it says where they
/// are.
fn cells(summary: &Summary, check: &Check, dir: &Path) -> String {
    let trials = if summary.unfinished_cells() > 0 {
        format!("{} of the {}", grouped(summary.trials()), counted(summary.trials_planned(), "planned trial"))
    } else {
        counted(summary.trials(), "trial")
    };
    let size = format!("{trials} in {}", counted(summary.rows.len(), "cell"));
    if summary.rows.len() <= MOST_ROWS {
        return format!("{size}:\n{}", table::cells(check, MOST_ROWS));
    }
    let file = dir.join("summary.csv");
    format!("{size}. {} has them all, and `rendezvous check {}` lists some.", file.display(), quote_path(dir))
}

/// The best setting of each algorithm, or the best `r` where that is all that there is to choose.
fn best_settings(results: &Results) -> Result<Option<String>> {
    let Results { summary, advice, comparison, .. } = results;
    if let Some(comparison) = comparison {
        return Ok(Some(table::best_settings(comparison)));
    }
    let is_wide = summary.rows.len() > MOST_ROWS;
    let has_only_r = summary.rows.iter().all(|row| tuned(&row.cell).len() == 1);
    match table::radii(advice) {
        Some(radii) if has_only_r || !is_wide => Ok(Some(radii)),
        _ if is_wide => {
            Ok(Some(table::best_settings(&Comparison::new(&summary.rows, Metric::DistanceRatio, None)?)))
        }
        _ => Ok(None),
    }
}

/// A line for each cell that misses the experiment's precision.
fn shortfalls(experiment: &Experiment, summary: &Summary, labels: &CellLabels) -> Vec<String> {
    let Some(precision) = experiment.precision else { return Vec::new() };
    let rows = summary.rows.iter().zip(&experiment.cells);
    let short: Vec<_> = rows
        .filter_map(|(row, (cell, cap))| Some((cell, precision::shortfall(row, *cap, precision)?)))
        .collect();
    let line = |(cell, why): &(&_, _)| format!("Short of the precision: {} {why}.", labels.name(cell));
    let mut lines: Vec<String> = short.iter().take(MOST_ROWS).map(line).collect();
    if short.len() > MOST_ROWS {
        let more = grouped(short.len() - MOST_ROWS);
        lines.push(format!(
            "Short of the precision: {more} more of the {} cells.",
            grouped(summary.rows.len())
        ));
    }
    lines
}

pub fn show_with_missing(results: &Results, status: &Status, dir: &Path, console: &Console) -> Result<()> {
    show(results, dir, console)?;
    for line in &status::missing(&results.summary, status) {
        console.print(line)?;
    }
    Ok(())
}

/// Prints the comparisons of a table of answers that has just been written, and where to read on.
pub fn show_answers(table: AnswerTable, dir: &Path, console: &Console) -> Result<()> {
    if table == AnswerTable::Exact {
        return console.print(format_args!("The suprema: {}", dir.join("exact.csv").display()));
    }
    // Whatever there was to say of the folder has been said while the table was written.
    let rows = read_rows(dir, Some(StoredTable::Worst), &())?.rows;
    for comparison in Comparison::of_searches(&rows)? {
        console.print(format_args!("{}\n", table::comparison(&comparison)))?;
    }
    console.warn_of_tails(&rows);
    console.print(format_args!("The figure and the homes: {}", dir.join(PAGE).display()))
}
