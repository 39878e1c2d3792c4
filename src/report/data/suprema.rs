//! The points of the table of `exact --worst`: one for each `n` and `r`.

use super::chart::{Body, Chart, Plot};
use super::lines::DataLine;
use super::points;
use super::source::{Point, Points, Source};
use crate::analysis::Estimate;
use crate::experiment::{DEFAULT_STATISTIC, Figure, Panel};
use crate::model::{DRanges, ExactRatio, Parameter, SupremumRow};
use crate::report::graphics::style::line_pen;
use crate::stats::Row;

pub const EXACT: &str = "Summed over all coins, so exact up to rounding.";
const KEYS: [Parameter; 2] = [Parameter::N, Parameter::R];

pub struct Suprema {
    pub suprema: Vec<SupremumRow>,
    /// The homes of each supremum, as rows without trials.
    rows: Vec<Row>,
}

impl Suprema {
    pub fn new(suprema: Vec<SupremumRow>) -> Self {
        Self { rows: suprema.iter().map(|it| Row::unmeasured(it.homes.clone())).collect(), suprema }
    }

    /// Returns the chart of some ratios. Their lines share one plot, which is like `template`.
    pub fn chart(
        &self,
        ratios: &[ExactRatio],
        template: &Panel,
        title: Option<String>,
        plain: bool,
    ) -> Chart {
        let title = title.or(Some("The true competitive ratio".to_owned()));
        let chart_of = |ratio: ExactRatio| {
            let panel = Panel { statistic: ratio.objective().statistic(), ..template.clone() };
            Chart::of(&Figure { name: String::new(), title: title.clone(), plain, panels: vec![panel] }, self)
        };
        let mut lines = Vec::new();
        for &ratio in ratios {
            let Some(Plot { body: Body::Lines(plot), .. }) = chart_of(ratio).plots.pop() else { continue };
            for (index, line) in plot.lines.into_iter().enumerate() {
                let label = format!("{}, {}", ratio.label(), line.label).trim_end_matches(", ").to_owned();
                let count = ExactRatio::ALL.len();
                lines.push(DataLine {
                    label,
                    pen: line_pen(ratio as usize + index * count, 2 * count),
                    ..line
                });
            }
        }
        let mut chart = chart_of(ratios[0]);
        if let Body::Lines(plot) = &mut chart.plots[0].body {
            plot.scale = lines.iter().flat_map(|line| line.dots.iter().copied()).collect();
            plot.lines = lines;
            // The bound says nothing of the time.
            if ratios.len() > 1 {
                "bound on distance".clone_into(&mut plot.bound_name);
            }
        }
        chart
    }

    pub fn default_chart(&self) -> Chart {
        self.chart(&ExactRatio::ALL, &Panel::new(DEFAULT_STATISTIC, Parameter::R, None), None, false)
    }

    fn shown(&self, panel: &Panel) -> impl Iterator<Item = &SupremumRow> {
        self.suprema.iter().filter(|row| panel.shows(&row.homes))
    }
}

impl Source for Suprema {
    fn rows(&self) -> &[Row] {
        &self.rows
    }

    fn points<'a>(&'a self, panel: &Panel, _rows: &'a [Row]) -> Points<'a> {
        let is_drawn = |ratio: &ExactRatio| ratio.objective().statistic() == panel.statistic;
        let ratio = ExactRatio::ALL.into_iter().find(is_drawn).unwrap_or(ExactRatio::WorstRobot);
        // Of several ranges of `d` for one `n` and `r`, the highest supremum is that of them all.
        let mut shown: Vec<&SupremumRow> = self.shown(panel).collect();
        shown.sort_by(|a, b| {
            points::order(&KEYS, &a.homes, &b.homes).then(b.value(ratio).total_cmp(&a.value(ratio)))
        });
        shown.dedup_by_key(|row| row.homes.id_without_homes());
        let point = |row: &'a SupremumRow| {
            let mut estimate = Estimate::new(row.value(ratio), None, None);
            estimate.bound = row.bound;
            Point::of_answer(&row.homes, Some(estimate))
        };
        Points {
            all: shown.into_iter().map(point).collect(),
            parameters: KEYS.into(),
            columns: KEYS.into(),
            label: "supremum of the ratio".to_owned(),
            warnings: Vec::new(),
        }
    }

    fn scope(&self, panel: &Panel) -> String {
        DRanges::describe_all(&self.shown(panel).map(|row| DRanges::of(row.range())).collect::<Vec<_>>())
    }

    fn method(&self, panels: &[Panel]) -> Vec<String> {
        let scope = self.scope(&panels[0]);
        let mut sentences =
            vec![format!("The largest expectation over all homes with {scope}, divided by d/2. {EXACT}")];
        if panels[0].bound && self.shown(&panels[0]).any(|row| row.bound.is_some()) {
            sentences.push("The bound is worked from the paper's proof.".to_owned());
        }
        sentences
    }
}
