//! What a run would take, on cores like this machine's.

use indicatif::HumanBytes;

use super::console::Console;
use super::progress::approximately;
use crate::error::Result;
use crate::model::number::{counted, grouped};
use crate::sim::Kernel;
use crate::sweep;
use crate::workflow::{Preview, Run};

/// The typical size of a cell on disk.
const BYTES_PER_CELL: f64 = 4e3;
const BYTES_PER_KEPT_TRIAL: f64 = 28.0;
const BYTES_PER_FIGURE: f64 = 3e5;

pub struct RunEstimate<'a> {
    run: &'a Run<'a>,
    kernel: Kernel,
    pub preview: Preview,
    pub core_seconds: f64,
}

impl<'a> RunEstimate<'a> {
    pub fn of(run: &'a Run, console: &Console) -> Result<Self> {
        let kernel = run.kernel.resolve()?;
        let preview = run.preview(console)?;
        let core_seconds = sweep::core_seconds(&preview.work, run.experiment.seed, kernel)?;
        Ok(Self { run, kernel, preview, core_seconds })
    }

    /// Returns the words before a count of trials. Under `precision`, the count is only a cap.
    pub fn qualifier(&self) -> &'static str {
        if self.run.experiment.precision.is_some() { "at most" } else { "about" }
    }

    pub fn describe(&self, cores: usize) -> String {
        let Self { run, preview: Preview { work, .. }, .. } = self;
        let experiment = self.run.experiment;
        let planned: u128 = experiment.cells.iter().map(|&(_, trials)| u128::from(trials)).sum();
        let to_do: u128 = work.iter().map(|work| u128::from(work.trials())).sum();
        let kept: f64 = work.iter().map(|work| sweep::count(&work.keep) as f64).sum();
        let figures = if run.report { experiment.figures().len() as f64 } else { 0.0 };
        let bytes = experiment.cells.len() as f64 * BYTES_PER_CELL
            + kept * BYTES_PER_KEPT_TRIAL
            + figures * BYTES_PER_FIGURE;
        format!(
            "cells:  {}\ntrials: {}{}, with {} to do\ntime:   {} {} on {} ({} kernel)\ndisk:   about {} in \
             {}",
            grouped(experiment.cells.len()),
            if experiment.precision.is_some() { "at most " } else { "" },
            grouped(planned),
            grouped(to_do),
            self.qualifier(),
            approximately(self.core_seconds / cores as f64),
            counted(cores, "core"),
            self.kernel.name(),
            HumanBytes(bytes as u64),
            run.out.display()
        )
    }
}
