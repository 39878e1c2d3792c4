//! Draws a chart: its plots side by side, each with the bound on an axis of its own above the data.

use plotters::coord::ranged1d::Ranged;

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, Frame, Pixel, X_LABELS, paint};
use super::chart::{Chart, Line, Plot, Point};
use super::export::Drawing;
use super::legend::Legend;
use super::style::{BODY, COLOURS, GREY, INK, MARKERS, Pen, SMALL, STAR, TITLE, tint};
use super::text::{line_height, wrap};
use crate::error::Result;
use crate::model::{PAPER_R, Parameter};
use crate::theory::{LIMIT_FOR_MANY, LIMIT_FOR_THREE};

const WIDTH: i32 = 1000;
const MARGIN: i32 = 24;
const DATA_HEIGHT: i32 = 540;
const BOUND_HEIGHT: i32 = 170;
/// A line with more points gets a band in place of bars, and markers on only some.
const MOST_MARKERS: usize = 30;

const BOUND: Pen = Pen::dashed(INK, 3);
const PAPER_R_RULE: Pen = Pen::solid(GREY, 2).with(STAR);

impl Chart {
    /// The whole figure, two plots to a row.
    pub fn draw(&self, mark: &str) -> Result<Drawing> {
        let layouts: Vec<Layout> = self.plots.iter().map(Layout::new).collect();
        let width = WIDTH * layouts.len().min(2) as i32;
        let (title, caption) =
            (wrap(&self.title, TITLE, width - 2 * MARGIN), wrap(&self.caption, SMALL, width - 2 * MARGIN));
        let row_height = layouts.iter().map(Layout::height).max().unwrap_or(0);
        let top = MARGIN + line_height(TITLE) * title.len() as i32;
        let bottom = top + row_height * layouts.len().div_ceil(2) as i32;
        paint((width, bottom + line_height(SMALL) * caption.len() as i32 + MARGIN), mark, |canvas| {
            canvas.paragraph(&title, (width / 2, MARGIN), TITLE)?;
            for (i, layout) in (0..).zip(&layouts) {
                layout.draw(canvas, (WIDTH * (i % 2), top + row_height * (i / 2)))?;
            }
            canvas.paragraph(&caption, (width / 2, bottom), SMALL)
        })
    }
}

impl Plot {
    pub fn draw_alone(&self) -> Result<Drawing> {
        let layout = Layout::new(self);
        paint((WIDTH, layout.height()), "", |canvas| layout.draw(canvas, (0, 0)))
    }
}

fn pen(index: usize, line: &Line) -> Pen {
    if line.marked {
        Pen::solid(COLOURS[index], 6).with(STAR)
    } else {
        Pen::solid(COLOURS[index], 3).with(MARKERS[index])
    }
}

fn bound_curve(line: &Line, y: &Axis) -> Vec<(f64, f64)> {
    line.points
        .iter()
        .filter_map(|point| Some((point.x, point.bound.filter(|&bound| y.holds(bound))?)))
        .collect()
}

struct Layout<'a> {
    plot: &'a Plot,
    x: Axis,
    y: Axis,
    bound: Option<Axis>,
    title: Vec<String>,
    legend: Legend,
    notes: Vec<String>,
}

impl<'a> Layout<'a> {
    fn new(plot: &'a Plot) -> Self {
        let along = plot.points().map(|point| point.x);
        let x = Axis::around(along.clone(), plot.log_x, 0.05, 7).ticked_at(along.collect());
        // The wide intervals of a few trials must not flatten the means.
        let heights = plot.points().flat_map(|point| {
            point
                .interval
                .map_or([point.y; 3], |i| [point.y, i.low.max(point.y / 4.0), i.high.min(4.0 * point.y)])
        });
        let mut y = Axis::around(heights.clone(), plot.log_y, 0.07, 8);
        // An axis may be broken only between the data and a bound that lies wholly above it.
        let bound = bound_axis(plot).filter(|bound| bound.range().start > y.range().end);
        let bounds = plot.points().filter_map(|point| point.bound);
        if bound.is_none() {
            let near = bounds.clone().filter(|&bound| bound <= 4.0 * y.range().end);
            y = Axis::around(heights.chain(near), plot.log_y, 0.07, 8);
        }
        let mut entries: Vec<_> =
            plot.lines.iter().enumerate().map(|(i, line)| (line.label.clone(), pen(i, line))).collect();
        entries.extend(bounds.take(1).map(|_| ("bound".to_owned(), BOUND)));
        entries.extend(marks_paper_r(plot, &x).then(|| (format!("r = {PAPER_R}"), PAPER_R_RULE)));
        Self {
            plot,
            x,
            y,
            bound,
            title: wrap(&plot.title, BODY, WIDTH - 200),
            legend: Legend::new(entries, WIDTH - 2 * MARGIN),
            notes: plot.notes.iter().flat_map(|note| wrap(note, SMALL, WIDTH - 2 * MARGIN)).collect(),
        }
    }

    /// Where the bound, the data, the legend and the notes begin, and where all ends.
    fn levels(&self) -> [i32; 5] {
        let bound = MARGIN + line_height(BODY) * self.title.len().max(1) as i32 + 8;
        let data = bound + self.bound.as_ref().map_or(0, |_| BOUND_HEIGHT + MARGIN);
        let legend = data + DATA_HEIGHT + X_LABELS + 10;
        let notes = legend + self.legend.height();
        [bound, data, legend, notes, notes + line_height(SMALL) * self.notes.len() as i32 + MARGIN]
    }

    fn height(&self) -> i32 {
        self.levels()[4]
    }

    fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let [bound_top, data_top, legend_top, notes_top, _] = self.levels().map(|level| top + level);
        let digits = self.bound.iter().chain([&self.y]).map(Axis::label_length).max().unwrap_or(0);
        let (indent, width) = (70 + 18 * digits as i32, WIDTH - 2 * MARGIN - 10);
        let name = super::labels::axis_name(self.plot.x);
        let name = format!("{name}{}", if self.plot.log_x { " (log scale)" } else { "" });
        let (corner, size) = ((left + MARGIN, data_top), (width, DATA_HEIGHT + X_LABELS));
        let data = Frame {
            corner,
            size,
            indent,
            x: &self.x.clone().legible(width - indent, MARGIN),
            y: &self.y,
            x_name: Some(&name),
            y_name: &self.plot.y_label,
        };

        canvas.paragraph(&self.title, (left + MARGIN + (indent + width) / 2, top + MARGIN), BODY)?;
        if let Some(y) = &self.bound {
            let (corner, size) = ((left + MARGIN, bound_top), (width, BOUND_HEIGHT));
            self.draw_bounds(
                canvas,
                y,
                &canvas.frame(&Frame { corner, size, y, x_name: None, y_name: "bound", ..data })?,
            )?;
        }
        let at = canvas.frame(&data)?;
        if self.bound.is_none() {
            self.draw_bounds(canvas, &self.y, &at)?;
        }
        if marks_paper_r(self.plot, &self.x) {
            let [low, high] = [self.y.range().start, self.y.range().end].map(|y| at(PAPER_R, y));
            canvas.line(vec![low, high], PAPER_R_RULE)?;
            canvas.marker(high, PAPER_R_RULE, false)?;
        }
        let mut lines: Vec<_> = self.plot.lines.iter().enumerate().collect();
        lines.sort_by_key(|(_, line)| line.marked);
        for draw in [draw_intervals, draw_line] {
            lines.iter().try_for_each(|&(i, line)| draw(canvas, &line.points, pen(i, line), &at))?;
        }
        self.legend.draw(canvas, (left + WIDTH / 2, legend_top))?;
        canvas.paragraph(&self.notes, (left + WIDTH / 2, notes_top), SMALL)
    }

    /// One black curve if all lines share their bound, else one in the colour of each.
    fn draw_bounds(&self, canvas: &Canvas, y: &Axis, at: &impl Fn(f64, f64) -> Pixel) -> Drawn {
        let curves: Vec<_> = self.plot.lines.iter().map(|line| bound_curve(line, y)).collect();
        let shared = curves.iter().all(|curve| *curve == curves[0]);
        for (curve, colour) in curves.iter().zip(COLOURS).take(if shared { 1 } else { curves.len() }) {
            let mut pixels: Vec<Pixel> = curve.iter().map(|&(x, y)| at(x, y)).collect();
            if let [(x, y)] = pixels[..] {
                pixels = vec![(x - 30, y), (x + 30, y)];
            }
            canvas.line(pixels, if shared { BOUND } else { Pen { colour, ..BOUND } })?;
        }
        Ok(())
    }
}

fn marks_paper_r(plot: &Plot, x: &Axis) -> bool {
    plot.x == Parameter::R && x.holds(PAPER_R)
}

/// Its ticks are the paper's two constants where they apply and leave room to be read.
fn bound_axis(plot: &Plot) -> Option<Axis> {
    let bounds = plot.points().filter_map(|point| point.bound);
    let (low, high) = (bounds.clone().reduce(f64::min)?, bounds.fold(0.0, f64::max));
    let constants = [LIMIT_FOR_MANY, LIMIT_FOR_THREE];
    if plot.has_paper_r && high.max(LIMIT_FOR_THREE) - low.min(LIMIT_FOR_MANY) < 50.0 {
        let axis = Axis::around([low, high].into_iter().chain(constants), false, 0.15, 3);
        return Some(axis.with_ticks(constants.into_iter().map(|constant| (constant, constant.to_string()))));
    }
    Some(Axis::around([low, high].into_iter(), high > 4.0 * low, 0.15, 4))
}

fn draw_intervals(canvas: &Canvas, points: &[Point], pen: Pen, at: &impl Fn(f64, f64) -> Pixel) -> Drawn {
    let ends = |point: &Point| {
        point.interval.map(|interval| (at(point.x, interval.low), at(point.x, interval.high)))
    };
    if points.len() > MOST_MARKERS {
        for run in points.split(|point| point.interval.is_none()).filter(|run| !run.is_empty()) {
            let (lows, highs): (Vec<Pixel>, Vec<Pixel>) = run.iter().filter_map(ends).unzip();
            canvas.area(lows.into_iter().chain(highs.into_iter().rev()).collect(), tint(pen.colour))?;
        }
    } else {
        let edges = [0.0, f64::INFINITY].map(|y| at(1.0, y).1);
        for ((x, low), (_, high)) in points.iter().filter_map(ends) {
            canvas.line(vec![(x, low), (x, high)], Pen::solid(pen.colour, 2))?;
            // A bar that runs off the axis gets no cap there.
            for y in [low, high].into_iter().filter(|y| !edges.contains(y)) {
                canvas.line(vec![(x - 8, y), (x + 8, y)], Pen::solid(pen.colour, 2))?;
            }
        }
    }
    Ok(())
}

fn draw_line(canvas: &Canvas, points: &[Point], pen: Pen, at: &impl Fn(f64, f64) -> Pixel) -> Drawn {
    canvas.line(points.iter().map(|point| at(point.x, point.y)).collect(), pen)?;
    let every = if points.len() > MOST_MARKERS { points.len().div_ceil(10) } else { 1 };
    for run in points.chunks(every) {
        let point = run.iter().find(|point| point.doubtful).unwrap_or(&run[0]);
        canvas.marker(at(point.x, point.y), pen, point.doubtful)?;
    }
    Ok(())
}
