//! The figures of `worst` and `exact --worst`.

use super::chart::{Body, Chart, Plot, markers, method, trial_counts};
use super::lines::{DataLine, Dot, Lines, bound_name};
use super::map::{self, Map, MapAxis, Tile};
use super::palette::Palette;
use crate::analysis::{ASSUMED_TAIL, Estimate};
use crate::exact::{GapRatios, SupremumProblem};
use crate::experiment::{Appearance, Panel, Span};
use crate::model::number::{brief, spread_over};
use crate::model::{Cell, ExactRatio, Metric, Parameter, Statistic, SupremumRow};
use crate::report::graphics::style::{Pen, line_pen};
use crate::search::WorstTable;
use crate::stats::{Confidence, Row};

const WORST_ROBOT: &str = "worst robot's expected distance ratio";
const EXACT: &str = "Summed over all coins, so exact up to rounding.";

fn rising(mut dots: Vec<Dot>) -> Vec<Dot> {
    dots.sort_by(|a, b| a.x.total_cmp(&b.x));
    dots
}

/// Whether the number that the panel shows of a row is summed over all coins.
fn is_exact(table: &WorstTable, index: usize, panel: &Panel) -> bool {
    let is_maximised = table.worst_robots.is_some() || panel.statistic == Statistic::Mean(table.metric);
    is_maximised && table.searches.get(index).is_some_and(|search| search.is_exact)
}

fn worst_dot(table: &WorstTable, index: usize, x: Parameter, panel: &Panel) -> Option<Dot> {
    let row = &table.summary.rows[index];
    let mut estimate = Estimate::of(row, panel.statistic, Confidence::NINETY_FIVE)?;
    if let Some(robots) = &table.worst_robots {
        estimate.value = robots.get(index)?.ratio;
        estimate.interval = robots.get(index)?.interval;
    }
    if is_exact(table, index, panel) {
        estimate.interval = None;
        estimate.caveat = None;
    }
    // Each row is an answer that was asked for, so the axis must hold them all.
    Some(Dot { is_wild: false, is_vague: false, ..Dot::of(x.of(&row.cell).as_number()?, estimate, panel) })
}

impl Chart {
    /// Returns the chart of the worst homes. The panel must show at least one row. Where the table has the
    /// worst robots, it draws those in place of the panel's metric.
    pub fn of_worst(table: &WorstTable, panel: &Panel) -> Self {
        let rows = || table.summary.rows.iter().enumerate().filter(|(_, row)| panel.shows(&row.cell));
        let cells = || rows().map(|(_, row)| &row.cell);
        let example = cells().next().unwrap_or(&table.summary.rows[0].cell);
        let x = panel.x_parameter().unwrap_or(Parameter::R);
        let is_set = |parameter: &Parameter| ![Parameter::D, Parameter::Placement, x].contains(parameter);
        let mut split = Parameter::all_of(cells());
        split.retain(|parameter| is_set(parameter) && parameter.varies_among(cells()));
        let dots = rows().filter_map(|(index, row)| Some((&row.cell, worst_dot(table, index, x, panel)?)));
        let palette = Palette::of(table.summary.rows.iter().map(Row::cell));
        let mut lines = DataLine::all_of(dots, split, &palette);
        if let [only] = &mut lines[..] {
            only.label = "worst homes found (a lower bound)".to_owned();
        }

        let sampled = rows().filter(|&(index, _)| !is_exact(table, index, panel)).map(|(_, row)| row);
        let mut caption = vec!["A search can miss a peak, so each point is a lower bound.".to_owned()];
        caption.extend(match sampled.clone().count() {
            0 => vec![EXACT.to_owned()],
            count if count == rows().count() => vec![method(panel, &trial_counts(sampled))],
            _ => {
                vec![method(panel, &trial_counts(sampled)), "Points without an interval may be exact.".into()]
            }
        });
        let dots = lines.iter().flat_map(|line| &line.dots);
        caption.extend(markers(&dots.filter_map(|dot| dot.caveat).collect()));
        if rows().any(|(_, row)| row.has_undeclared_tail()) {
            caption.push(ASSUMED_TAIL.to_owned());
        }
        let label = table.worst_robots.as_ref().map_or(panel.statistic.label(), |_| WORST_ROBOT.to_owned());
        let lines = Lines::new(panel, label.clone(), lines, cells().any(Cell::is_in_paper));
        let mut others = vec![Parameter::D, Parameter::Placement, x];
        // The title has only what holds for every line.
        others.extend(Parameter::varying(cells()));
        let title = format!("The {label} at the worst homes, over {}", x.name());
        let body = Body::Lines(Lines { may_have_outliers: false, bound_name: bound_name(cells()), ..lines });
        let chart =
            Self::of_one(&title, Parameter::describe_all_but(&others, example), body, caption.join(" "));
        Self { page: panel.appearance.clone(), ..chart }
    }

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

    fn of_one(title: &str, subtitle: String, body: Body, caption: String) -> Self {
        let notes =
            if let Body::Lines(lines) = &body { lines.note().into_iter().collect() } else { Vec::new() };
        let plots = vec![Plot { panel: 0, title: subtitle, body, notes }];
        Self { title: title.to_owned(), plots, caption, ..Self::default() }
    }
}
