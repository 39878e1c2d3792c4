//! What a table gives a figure. The choice of lines, the palette, the caption and the CSV are the same for all.

use crate::analysis::{Caveat, Estimate};
use crate::experiment::Panel;
use crate::model::{Cell, Parameter};
use crate::stats::Row;

/// A table that figures are drawn from.
pub trait Source {
    /// Returns all rows of the table, whichever of them a figure shows.
    fn rows(&self) -> &[Row];

    /// Returns the points of a panel. `rows` are the table's, some of which may be repeated along an axis.
    fn points<'a>(&'a self, panel: &Panel, rows: &'a [Row]) -> Points<'a>;

    /// Returns what all points of a panel hold for, beside their parameters. The plot's title ends in it.
    fn scope(&self, _panel: &Panel) -> String {
        String::new()
    }

    /// Returns the sentences of a caption that say how the points of these panels came about.
    fn method(&self, panels: &[Panel]) -> Vec<String>;
}

/// The points of one panel.
pub struct Points<'a> {
    pub all: Vec<Point<'a>>,
    /// The parameters that tell the points apart in a figure.
    pub parameters: Vec<Parameter>,
    /// The parameters that get a column in CSV.
    pub columns: Vec<Parameter>,
    /// The words for the axis of the points' values.
    pub label: String,
    /// The warnings that a reader of the points needs.
    pub warnings: Vec<String>,
}

pub struct Point<'a> {
    /// One of the point's cells, which stands for the parameters that are not reduced.
    pub cell: &'a Cell,
    /// The row of that cell, which a distribution needs.
    pub row: Option<&'a Row>,
    /// The estimate, or `None` without trials, or if the cells do not cover the period that it is taken over.
    pub estimate: Option<Estimate>,
    /// The value of the statistic along the bottom, in a trade-off.
    pub x: Option<f64>,
    pub has_trials: bool,
    /// Whether the point is an answer that was asked for, so that the axis must hold it, however doubtful it is.
    pub is_answer: bool,
    /// A cell with reduced values that other points take in, and this one does not.
    pub lacks: Option<&'a Cell>,
}

impl<'a> Point<'a> {
    /// Returns the point of a best setting, or of the worst homes.
    pub fn of_answer(cell: &'a Cell, estimate: Option<Estimate>) -> Self {
        Self {
            cell,
            row: None,
            estimate,
            x: None,
            has_trials: estimate.is_some(),
            is_answer: true,
            lacks: None,
        }
    }

    pub fn caveat(&self) -> Option<Caveat> {
        self.estimate?.caveat
    }

    pub fn is_above_bound(&self) -> bool {
        self.estimate.is_some_and(|estimate| estimate.bound.is_some_and(|bound| estimate.value > bound))
    }
}
