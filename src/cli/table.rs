//! Tables for the terminal.

use std::collections::{BTreeMap, BTreeSet};

use super::table_layout::TableLayout;
use super::terminal;
use crate::analysis::cell_table::{self, shown_cell, shown_margin, shown_mean, shown_number, shown_trials};
use crate::analysis::claims::{self, Claim};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::analysis::{Check, Judgement};
use crate::model::column::{Column, TextTable, spaced};
use crate::model::number::grouped;
use crate::model::{Cell, Metric};
use crate::stats::Interval;

/// A table with up to this many rows is printed whole.
pub const MOST_ROWS: usize = 50;

/// Lays out a table within the terminal's width.
pub fn aligned(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.collect();
    let longest = |i: usize| rows.iter().map(|row| terminal::length(&row[i])).max().unwrap_or(0);
    let entries: Vec<usize> = (0..headings.len()).map(longest).collect();
    let layout = TableLayout::new(headings, &entries, terminal::width());
    let mut lines = layout.heading();
    lines.extend(rows.iter().flat_map(|row| layout.row(row)));
    lines.join("\n")
}

/// Lays out `rows`, which were picked from `table`. A key column that has one value in the whole table is
/// stated once above it. If the table is still too wide, so is a key column that is empty but for one value.
fn keyed(table: &TextTable, rows: &[Vec<String>]) -> String {
    let &TextTable { ref headings, keys, rows: ref all } = table;
    let without = |moved: &[usize]| {
        let kept = || (0..headings.len()).filter(|i| !moved.contains(i));
        let headings: Vec<&str> = kept().map(|i| headings[i].as_str()).collect();
        aligned(&headings, rows.iter().map(|row| kept().map(|i| row[i].clone()).collect()))
    };
    let has_a_line_a_row = |table: &str| table.lines().count() <= 1 + rows.len();
    if rows.len() < 2 && has_a_line_a_row(&without(&[])) {
        return without(&[]);
    }
    let values = |i: usize| -> BTreeSet<&str> { all.iter().map(|row| row[i].as_str()).collect() };
    let present = |i: usize| -> Vec<&str> { values(i).into_iter().filter(|&value| value != "-").collect() };
    let mut moved: Vec<usize> = (0..keys).filter(|&i| values(i).len() == 1).collect();
    let mut start = "In each row";
    let partly_shared: Vec<usize> = (0..keys).filter(|&i| present(i).len() <= 1).collect();
    if partly_shared != moved && !has_a_line_a_row(&without(&moved)) {
        moved = partly_shared;
        start = "In each row that has them";
    }
    let statement = |&i: &usize| Some(format!("{} = {}", headings[i], present(i).first()?));
    let statements: Vec<String> = moved.iter().filter_map(statement).collect();
    let table = without(&moved);
    if statements.is_empty() { table } else { format!("{start}: {}\n{table}", statements.join(", ")) }
}

/// Picks at most `most` rows: all rows of some values of `n`, or else the first rows of one value.
fn thinned_by_n(table: &TextTable, most: usize) -> Vec<Vec<String>> {
    let lines = &table.rows;
    let column = table.headings.iter().position(|heading| heading == "n").unwrap_or_default();
    let n = |line: &Vec<String>| line[column].parse::<usize>().unwrap_or_default();
    let mut counts = BTreeMap::<usize, usize>::new();
    for line in lines {
        *counts.entry(n(line)).or_default() += 1;
    }
    let fits = |&step: &usize| counts.values().step_by(step).sum::<usize>() <= most;
    let step = (1..=counts.len()).find(fits).unwrap_or(usize::MAX);
    let chosen: BTreeSet<usize> = counts.into_keys().step_by(step).collect();
    lines.iter().filter(|line| chosen.contains(&n(line))).take(most).cloned().collect()
}

/// Lays out at most [`MOST_ROWS`] rows of a table. If some are left out, a last line says so, and ends in
/// `rest`.
fn abridged(table: &TextTable, rest: &str) -> String {
    let shown = thinned_by_n(table, MOST_ROWS);
    let text = keyed(table, &shown);
    if shown.len() == table.rows.len() {
        return text;
    }
    format!("{text}\n({} of {} lines; {rest})", shown.len(), grouped(table.rows.len()))
}

pub fn number(value: Option<f64>) -> String {
    cell_table::number(value, 5)
}

/// The homes of a cell, to paste into a grid.
pub fn positions(cell: &Cell) -> String {
    format!("positions = [{}]", spaced(&cell.positions_text()))
}

fn verdict(judged: &Judgement) -> String {
    let exact = judged.exact.map(|Interval { low, high }| {
        let [low, high] =
            [low, high].map(|end| if end.is_finite() { number(Some(end)) } else { "infinite".into() });
        if low == high { format!(", exact: {low}") } else { format!(", exact: {low} to {high}") }
    });
    let marks = judged.note();
    let marks = if marks.is_empty() { marks } else { format!(" ({marks})") };
    format!("{}{}{marks}", judged.verdict.name(), exact.unwrap_or_default())
}

/// At most `most` cells with their verdicts.
pub fn cells<'a>(check: &'a Check<'a>, most: usize) -> String {
    let others = [Metric::DistanceRatio, Metric::RobotDistanceRatio]
        .into_iter()
        .filter(|&metric| check.metric != metric.into());
    let mut keys = shown_cell(&check.labels);
    keys.push(shown_trials());
    let mut columns = vec![shown_number(check.metric.name(), 5, |judged| judged.mean)];
    columns.push(shown_margin("±99.9%", |judged| judged.mean.zip(judged.interval)));
    columns.extend(others.map(|metric| shown_mean(metric.name(), 5, metric)));
    if check.has_bounds() {
        columns.extend([shown_number("bound", 5, |judged| judged.bound), Column::new("verdict", verdict)]);
    } else {
        let has_notes = check.cells.iter().any(|judged| !judged.note().is_empty());
        columns.push(Column::new(if has_notes { "note" } else { "" }, Judgement::note));
    }
    let table = TextTable::of(keys, columns, check.tightest(most));
    let mut text = keyed(&table, &table.rows);
    if check.cells.len() > most {
        let which = if check.has_bounds() { "; of those with a bound, the nearest to it" } else { "" };
        text += &format!("\n({most} of {} cells{which})", grouped(check.cells.len()));
    }
    text
}

/// Each algorithm at its best setting, with the notes on that table.
pub fn best_settings(comparison: &Comparison) -> String {
    let table = comparison.table();
    let mut parts = Vec::new();
    if !table.rows.is_empty() {
        parts.push(format!("{}:", comparison.title()));
        let rest = "`compare` picks others with --fixed, and gives all with --json";
        parts.push(abridged(&table, rest));
    }
    parts.extend(comparison.notes());
    parts.join("\n")
}

/// Lays out the verdicts of a comparison. Returns `None` for a single algorithm.
pub fn comparison_verdicts(comparison: &Comparison) -> Option<String> {
    const MOST_VERDICTS: usize = 20;
    let table = comparison.verdict_table(MOST_VERDICTS)?;
    Some(format!("{}:\n{}", table.title, keyed(&table.all, &table.shown_rows)))
}

/// The best settings, and then the verdicts.
pub fn comparison(comparison: &Comparison) -> String {
    [best_settings(comparison)]
        .into_iter()
        .chain(comparison_verdicts(comparison))
        .collect::<Vec<_>>()
        .join("\n\n")
}

/// The best `r`, with the notes on that table. Returns `None` if no radii are ranked.
pub fn radii(advice: &Advice) -> Option<String> {
    let table = advice.table();
    if table.rows.is_empty() {
        return None;
    }
    let mut parts = vec![
        "The best r, by the worst and by the mean distance ratio over a period of d:".to_owned(),
        abridged(&table, "the report's best-r.csv has all"),
    ];
    parts.extend(advice.notes());
    Some(parts.join("\n"))
}

/// How many of the paper's claims hold, and a line for each that does not. On a narrow terminal, the numbers
/// go below their claim.
pub fn claims(claims: &[Claim]) -> String {
    const STATUS_WIDTH: usize = 10;
    let failing = claims::failing(claims);
    let start = |claim: &Claim| format!("  {:STATUS_WIDTH$}\"{}\"", claim.status.name(), claim.statement);
    let margin = failing.iter().map(|claim| terminal::length(&start(claim)) + 2).max().unwrap_or(0);
    let fits = failing.iter().all(|claim| margin + terminal::length(&claim.example) <= terminal::width());
    let mut lines = vec![claims::score(claims)];
    for claim in failing {
        if fits {
            lines.push(format!("{:margin$}{}", start(claim), claim.example));
        } else {
            lines.extend([start(claim), format!("  {:STATUS_WIDTH$}{}", "", claim.example)]);
        }
    }
    lines.join("\n")
}
