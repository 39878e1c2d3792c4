//! The points of a comparison: each algorithm at its best setting, over `n`.

use super::source::{Point, Points, Source};
use crate::analysis::comparison::Comparison;
use crate::experiment::Panel;
use crate::model::{Criterion, DELAY, Parameter, Statistic};
use crate::stats::{Row, Summary};

pub struct BestSettings<'a> {
    pub comparison: &'a Comparison,
    /// The summary of the whole folder, so that each algorithm has its usual colour.
    pub summary: &'a Summary,
}

impl Source for BestSettings<'_> {
    fn rows(&self) -> &[Row] {
        &self.summary.rows
    }

    fn points<'a>(&'a self, panel: &Panel, _rows: &'a [Row]) -> Points<'a> {
        let by = if panel.reduction.mean_over.is_empty() { Criterion::Worst } else { Criterion::Mean };
        let estimates = match panel.statistic {
            Statistic::Mean(metric) => self.comparison.points(by, metric),
            _ => Vec::new(),
        };
        let parameters = vec![Parameter::Algorithm, Parameter::N, Parameter::Own(&DELAY)];
        Points {
            all: estimates.into_iter().map(|(cell, estimate)| Point::of_answer(cell, estimate)).collect(),
            columns: parameters.clone(),
            parameters,
            label: panel.label_of(panel.statistic),
            warnings: self.comparison.figure_warnings(),
        }
    }

    fn method(&self, _panels: &[Panel]) -> Vec<String> {
        vec![self.comparison.caption()]
    }
}
