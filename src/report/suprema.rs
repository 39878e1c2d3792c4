//! The figures of `exact --worst`.

use super::chart::{Body, Chart, Plot};
use super::lines::{Dot, Line, Lines};
use super::map::{self, Map, Side, Tile};
use super::style::{Pen, line_pen};
use crate::exact::{Landscape, Supremum, Survey};
use crate::model::Parameter;
use crate::model::number::brief;

const WORST_ROBOT: &str = "worst robot's expected distance ratio";
const EXACT: &str = "Summed over all coins, so exact up to rounding.";

fn dot(x: f64, y: f64, bound: Option<f64>) -> Dot {
    Dot { x, y, interval: None, bound, doubtful: false, heavy: false }
}

impl Chart {
    /// The suprema for each `r`, of which there is at least one.
    pub fn of_suprema(suprema: &[Supremum]) -> Self {
        let mut rows: Vec<&Supremum> = suprema.iter().collect();
        rows.sort_by(|a, b| a.survey.r.total_cmp(&b.survey.r));
        let line = |index: usize, label: &str, ratio: fn(&Supremum) -> f64| Line {
            label: label.to_owned(),
            pen: line_pen(index, 3),
            dots: rows.iter().map(|row| dot(row.survey.r, ratio(row), row.survey.bound())).collect(),
        };
        let lines = vec![
            line(0, "worst robot", |row| row.highest.worst_robot.ratio),
            line(1, "mean robot", |row| row.highest.robot_distance_ratio),
            line(2, "time", |row| row.highest.time_ratio),
        ];
        let lines = Lines::over_r("supremum of the ratio".into(), lines);
        let heights = || lines.scale.iter().map(|dot| dot.y);
        let log_y = heights().fold(0.0, f64::max) > 8.0 * heights().fold(f64::MAX, f64::min);
        let Survey { n, from, to, .. } = rows[0].survey;
        let from =
            if rows.iter().all(|row| row.survey.from == row.survey.r) { "r".into() } else { brief(from) };
        let bound = if n > 2 { " The bound is worked from the paper's proof." } else { "" };
        Self::of_one(
            "The true competitive ratio",
            format!("n = {n}, d from {from} to {}", brief(to)),
            Body::Lines(Lines { log_y, ..lines }),
            format!("The largest expectation over all homes, divided by d/2. {EXACT}{bound}"),
        )
    }

    pub fn of_landscape(survey: &Survey, landscape: Landscape) -> Self {
        let (body, caption) = match landscape {
            Landscape::Curve(points) => {
                let dots = points.into_iter().map(|[d, ratio]| dot(d, ratio, None)).collect();
                let line =
                    Line { label: "either robot".into(), pen: Pen { marker: None, ..line_pen(0, 1) }, dots };
                let lines = Lines::over_r("expected distance ratio".into(), vec![line]);
                (Body::Lines(Lines { x: Parameter::D, log_x: true, ..lines }), EXACT.to_owned())
            }
            Landscape::Map { gaps, ratios } => {
                let [x, y] = ["left gap", "right gap"]
                    .map(|name| Side::new(name, gaps.clone(), Some(false), gaps.len()));
                let tile = |(place, value)| (place, Tile { value, heavy: false, partial: false });
                let tiles = ratios.into_iter().map(tile).collect();
                let map = Map { x, y, value_name: WORST_ROBOT.into(), tiles, range: [0.0; 2] };
                let caption =
                    format!("{EXACT} A tile shows its centre, so the narrowest peaks fall between them.");
                (Body::Map(Map { range: map::range(map.tiles.values()), ..map }), caption)
            }
        };
        Self::of_one("The ratio over the gaps", format!("n = {}, r = {}", survey.n, survey.r), body, caption)
    }

    fn of_one(title: &str, setting: String, body: Body, caption: String) -> Self {
        let plots = vec![Plot { title: setting, body, notes: Vec::new() }];
        Self { title: title.to_owned(), plots, caption, ..Self::default() }
    }
}
