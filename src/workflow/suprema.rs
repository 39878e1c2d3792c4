//! Solves for the worst homes exactly, and stores what was found.

use std::path::Path;

use super::{Observer, Place};
use crate::error::Result;
use crate::exact::{Supremum, SupremumProblem};
use crate::experiment::Panel;
use crate::model::{ExactRatio, Metric, Parameter, Statistic};
use crate::report::Chart;
use crate::store::{Author, Folder};
use crate::sweep::Pool;

pub fn solve(
    problem: &SupremumProblem,
    place: Place,
    pool: &Pool,
    observer: &dyn Observer,
) -> Result<Supremum> {
    let advanced = place.reporter("pieces", observer);
    pool.install(|| problem.run(&advanced))
}

/// A folder for a table and its figures, which may also be that of a run.
pub struct SupremaFolder<'a>(Folder<'a>);

impl<'a> SupremaFolder<'a> {
    /// Creates the folder before the work begins, so that no work is lost to a folder that cannot be written.
    pub fn create(dir: &Path, note: &'a (dyn Fn(&str) + Sync)) -> Result<Self> {
        let folder = Folder::new(dir, note);
        folder.create_bare()?;
        Ok(Self(folder))
    }

    /// Writes the table and the figure `exact`, and with the first radius the figure `gaps`.
    pub fn store(&self, suprema: &[Supremum], pool: &Pool) -> Result<()> {
        self.0.withdraw_figure_of_search("exact")?;
        if suprema.len() == 1 {
            self.0.withdraw_figure_of_search("gaps")?;
        }
        self.0.write_suprema(suprema)?;
        self.draw(
            "exact",
            &Chart::of_suprema(
                &self.0.read_suprema()?,
                &ExactRatio::ALL,
                &Panel::new(Statistic::Mean(Metric::DistanceRatio), Parameter::R, None),
            ),
        )?;
        let [Supremum { problem: first, .. }] = suprema else { return Ok(()) };
        self.draw("gaps", &Chart::of_gap_ratios(first, pool.install(|| first.gap_ratios())?))
    }

    fn draw(&self, name: &str, chart: &Chart) -> Result<()> {
        self.0.write_figure(Author::Search, name, &chart.draw()?.export_all()?)
    }
}
