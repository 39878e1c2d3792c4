//! Sorts a panel's points into lines.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::palette::Palette;
use super::source::Point;
use super::split::Split;
use super::thinning;
use crate::analysis::Caveat;
use crate::experiment::{Appearance, Panel, PanelKind, Span};
use crate::model::number::{grouped, significant, spread_over};
use crate::model::{Cell, PAPER_R, Parameter, Value};
use crate::report::graphics::style::{BOUND_PEN, DOTTED, GREY, Pen};
use crate::stats::Interval;

/// The most dots of a line, which is about two for each pixel.
const MOST_DOTS: usize = 1600;

/// A point of a line, with its coordinates and all that is drawn for it.
#[derive(Clone, Copy, Default)]
pub struct Dot {
    pub x: f64,
    pub y: f64,
    pub interval: Option<Interval>,
    pub bound: Option<f64>,
    pub asymptote: Option<f64>,
    pub caveat: Option<Caveat>,
    pub is_vague: bool,
    pub is_wild: bool,
    /// In a trade-off, the value of the parameter that runs along its line.
    pub along: Option<f64>,
}

impl Dot {
    fn of(x: f64, point: &Point, panel: &Panel) -> Option<Self> {
        let estimate = point.estimate?;
        Some(Self {
            x,
            y: estimate.value,
            interval: estimate.interval,
            bound: estimate.bound.filter(|_| panel.bound),
            asymptote: estimate.asymptote.filter(|_| panel.asymptote),
            caveat: estimate.caveat,
            is_vague: estimate.is_vague() && !point.is_answer,
            is_wild: if point.is_answer {
                estimate.caveat == Some(Caveat::InfiniteMean)
            } else {
                estimate.is_wild()
            },
            along: None,
        })
    }
}

pub struct DataLine {
    pub label: String,
    pub pen: Pen,
    pub dots: Vec<Dot>,
}

/// A vertical line.
pub struct VerticalRule {
    pub x: f64,
    pub label: String,
    pub pen: Pen,
    /// The pen that stands for the rule in the legend.
    pub key: Pen,
    /// Where all rules with this label lie, in any facet. The legend has one entry for them.
    pub places: Arc<[f64]>,
    /// Whether the axis must hold `places`.
    pub sets_scale: bool,
}

pub struct Lines {
    pub x_name: String,
    pub y_name: String,
    pub log_x: bool,
    pub log_y: bool,
    pub lines: Vec<DataLine>,
    pub rules: Vec<VerticalRule>,
    /// The dots of all facets, which the axes must hold.
    pub scale: Arc<[Dot]>,
    /// Whether the paper's two constants apply to some of the cells.
    pub has_paper_r: bool,
    /// The legend's words for the bound.
    pub bound_name: String,
    pub is_distribution: bool,
    /// Whether a few high dots may leave the frame. That suits ratios, which keep to a band, but not lengths,
    /// which grow with `d`.
    pub may_have_outliers: bool,
    pub appearance: Appearance,
}

impl Lines {
    /// Puts lines on axes of their own. `is_in_paper` says whether any of them is MSR's.
    pub fn new(panel: &Panel, y_name: String, lines: Vec<DataLine>, is_in_paper: bool) -> Self {
        let pen = Pen { dash: DOTTED, ..Pen::solid(GREY, 2) };
        let paper_r = VerticalRule {
            x: PAPER_R,
            label: format!("r = {PAPER_R}"),
            pen,
            key: pen,
            places: [PAPER_R].into(),
            sets_scale: false,
        };
        let is_over_r = panel.x_parameter() == Some(Parameter::R);
        let [log_x, log_y] = panel.is_log();
        Self {
            x_name: panel.x_label(),
            y_name,
            log_x,
            log_y,
            rules: if is_in_paper && is_over_r { vec![paper_r] } else { Vec::new() },
            scale: lines.iter().flat_map(|line| line.dots.iter().copied()).collect(),
            lines,
            has_paper_r: false,
            bound_name: "bound".to_owned(),
            is_distribution: panel.is_distribution(),
            may_have_outliers: panel.statistic.is_ratio() && !panel.is_distribution(),
            appearance: panel.appearance.clone(),
        }
    }

    pub fn note(&self) -> Option<String> {
        let has =
            |line: &DataLine, is_bounded: bool| line.dots.iter().any(|dot| dot.bound.is_some() == is_bounded);
        let is_broken = self.lines.iter().any(|line| has(line, true) && has(line, false));
        is_broken.then(|| "Some points have no bound.".to_owned())
    }
}

/// Which lines a panel has. All its facets share them.
pub struct LineChoice<'a> {
    panel: &'a Panel,
    split: &'a Split,
    palette: &'a Palette,
    /// The label and pen of each line that is drawn, by its values.
    chosen: BTreeMap<Vec<Value>, (String, Pen)>,
    pub notes: Vec<String>,
}

impl<'a> LineChoice<'a> {
    pub fn new(panel: &'a Panel, split: &'a Split, palette: &'a Palette, points: &[Point]) -> Self {
        let mut groups = BTreeMap::<Vec<Value>, (&Cell, usize)>::new();
        for point in points {
            groups.entry(split.key(point.cell)).or_insert((point.cell, 0)).1 += 1;
        }
        let (cells, thinned) = thinning::thin(groups.values().map(|group| group.0).collect(), split);
        let mut notes = Vec::new();
        if !thinned.is_empty() {
            let names = thinned.into_iter().map(Parameter::name).collect::<Vec<_>>().join(" and ");
            notes.push(format!(
                "{} of {} lines are shown, for some values of {names}.",
                cells.len(),
                grouped(groups.len())
            ));
        }
        if groups.values().any(|group| group.1 > MOST_DOTS) {
            notes.push("Dense lines show only the highest and lowest of neighbouring points.".into());
        }
        let chosen = cells.iter().map(|cell| split.key(cell)).zip(split.looks(&cells, palette)).collect();
        Self { panel, split, palette, chosen, notes }
    }

    pub fn draws(&self, cell: &Cell) -> bool {
        self.chosen.contains_key(&self.split.key(cell))
    }

    /// The lines of each facet, on shared axes. `y_name` has the words for the vertical one.
    pub fn plots(&self, facets: &[&[Point]], y_name: &str) -> Vec<Lines> {
        let panel = self.panel;
        let all: Vec<Vec<DataLine>> = facets.iter().map(|points| self.lines(points)).collect();
        let dots = all.iter().flatten().flat_map(|line| line.dots.iter().copied());
        let is_trimmed = panel.is_distribution() && panel.appearance.x_range == Span::default();
        let scale: Arc<[Dot]> = dots.filter(|dot| !(is_trimmed && dot.is_wild)).collect();
        let cells = || facets.iter().copied().flatten().map(|point| point.cell);
        let has_paper_r =
            !panel.reduces(Parameter::R) && cells().any(|cell| cell.is_in_paper() && cell.r() == PAPER_R);
        let bound_name = bound_name(cells());
        // No answer may leave the frame, so answers that lie far apart get a log scale.
        let has_answers = facets.iter().copied().flatten().any(|point| point.is_answer);
        let log_y = has_answers
            && panel.log_y.is_none()
            && panel.appearance.y_range.is_positive()
            && spread_over(8.0, scale.iter().filter(|dot| !dot.is_wild).map(|dot| dot.y));
        let log_x = panel.is_distribution()
            && panel.log_x.is_none()
            && panel.appearance.x_range.is_positive()
            && spread_over(8.0, scale.iter().map(|dot| dot.x));
        let rules = self.bound_rules(facets, &bound_name);
        let plot = |(lines, rules): (Vec<DataLine>, Vec<VerticalRule>)| {
            let mut plot = Lines::new(panel, y_name.to_owned(), lines, cells().any(Cell::is_in_paper));
            plot.rules.extend(rules);
            Lines {
                scale: scale.clone(),
                has_paper_r,
                bound_name: bound_name.clone(),
                log_x: plot.log_x || log_x,
                log_y: plot.log_y || log_y,
                may_have_outliers: plot.may_have_outliers && !has_answers,
                ..plot
            }
        };
        all.into_iter().zip(rules).map(plot).collect()
    }

    /// In a distribution, the bounds on the means of these cells, rising, each with the pen of its line.
    fn bounds(&self, points: &[Point]) -> Vec<(f64, Pen)> {
        if !(self.panel.is_distribution() && self.panel.bound) {
            return Vec::new();
        }
        let of_point =
            |point: &Point| Some((point.cell.bound()?, self.chosen.get(&self.split.key(point.cell))?.1));
        let mut bounds: Vec<(f64, Pen)> = points.iter().filter_map(of_point).collect();
        bounds.sort_by(|a, b| a.0.total_cmp(&b.0));
        bounds.dedup_by_key(|bound| significant(bound.0, 3));
        bounds
    }

    /// Returns each facet's rules for the bounds of a distribution. They share one label, as the facets share
    /// their legend.
    fn bound_rules(&self, facets: &[&[Point]], name: &str) -> Vec<Vec<VerticalRule>> {
        let bounds: Vec<Vec<(f64, Pen)>> = facets.iter().map(|points| self.bounds(points)).collect();
        let places: Arc<[f64]> = bounds.iter().flatten().map(|&(x, _)| x).collect();
        let end =
            |pick: fn(f64, f64) -> f64| significant(places.iter().copied().reduce(pick).unwrap_or(1.0), 3);
        let [least, most] = [end(f64::min), end(f64::max)];
        let words = if least == most { least } else { format!("{least} to {most}") };
        let is_alone = bounds.iter().all(|of_facet| of_facet.len() <= 1);
        let rule = |(index, &(x, pen)): (usize, &(f64, Pen))| VerticalRule {
            x,
            label: format!("{name} on the mean, {words}"),
            pen: if is_alone { BOUND_PEN } else { pen.for_bound(index) },
            key: if is_alone { BOUND_PEN } else { Pen::dashed(GREY, 3) },
            places: places.clone(),
            sets_scale: self.panel.is_tail(),
        };
        bounds.iter().map(|of_facet| of_facet.iter().enumerate().map(rule).collect()).collect()
    }

    fn lines(&self, points: &[Point]) -> Vec<DataLine> {
        let mut dots = BTreeMap::<&Vec<Value>, Vec<Dot>>::new();
        for point in points {
            if let Some((key, _)) = self.chosen.get_key_value(&self.split.key(point.cell)) {
                dots.entry(key).or_default().extend(self.dots(point));
            }
        }
        let line = |(key, mut dots): (&Vec<Value>, Vec<Dot>)| {
            let (label, mut pen) = self.chosen[key].clone();
            if key.is_empty() {
                // The one line of each facet may be of another algorithm.
                pen = self.palette.pen(self.split.identity(points[0].cell)[0]);
            }
            dots.sort_by(|a, b| a.along.unwrap_or(a.x).total_cmp(&b.along.unwrap_or(b.x)));
            DataLine { label, pen, dots: thin(dots) }
        };
        dots.into_iter().map(line).collect()
    }

    fn dots(&self, point: &Point) -> Vec<Dot> {
        match self.panel.kind {
            PanelKind::Lines { x: parameter } | PanelKind::HeatMap { x: parameter, .. } => Vec::from_iter(
                parameter.of(point.cell).as_number().and_then(|x| Dot::of(x, point, self.panel)),
            ),
            PanelKind::TradeOff { .. } => {
                let along = self.split.along(point.cell).and_then(|along| along.of(point.cell).as_number());
                Vec::from_iter(
                    point.x.and_then(|x| Dot::of(x, point, self.panel)).map(|dot| Dot { along, ..dot }),
                )
            }
            PanelKind::Distribution(distribution) => {
                let Some(row) = point.row else { return Vec::new() };
                let range = distribution.range(row);
                let dot = |(x, y)| Dot { x, y, is_wild: !range.contains(&x), ..Dot::default() };
                distribution.outline(row).into_iter().map(dot).collect()
            }
        }
    }
}

/// The legend's words for the bound of some cells. They name its algorithms, unless all cells are MSR's.
fn bound_name<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> String {
    if cells.clone().all(Cell::has_default_algorithm) {
        return "bound".to_owned();
    }
    let owners: BTreeSet<&str> = cells.filter(|cell| cell.bound().is_some()).map(Cell::algorithm).collect();
    format!("bound of {}", Vec::from_iter(owners).join(", "))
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
