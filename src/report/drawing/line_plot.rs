//! Draws lines with their intervals, and the curves and rules that they are compared with.

use plotters::coord::ranged1d::Ranged;

use super::axes::{self, Axes, Level};
use super::legend::{Entry, LegendKey, Spacing};
use super::references::References;
use super::{dot_labels, vertical_scale};
use crate::model::number::compact;
use crate::report::data::lines::{Dot, Lines};
use crate::report::graphics::axis::Axis;
use crate::report::graphics::canvas::{Canvas, Drawn, Pixel, Pointing};
use crate::report::graphics::plane::Plane;
use crate::report::graphics::style::{Fill, Pen, tint};
use crate::stats::Interval;

/// The height of the bound's strip, as a share of the data's.
const STRIP_SHARE: f64 = 0.32;
/// The least height of a strip that has room for two ticks.
const LOWEST_STRIP: i32 = 64;
/// A line with more dots gets a band in place of bars, and markers on only some.
const MOST_MARKERS: usize = 30;

/// Where a bound goes that lies far above the data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strip {
    /// On a strip of its own, above the data.
    Full,
    Low,
    /// Not drawn. The legend gives the bound's least value.
    InLegend,
}

/// The choices of layout that all plots of a page share.
#[derive(Clone, Copy)]
pub struct Fit {
    pub data_height: i32,
    pub strip: Strip,
    pub spacing: Spacing,
    pub has_notes: bool,
}

pub struct LineLayout<'a> {
    plot: &'a Lines,
    pub axes: Axes,
    references: References,
    /// Whether the bounds are drawn in the frame of the data, and not on a strip or in the legend.
    has_bounds_with_data: bool,
    bound_in_words: Option<String>,
}

impl<'a> LineLayout<'a> {
    pub fn new(plot: &'a Lines, width: i32, fit: Fit) -> Self {
        let rules =
            plot.rules.iter().filter(|rule| rule.sets_scale).flat_map(|rule| rule.places.iter().copied());
        let along = plot.scale.iter().map(|dot| dot.x).chain(rules);
        let x = Axis::within(plot.appearance.x_range, along.clone(), plot.log_x, 0.05, 7);
        let x = if plot.is_distribution { x } else { x.ticked_at(along.collect()) };
        let (y, bound_axis) = vertical_scale::axes(plot, (fit.data_height / 62).clamp(3, 8) as usize);
        let has_bounds_with_data = bound_axis.is_none();

        let strip_height = match fit.strip {
            Strip::Full => Some(LOWEST_STRIP.max((STRIP_SHARE * f64::from(fit.data_height)) as i32)),
            Strip::Low => Some(LOWEST_STRIP),
            Strip::InLegend => None,
        };
        let above = bound_axis.zip(strip_height).map(|(y, height)| Level { y, height });
        let mut references = References::default();
        let mut bound_in_words = None;
        if has_bounds_with_data || above.is_some() {
            references.add_bounds(plot);
        } else {
            bound_in_words = bounds_in_words(plot);
        }
        references.add_asymptotes(plot);

        let x_name = axes::name(&plot.appearance.x_label, &plot.x_name, plot.log_x);
        let y_name = axes::name(&plot.appearance.y_label, &plot.y_name, false);
        let axes = Axes::new(x, Level { y, height: fit.data_height }, above, [&x_name, &y_name], width);
        Self { plot, axes, references, has_bounds_with_data, bound_in_words }
    }

    /// Draws the plot, and returns the plane of its data.
    pub fn draw(&self, canvas: &Canvas, corner: Pixel) -> Drawn<Plane> {
        let (plane, above) = self.axes.draw(canvas, corner)?;
        for rule in self.plot.rules.iter().filter(|rule| plane.x.holds(rule.x)) {
            let ends = [plane.y.range().start, plane.y.range().end].map(|y| plane.at(rule.x, y));
            canvas.line(ends.into(), rule.pen)?;
            canvas.marker((ends[0].0, (ends[0].1 + 7 * ends[1].1) / 8), rule.pen, Fill::Solid)?;
        }
        for line in &self.plot.lines {
            draw_intervals(canvas, &plane, &line.dots, line.pen)?;
        }
        // The paper's r has the widest line, which goes on top.
        let mut lines: Vec<_> = self.plot.lines.iter().collect();
        lines.sort_by_key(|line| line.pen.width);
        for line in lines {
            draw_line(canvas, &plane, &line.dots, line.pen, self.plot.is_distribution)?;
        }
        for curve in &self.references.curves {
            match &above {
                Some(strip) if curve.is_bound => curve.draw(canvas, strip)?,
                _ => curve.draw(canvas, &plane)?,
            }
        }
        dot_labels::draw(canvas, &plane, self.plot)?;
        Ok(plane)
    }

    /// The legend's entries for the lines of data.
    pub fn line_entries(&self) -> Vec<Entry> {
        self.plot.lines.iter().map(|line| Entry::of_line(&line.label, line.pen)).collect()
    }

    /// The legend's entries for every other mark, so that a plain figure needs no footnote.
    pub fn other_entries(&self) -> Vec<Entry> {
        let mut entries: Vec<Entry> =
            self.references.entries.iter().map(|(label, pen)| Entry::of_line(label, *pen)).collect();
        for rule in &self.plot.rules {
            if rule.places.iter().any(|&x| self.axes.x.holds(x)) {
                entries.push(Entry::of_line(&rule.label, rule.key));
            } else if self.plot.is_distribution {
                entries.push(Entry::of_line(&format!("{}: off the axis", rule.label), rule.key));
            }
        }
        if let Some(label) = self.bound_in_words.clone() {
            entries.push(Entry { label, key: LegendKey::Blank });
        }
        if !self.plot.is_distribution {
            entries.extend(self.marker_entries());
            entries.extend(self.arrow_entries());
        }
        entries
    }

    /// The dots that lie within the horizontal axis.
    fn shown_dots(&self) -> impl Iterator<Item = &Dot> {
        self.plot.lines.iter().flat_map(|line| &line.dots).filter(|dot| self.axes.x.holds(dot.x))
    }

    fn marker_entries(&self) -> Vec<Entry> {
        let has_marker = |dot: &&Dot| self.axes.data.y.holds(dot.y) || Fill::of(dot.caveat) == Fill::Crossed;
        let caveats = self.shown_dots().filter(has_marker).filter_map(|dot| dot.caveat).collect();
        let entry = |fill: Fill| Some(Entry { label: fill.meaning(&caveats)?, key: LegendKey::Marker(fill) });
        [Fill::Hollow, Fill::Crossed].into_iter().filter_map(entry).collect()
    }

    fn arrow_entries(&self) -> Vec<Entry> {
        let mut heights = Vec::new();
        for dot in self.shown_dots() {
            heights.push(dot.y);
            heights.extend(dot.asymptote);
            if self.has_bounds_with_data {
                heights.extend(dot.bound);
            }
        }
        let frame = self.axes.data.y.range();
        let mut entries = Vec::new();
        if heights.iter().any(|&height| height > frame.end) {
            entries.push(Entry { label: "off the top".to_owned(), key: LegendKey::Arrow(Pointing::Up) });
        }
        if heights.iter().any(|&height| height < frame.start) {
            entries.push(Entry { label: "off the bottom".to_owned(), key: LegendKey::Arrow(Pointing::Down) });
        }
        entries
    }
}

/// Returns the least bound in words, for a page that has no room to draw the bounds.
fn bounds_in_words(plot: &Lines) -> Option<String> {
    let bounds =
        plot.scale.iter().filter(|dot| plot.appearance.x_range.holds(dot.x)).filter_map(|dot| dot.bound);
    let least = bounds.reduce(f64::min)?.floor();
    Some(format!("{} ≥ {}", plot.bound_name, compact(least)))
}

fn draw_intervals(canvas: &Canvas, plane: &Plane, dots: &[Dot], pen: Pen) -> Drawn {
    // A bar without an upper end stops at its dot.
    let ends = |dot: &Dot| {
        dot.interval
            .filter(|_| plane.x.holds(dot.x))
            .map(|it| (plane.at(dot.x, it.low), plane.at(dot.x, it.upper_end().unwrap_or(dot.y))))
    };
    if dots.len() > MOST_MARKERS {
        for run in dots.split(|dot| ends(dot).is_none()).filter(|run| !run.is_empty()) {
            let (lows, highs): (Vec<Pixel>, Vec<Pixel>) = run.iter().filter_map(ends).unzip();
            canvas.area(lows.into_iter().chain(highs.into_iter().rev()).collect(), tint(pen.colour))?;
        }
        return Ok(());
    }
    for (dot, ((x, low), (_, high))) in dots.iter().filter_map(|dot| Some((dot, ends(dot)?))) {
        canvas.line(vec![(x, low), (x, high)], Pen::solid(pen.colour, 2))?;
        let caps = [Some(low), dot.interval.and_then(Interval::upper_end).map(|_| high)];
        // A bar that runs off the axis gets no cap there.
        for y in caps.into_iter().flatten().filter(|&y| plane.corners.iter().all(|corner| corner.1 != y)) {
            canvas.line(vec![(x - 8, y), (x + 8, y)], Pen::solid(pen.colour, 2))?;
        }
    }
    Ok(())
}

fn draw_line(canvas: &Canvas, plane: &Plane, dots: &[Dot], pen: Pen, is_distribution: bool) -> Drawn {
    for stretch in plane.clip(dots.iter().map(|dot| (dot.x, dot.y))) {
        canvas.line(stretch, pen)?;
    }
    let dots: Vec<&Dot> = dots
        .iter()
        .filter(|dot| plane.x.holds(dot.x) && (plane.y.holds(dot.y) || !is_distribution))
        .collect();
    let every = if dots.len() > MOST_MARKERS { dots.len().div_ceil(10) } else { 1 };
    for run in dots.chunks(every) {
        let outside = run.iter().find(|dot| !plane.y.holds(dot.y));
        let marked = run.iter().find(|dot| dot.caveat.is_some());
        let dot = outside.or(marked).unwrap_or(&run[0]);
        canvas.point(plane, (dot.x, dot.y), pen, Fill::of(dot.caveat))?;
    }
    Ok(())
}
