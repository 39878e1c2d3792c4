//! The results of an experiment: one row a cell.

use super::{Found, Histogram};
use crate::model::{Cell, Metric, Witness};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleMean {
    pub mean: f64,
    /// The standard error, or `None` before the second trial.
    pub error: Option<f64>,
}

/// The statistics of a cell that has at least one trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Measures {
    /// The mean of each metric.
    pub estimates: Vec<SampleMean>,
    pub p50: f64,
    pub p99: f64,
    pub max: f64,
    pub worst_trial: u64,
}

/// What is known of one cell. Its statistics are `None` until it has a trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub(crate) cell: Cell,
    pub(crate) trials: u64,
    pub(crate) trials_planned: u64,
    pub(crate) measures: Option<Measures>,
    /// The histogram of the distances. In a large sweep, only the cells that a figure needs have one.
    pub(crate) histogram: Option<Box<Histogram>>,
    /// The witness of a user's algorithm. The oldest tables have none.
    pub(crate) witness: Option<Witness>,
    /// What a search says of these homes, in a table of `worst`.
    pub(crate) found: Option<Box<Found>>,
}

impl Row {
    /// Returns the row of a cell without trials, of which none are planned.
    pub(crate) fn unmeasured(cell: Cell) -> Self {
        Self {
            cell,
            trials: 0,
            trials_planned: 0,
            measures: None,
            histogram: None,
            witness: None,
            found: None,
        }
    }

    /// The cell that this row is about.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The number of trials that are done.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The number of trials that the experiment asks for.
    pub fn trials_planned(&self) -> u64 {
        self.trials_planned
    }

    /// The average of a metric over the trials. If [`Cell::has_infinite_mean`], only that of the rounds
    /// estimates anything.
    pub fn mean(&self, metric: Metric) -> Option<f64> {
        Some(self.measures.as_ref()?.estimates[metric as usize].mean)
    }

    /// The standard error of a metric's mean. It takes two trials, and means nothing if
    /// [`Cell::has_heavy_tail`].
    pub fn standard_error(&self, metric: Metric) -> Option<f64> {
        self.measures.as_ref()?.estimates[metric as usize].error
    }

    /// The number of the trial with the largest distance, for [`Trace::replay`](crate::Trace::replay).
    pub fn worst_trial(&self) -> Option<u64> {
        Some(self.measures.as_ref()?.worst_trial)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.trials >= self.trials_planned
    }
}

/// The results of an experiment.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub(crate) seed: u64,
    pub(crate) rows: Vec<Row>,
}

impl Summary {
    /// The seed of the trials.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// A row for each cell, in the order of the experiment file.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The number of trials that are done, over all cells. A million cells of 1e15 trials do not fit 64 bits.
    pub(crate) fn trials(&self) -> u128 {
        self.rows.iter().map(|row| u128::from(row.trials)).sum()
    }

    pub(crate) fn trials_planned(&self) -> u128 {
        self.rows.iter().map(|row| u128::from(row.trials_planned)).sum()
    }

    pub(crate) fn unfinished_cells(&self) -> usize {
        self.rows.iter().filter(|row| !row.is_finished()).count()
    }
}
