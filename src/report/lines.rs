//! Sorts a panel's points into lines.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::labels;
use super::points::Point;
use super::style::{COLOURS, Pen, STAR, line_pen};
use crate::experiment::Panel;
use crate::model::number::grouped;
use crate::model::{Cell, PAPER_R, Parameter, Value};
use crate::stats::Interval;

/// Up to this many lines are all drawn. Of more, only as many as there are colours of their own.
pub const MOST_LINES: usize = 16;
/// About two for each pixel.
const MOST_DOTS: usize = 1600;

/// A point in its place.
#[derive(Clone, Copy)]
pub struct Dot {
    pub x: f64,
    pub y: f64,
    pub interval: Option<Interval>,
    pub bound: Option<f64>,
    pub doubtful: bool,
    pub heavy: bool,
}

pub struct Line {
    pub label: String,
    pub pen: Pen,
    pub dots: Vec<Dot>,
}

pub struct Lines {
    pub x: Parameter,
    pub y_name: String,
    pub log_x: bool,
    pub log_y: bool,
    pub lines: Vec<Line>,
    /// What the axes must hold: the dots of all facets.
    pub scale: Arc<[Dot]>,
    /// The paper's two constants apply to some of its cells.
    pub has_paper_r: bool,
    /// Some of its cells are MSR's.
    pub is_in_paper: bool,
    /// It says whose bound it is, if there are several algorithms.
    pub bound_name: String,
}

impl Lines {
    /// The height beyond which nothing stretches the axis: a heavy tail's wild mean, or a wide interval,
    /// would flatten all else.
    pub fn ceiling(&self) -> f64 {
        let reliable = self.scale.iter().filter(|dot| !dot.heavy).map(|dot| dot.y);
        1.5 * reliable.reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    pub fn notes(&self) -> Option<String> {
        let (ceiling, mut dots) = (self.ceiling(), self.lines.iter().flat_map(|line| &line.dots));
        dots.any(|dot| dot.y > ceiling)
            .then(|| "Heavy-tailed points on the top edge lie above it.".to_owned())
    }

    /// Lines over `r`, on axes of their own.
    pub fn over_r(y_name: String, lines: Vec<Line>) -> Self {
        let scale = lines.iter().flat_map(|line| line.dots.iter().copied()).collect();
        Self {
            x: Parameter::R,
            y_name,
            log_x: false,
            log_y: false,
            lines,
            scale,
            has_paper_r: false,
            is_in_paper: true,
            bound_name: "bound".to_owned(),
        }
    }
}

/// Which lines a panel has. All its facets share them.
pub struct Selection<'a> {
    panel: &'a Panel,
    split: &'a [Parameter],
    /// The label and pen of each line that is drawn, by its values.
    chosen: BTreeMap<Vec<Value>, (String, Pen)>,
    pub notes: Vec<String>,
}

fn key(split: &[Parameter], cell: &Cell) -> Vec<Value> {
    split.iter().map(|parameter| parameter.of(cell)).collect()
}

impl<'a> Selection<'a> {
    /// There is a line for each combination of the parameters in `split`.
    pub fn new(panel: &'a Panel, split: &'a [Parameter], points: &[Point]) -> Self {
        let mut groups = BTreeMap::<Vec<Value>, (&Cell, usize)>::new();
        points
            .iter()
            .for_each(|point| groups.entry(key(split, point.cell)).or_insert((point.cell, 0)).1 += 1);
        let (mut cells, mut notes): (Vec<&Cell>, _) =
            (groups.values().map(|group| group.0).collect(), Vec::new());
        let is_marked =
            |cell: &Cell| split.first() == Some(&Parameter::R) && cell.is_in_paper() && cell.r() == PAPER_R;
        if cells.len() > MOST_LINES {
            notes.push(format!(
                "{} of {} lines are shown, evenly chosen.",
                COLOURS.len(),
                grouped(cells.len())
            ));
            cells = spread(cells.len(), cells.iter().position(|cell| is_marked(cell)))
                .map(|i| cells[i])
                .collect();
        }
        if groups.values().any(|group| group.1 > MOST_DOTS) {
            notes.push("Dense lines show only the highest and lowest of neighbouring points.".into());
        }
        let line = |(i, (cell, label)): (usize, (&&Cell, String))| {
            let pen = line_pen(i, cells.len());
            (
                key(split, cell),
                (label, if is_marked(cell) { Pen::solid(pen.colour, 6).with(STAR) } else { pen }),
            )
        };
        let chosen = cells.iter().zip(labels::describe(&cells, split)).enumerate().map(line).collect();
        Self { panel, split, chosen, notes }
    }

    pub fn draws(&self, cell: &Cell) -> bool {
        self.chosen.contains_key(&key(self.split, cell))
    }

    /// The lines of each facet, on shared axes.
    pub fn plots(&self, facets: &[&[Point]]) -> Vec<Lines> {
        let panel = self.panel;
        let all: Vec<Vec<Line>> = facets.iter().map(|points| self.lines(points)).collect();
        let scale: Arc<[Dot]> = all.iter().flatten().flat_map(|line| line.dots.iter().copied()).collect();
        let cells = || facets.iter().copied().flatten().map(|point| point.cell);
        let has_paper_r =
            !panel.reduces(Parameter::R) && cells().any(|cell| cell.is_in_paper() && cell.r() == PAPER_R);
        let bounded: BTreeSet<&str> =
            cells().filter(|cell| cell.bound().is_some()).map(Cell::algorithm).collect();
        let owners = bounded.into_iter().collect::<Vec<_>>().join(", ");
        let bound_name =
            if cells().all(Cell::is_msr) { "bound".to_owned() } else { format!("bound of {owners}") };
        let plot = |lines| Lines {
            x: panel.x,
            y_name: panel.statistic.label(),
            log_x: panel.log_x.unwrap_or(panel.x == Parameter::N),
            log_y: panel.log_y.unwrap_or(false),
            lines,
            scale: scale.clone(),
            has_paper_r,
            is_in_paper: cells().any(Cell::is_in_paper),
            bound_name: bound_name.clone(),
        };
        all.into_iter().map(plot).collect()
    }

    fn lines(&self, points: &[Point]) -> Vec<Line> {
        let mut dots = BTreeMap::<&Vec<Value>, Vec<Dot>>::new();
        for point in points {
            if let Some((key, _)) = self.chosen.get_key_value(&key(self.split, point.cell)) {
                dots.entry(key).or_default().extend(self.dot(point));
            }
        }
        let line = |(key, mut dots): (&Vec<Value>, Vec<Dot>)| {
            let (label, pen) = self.chosen[key].clone();
            dots.sort_by(|a, b| a.x.total_cmp(&b.x));
            Line { label, pen, dots: thin(dots) }
        };
        dots.into_iter().map(line).collect()
    }

    fn dot(&self, point: &Point) -> Option<Dot> {
        let estimate = point.estimate?;
        Some(Dot {
            x: self.panel.x.of(point.cell).as_number()?,
            y: estimate.value,
            interval: estimate.interval,
            bound: estimate.bound.filter(|_| self.panel.bound),
            doubtful: point.is_doubtful(),
            heavy: estimate.heavy,
        })
    }
}

/// Evenly spaced indices below `count`, one for each colour. The nearest gives way to `needed`.
fn spread(count: usize, needed: Option<usize>) -> impl Iterator<Item = usize> {
    let mut chosen: Vec<usize> = (0..COLOURS.len()).map(|i| i * (count - 1) / (COLOURS.len() - 1)).collect();
    if let Some(needed) = needed
        && let Some(nearest) = chosen.iter_mut().min_by_key(|index| index.abs_diff(needed))
    {
        *nearest = needed;
    }
    chosen.into_iter()
}

fn thin(dots: Vec<Dot>) -> Vec<Dot> {
    if dots.len() <= MOST_DOTS {
        return dots;
    }
    let extremes = |run: &[Dot]| {
        let by_height = |a: &&Dot, b: &&Dot| a.y.total_cmp(&b.y);
        let mut both: Vec<Dot> =
            run.iter().min_by(by_height).into_iter().chain(run.iter().max_by(by_height)).copied().collect();
        both.sort_by(|a, b| a.x.total_cmp(&b.x));
        both
    };
    dots.chunks(dots.len().div_ceil(MOST_DOTS / 2)).flat_map(extremes).collect()
}
