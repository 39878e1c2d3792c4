//! Turns stored work into the summary, the figures and the page.

use std::path::Path;

use super::builds::note_other_builds;
use super::dropped_cells::warn_of_dropped_cells;
use super::kept_repair::repair_kept;
use super::stored::Purpose;
use super::{Observer, Status, Stored, Unchanged};
use crate::analysis::claims::{self, ClaimStatus};
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::error::{Result, quote_path};
use crate::experiment::{Experiment, Figure};
use crate::model::Cell;
use crate::report::{BestSettings, Chart, Commentary, page};
use crate::stats::Summary;
use crate::store::{Author, Folder, Origin, Plan, Stamp, Table, Tabulated, Verify};
use crate::sweep::Pool;

pub struct Results {
    pub experiment: Experiment,
    pub summary: Summary,
    pub advice: Advice,
    /// The comparison, if there are several algorithms.
    pub comparison: Option<Comparison>,
    /// What the page says beyond the summary, if the figures and the page were written.
    pub commentary: Option<Commentary>,
}

/// Writes the summary and its tables, and with `report` the figures and the page. An interruption leaves out
/// those two.
pub fn publish(
    folder: &Folder,
    stored: &Stored,
    experiment: Experiment,
    origin: Origin,
    report: bool,
    observer: &dyn Observer,
) -> Result<Results> {
    let summary = stored.summary(&experiment);
    let advice = Advice::of(&summary);
    let comparison = Comparison::of_algorithms(&summary);
    let table = Tabulated::of_summary(&summary)?;
    let stamp = table.stamp();
    let comparison_table = Table::of_comparison(comparison.as_ref());

    // Whatever stops this command, nothing of the old summary may stand beside the new one.
    let had_outdated = folder.has_outdated(stamp, folder.stamp()?)?;
    if had_outdated {
        folder.withdraw_report()?;
    }
    folder.withdraw_if_outdated(&Table::of_best_r(&advice))?;
    folder.withdraw_if_outdated(&comparison_table)?;
    folder.write_table(table, origin)?;
    folder.write_conclusion(&comparison_table)?;

    let mut results = Results { experiment, summary, advice, comparison, commentary: None };
    if report {
        results.commentary = draw(folder, &results, stamp, observer)?;
    }
    if results.commentary.is_none() && had_outdated {
        observer.note(&format!(
            "the figures and the page of an earlier summary are removed: `rendezvous report {}` draws them \
             anew",
            quote_path(folder.root())
        ));
    }
    Ok(results)
}

/// The figures of a report, each with its chart.
struct ChosenFigures {
    figures: Vec<Figure>,
    charts: Vec<Chart>,
    /// The number of cells that the default figures do not show. If there are any, the overview comes before
    /// those figures.
    left_out: usize,
}

impl ChosenFigures {
    fn of(results: &Results) -> Self {
        let Results { experiment, summary, comparison, .. } = results;
        let chart = |figure: &Figure| Chart::of(figure, summary);
        let mut figures = experiment.figures();
        let mut charts: Vec<Chart> = figures.iter().map(chart).collect();
        let is_left_out = |cell: &&Cell| !charts.iter().any(|chart| chart.drawn.contains(&cell.id()));
        let left_out =
            if experiment.declares_figures() { 0 } else { experiment.cells().filter(is_left_out).count() };
        if left_out > 0 {
            let overview = experiment.overview();
            charts.splice(..0, overview.iter().map(chart));
            figures.splice(..0, overview);
        }
        if let Some((figure, comparison)) = experiment.comparison_figure().zip(comparison.as_ref()) {
            charts.insert(0, Chart::of(&figure, &BestSettings { comparison, summary }));
            figures.insert(0, figure);
        }
        Self { figures, charts, left_out }
    }
}

/// Writes the figures and the page, unless that is interrupted.
fn draw(
    folder: &Folder,
    results: &Results,
    stamp: Stamp,
    observer: &dyn Observer,
) -> Result<Option<Commentary>> {
    let Results { experiment, summary, advice, comparison, .. } = results;
    if observer.is_interrupted() {
        return Ok(None);
    }
    let ChosenFigures { figures, charts, left_out } = ChosenFigures::of(results);
    let mut written = Vec::new();
    let declared = if experiment.declares_figures() { experiment.figures() } else { Vec::new() };
    // Figures are drawn one at a time, as each takes more memory than all the simulating.
    for (Figure { name, .. }, chart) in figures.iter().zip(&charts) {
        // Our own figures show whatever there is, and their captions say what that lacks.
        if declared.iter().any(|figure| &figure.name == name) {
            for warning in &chart.warnings {
                observer.note(&format!("figure {name}: {warning}"));
            }
        }
        match export(chart, name, observer) {
            Ok(files) => {
                folder.write_figure(Author::Report, name, &files)?;
                written.push(name.as_str());
            }
            // A figure that fails must not cost the others, or the page.
            Err(why) => observer.note(&format!("figure {name} is not drawn: {why}")),
        }
        if observer.is_interrupted() {
            return Ok(None);
        }
    }
    folder.remove_figures_except(&written)?;

    let mut claims = claims::judge(summary);
    if claims.iter().all(|claim| claim.status == ClaimStatus::NotCovered) {
        claims.clear();
    }
    let commentary = Commentary { claims, left_out };
    folder.write_conclusion(&Table::of_best_r(advice))?;
    let stamp = stamp.for_page(&experiment.text);
    let page = page(experiment, summary, advice, comparison.as_ref(), &commentary, &charts, &stamp)?;
    folder.write_output(&folder.report_path(), page.as_bytes())?;
    Ok(Some(commentary))
}

fn export(chart: &Chart, name: &str, observer: &dyn Observer) -> Result<[Vec<u8>; 3]> {
    let drawing = chart.draw()?;
    let files = drawing.export_all()?;
    for warning in drawing.warnings(&format!("figure {name}")) {
        observer.note(&warning);
    }
    Ok(files)
}

/// Rebuilds everything from what a folder stores, with the figures of another file if one is given.
pub fn report(dir: &Path, figures_from: Option<&Path>, unchanged: &Unchanged) -> Result<(Results, Status)> {
    let &Unchanged { threads, observer, .. } = unchanged;
    let note = |message: &str| observer.note(message);
    let folder = Folder::new(dir, &note);
    folder.require_existence()?;
    let mut stored = Stored::read_vouched(&folder, Verify::Whole, Purpose::Reading, unchanged, None)?;
    let mut experiment = stored.experiment(&folder)?;
    if let Some(path) = figures_from {
        experiment = experiment.with_figures_of(path)?;
    }
    report_on(&folder, &mut stored, experiment, threads, observer)
}

pub fn report_on(
    folder: &Folder,
    stored: &mut Stored,
    experiment: Experiment,
    threads: Option<usize>,
    observer: &dyn Observer,
) -> Result<(Results, Status)> {
    let origin = stored.origin(folder)?;
    stored.join_writers(folder)?;
    note_other_builds(&stored.catalog, folder, "", observer);
    observer.note_rounding(&experiment.cells().collect::<Vec<_>>());
    warn_of_dropped_cells(folder, stored, &experiment, observer)?;
    match &stored.plan {
        // If a submission has replaced the plan while the folder was being read, its plan stays.
        _ if folder.read_plan()? != stored.plan => {}
        Some(plan) => {
            folder.publish_plan(Plan::new(plan.origin, plan.shards, &experiment), &experiment)?;
        }
        None => folder.write_experiment(&experiment).map(drop)?,
    }
    // The results are written first, since simulating kept trials again may take longer than a job is
    // allowed.
    let results = publish(folder, stored, experiment, origin, true, observer)?;
    repair_kept(folder, stored, &results.experiment, || Pool::new(threads, origin.kernel()), observer)?;
    let status = Status::of(stored, &results.experiment, &results.summary);
    Ok((results, status))
}
