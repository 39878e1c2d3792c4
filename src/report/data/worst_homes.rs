//! The points of the table of `worst`: a row each.

use std::collections::HashMap;

use super::caption::{method, trial_counts};
use super::points;
use super::source::{Point, Points, Source};
use crate::analysis::Estimate;
use crate::analysis::selection::HOMES;
use crate::analysis::sentences::Subjects;
use crate::experiment::{Figure, Panel, values};
use crate::model::{Cell, DRanges, Parameter, Statistic};
use crate::search::{Objective, WorstHomes};
use crate::stats::{Confidence, Row};

pub struct WorstRows {
    rows: Vec<Row>,
    searches: HashMap<Cell, WorstHomes>,
    /// The ratio that was maximised.
    objective: Objective,
    /// The statistic that is drawn, if that is not the objective.
    statistic: Option<Statistic>,
}

impl WorstRows {
    /// `searches` are the rows of a table. Without a `statistic`, figures show the ratio that was maximised.
    pub fn new(searches: &[WorstHomes], statistic: Option<Statistic>) -> Self {
        Self {
            rows: searches.iter().map(|found| found.row.clone()).collect(),
            searches: searches.iter().map(|found| (found.cell().clone(), found.clone())).collect(),
            objective: searches[0].question.objective,
            statistic,
        }
    }

    /// The statistic of a panel. That of the longest walk stands in for the worst robot.
    pub fn statistic(&self) -> Statistic {
        self.statistic.unwrap_or(Statistic::Mean(self.objective.metric()))
    }

    /// The mean that is drawn, or `None` for another statistic.
    fn mean(&self) -> Option<Objective> {
        match self.statistic {
            None => Some(self.objective),
            Some(Statistic::Mean(metric)) => Some(Objective::Mean(metric)),
            Some(_) => None,
        }
    }

    fn label(&self) -> String {
        self.mean().map_or_else(|| self.statistic().label(), Objective::label)
    }

    /// Returns the folder's own figure. It runs over the parameter with the most values: among equals `r`, and `n`
    /// last.
    pub fn default_figure(&self) -> Figure {
        let cells = || self.rows.iter().map(Row::cell);
        let own = Parameter::all_of(cells()).into_iter().filter(Parameter::is_own);
        let axes = [Parameter::N].into_iter().chain(own).chain([Parameter::R]);
        let x = axes.max_by_key(|&parameter| values(parameter, cells()).len()).unwrap_or(Parameter::R);
        let panel = Panel::new(self.statistic(), x, None);
        Figure { name: String::new(), title: Some(self.title(&panel)), plain: false, panels: vec![panel] }
    }

    pub fn title(&self, panel: &Panel) -> String {
        let x = panel.x_parameter().unwrap_or(Parameter::R);
        format!("The {} at the worst homes, over {}", self.label(), x.name())
    }

    fn is_exact(&self, cell: &Cell) -> bool {
        self.mean().is_some_and(|mean| self.searches[cell].has_exact(mean))
    }

    fn estimate(&self, row: &Row) -> Option<Estimate> {
        let mut estimate = Estimate::of(row, self.statistic(), Confidence::NINETY_FIVE)?;
        if let Some(ratio) = self.mean() {
            let found = &self.searches[&row.cell];
            estimate.value = found.value(ratio)?;
            estimate.interval = found.interval_of(ratio);
            estimate.caveat = estimate.caveat.filter(|_| !found.has_exact(ratio));
        }
        Some(estimate)
    }
}

impl Source for WorstRows {
    fn rows(&self) -> &[Row] {
        &self.rows
    }

    fn points<'a>(&'a self, panel: &Panel, rows: &'a [Row]) -> Points<'a> {
        let columns = points::remaining(panel, rows);
        let mut parameters = columns.clone();
        parameters.retain(|parameter| !HOMES.contains(parameter));
        if !parameters.contains(&Parameter::Algorithm) {
            parameters.insert(0, Parameter::Algorithm);
        }
        let shown = rows.iter().filter(|row| panel.shows(&row.cell));
        let mut all: Vec<Point> = shown.map(|row| Point::of_answer(&row.cell, self.estimate(row))).collect();
        all.sort_by(|a, b| points::order(&parameters, a.cell, b.cell));
        let label = format!("{}, at the worst homes found", self.label());
        Points { all, parameters, columns, label, warnings: Vec::new() }
    }

    fn scope(&self, panel: &Panel) -> String {
        let shown = self.searches.values().filter(|found| panel.shows(found.cell()));
        DRanges::describe_all(shown.map(|found| &found.ranges))
    }

    fn method(&self, panels: &[Panel]) -> Vec<String> {
        let mut sentences = vec![format!(
            "Each point is at the homes with the largest {} that a search has found, for {}. A search can miss a \
             peak, so the lower end of that ratio's interval is a lower bound on the worst case.",
            self.objective.label(),
            self.scope(&panels[0])
        )];
        let shown: Vec<&Row> = self.rows.iter().filter(|row| panels[0].shows(&row.cell)).collect();
        let (exact, sampled): (Vec<&Row>, Vec<&Row>) = shown.iter().partition(|row| self.is_exact(&row.cell));
        if !sampled.is_empty() {
            sentences.push(method(&panels[0], &trial_counts(sampled.into_iter())));
        }
        let mut keys = vec![Parameter::N, Parameter::Algorithm, Parameter::R];
        let all = Parameter::all_of(shown.iter().map(|row| &row.cell));
        keys.extend(all.into_iter().filter(Parameter::is_own));
        let values = |row: &&Row| keys.iter().map(|key| key.of(&row.cell)).collect::<Vec<_>>();
        let fact =
            |row| ("the ratio is summed over all coins, so exact up to rounding.".to_owned(), values(row));
        sentences.extend(Subjects::new(&keys, shown.iter().map(values)).sentences(exact.iter().map(fact)));
        sentences
    }
}
