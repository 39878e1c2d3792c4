//! The results, as every command that makes them prints them.

use std::path::Path;

use super::console::Console;
use super::{status, table};
use crate::error::Result;
use crate::model::number::{counted, grouped};
use crate::sweep::precision;
use crate::theory::Check;
use crate::workflow::{Results, Status};

const MOST_ROWS: usize = 12;
const MOST_SHORTFALLS: usize = 50;

pub fn show(results: &Results, dir: &Path, console: &Console) -> Result<()> {
    let Results { experiment, summary, advice, comparison, commentary } = results;
    if let Some(comparison) = comparison {
        console.print(table::comparison(comparison) + "\n")?;
    }
    let check = Check::of_theorem(summary);
    console.print(table::verdicts(&check, MOST_ROWS))?;
    if let Some(commentary) = commentary {
        // Beside other algorithms, MSR is there to be compared with.
        if !commentary.claims.is_empty() && comparison.is_none() {
            console.print(table::claims(&commentary.claims))?;
        }
        if let Some(note) = commentary.left_out_note(summary) {
            console.print(note)?;
        }
    }
    if let Some(advice) = table::radii(advice, MOST_ROWS) {
        console.print(advice)?;
    }
    if let Some(precision) = experiment.precision {
        let rows = summary.rows.iter().zip(&experiment.cells);
        let short: Vec<_> = rows
            .filter_map(|(row, (cell, cap))| Some((cell, precision::shortfall(row, *cap, precision)?)))
            .collect();
        for (cell, why) in short.iter().take(MOST_SHORTFALLS) {
            console.print(format_args!("Short of the precision: {} {why}.", check.labels.name(cell)))?;
        }
        if short.len() > MOST_SHORTFALLS {
            console.print(format_args!(
                "Short of the precision: {} more cells.",
                grouped(short.len() - MOST_SHORTFALLS)
            ))?;
        }
    }
    let planned = if summary.unfinished_cells() > 0 {
        format!(" of {} planned", grouped(summary.trials_planned()))
    } else {
        String::new()
    };
    let trials = counted(summary.trials(), "trial");
    let cells = counted(summary.rows.len(), "cell");
    let file = dir.join(if commentary.is_some() { "report.html" } else { "summary.csv" });
    console.print(format_args!("{trials}{planned} in {cells}: see {}", file.display()))
}

pub fn show_with_missing(results: &Results, status: &Status, dir: &Path, console: &Console) -> Result<()> {
    show(results, dir, console)?;
    for line in &status::missing(&results.summary, status) {
        console.print(line)?;
    }
    Ok(())
}
