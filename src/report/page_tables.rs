//! The tables of `report.html`.

use maud::{Markup, html};

use crate::model::Metric;
use crate::model::number::{brief, grouped, significant};
use crate::stats::Confidence;
use crate::theory::radius::Advice;
use crate::theory::{Check, Judgement};

/// Browsers lay out only the tables that are unfolded, so many short ones open quickly.
const ROWS_PER_TABLE: usize = 250;
const MOST_ROWS: usize = 10_000;
const TIGHTEST: usize = 10;
const SHOWN: [Metric; 5] =
    [Metric::DistanceRatio, Metric::RobotDistanceRatio, Metric::TimeRatio, Metric::Distance, Metric::Rounds];

pub fn tag(name: &str) -> Markup {
    html! { span class={ "tag " (name.replace(' ', "_")) } { (name.replace('_', " ")) } }
}

fn number(value: Option<f64>, digits: usize) -> String {
    value.map_or("–".to_owned(), |value| significant(value, digits))
}

fn table(headings: &[&str], rows: Markup) -> Markup {
    html! {
        div.scroll { table { thead { tr { @for heading in headings { th { (heading) } } } } tbody { (rows) } } }
    }
}

/// A table that begins with each cell's parameters and ends with its verdict and its marks.
fn judged<'a>(
    headings: &[&str],
    cells: impl Iterator<Item = &'a Judgement<'a>>,
    middle: impl Fn(&Judgement) -> Vec<String>,
) -> Markup {
    let rows = html! {
        @for judgement in cells {
            @let (cell, marks) = (&judgement.row.cell, judgement.row.marks());
            tr class=[(!marks.is_empty()).then_some("marked")] {
                td { (cell.n()) } td { (brief(cell.d())) } td { (cell.r()) } td { (cell.homes_label()) }
                @for text in middle(judgement) { td { (text) } }
                td { (tag(judgement.verdict.name())) } td { (marks) }
            }
            "\n"
        }
    };
    table(&[&["n", "d", "r", "homes"], headings, &["verdict", "note"]].concat(), rows)
}

pub fn radii(advice: &Advice) -> Markup {
    let lines = advice.lines();
    let shown = lines.iter().take(ROWS_PER_TABLE);
    let rows = html! { @for line in shown { tr { @for text in line { td { (text) } } } "\n" } };
    html! {
        p { "The ratio rises and falls with d, and repeats after a period: for MSR, whenever d grows by a factor of r²." }
        @if !lines.is_empty() {
            p {
                "For each n, the table gives the r whose mean distance ratio is least at its worst d, and the r "
                "whose ratio is least on average over log d. A radius is as good if the trials cannot tell it "
                "from the best, at 95%."
            }
            (table(&advice.headings(), rows))
        }
        @if lines.len() > ROWS_PER_TABLE {
            p { "These are the first " (ROWS_PER_TABLE) " of " (grouped(lines.len())) " lines." }
        }
        @for note in advice.notes() { p { (note) } }
        @for warning in advice.warnings() { p.warning { (warning) } }
    }
}

pub fn bound(check: &Check) -> Markup {
    let middle = |cell: &Judgement| {
        let (low, high) =
            (cell.interval.map(|interval| interval.low), cell.interval.map(|interval| interval.high));
        [cell.mean, low, high, cell.row.mean(Metric::RobotDistanceRatio), cell.bound]
            .map(|value| number(value, 5))
            .into()
    };
    let headings = ["distance ratio", "low", "high", "per robot", "bound"];
    html! {
        p {
            "A cell holds or is violated when the whole confidence interval of its distance ratio lies on "
            "one side of its bound, at 99.9% over all cells together. Theorem 1 states only 54.732 for three "
            "robots and 34.154 in the limit, at r = 1.28: other bounds are worked from its proof. They are "
            "about the worst homes, so typical ones can refute them but not confirm them. These cells come "
            "nearest:"
        }
        (judged(&headings, check.tightest(TIGHTEST).into_iter(), middle))
    }
}

pub fn cells(check: &Check) -> Markup {
    let middle = |&Judgement { row, .. }: &Judgement| {
        let planned =
            if row.is_finished() { String::new() } else { format!(" of {}", grouped(row.trials_planned)) };
        let mut texts = vec![grouped(row.trials) + &planned];
        texts.extend(SHOWN.map(|metric| number(row.mean(metric), 4)));
        let interval = row.interval(SHOWN[0], Confidence::NINETY_FIVE);
        texts.insert(2, number(interval.zip(row.mean(SHOWN[0])).map(|(it, mean)| it.high - mean), 2));
        texts
    };
    let headings = ["trials", "distance ratio", "±95%", "per robot", "time ratio", "distance", "rounds"];
    let (shown, rest) = check.cells.split_at(check.cells.len().min(MOST_ROWS));
    html! {
        p { "Means over the trials done. summary.csv and summary.parquet have every metric in full." }
        @for (i, part) in shown.chunks(ROWS_PER_TABLE).enumerate() {
            @let first = i * ROWS_PER_TABLE;
            details open[i == 0] {
                summary {
                    "Cells " (grouped(first + 1)) " to " (grouped(first + part.len())) ", from " (part[0].row.cell)
                }
                (judged(&headings, part.iter(), middle))
            }
        }
        @if !rest.is_empty() {
            p.warning { "This page shows " (grouped(MOST_ROWS)) " of the " (grouped(check.cells.len())) " cells." }
        }
    }
}
