//! The tables of `report.html`.

use maud::{Markup, html};

use crate::analysis::cell_table::{Shown, shown_cell, shown_margin, shown_mean, shown_number, shown_trials};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::analysis::{Check, Judgement};
use crate::model::Metric;
use crate::model::column::TextTable;
use crate::model::number::grouped;
use crate::stats::Confidence;

/// The rows of one table of cells. Browsers lay out only the tables that are unfolded, so many short ones
/// open quickly.
const ROWS_PER_TABLE: usize = 250;
const MOST_ROWS: usize = 10_000;
const TIGHTEST: usize = 10;

pub fn tag(name: &str) -> Markup {
    html! { span class={ "tag " (name.replace(' ', "_")) } { (name.replace('_', " ")) } }
}

/// Sets the commands of a sentence, which stand between backticks, as code.
pub fn with_code(sentence: &str) -> Markup {
    html! {
        @for (index, part) in sentence.split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

fn table(headings: &[&str], rows: Markup) -> Markup {
    html! {
        div.scroll { table {
            thead { tr { @for heading in headings { th { (heading) } } } }
            tbody { (rows) }
        } }
    }
}

/// A table of cells that ends with each one's verdict and its marks.
fn judged<'a>(columns: &[Shown<'a>], cells: impl Iterator<Item = &'a Judgement<'a>>) -> Markup {
    let rows = html! {
        @for judgement in cells {
            @let marks = judgement.note();
            tr class=[(!marks.is_empty()).then_some("marked")] {
                @for column in columns { td { (column.of(judgement)) } }
                td { (tag(judgement.verdict.name())) } td { (marks) }
            }
            "\n"
        }
    };
    table(
        &columns.iter().map(|column| column.name.as_str()).chain(["verdict", "note"]).collect::<Vec<_>>(),
        rows,
    )
}

/// The first rows of a table of texts.
pub fn first_rows(TextTable { headings, rows, .. }: &TextTable) -> Markup {
    let shown = html! {
        @for row in rows.iter().take(ROWS_PER_TABLE) { tr { @for text in row { td { (with_code(text)) } } } "\n" }
    };
    html! {
        (table(&headings.iter().map(String::as_str).collect::<Vec<_>>(), shown))
        @if rows.len() > ROWS_PER_TABLE {
            p { "These are the first " (ROWS_PER_TABLE) " of " (grouped(rows.len())) " lines." }
        }
    }
}

pub fn comparison(comparison: &Comparison) -> Markup {
    let settings = comparison.table();
    html! {
        @if !settings.rows.is_empty() {
            p {
                (comparison.title())
                ". A setting is r with the algorithm's own parameters. The intervals allow for picking the \
                 best. Waiting costs no distance, so read the time ratio too."
            }
            (first_rows(&settings))
        }
        @for note in comparison.notes() { p { (with_code(&note)) } }
    }
}

pub fn radii(advice: &Advice) -> Markup {
    html! {
        p {
            "The ratio rises and falls with d, and repeats after a period: for MSR, whenever d grows by a \
             factor of r². For each n, the table gives the r whose mean distance ratio is least at its worst \
             d, and the r whose ratio is least on average over a period of log d. A radius is as good if it \
             cannot be told from the best at 95%, given the trials and the gaps between the values of d."
        }
        (first_rows(&advice.table()))
        @for note in advice.notes() { p { (with_code(&note)) } }
    }
}

pub fn bound<'a>(check: &'a Check<'a>) -> Markup {
    let mut columns = shown_cell(&check.labels);
    columns.extend([
        shown_number("distance ratio", 5, |cell| cell.mean),
        shown_number("low", 5, |cell| Some(cell.interval?.low)),
        shown_number("high", 5, |cell| cell.interval?.upper_end()),
        shown_mean("per robot", 5, Metric::RobotDistanceRatio),
        shown_number("bound", 5, |cell| cell.bound),
    ]);
    html! {
        p {
            "A bound is on the worst robot's expected ratio. It holds where the whole confidence interval of \
             the distance ratio lies below it, and is violated where that of the ratio per robot lies above \
             it, at 99.9% over all cells together. For MSR, Theorem 1 states only 54.732 for three robots \
             and 34.154 in the limit, at r = 1.28: other bounds are worked from its proof. They are about \
             the worst homes, so typical ones can refute them but not confirm them. These cells come nearest:"
        }
        (judged(&columns, check.tightest(TIGHTEST).into_iter().filter(|judged| judged.bound.is_some())))
    }
}

pub fn cells<'a>(check: &'a Check<'a>) -> Markup {
    let ratio = Metric::DistanceRatio;
    let mut columns = shown_cell(&check.labels);
    columns.extend([
        shown_trials(),
        shown_mean("distance ratio", 4, ratio),
        shown_margin("±95%", move |cell| {
            cell.row.mean(ratio).zip(cell.row.interval(ratio, Confidence::NINETY_FIVE))
        }),
        shown_mean("per robot", 4, Metric::RobotDistanceRatio),
        shown_mean("time ratio", 4, Metric::TimeRatio),
        shown_mean("distance", 4, Metric::Distance),
        shown_mean("rounds", 4, Metric::Rounds),
    ]);
    let (shown, rest) = check.cells.split_at(check.cells.len().min(MOST_ROWS));
    html! {
        p { "Means over the trials done. summary.csv and summary.parquet have every metric in full." }
        @for (i, part) in shown.chunks(ROWS_PER_TABLE).enumerate() {
            @let first = i * ROWS_PER_TABLE;
            details open[i == 0] {
                summary {
                    "Cells " (grouped(first + 1)) " to " (grouped(first + part.len())) ", from "
                    (check.labels.name(&part[0].row.cell))
                }
                (judged(&columns, part.iter()))
            }
        }
        @if !rest.is_empty() {
            p.warning {
                "This page shows " (grouped(MOST_ROWS)) " of the " (grouped(check.cells.len())) " cells."
            }
        }
    }
}
