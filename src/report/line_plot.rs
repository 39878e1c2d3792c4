//! Draws lines with their intervals, and the curves and rules that they are compared with.

use plotters::coord::ranged1d::Ranged;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, Frame, MARGIN, Pixel, X_TICKS};
use super::legend::{Legend, LegendKey};
use super::lines::{Dot, Lines};
use super::plane::{Plane, Rectangle};
use super::references::References;
use super::style::{BODY, Fill, Pen, SMALL, tint};
use super::text::{Paragraph, text_width};
use super::vertical_scale::axes;
use crate::experiment::LegendPlace;
use crate::model::number::{compact, rounded};

const DATA_HEIGHT: i32 = 540;
/// Of the data's height.
const BOUND_SHARE: f64 = 0.32;
/// A line with more dots gets a band in place of bars, and markers on only some.
const MOST_MARKERS: usize = 30;

pub struct LineLayout<'a> {
    plot: &'a Lines,
    width: i32,
    /// Of the frames of the data and of the bound.
    heights: [i32; 2],
    x: Axis,
    y: Axis,
    bound: Option<Axis>,
    /// Where the frames begin.
    indent: i32,
    names: [Paragraph; 2],
    references: References,
    legend: Legend,
}

impl<'a> LineLayout<'a> {
    /// Without a height, it takes what it needs.
    pub fn new(plot: &'a Lines, width: i32, height: Option<i32>) -> Self {
        let natural = Self::with_frame(plot, width, DATA_HEIGHT);
        let Some(height) = height else { return natural };
        // The rest of the layout hardly depends on the frame, so two corrections settle it.
        let correct = |layout: Self| {
            let frames = layout.heights[0] + layout.heights[1];
            let data = (frames + height - layout.height()) * layout.heights[0] / frames;
            Self::with_frame(plot, width, data.max(10))
        };
        correct(correct(natural))
    }

    fn with_frame(plot: &'a Lines, width: i32, data_height: i32) -> Self {
        let along = plot
            .scale
            .iter()
            .map(|dot| dot.x)
            .chain(plot.rules.iter().filter(|rule| rule.sets_scale).map(|rule| rule.x));
        let x = Axis::within(plot.appearance.x_range, along.clone(), plot.log_x, 0.05, 7);
        let x = if plot.is_distribution { x } else { x.ticked_at(along.collect()) };
        let (y, bound) = axes(plot, (data_height / 62).clamp(3, 8) as usize);
        let heights =
            [data_height, bound.as_ref().map_or(0, |_| (BOUND_SHARE * f64::from(data_height)) as i32)];

        let y_name = Paragraph::new(
            plot.appearance.y_label.as_ref().unwrap_or(&plot.y_name),
            BODY,
            data_height + 110,
            3,
        );
        let labels = bound.iter().chain([&y]).map(Axis::label_width).max().unwrap_or(0);
        let indent = MARGIN / 2 + y_name.height().max(bound.as_ref().map_or(0, |_| BODY as i32 + 5)) + labels;
        let frame_width = width - indent - MARGIN - 10;
        let scale = if plot.log_x { " (log scale)" } else { "" };
        let x_name = plot.appearance.x_label.clone().unwrap_or_else(|| format!("{}{scale}", plot.x_name));
        let x_name = Paragraph::new(&x_name, BODY, frame_width + 2 * MARGIN, 2);

        let mut references = References::default();
        references.add_bounds(plot);
        references.add_limits(plot);
        let entries = entries(plot, &references, &x, &y, bound.is_some());
        let legend = match plot.appearance.legend {
            LegendPlace::Below => Legend::new(entries, width - MARGIN, 1),
            LegendPlace::Inside { .. } => Legend::inside(entries, (frame_width, data_height)),
            LegendPlace::Nowhere => Legend::new(Vec::new(), width, 1),
        };
        Self {
            plot,
            width,
            heights,
            x: x.legible(frame_width, MARGIN),
            y,
            bound,
            indent,
            names: [x_name, y_name],
            references,
            legend,
        }
    }

    /// That between the axes of the data.
    pub fn frame_size(&self) -> Pixel {
        (self.width - self.indent - MARGIN - 10, self.heights[0])
    }

    pub fn is_cut(&self) -> bool {
        self.legend.is_cut || self.names.iter().any(|name| name.is_cut)
    }

    /// Where the data and the legend begin.
    fn levels(&self) -> [i32; 2] {
        let data = self.bound.as_ref().map_or(0, |_| self.heights[1] + MARGIN);
        [data, data + self.heights[0] + X_TICKS + self.names[0].height() + 6]
    }

    pub fn height(&self) -> i32 {
        self.levels()[1]
            + if self.plot.appearance.legend == LegendPlace::Below { self.legend.height() } else { 0 }
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let [data_top, legend_top] = self.levels().map(|level| top + level);
        let corners = |top: i32, height: i32| {
            [(left + self.indent, top), (left + self.indent + self.frame_size().0, top + height)]
        };
        let y_name = (&self.names[1], left + MARGIN / 2);
        let data = Frame {
            corners: corners(data_top, self.heights[0]),
            x: &self.x,
            y: &self.y,
            x_name: Some(&self.names[0]),
            y_name,
        };
        let name = Paragraph::new("bound", BODY, self.width, 1);
        let above = |y| Frame {
            corners: corners(top, self.heights[1]),
            y,
            x_name: None,
            y_name: (&name, y_name.1),
            ..data
        };
        let above = self.bound.as_ref().map(|y| canvas.frame(&above(y))).transpose()?;
        let plane = canvas.frame(&data)?;

        for rule in self.plot.rules.iter().filter(|rule| self.x.holds(rule.x)) {
            let ends = [self.y.range().start, self.y.range().end].map(|y| plane.at(rule.x, y));
            canvas.line(ends.into(), rule.pen)?;
            canvas.marker(((ends[0].0), (ends[0].1 + 7 * ends[1].1) / 8), rule.pen, Fill::Solid)?;
        }
        self.plot.lines.iter().try_for_each(|line| draw_intervals(canvas, &plane, &line.dots, line.pen))?;
        // The paper's r has the widest line, which goes on top.
        let mut lines: Vec<_> = self.plot.lines.iter().collect();
        lines.sort_by_key(|line| line.pen.width);
        lines.iter().try_for_each(|line| {
            draw_line(canvas, &plane, &line.dots, line.pen, self.plot.is_distribution)
        })?;
        for curve in &self.references.curves {
            curve.draw(canvas, above.as_ref().filter(|_| curve.is_bound).unwrap_or(&plane))?;
        }
        draw_settings(canvas, &plane, self.plot)?;
        match self.plot.appearance.legend {
            LegendPlace::Inside { top, left } => self.legend.draw_in_corner(canvas, plane.corners, top, left),
            LegendPlace::Below | LegendPlace::Nowhere => {
                self.legend.draw(canvas, (left + self.width / 2, legend_top))
            }
        }
    }
}

/// Every mark is explained here, so that a plain figure needs no footnote.
fn entries(
    plot: &Lines,
    references: &References,
    x: &Axis,
    y: &Axis,
    has_bound_axis: bool,
) -> Vec<(String, LegendKey)> {
    let lines = plot.lines.iter().map(|line| (&line.label, line.pen));
    let rules = plot.rules.iter().filter(|rule| x.holds(rule.x)).map(|rule| (&rule.label, rule.pen));
    let all = lines.chain(references.entries.iter().map(|(label, pen)| (label, *pen))).chain(rules);
    let mut entries: Vec<_> = all.map(|(label, pen)| (label.clone(), LegendKey::DataLine(pen))).collect();

    let dots = || {
        plot.lines.iter().flat_map(|line| &line.dots).filter(|dot| x.holds(dot.x) && !plot.is_distribution)
    };
    let is_marked = |dot: &&Dot| y.holds(dot.y) || Fill::of(dot.caveat) == Fill::Crossed;
    let caveats = dots().filter(is_marked).filter_map(|dot| dot.caveat).collect();
    for fill in [Fill::Hollow, Fill::Crossed] {
        entries.extend(fill.meaning(&caveats).map(|words| (words, LegendKey::Marker(fill))));
    }
    let heights =
        dots().flat_map(|dot| [Some(dot.y), dot.limit, dot.bound.filter(|_| !has_bound_axis)]).flatten();
    let beyond: Vec<bool> =
        heights.filter(|&height| !y.holds(height)).map(|height| height > y.range().end).collect();
    let sides = [(true, "off the top"), (false, "off the bottom")]
        .into_iter()
        .filter(|side| beyond.contains(&side.0));
    entries.extend(sides.map(|(is_up, words)| (words.to_owned(), LegendKey::Arrow { is_up })));
    entries
}

fn draw_intervals(canvas: &Canvas, plane: &Plane, dots: &[Dot], pen: Pen) -> Drawn {
    let ends = |dot: &Dot| {
        dot.interval
            .filter(|_| plane.x.holds(dot.x))
            .map(|it| (plane.at(dot.x, it.low), plane.at(dot.x, it.high)))
    };
    if dots.len() > MOST_MARKERS {
        for run in dots.split(|dot| ends(dot).is_none()).filter(|run| !run.is_empty()) {
            let (lows, highs): (Vec<Pixel>, Vec<Pixel>) = run.iter().filter_map(ends).unzip();
            canvas.area(lows.into_iter().chain(highs.into_iter().rev()).collect(), tint(pen.colour))?;
        }
        return Ok(());
    }
    for ((x, low), (_, high)) in dots.iter().filter_map(ends) {
        canvas.line(vec![(x, low), (x, high)], Pen::solid(pen.colour, 2))?;
        // A bar that runs off the axis gets no cap there.
        for y in [low, high].into_iter().filter(|&y| plane.corners.iter().all(|corner| corner.1 != y)) {
            canvas.line(vec![(x - 8, y), (x + 8, y)], Pen::solid(pen.colour, 2))?;
        }
    }
    Ok(())
}

fn draw_line(canvas: &Canvas, plane: &Plane, dots: &[Dot], pen: Pen, is_distribution: bool) -> Drawn {
    plane
        .clip(dots.iter().map(|dot| (dot.x, dot.y)))
        .into_iter()
        .try_for_each(|stretch| canvas.line(stretch, pen))?;
    let dots: Vec<&Dot> = dots
        .iter()
        .filter(|dot| plane.x.holds(dot.x) && (plane.y.holds(dot.y) || !is_distribution))
        .collect();
    let every = if dots.len() > MOST_MARKERS { dots.len().div_ceil(10) } else { 1 };
    for run in dots.chunks(every) {
        let outside = run.iter().find(|dot| !plane.y.holds(dot.y));
        let marked = run.iter().find(|dot| dot.caveat.is_some());
        let dot = outside.or(marked).unwrap_or(&run[0]);
        plane.draw_point(canvas, (dot.x, dot.y), pen, Fill::of(dot.caveat))?;
    }
    Ok(())
}

/// Writes each dot's setting in a corner beside it, where that covers no dot and no other label.
fn draw_settings(canvas: &Canvas, plane: &Plane, plot: &Lines) -> Drawn {
    let dots = plot
        .lines
        .iter()
        .flat_map(|line| &line.dots)
        .filter(|dot| plane.x.holds(dot.x) && plane.y.holds(dot.y));
    let mut taken: Vec<Rectangle> =
        dots.clone().map(|dot| Rectangle::around(plane.at(dot.x, dot.y), (24, 24))).collect();
    for dot in dots {
        let Some(setting) = dot.setting else { continue };
        let label = compact(rounded(setting, 3));
        let size = (text_width(&label, SMALL), SMALL as i32);
        let (x, y) = plane.at(dot.x, dot.y);
        let corners = [(1, -1), (-1, -1), (1, 1), (-1, 1)];
        let mut places = corners
            .into_iter()
            .map(|(right, down)| (x + right * (size.0 / 2 + 14), y + down * (size.1 / 2 + 6)));
        let is_free = |place: &Pixel| {
            let room = Rectangle::around(*place, size);
            room.is_within(Rectangle(plane.corners)) && !taken.iter().any(|other| other.overlaps(room))
        };
        if let Some(place) = places.find(is_free) {
            canvas.text(&label, place, SMALL, HPos::Center)?;
            taken.push(Rectangle::around(place, size));
        }
    }
    Ok(())
}
