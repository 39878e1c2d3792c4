//! `report.html`: one page that needs no network and no scripts. maud escapes all text.

mod searches;
mod tables;

use std::collections::BTreeSet;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Chart;
use crate::analysis::claims::{self, Claim};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::analysis::{Check, light_tail_warnings, undeclared_tail_note};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::number::{counted, grouped, some_of};
use crate::model::{Cell, MSR, Signature, VERSION};
use crate::stats::{Row, Summary};
pub use searches::page_of_searches;
use tables::{tag, with_code};

const MOST_VERDICTS: usize = 12;

/// What a report says beyond the summary. It is worked out once, for the page and the terminal.
pub struct Commentary {
    pub claims: Vec<Claim>,
    /// The number of cells that the default figures do not show.
    pub left_out: usize,
}

impl Commentary {
    pub fn left_out_note(&self, summary: &Summary) -> Option<String> {
        if self.left_out == 0 {
            return None;
        }
        let share = some_of(self.left_out, summary.rows.len(), "cell");
        Some(format!("fig5 to fig9 leave out {share}. Every cell counts in the two overview figures."))
    }
}

struct Section {
    id: &'static str,
    name: &'static str,
    body: Markup,
}

pub fn page(
    experiment: &Experiment,
    summary: &Summary,
    advice: &Advice,
    comparison: Option<&Comparison>,
    commentary: &Commentary,
    charts: &[Chart],
    stamp: &str,
) -> Result<String> {
    let check = Check::of_theorem(summary);
    let figures: Vec<Markup> = charts.iter().map(figure).collect::<Result<_>>()?;
    let left_out = html! { @if let Some(note) = commentary.left_out_note(summary) { p { (note) } } };
    let mut sections = Vec::new();
    let mut add =
        |id: &'static str, name: &'static str, body: Markup| sections.push(Section { id, name, body });
    add("conclusion", "Conclusion", conclusion(summary, &check, comparison, commentary));
    add(
        "figures",
        "Figures",
        html! { (left_out) (jumps_of_the_bound(summary)) @for figure in figures { (figure) } },
    );
    if let Some(comparison) = comparison {
        add("comparison", "The best settings", tables::comparison(comparison));
    }
    let has_rankings = !advice.rankings.is_empty();
    if has_rankings {
        add("radius", "The best r", tables::radii(advice));
    }
    if check.has_bounds() {
        add("bound", "The bound", tables::bound(&check));
    }
    if !commentary.claims.is_empty() {
        add("claims", "The paper's claims", claim_list(&commentary.claims));
    }
    let unranked =
        html! { @if !has_rankings { @for note in advice.notes() { p.quiet { (with_code(&note)) } } } };
    add("cells", "Cells", html! { (unranked) (tables::cells(&check)) });
    add("reproduce", "How to reproduce", reproduce(experiment));
    let title = experiment.title.as_deref().unwrap_or("Rendezvous search on the line");
    let size = format!("{}, {}", counted(summary.rows.len(), "cell"), counted(summary.trials(), "trial"));
    Ok(document(title, stamp, &summary.rows, &format!("{size}, seed {}", summary.seed), &sections))
}

/// Returns a whole page. `generator` says what it was made from, and `extent` how much that is.
fn document(title: &str, generator: &str, rows: &[Row], extent: &str, sections: &[Section]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="generator" content=(generator);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                p.quiet { "Made by rendezvous " (VERSION) ", with " (versions(rows)) ": " (extent) "." }
                (introduction(rows))
                nav { @for section in sections { a href={ "#" (section.id) } { (section.name) } } }
                @for section in sections { "\n" h2 id=(section.id) { (section.name) } (section.body) }
            }
        }
    };
    page.into_string() + "\n"
}

/// Lists the algorithms with their versions: "async (version 0) and msr (version 0)".
fn versions(rows: &[Row]) -> String {
    let versions = Signature::versions(rows.iter().map(|row| row.cell.signature()));
    let named: Vec<String> =
        versions.iter().map(|(name, version)| format!("{name} (version {version})")).collect();
    named.join(" and ")
}

/// Explains the problem and the terms, for a reader who was sent this page and nothing else.
fn introduction(rows: &[Row]) -> Markup {
    let algorithms: BTreeSet<&str> = rows.iter().map(|row| row.cell.algorithm()).collect();
    let others: Vec<&str> = algorithms.iter().copied().filter(|&name| name != MSR).collect();
    html! {
        p {
            "In rendezvous search, " i { "n" }
            " identical robots start on a line, the outermost two a distance "
            i { "d" }
            " apart, and must all meet without knowing where the others are. In algorithm MSR, from a paper \
             by Ozsoyeller and Tokekar (arXiv 2101.05324), they flip coins and zigzag around their homes, \
             going "
            i { "r" }
            " times as far at each turn. The distance ratio is the longest distance that a robot walks, \
             divided by the d/2 that robots who knew the way would need. A cell is one choice of n, d, r and \
             the placement of the homes."
        }
        @if !others.is_empty() {
            p {
                "The paper's theorem and claims are about MSR alone, and not about " (others.join(" or "))
                ", whose rules are not the paper's."
            }
        }
        @if algorithms.contains(MSR) { p {
            "This page tests one reading of MSR: the paper's pseudocode does not work as printed, so we \
             follow its prose."
            @if rows.iter().all(|row| row.found.is_none()) {
                " The grid of cells is ours, as the paper gives only ranges. So a claim that fails differs from what we \
                 measure here, and is no refutation of the paper or its theorem."
            }
        } }
    }
}

fn conclusion(
    summary: &Summary,
    check: &Check,
    comparison: Option<&Comparison>,
    commentary: &Commentary,
) -> Markup {
    let verdicts = comparison.map(|comparison| comparison.conclusions(MOST_VERDICTS)).unwrap_or_default();
    let claims = &commentary.claims;
    html! {
        @if summary.unfinished_cells() > 0 {
            p.warning {
                "This run is unfinished: " (grouped(summary.trials())) " of "
                (grouped(summary.trials_planned()))
                " trials are done, and more are due in " (some_of(summary.unfinished_cells(), summary.rows.len(), "cell")) "."
            }
        }
        @for warning in light_tail_warnings(&summary.rows) { p.warning { (with_code(&warning)) "." } }
        @for verdict in &verdicts { p.lead { (with_code(verdict)) } }
        @for (index, sentence) in check.conclusions().iter().enumerate() {
            p.lead[index == 0 && verdicts.is_empty()] { (with_code(sentence)) }
        }
        @if let Some(note) = undeclared_tail_note(&summary.rows) { p { (with_code(&note)) } }
        @if !claims.is_empty() && verdicts.is_empty() {
            p.lead { (claims::score(claims)) }
            @for claim in claims::failing(claims) {
                div.claim {
                    div { (tag(claim.status.name())) }
                    p { "The claim that " (claim.statement) ": we measure " (claim.example) "." }
                }
            }
        }
    }
}

/// Explains the jumps of the paper's bound, if r varies and goes below the first.
fn jumps_of_the_bound(summary: &Summary) -> Markup {
    const FIRST_JUMP: f64 = 1.272;
    let bounded =
        summary.rows.iter().map(|row| &row.cell).filter(|cell| cell.is_in_paper() && cell.bound().is_some());
    let radii: Vec<f64> = bounded.map(Cell::r).collect();
    let least = radii.iter().copied().fold(f64::INFINITY, f64::min);
    html! {
        @if least < FIRST_JUMP && radii.iter().any(|&r| r > least) {
            p {
                "The paper's bound jumps as r falls, first at r = " (FIRST_JUMP) ", because its proof counts \
                 whole rounds, and each further round that it needs multiplies the bound by r²."
            }
        }
    }
}

/// Returns a figure of the page. Its plots are drawn one by one, so that a narrow screen can stack them.
fn figure(chart: &Chart) -> Result<Markup> {
    let plots: String = chart.plots.iter().map(|plot| Ok(plot.draw_alone()?.svg)).collect::<Result<_>>()?;
    Ok(html! {
        figure {
            figcaption { h3 { (chart.title) } p { (chart.caption) } }
            // plotters has already escaped the text in the plots.
            div.plots { (PreEscaped(plots)) }
        }
    })
}

fn claim_list(claims: &[Claim]) -> Markup {
    html! {
        p {
            "The claims are in our words. Each is judged only on the cells that the paper makes it for, with \
             intervals at 99.9% over all cells. One that holds in some comparisons and fails in others \
             holds in part. An infinite mean is compared with nothing."
        }
        @for it in claims { (claim(it)) }
    }
}

fn claim(claim: &Claim) -> Markup {
    html! {
        div.claim {
            div { (tag(claim.status.name())) }
            div {
                p {
                    "The claim that " b { (claim.statement) } " (" (claim.figure) ") " (claim.extent) ". "
                    (claim.evidence)
                }
                @for aside in &claim.asides { p.quiet { (aside) } }
                p.quiet { "Rule: " (claim.rule) }
            }
        }
        "\n"
    }
}

fn reproduce(experiment: &Experiment) -> Markup {
    let example = experiment.cells().take(100).map(Cell::flags).min_by_key(String::len).unwrap_or_default();
    html! {
        p {
            "Save the file below as experiment.toml. The first command gives these numbers bit for bit, on \
             any machine. The second replays a cell's worst trial, or any other by its number."
            @if experiment.cells().any(|cell| !cell.is_built_in()) {
                " In place of rendezvous, take the program that has these algorithms."
            }
        }
        pre {
            "rendezvous run experiment.toml --out results\n"
            "rendezvous trace results " (example) " --trial worst --plot trial.png"
        }
        pre { (experiment.text) }
    }
}
