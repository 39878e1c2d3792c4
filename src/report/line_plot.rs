//! Draws lines, with the bound on an axis of its own above them where it lies far off.

use plotters::coord::ranged1d::Ranged;

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, Frame, MARGIN, Pixel, WIDTH, X_LABELS};
use super::legend::Legend;
use super::lines::{Dot, Line, Lines};
use super::style::{GREY, INK, Pen, STAR, tint};
use crate::algorithms::msr::{LIMIT_FOR_MANY, LIMIT_FOR_THREE};
use crate::model::{PAPER_R, Parameter};

const DATA_HEIGHT: i32 = 540;
const BOUND_HEIGHT: i32 = 170;
/// A line with more dots gets a band in place of bars, and markers on only some.
const MOST_MARKERS: usize = 30;

const BOUND: Pen = Pen::dashed(INK, 3);
const PAPER_R_RULE: Pen = Pen::solid(GREY, 2).with(STAR);

fn bound_curve(line: &Line, y: &Axis) -> Vec<(f64, f64)> {
    line.dots.iter().filter_map(|dot| Some((dot.x, dot.bound.filter(|&bound| y.holds(bound))?))).collect()
}

pub struct LineLayout<'a> {
    plot: &'a Lines,
    x: Axis,
    y: Axis,
    bound: Option<Axis>,
    legend: Legend,
}

impl<'a> LineLayout<'a> {
    pub fn new(plot: &'a Lines) -> Self {
        let along = plot.scale.iter().map(|dot| dot.x);
        let x = Axis::around(along.clone(), plot.log_x, 0.05, 7).ticked_at(along.collect());
        let ceiling = plot.ceiling();
        let heights = plot
            .scale
            .iter()
            .flat_map(|dot| dot.interval.map_or([dot.y; 3], |i| [dot.y, i.low.max(dot.y / 2.0), i.high]));
        let heights = heights.map(|height| height.min(ceiling));
        let mut y = Axis::around(heights.clone(), plot.log_y, 0.07, 8);
        // An axis may be broken only between the data and a bound that lies wholly above it.
        let bound = bound_axis(plot).filter(|bound| bound.range().start > y.range().end);
        let bounds = plot.scale.iter().filter_map(|dot| dot.bound);
        if bound.is_none() {
            let least = bounds.clone().fold(f64::INFINITY, f64::min);
            let near = bounds.clone().filter(|&bound| bound <= y.range().end.max(1.3 * least));
            y = Axis::around(heights.chain(near), plot.log_y, 0.07, 8);
        }
        let mut entries: Vec<_> = plot.lines.iter().map(|line| (line.label.clone(), line.pen)).collect();
        entries.extend(bounds.take(1).map(|_| (plot.bound_name.clone(), BOUND)));
        entries.extend(marks_paper_r(plot, &x).then(|| (format!("r = {PAPER_R}"), PAPER_R_RULE)));
        Self { plot, x, y, bound, legend: Legend::new(entries, WIDTH - 2 * MARGIN) }
    }

    /// Where the data and the legend begin.
    fn levels(&self) -> [i32; 2] {
        let data = self.bound.as_ref().map_or(0, |_| BOUND_HEIGHT + MARGIN);
        [data, data + DATA_HEIGHT + X_LABELS + 10]
    }

    pub fn height(&self) -> i32 {
        self.levels()[1] + self.legend.height()
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let [data_top, legend_top] = self.levels().map(|level| top + level);
        let digits = self.bound.iter().chain([&self.y]).map(Axis::label_length).max().unwrap_or(0);
        let (indent, width) = (70 + 18 * digits as i32, WIDTH - 2 * MARGIN - 10);
        let name = format!("{}{}", self.plot.x.label(), if self.plot.log_x { " (log scale)" } else { "" });
        let (corner, size) = ((left + MARGIN, data_top), (width, DATA_HEIGHT + X_LABELS));
        let data = Frame {
            corner,
            size,
            indent,
            x: &self.x.clone().legible(width - indent, MARGIN),
            y: &self.y,
            x_name: Some(&name),
            y_name: &self.plot.y_name,
        };

        if let Some(y) = &self.bound {
            let (corner, size) = ((left + MARGIN, top), (width, BOUND_HEIGHT));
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
        // The paper's r has the widest line, which goes on top.
        let mut lines: Vec<&Line> = self.plot.lines.iter().collect();
        lines.sort_by_key(|line| line.pen.width);
        for draw in [draw_intervals, draw_line] {
            lines.iter().try_for_each(|line| draw(canvas, &line.dots, line.pen, &at))?;
        }
        self.legend.draw(canvas, (left + WIDTH / 2, legend_top))
    }

    /// One black curve if all lines share their bound, else one in the colour of each.
    fn draw_bounds(&self, canvas: &Canvas, y: &Axis, at: &impl Fn(f64, f64) -> Pixel) -> Drawn {
        let curves: Vec<_> = self.plot.lines.iter().map(|line| bound_curve(line, y)).collect();
        let shared = curves.iter().all(|curve| *curve == curves[0]);
        let colours = self.plot.lines.iter().map(|line| line.pen.colour);
        for (curve, colour) in curves.iter().zip(colours).take(if shared { 1 } else { curves.len() }) {
            let mut pixels: Vec<Pixel> = curve.iter().map(|&(x, y)| at(x, y)).collect();
            if let [(x, y)] = pixels[..] {
                pixels = vec![(x - 30, y), (x + 30, y)];
            }
            canvas.line(pixels, if shared { BOUND } else { Pen { colour, ..BOUND } })?;
        }
        Ok(())
    }
}

fn marks_paper_r(plot: &Lines, x: &Axis) -> bool {
    plot.x == Parameter::R && plot.is_in_paper && x.holds(PAPER_R)
}

/// Its ticks are the paper's two constants where they apply and leave room to be read.
fn bound_axis(plot: &Lines) -> Option<Axis> {
    let bounds = plot.scale.iter().filter_map(|dot| dot.bound);
    let (low, high) = (bounds.clone().reduce(f64::min)?, bounds.fold(0.0, f64::max));
    let constants = [LIMIT_FOR_MANY, LIMIT_FOR_THREE];
    if plot.has_paper_r && high.max(LIMIT_FOR_THREE) - low.min(LIMIT_FOR_MANY) < 50.0 {
        let axis = Axis::around([low, high].into_iter().chain(constants), false, 0.15, 3);
        return Some(axis.with_ticks(constants.into_iter().map(|constant| (constant, constant.to_string()))));
    }
    Some(Axis::around([low, high].into_iter(), high > 4.0 * low, 0.15, 4))
}

fn draw_intervals(canvas: &Canvas, dots: &[Dot], pen: Pen, at: &impl Fn(f64, f64) -> Pixel) -> Drawn {
    let ends = |dot: &Dot| dot.interval.map(|interval| (at(dot.x, interval.low), at(dot.x, interval.high)));
    if dots.len() > MOST_MARKERS {
        for run in dots.split(|dot| dot.interval.is_none()).filter(|run| !run.is_empty()) {
            let (lows, highs): (Vec<Pixel>, Vec<Pixel>) = run.iter().filter_map(ends).unzip();
            canvas.area(lows.into_iter().chain(highs.into_iter().rev()).collect(), tint(pen.colour))?;
        }
    } else {
        let edges = [0.0, f64::INFINITY].map(|y| at(1.0, y).1);
        for ((x, low), (_, high)) in dots.iter().filter_map(ends) {
            canvas.line(vec![(x, low), (x, high)], Pen::solid(pen.colour, 2))?;
            // A bar that runs off the axis gets no cap there.
            for y in [low, high].into_iter().filter(|y| !edges.contains(y)) {
                canvas.line(vec![(x - 8, y), (x + 8, y)], Pen::solid(pen.colour, 2))?;
            }
        }
    }
    Ok(())
}

fn draw_line(canvas: &Canvas, dots: &[Dot], pen: Pen, at: &impl Fn(f64, f64) -> Pixel) -> Drawn {
    canvas.line(dots.iter().map(|dot| at(dot.x, dot.y)).collect(), pen)?;
    let every = if dots.len() > MOST_MARKERS { dots.len().div_ceil(10) } else { 1 };
    for run in dots.chunks(every) {
        let dot = run.iter().find(|dot| dot.doubtful).unwrap_or(&run[0]);
        canvas.marker(at(dot.x, dot.y), pen, dot.doubtful)?;
    }
    Ok(())
}
