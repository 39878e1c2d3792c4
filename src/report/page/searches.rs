//! `worst.html`: the page of a table of searches.

use maud::{Markup, html};

use super::tables::{self, with_code};
use super::{MOST_VERDICTS, Section, document, figure};
use crate::analysis::comparison::Comparison;
use crate::analysis::{Check, light_tail_warnings, undeclared_tail_note};
use crate::error::Result;
use crate::model::Parameter;
use crate::model::column::{Column, TextTable};
use crate::model::number::{counted, grouped, significant};
use crate::report::Chart;
use crate::search::WorstHomes;
use crate::stats::Row;

pub fn page_of_searches(searches: &[WorstHomes], chart: &Chart) -> Result<String> {
    let rows: Vec<Row> = searches.iter().map(|found| found.row.clone()).collect();
    let comparisons = Comparison::of_searches(&rows)?;
    let best_settings = html! { @for comparison in &comparisons { (tables::comparison(comparison)) } };
    let sections = [
        Section { id: "conclusion", name: "Conclusion", body: conclusion(&rows, &comparisons) },
        Section { id: "comparison", name: "The best settings", body: best_settings },
        Section { id: "figure", name: "Figure", body: figure(chart)? },
        Section { id: "homes", name: "The worst homes", body: homes(searches) },
        Section { id: "reproduce", name: "How to reproduce", body: reproduce(searches) },
    ];
    Ok(document("The worst homes found", "rendezvous worst", &rows, &counted(rows.len(), "row"), &sections))
}

fn conclusion(rows: &[Row], comparisons: &[Comparison]) -> Markup {
    html! {
        @for warning in light_tail_warnings(rows) { p.warning { (with_code(&warning)) "." } }
        @for comparison in comparisons.iter().filter(|comparison| comparison.has_rivals()) {
            @for verdict in comparison.conclusions(MOST_VERDICTS) { p.lead { (with_code(&verdict)) } }
        }
        p {
            "The competitive ratio is the expected ratio of the worst robot, at the least favourable homes. These homes \
             come from a search, which can miss a peak. So the true worst case may lie above any interval here."
        }
        @for sentence in Check::new(rows, None, None).conclusions() { p { (with_code(&sentence)) } }
        @if let Some(note) = undeclared_tail_note(rows) { p { (with_code(&note)) } }
    }
}

fn homes(searches: &[WorstHomes]) -> Markup {
    let mut parameters = vec![Parameter::Algorithm, Parameter::N, Parameter::R];
    parameters.extend(Parameter::own_of(searches.iter().map(WorstHomes::cell)));
    let key = |it: Parameter| Column::new(it.name(), move |found: &WorstHomes| it.of(found.cell()).in_full());
    let columns = vec![
        Column::new("maximised", |found: &WorstHomes| found.question.objective.label().to_owned()),
        Column::new("ratio", |found: &WorstHomes| significant(found.ratio(), 5)),
        Column::new("95% interval", WorstHomes::describe_interval),
        Column::new("trials", |found: &WorstHomes| grouped(found.row.trials)),
        Column::new("searched", |found: &WorstHomes| found.found().ranges.to_string()),
        Column::new("homes", |found: &WorstHomes| found.cell().homes_label()),
    ];
    html! {
        p { "worst.csv has all digits and all ratios. Each algorithm's homes are also in its file homes-NAME.toml." }
        (tables::first_rows(&TextTable::of(parameters.into_iter().map(key).collect(), columns, searches)))
    }
}

fn reproduce(searches: &[WorstHomes]) -> Markup {
    html! {
        p {
            "Each command gives one row bit for bit, on any machine. To measure the same homes on other trials, give \
             a file homes-NAME.toml to " code { "rendezvous run" } " with any seed."
            @if searches.iter().any(|found| !found.cell().is_built_in()) {
                " In place of rendezvous, take the program that has these algorithms."
            }
        }
        pre {
            @for found in searches {
                @match found.flags() {
                    Some(flags) => { "rendezvous worst " (flags) "\n" }
                    None => { "# An earlier version has found " (found.cell()) "\n" }
                }
            }
        }
    }
}
