//! The figure of the exact ratio over the gaps between the homes.

use super::chart::{Body, Chart, Plot};
use super::lines::{DataLine, Dot, Lines};
use super::map::{self, Map, MapAxis, Tile};
use super::suprema::EXACT;
use crate::exact::{GapRatios, SupremumProblem};
use crate::experiment::{Appearance, Panel, Span};
use crate::model::{Metric, Parameter, Statistic};
use crate::report::graphics::style::{Pen, line_pen};

impl Chart {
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
                    value_name: Statistic::WorstRobot.label(),
                    tiles,
                    range: [0.0; 2],
                    appearance: Appearance::default(),
                };
                let caption =
                    format!("{EXACT} A tile shows its centre, so the narrowest peaks fall between them.");
                (Body::Map(Map { range: map::range(map.tiles.values()), ..map }), caption)
            }
        };
        let title = format!("n = {}, r = {}", problem.n, problem.r);
        let plots = vec![Plot { panel: 0, title, body, notes: Vec::new() }];
        Self { title: "The ratio over the gaps".to_owned(), plots, caption, ..Self::default() }
    }
}
