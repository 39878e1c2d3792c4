//! Turns stored work into the summary, the figures and the page.

use std::path::Path;

use super::replacing::warn_of_dropped_cells;
use super::tidy::tidy;
use super::{Observer, Status, Stored};
use crate::error::Result;
use crate::experiment::{Experiment, Figure};
use crate::report::{Chart, page};
use crate::stats::Summary;
use crate::store::{Folder, Origin, Plan, Verify, figure_mark};
use crate::sweep::Pool;

pub struct Results {
    pub experiment: Experiment,
    pub summary: Summary,
    /// Whether the figures and the page were written too.
    pub reported: bool,
}

/// An interruption leaves out the figures and the page, which can wait.
pub fn publish(
    folder: &Folder,
    stored: &Stored,
    experiment: Experiment,
    origin: Origin,
    report: bool,
    observer: &dyn Observer,
) -> Result<Results> {
    let summary = stored.summary(&experiment);
    folder.write_table("summary", &summary, origin)?;
    if !report || observer.is_interrupted() {
        return Ok(Results { experiment, summary, reported: false });
    }
    let figures = experiment.figures();
    let draw = |figure: &Figure| {
        let chart = Chart::of(figure, &summary);
        if !observer.is_interrupted() {
            let drawing = chart.draw(&figure_mark(&figure.name))?;
            drawing
                .font_warning(&format!("figure {}", figure.name))
                .inspect(|warning| observer.note(warning));
            folder.write_figure(&figure.name, &drawing.export_all()?)?;
        }
        Ok(chart)
    };
    // One at a time, as each takes more memory than all the simulating.
    let charts: Vec<Chart> = figures.iter().map(draw).collect::<Result<_>>()?;
    let reported = !observer.is_interrupted();
    if reported {
        folder
            .remove_figures_except(&figures.iter().map(|figure| figure.name.as_str()).collect::<Vec<_>>())?;
        folder.write(&folder.report_path(), page(&experiment, &summary, &charts)?.as_bytes())?;
    }
    Ok(Results { experiment, summary, reported })
}

/// Rebuilds everything from what a folder stores, with the figures of another file if one is given.
pub fn report(
    dir: &Path,
    figures_from: Option<&Path>,
    threads: Option<usize>,
    observer: &dyn Observer,
) -> Result<(Results, Status)> {
    let note = |message: &str| observer.note(message);
    let folder = Folder::new(dir, &note);
    let mut stored = Stored::read(&folder, Verify::Whole)?;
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
    stored.claim(folder)?;
    warn_of_dropped_cells(folder, stored, &experiment, observer)?;
    match &stored.plan {
        // A submission that came while the folder was being read stands.
        _ if folder.read_plan()? != stored.plan => {}
        Some(plan) => {
            folder.write_plan(&Plan { experiment: experiment.text.clone(), published: true, ..*plan })?
        }
        None => folder.write(&folder.experiment_path(), experiment.text.as_bytes())?,
    }
    // First, since simulating kept trials again may take longer than a job is allowed.
    let results = publish(folder, stored, experiment, origin, true, observer)?;
    tidy(folder, stored, &results.experiment, || Pool::new(threads, origin.kernel()), observer)?;
    let status = Status::of(stored, &results.experiment, &results.summary);
    Ok((results, status))
}
