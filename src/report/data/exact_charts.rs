//! The figures of `exact --worst`.

use super::chart::{Body, Chart, Plot};
use super::lines::{DataLine, Dot, Lines};
use super::map::{self, Map, MapAxis, Tile};
use crate::exact::{GapRatios, SupremumProblem};
use crate::experiment::{Appearance, Panel, Span};
use crate::model::number::{brief, spread_over};
use crate::model::{ExactRatio, Metric, Parameter, Statistic, SupremumRow};
use crate::report::graphics::style::{Pen, line_pen};
use crate::search::Objective;

const EXACT: &str = "Summed over all coins, so exact up to rounding.";

fn rising(mut dots: Vec<Dot>) -> Vec<Dot> {
    dots.sort_by(|a, b| a.x.total_cmp(&b.x));
    dots
}

impl Chart {
    /// Returns the chart of the suprema over `r`, with a line for each ratio. The panel must show at least
    /// one row.
    pub fn of_suprema(rows: &[SupremumRow], ratios: &[ExactRatio], panel: &Panel) -> Self {
        let line = |&ratio: &ExactRatio| {
            let dot = |row: &SupremumRow| Dot {
                x: row.homes.r(),
                y: row.value(ratio),
                bound: row.bound.filter(|_| panel.bound),
                ..Dot::default()
            };
            let dots = rising(rows.iter().filter(|row| panel.shows(&row.homes)).map(dot).collect());
            DataLine {
                label: ratio.label().to_owned(),
                pen: line_pen(ratio as usize, ExactRatio::ALL.len()),
                dots,
            }
        };
        let lines = ratios.iter().map(line).collect();
        let lines = Lines::new(panel, "supremum of the ratio".into(), lines, true);
        let is_wide = spread_over(8.0, lines.scale.iter().map(|dot| dot.y));
        let log_y = panel.log_y.unwrap_or(is_wide && panel.appearance.y_range.is_positive());
        let n = rows[0].homes.n();
        let [from, to] = rows[0].span;
        let from = if rows.iter().all(|row| row.span[0] == row.homes.r()) { "r".into() } else { brief(from) };
        let bound = if n > 2 && panel.bound { " The bound is worked from the paper's proof." } else { "" };
        // The bound says nothing of the time, which is drawn too unless one ratio is picked.
        let bound_name =
            if ratios.len() > 1 { "bound on distance".to_owned() } else { lines.bound_name.clone() };
        let chart = Self::of_one(
            "The true competitive ratio",
            format!("n = {n}, d from {from} to {}", brief(to)),
            Body::Lines(Lines { log_y, bound_name, ..lines }),
            format!("The largest expectation over all homes, divided by d/2. {EXACT}{bound}"),
        );
        Self { page: panel.appearance.clone(), ..chart }
    }

    pub fn of_gap_ratios(problem: &SupremumProblem, gap_ratios: GapRatios) -> Self {
        let (body, caption) = match gap_ratios {
            GapRatios::Curve(points) => {
                let dots = points.into_iter().map(|[x, y]| Dot { x, y, ..Dot::default() }).collect();
                let line = DataLine {
                    label: "either robot".into(),
                    pen: Pen { marker: None, ..line_pen(0, 1) },
                    dots,
                };
                let panel = Panel {
                    log_x: Some(true),
                    ..Panel::new(Statistic::Mean(Metric::DistanceRatio), Parameter::D, None)
                };
                (
                    Body::Lines(Lines::new(&panel, "expected distance ratio".into(), vec![line], true)),
                    EXACT.to_owned(),
                )
            }
            GapRatios::Map { gaps, ratios } => {
                let [x, y] = ["left gap", "right gap"]
                    .map(|name| MapAxis::new(name, gaps.clone(), Some(false), Span::default(), gaps.len()));
                let tile = |(place, value)| (place, Tile { value, ..Tile::default() });
                let tiles = ratios.into_iter().map(tile).collect();
                let map = Map {
                    x,
                    y,
                    value_name: Objective::WorstRobot.label(),
                    tiles,
                    range: [0.0; 2],
                    appearance: Appearance::default(),
                };
                let caption =
                    format!("{EXACT} A tile shows its centre, so the narrowest peaks fall between them.");
                (Body::Map(Map { range: map::range(map.tiles.values()), ..map }), caption)
            }
        };
        Self::of_one(
            "The ratio over the gaps",
            format!("n = {}, r = {}", problem.n, problem.r),
            body,
            caption,
        )
    }

    fn of_one(title: &str, subtitle: String, body: Body, caption: String) -> Self {
        let notes =
            if let Body::Lines(lines) = &body { lines.note().into_iter().collect() } else { Vec::new() };
        let plots = vec![Plot { panel: 0, title: subtitle, body, notes }];
        Self { title: title.to_owned(), plots, caption, ..Self::default() }
    }
}
