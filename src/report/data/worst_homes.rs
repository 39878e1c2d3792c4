//! The points of the table of `worst`: a row each. A panel shows the searches that have maximised its ratio.

use std::collections::BTreeSet;

use super::caption::{method, trial_counts};
use super::points;
use super::source::{Point, Points, Source};
use crate::analysis::Estimate;
use crate::analysis::selection::HOMES;
use crate::analysis::sentences::Subjects;
use crate::experiment::{Figure, Panel};
use crate::model::{DRanges, Objective, Parameter, Statistic};
use crate::stats::{Confidence, Row};

pub struct WorstRows {
    rows: Vec<Row>,
    /// The ratios that were maximised.
    objectives: Vec<Objective>,
}

impl WorstRows {
    /// `rows` are those of searches. There must be at least one.
    pub fn new(rows: Vec<Row>) -> Self {
        Self { objectives: Objective::maximised_in(&rows), rows }
    }

    /// Returns the ratio whose worst homes a panel shows. That is its own, if a search can maximise it.
    fn objective(&self, panel: &Panel) -> Objective {
        self.objectives
            .iter()
            .copied()
            .find(|it| it.statistic() == panel.statistic)
            .unwrap_or(self.objectives[0])
    }

    fn shown<'a>(&self, panel: &Panel, rows: &'a [Row]) -> Vec<&'a Row> {
        rows.iter().filter(|row| row.is_found_for(self.objective(panel)) && panel.shows(&row.cell)).collect()
    }

    /// Returns the parameter along which the rows make the fewest lines: among equals `r`, and `n` last.
    pub fn best_axis(&self) -> Parameter {
        let lines = |&axis: &Parameter| {
            let others = [&HOMES[..], &[axis]].concat();
            let line = |row: &Row| {
                (
                    row.found.as_ref().map(|found| found.objective.name()),
                    Parameter::all_but(&others, &row.cell),
                )
            };
            self.rows.iter().map(line).collect::<BTreeSet<_>>().len()
        };
        let own = Parameter::own_of(self.rows.iter().map(Row::cell));
        [Parameter::R].into_iter().chain(own).chain([Parameter::N]).min_by_key(lines).unwrap_or(Parameter::R)
    }

    /// Returns the folder's own figure, with a panel for each ratio that was maximised.
    pub fn default_figure(&self) -> Figure {
        let x = self.best_axis();
        let panels: Vec<Panel> =
            self.objectives.iter().map(|it| Panel::new(it.statistic(), x, None)).collect();
        Figure { name: String::new(), title: Some(Self::title(&panels)), plain: false, panels }
    }

    pub fn title(panels: &[Panel]) -> String {
        let x = panels[0].x_parameter().unwrap_or(Parameter::R).name();
        match panels {
            [Panel { statistic: Statistic::WorstRobot, .. }] => {
                format!("The competitive ratio that searches find, over {x}")
            }
            [only] => format!("The {} at the worst homes, over {x}", only.statistic.label()),
            _ => format!("Each ratio at its own worst homes, over {x}"),
        }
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
        let point = |row: &'a Row| {
            Point::of_answer(&row.cell, Estimate::of(row, panel.statistic, Confidence::NINETY_FIVE))
        };
        let mut all: Vec<Point> = self.shown(panel, rows).into_iter().map(point).collect();
        all.sort_by(|a, b| points::order(&parameters, a.cell, b.cell));
        let objective = self.objective(panel);
        let label = match panel.statistic {
            Statistic::WorstRobot => format!("{}, at the homes found", objective.label()),
            own if own == objective.statistic() => format!("{}, at the worst homes found", own.label()),
            other => format!("{}, at the worst homes for the {}", other.label(), objective.label()),
        };
        Points { all, parameters, columns, label, warnings: Vec::new() }
    }

    fn scope(&self, panel: &Panel) -> String {
        let shown = self.shown(panel, &self.rows);
        DRanges::describe_all(shown.iter().filter_map(|row| Some(&row.found.as_ref()?.ranges)))
    }

    fn method(&self, panels: &[Panel]) -> Vec<String> {
        let scopes: BTreeSet<String> = panels.iter().map(|panel| self.scope(panel)).collect();
        let ratio = if let [only] = panels { self.objective(only).label() } else { "panel's ratio" };
        let mut sentences = vec![format!(
            "Each point is at the homes where a search has found the {ratio} largest, for {}. A search can miss a peak, \
             so the lower end of that ratio's interval is a lower bound on the worst case.",
            Vec::from_iter(scopes).join(", or ")
        )];
        let mut keys = vec![Parameter::N, Parameter::Algorithm, Parameter::R];
        keys.extend(Parameter::own_of(self.rows.iter().map(Row::cell)));
        let values = |row: &&Row| keys.iter().map(|key| key.of(&row.cell)).collect::<Vec<_>>();
        let mut sampled = Vec::new();
        for panel in panels {
            let shown = self.shown(panel, &self.rows);
            let is_exact =
                |row: &&Row| panel.statistic.as_objective().is_some_and(|mean| row.has_exact(mean));
            sampled.extend(shown.iter().copied().filter(|row| !is_exact(row)));
            let ratio = if panels.len() > 1 { self.objective(panel).label() } else { "ratio" };
            let fact = |row: &&Row| {
                (format!("the {ratio} is summed over all coins, so exact up to rounding."), values(row))
            };
            let facts = shown.iter().filter(|row| is_exact(row)).map(fact);
            sentences.extend(Subjects::new(&keys, shown.iter().map(values)).sentences(facts));
        }
        if !sampled.is_empty() {
            sentences.insert(1, method(&panels[0], &trial_counts(sampled.into_iter())));
        }
        sentences
    }
}
