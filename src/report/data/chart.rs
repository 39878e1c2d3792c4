//! What a figure shows, before anything is drawn.

use std::collections::{BTreeSet, HashSet};

use super::caption::markers;
use super::labels;
use super::lines::{DataLine, Dot, LineChoice, Lines};
use super::map::Map;
use super::palette::Palette;
use super::points;
use super::source::{Point, Points, Source};
use super::split::{OtherParameters, Split};
use crate::experiment::{Appearance, DEFAULT_STATISTIC, Figure, Panel, PanelKind};
use crate::model::{Cell, Fingerprint, Parameter, Value};
use crate::stats::Row;

pub enum Body {
    Lines(Lines),
    Map(Map),
}

impl Body {
    pub fn appearance(&self) -> &Appearance {
        match self {
            Self::Lines(lines) => &lines.appearance,
            Self::Map(map) => &map.appearance,
        }
    }

    /// The dots of all lines. A map has none.
    pub fn dots(&self) -> impl Iterator<Item = &Dot> {
        let lines: &[DataLine] = if let Self::Lines(plot) = self { &plot.lines } else { &[] };
        lines.iter().flat_map(|line| &line.dots)
    }
}

pub struct Plot {
    /// The index of the plot's panel. The facets of a panel share it.
    pub panel: usize,
    pub title: String,
    pub body: Body,
    /// Notes on what the plot leaves out.
    pub notes: Vec<String>,
}

#[derive(Default)]
pub struct Chart {
    pub title: String,
    pub plots: Vec<Plot>,
    pub caption: String,
    /// Warnings for the user who asked for the figure. The caption has them too.
    pub warnings: Vec<String>,
    /// Whether to draw the figure without title, notes and caption.
    pub plain: bool,
    /// The options of the whole page.
    pub page: Appearance,
    /// The ids of the cells that stand for the figure's points.
    pub drawn: HashSet<Fingerprint>,
}

const ABOVE_BOUND: &str = "A bound is on each robot's expectation, so the longest walk may lie above it.";

pub const NO_HISTOGRAM: &str =
    "The distribution of some cells needs the saved work in state/, which this folder lacks.";

impl Chart {
    pub fn of(figure: &Figure, source: &dyn Source) -> Self {
        let first = &figure.panels[0];
        let default_title = || format!("{}: {}", figure.name, first.label_of(first.statistic));
        let mut chart = Self {
            title: figure.title.clone().unwrap_or_else(default_title),
            plain: figure.plain,
            page: Appearance::of_page(figure.panels.iter().map(|panel| &panel.appearance)),
            ..Self::default()
        };
        let mut sentences = source.method(&figure.panels);
        let palette = Palette::of(source.rows().iter().map(Row::cell));
        let mut caveats = BTreeSet::new();
        for panel in &figure.panels {
            let rows = points::spread(panel, source.rows());
            let points = source.points(panel, &rows);
            if !panel.is_heat_map() && !panel.is_distribution() {
                caveats.extend(points.all.iter().filter_map(Point::caveat));
            }
            if panel.bound
                && panel.statistic == DEFAULT_STATISTIC
                && points.all.iter().any(Point::is_above_bound)
            {
                sentences.push(ABOVE_BOUND.to_owned());
            }
            for warning in &points.warnings {
                if !chart.warnings.contains(warning) {
                    chart.warnings.push(warning.clone());
                }
            }
            let unnamed = chart.add(panel, points, source.scope(panel), &palette, figure.panels.len() > 1);
            sentences.extend(unnamed.map(|values| format!("Throughout: {values}.")));
        }
        sentences.extend(markers(&caveats));
        sentences.extend(chart.warnings.iter().cloned());
        // A sentence is left out if an earlier one begins with it, as that of lines begins with a map's.
        let mut said = Vec::<String>::new();
        for sentence in sentences {
            if !said.iter().any(|other| other.starts_with(sentence.trim_end_matches('.'))) {
                said.push(sentence);
            }
        }
        Self { caption: said.join(" "), ..chart }
    }

    /// Adds a plot for each facet of a panel. Returns the values that all its points share, if no title has them.
    fn add(
        &mut self,
        panel: &Panel,
        points: Points,
        scope: String,
        palette: &Palette,
        among_others: bool,
    ) -> Option<String> {
        let Points { all: mut points, parameters, label, .. } = points;
        let number = self.plots.last().map_or(0, |last| last.panel + 1);
        let facet = panel.facet.as_slice();
        points.sort_by(|a, b| points::order(facet, a.cell, b.cell));
        let facets: Vec<&[Point]> =
            points.chunk_by(|a, b| points::order(facet, a.cell, b.cell).is_eq()).collect();
        let OtherParameters { of_lines, of_some_lines, of_facets, constant } =
            OtherParameters::of(panel, parameters, &facets);
        let mut bodies = Vec::new();
        if let PanelKind::HeatMap { x, y } = panel.kind {
            self.drawn.extend(points.iter().map(|point| point.cell.id()));
            for map in Map::of_facets(panel, [x, y], &facets) {
                let notes = Vec::from_iter(map.note());
                bodies.push((Body::Map(map), notes));
            }
        } else {
            let split = Split::new(panel, of_lines, of_some_lines, &points);
            let choice = LineChoice::new(panel, &split, palette, &points);
            let drawn = points.iter().filter(|point| choice.draws(point.cell));
            self.drawn.extend(drawn.map(|point| point.cell.id()));
            for lines in choice.plots(&facets, &label) {
                let mut notes = choice.notes.clone();
                notes.extend(lines.note());
                bodies.push((Body::Lines(lines), notes));
            }
        }
        let cells: Vec<&Cell> = facets.iter().map(|points| points[0].cell).collect();
        let names = labels::describe(&cells, facet);
        let names_constants = panel.title.is_none() && (!self.plain || among_others);
        for (((body, mut notes), name), points) in bodies.into_iter().zip(names).zip(&facets) {
            let facet = join([name, shared_values(&of_facets, points)]);
            let constant = join([shared_values(&constant, points), scope.clone()]);
            if points.iter().all(|point| !point.has_trials) {
                notes.push("No trials yet.".to_owned());
            }
            let lacks_histogram = |point: &Point| {
                point.estimate.is_some() && point.row.is_some_and(|row| row.histogram.is_none())
            };
            if panel.is_distribution() && points.iter().any(lacks_histogram) {
                notes.push(NO_HISTOGRAM.to_owned());
            }
            let parts =
                panel.title.clone().into_iter().chain([facet]).chain(names_constants.then_some(constant));
            self.plots.push(Plot { panel: number, title: join(parts), body, notes });
        }
        Some(shared_values(&constant, &points))
            .filter(|values| self.plain && !names_constants && !values.is_empty())
    }
}

/// Describes the values that some points share, such as "n = 4, uniform". A parameter that none has is left
/// out.
fn shared_values(parameters: &[Parameter], points: &[Point]) -> String {
    let describe = |&parameter: &Parameter| {
        let point = points.iter().find(|point| parameter.of(point.cell) != Value::Absent)?;
        labels::describe(&[point.cell], &[parameter]).pop()
    };
    join(parameters.iter().filter_map(describe))
}

fn join(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}
