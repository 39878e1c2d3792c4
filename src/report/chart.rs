//! What a figure shows: cells sorted into lines, before anything is drawn.

use std::collections::BTreeMap;

use super::labels;
use crate::experiment::{Figure, Panel};
use crate::model::number::{counted, grouped};
use crate::model::{Metric, PAPER_R, Parameter, Value};
use crate::stats::{Confidence, Interval, Row, Summary};

/// As many as there are colours that everyone can tell apart.
pub const MOST_LINES: usize = 8;
/// About two for each pixel.
const MOST_POINTS: usize = 1600;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub interval: Option<Interval>,
    pub bound: Option<f64>,
    /// Heavy-tailed or unfinished.
    pub doubtful: bool,
}

pub struct Line {
    pub label: String,
    /// It is the paper's `r` among others.
    pub marked: bool,
    pub points: Vec<Point>,
}

pub struct Plot {
    pub title: String,
    pub x: Parameter,
    pub y_label: String,
    pub log_x: bool,
    pub log_y: bool,
    pub lines: Vec<Line>,
    /// The paper's two constants apply to some of its cells.
    pub has_paper_r: bool,
    /// What was left out.
    pub notes: Vec<String>,
}

pub struct Chart {
    pub title: String,
    pub plots: Vec<Plot>,
    pub caption: String,
}

impl Point {
    fn of(row: &Row, panel: &Panel) -> Option<Self> {
        let interval = row.interval(panel.metric, Confidence::NINETY_FIVE);
        Some(Self {
            x: panel.x.of(&row.cell).as_number()?,
            y: row.mean(panel.metric)?,
            interval,
            bound: row.cell.bound().filter(|_| panel.bound),
            doubtful: !row.is_finished() || (interval.is_none() && row.cell.has_heavy_tail()),
        })
    }
}

impl Chart {
    pub fn of(figure: &Figure, summary: &Summary) -> Self {
        let shown =
            summary.rows.iter().filter(|row| figure.panels.iter().any(|panel| panel.shows(&row.cell)));
        let title = figure
            .title
            .clone()
            .unwrap_or_else(|| format!("{}: mean {}", figure.name, figure.panels[0].metric.label()));
        Self::new(title, figure.panels.iter().map(|panel| Plot::of(panel, &summary.rows)).collect(), shown)
    }

    /// The worst homes found for each `r`, of which there is at least one.
    pub fn of_worst(rows: &[Row], metric: Metric) -> Self {
        let panel = Panel::new(metric, Parameter::R, None);
        let mut points: Vec<Point> = rows.iter().filter_map(|row| Point::of(row, &panel)).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        let lines = vec![Line { label: "worst homes found (a lower bound)".into(), marked: false, points }];
        let plot = Plot {
            title: format!("n = {}", rows[0].cell.n()),
            lines,
            has_paper_r: false,
            ..Plot::of(&panel, &[])
        };
        Self::new(
            format!("Worst {} over r", metric.label()),
            vec![Plot { notes: Vec::new(), ..plot }],
            rows.iter(),
        )
    }

    fn new<'a>(title: String, plots: Vec<Plot>, rows: impl Iterator<Item = &'a Row>) -> Self {
        let (fewest, most) =
            rows.fold((u64::MAX, 0), |(fewest, most), row| (fewest.min(row.trials), most.max(row.trials)));
        let range = if fewest < most { format!("{} to ", grouped(fewest)) } else { String::new() };
        let mut caption = format!(
            "Means of {range}{} a point, with 95% intervals (often smaller than the markers).",
            counted(most, "trial")
        );
        if plots.iter().flat_map(Plot::points).any(|point| point.doubtful) {
            caption += " Hollow markers: unfinished, or heavy-tailed and so without an interval.";
        }
        Self { title, plots, caption }
    }
}

impl Plot {
    fn of(panel: &Panel, rows: &[Row]) -> Self {
        let rows: Vec<&Row> = rows.iter().filter(|row| panel.shows(&row.cell)).collect();
        // Whatever else varies splits the lines too, so that none joins cells that it should not.
        let mut others: Vec<Parameter> =
            Parameter::ALL.into_iter().filter(|&other| other != panel.x).collect();
        others.sort_by_key(|&other| Some(other) != panel.lines);
        if rows.iter().all(|row| row.cell.positions().is_some()) {
            others.retain(|other| ![Parameter::N, Parameter::D].contains(other));
        }
        let varies = |other: &Parameter| {
            Some(*other) == panel.lines
                || rows.iter().any(|row| other.of(&row.cell) != other.of(&rows[0].cell))
        };
        let (split, constant): (Vec<Parameter>, Vec<Parameter>) = others.into_iter().partition(varies);
        let describe = |parameters: &[Parameter], row: &Row| {
            parameters.iter().map(|p| p.describe(&row.cell)).collect::<Vec<_>>().join(", ")
        };

        let mut groups = BTreeMap::<Vec<Value>, Vec<&Row>>::new();
        for &row in &rows {
            groups
                .entry(split.iter().map(|parameter| parameter.of(&row.cell)).collect())
                .or_default()
                .push(row);
        }
        let is_marked = |group: &[&Row]| split.first() == Some(&Parameter::R) && group[0].cell.r() == PAPER_R;
        let (mut groups, mut notes): (Vec<_>, _) = (groups.into_values().collect(), Vec::new());
        if groups.len() > MOST_LINES {
            let (all, left_out) = (grouped(groups.len()), grouped(groups.len() - MOST_LINES));
            notes.push(format!(
                "{MOST_LINES} of {all} lines are shown, evenly chosen; {left_out} are left out."
            ));
            groups = spread(groups.len(), groups.iter().position(|group| is_marked(group)))
                .map(|i| groups[i].clone())
                .collect();
        }
        if groups.iter().any(|group| group.len() > MOST_POINTS) {
            notes.push("Dense lines show only the highest and lowest of neighbouring points.".into());
        }
        let labels = labels::describe(&groups.iter().map(|group| &group[0].cell).collect::<Vec<_>>(), &split);
        let line = |(group, label): (&Vec<&Row>, String)| {
            let mut points: Vec<Point> = group.iter().filter_map(|row| Point::of(row, panel)).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            Line { label, marked: is_marked(group), points: thin(points) }
        };
        let lines: Vec<Line> = groups.iter().zip(labels).map(line).collect();
        if lines.iter().all(|line| line.points.is_empty()) {
            notes.push("No trials yet.".into());
        }
        Self {
            title: panel
                .title
                .clone()
                .or(rows.first().map(|row| describe(&constant, row)))
                .unwrap_or_default(),
            x: panel.x,
            y_label: format!("mean {}", panel.metric.label()),
            log_x: panel.log_x,
            log_y: panel.log_y,
            has_paper_r: rows.iter().any(|row| row.cell.r() == PAPER_R),
            lines,
            notes,
        }
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.lines.iter().flat_map(|line| &line.points)
    }
}

/// `MOST_LINES` evenly spaced indices below `count`, the nearest of which gives way to `needed`.
fn spread(count: usize, needed: Option<usize>) -> impl Iterator<Item = usize> {
    let mut chosen: Vec<usize> = (0..MOST_LINES).map(|i| i * (count - 1) / (MOST_LINES - 1)).collect();
    if let Some(needed) = needed
        && let Some(nearest) = chosen.iter_mut().min_by_key(|index| index.abs_diff(needed))
    {
        *nearest = needed;
    }
    chosen.into_iter()
}

fn thin(points: Vec<Point>) -> Vec<Point> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let extremes = |run: &[Point]| {
        let by_height = |a: &&Point, b: &&Point| a.y.total_cmp(&b.y);
        let mut both: Vec<Point> =
            run.iter().min_by(by_height).into_iter().chain(run.iter().max_by(by_height)).copied().collect();
        both.sort_by(|a, b| a.x.total_cmp(&b.x));
        both
    };
    points.chunks(points.len().div_ceil(MOST_POINTS / 2)).flat_map(extremes).collect()
}
