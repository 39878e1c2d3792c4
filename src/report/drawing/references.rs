//! The curves that lines are compared with: their bounds, and their asymptotes for many robots.

use crate::report::data::lines::{DataLine, Dot, Lines};
use crate::report::graphics::canvas::{Canvas, Drawn};
use crate::report::graphics::plane::Plane;
use crate::report::graphics::style::{BOUND_PEN, Fill, GREY, INK, Pen};

/// Curves that differ by less than this share would be drawn on top of each other, and are drawn once.
const ALIKE: f64 = 0.005;
const MOST_MARKERS: usize = 4;

pub struct Curve {
    pub pen: Pen,
    pub is_bound: bool,
    /// The points of the curve. It is broken where a point has no value.
    points: Vec<(f64, Option<f64>)>,
}

/// The curves of a plot, and one entry of the legend for each kind of them.
#[derive(Default)]
pub struct References {
    pub curves: Vec<Curve>,
    pub entries: Vec<(String, Pen)>,
}

impl References {
    pub fn add_bounds(&mut self, plot: &Lines) {
        let first = self.curves.len();
        self.add(plot, &plot.bound_name, BOUND_PEN, |dot| dot.bound);
        for curve in &mut self.curves[first..] {
            curve.is_bound = true;
        }
    }

    pub fn add_asymptotes(&mut self, plot: &Lines) {
        self.add(plot, "limit for many robots", Pen::solid(INK, 2), |dot| dot.asymptote);
    }

    /// Adds one curve in black if all lines share it. Otherwise each line's curve has the line's colour and
    /// marker.
    fn add(&mut self, plot: &Lines, name: &str, shared: Pen, value: fn(&Dot) -> Option<f64>) {
        let is_alike = |a: &Dot, b: &Dot| match (value(a), value(b)) {
            (Some(one), Some(other)) => a.x == b.x && (one / other - 1.0).abs() < ALIKE,
            (one, other) => a.x == b.x && one == other,
        };
        let have_one_curve = |a: &DataLine, b: &DataLine| {
            a.dots.len() == b.dots.len() && a.dots.iter().zip(&b.dots).all(|(a, b)| is_alike(a, b))
        };
        let mut distinct = Vec::<&DataLine>::new();
        for line in plot.lines.iter().filter(|line| line.dots.iter().any(|dot| value(dot).is_some())) {
            if !distinct.iter().any(|other| have_one_curve(other, line)) {
                distinct.push(line);
            }
        }
        for (index, line) in distinct.iter().enumerate() {
            let pen = if distinct.len() == 1 {
                shared
            } else {
                Pen { width: shared.width, ..line.pen.for_bound(index) }
            };
            let points = line.dots.iter().map(|dot| (dot.x, value(dot))).collect();
            self.curves.push(Curve { pen, is_bound: false, points });
        }
        match distinct.len() {
            0 => {}
            1 => self.entries.push((name.to_owned(), shared)),
            _ => self.entries.push((name.to_owned(), Pen::dashed(GREY, shared.width))),
        }
    }
}

impl Curve {
    pub fn draw(&self, canvas: &Canvas, plane: &Plane) -> Drawn {
        for run in self.points.split(|point| point.1.is_none()) {
            let run: Vec<(f64, f64)> = run.iter().filter_map(|&(x, y)| Some((x, y?))).collect();
            let mut stretches = plane.clip(run.iter().copied());
            if let Some(&(x, y)) =
                run.first().filter(|&&(x, y)| run.len() == 1 && plane.x.holds(x) && plane.y.holds(y))
            {
                let (x, y) = plane.at(x, y);
                stretches.push(vec![(x - 30, y), (x + 30, y)]);
            }
            for stretch in stretches {
                canvas.line(stretch, self.pen)?;
            }
            let shown: Vec<_> = run.into_iter().filter(|point| plane.x.holds(point.0)).collect();
            for part in shown.chunks(shown.len().div_ceil(MOST_MARKERS).max(1)) {
                let point =
                    part.iter().find(|point| !plane.y.holds(point.1)).unwrap_or(&part[part.len() - 1]);
                canvas.point(plane, *point, self.pen, Fill::Solid)?;
            }
        }
        Ok(())
    }
}
