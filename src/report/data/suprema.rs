//! The figures of `worst` and `exact --worst`.

use super::chart::{Body, Chart, Plot, markers, method, trial_counts};
use super::lines::{DataLine, Dot, Lines};
use super::map::{self, Map, MapAxis, Tile};
use crate::exact::{GapRatios, SupremumProblem};
use crate::experiment::{Appearance, Panel, Span};
use crate::model::number::{brief, spread_over};
use crate::model::{ExactRatio, Metric, Parameter, Statistic, SupremumRow};
use crate::report::graphics::style::{Pen, line_pen};
use crate::stats::{Confidence, Row};
use crate::theory::{ASSUMED_TAIL, Estimate, WorstRobot};

const WORST_ROBOT: &str = "worst robot's expected distance ratio";
const EXACT: &str = "Summed over all coins, so exact up to rounding.";

fn rising(mut dots: Vec<Dot>) -> Vec<Dot> {
    dots.sort_by(|a, b| a.x.total_cmp(&b.x));
    dots
}

impl Chart {
    /// The worst homes found for each `r`, of which the panel shows at least one. With the worst robot of
    /// each, it draws those in place of the panel's metric.
    pub fn of_worst(rows: &[Row], worst_robots: Option<&[WorstRobot]>, panel: &Panel) -> Self {
        let shown = || rows.iter().filter(|row| panel.shows(&row.cell));
        let dot = |(i, row): (usize, &Row)| {
            let mut estimate = Estimate::of(row, panel.statistic, Confidence::NINETY_FIVE)?;
            if let Some(robots) = worst_robots {
                estimate.value = robots.get(i)?.ratio;
                estimate.interval = robots.get(i)?.interval;
            }
            panel.shows(&row.cell).then(|| Dot::of(row.cell.r(), estimate, panel))
        };
        let dots = rising(rows.iter().enumerate().filter_map(dot).collect());
        let label = worst_robots.map_or(panel.statistic.label(), |_| WORST_ROBOT.to_owned());
        let mut caption = vec![method(panel, &trial_counts(shown()))];
        caption.extend(markers(&dots.iter().filter_map(|dot| dot.caveat).collect()));
        if shown().any(Row::has_undeclared_tail) {
            caption.push(ASSUMED_TAIL.to_owned());
        }
        let line = DataLine { label: "worst homes found (a lower bound)".into(), pen: line_pen(0, 1), dots };
        let lines = Lines::new(panel, label.clone(), vec![line], rows[0].cell.is_in_paper());
        let setting =
            Parameter::describe_all_but(&[Parameter::D, Parameter::R, Parameter::Placement], &rows[0].cell);
        let title = format!("The {label} at the worst homes, over r");
        Self {
            page: panel.appearance.clone(),
            ..Self::of_one(&title, setting, Body::Lines(lines), caption.join(" "))
        }
    }

    /// The suprema for each `r`, of which the panel shows at least one: a line for each ratio.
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
        // It says nothing of the time, which is drawn too unless one ratio is picked.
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
                    value_name: WORST_ROBOT.into(),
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

    fn of_one(title: &str, setting: String, body: Body, caption: String) -> Self {
        let notes =
            if let Body::Lines(lines) = &body { lines.note().into_iter().collect() } else { Vec::new() };
        let plots = vec![Plot { panel: 0, title: setting, body, notes }];
        Self { title: title.to_owned(), plots, caption, ..Self::default() }
    }
}
