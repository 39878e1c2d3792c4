//! The curves that lines are compared with: their bounds, and their limits for many robots.

use super::canvas::{Canvas, Drawn};
use super::lines::{DataLine, Dot, Lines};
use super::plane::Plane;
use super::style::{Fill, INK, Pen};

/// Curves that differ by less than this share would be drawn on top of each other, and are drawn once.
const ALIKE: f64 = 0.005;
const MOST_MARKERS: usize = 4;

pub struct Curve {
    pub label: String,
    pub pen: Pen,
    pub is_bound: bool,
    /// It is broken where it has no value.
    points: Vec<(f64, Option<f64>)>,
}

pub fn curves(plot: &Lines) -> Vec<Curve> {
    let mut curves = of_kind(plot, &plot.bound_name, Pen::dashed(INK, 3), |dot| dot.bound);
    curves.iter_mut().for_each(|curve| curve.is_bound = true);
    curves.extend(of_kind(plot, "limit for many robots", Pen::solid(INK, 2), |dot| dot.limit));
    curves
}

/// One curve in ink if all lines share it. Else each has the colour, the marker and the name of its line.
fn of_kind(plot: &Lines, name: &str, shared: Pen, value: fn(&Dot) -> Option<f64>) -> Vec<Curve> {
    let is_alike = |a: &Dot, b: &Dot| match (value(a), value(b)) {
        (Some(one), Some(other)) => a.x == b.x && (one / other - 1.0).abs() < ALIKE,
        (one, other) => a.x == b.x && one == other,
    };
    let mut groups = Vec::<Vec<&DataLine>>::new();
    for line in plot.lines.iter().filter(|line| line.dots.iter().any(|dot| value(dot).is_some())) {
        let fits = |group: &&mut Vec<&DataLine>| {
            group[0].dots.len() == line.dots.len()
                && group[0].dots.iter().zip(&line.dots).all(|(a, b)| is_alike(a, b))
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.push(line),
            None => groups.push(vec![line]),
        }
    }
    let curve = |(index, group): (usize, &Vec<&DataLine>)| {
        let (first, last) = (group[0], group[group.len() - 1]);
        let (label, pen) = match group.len() {
            _ if groups.len() == 1 => (name.to_owned(), shared),
            1 => (format!("{name}, {}", first.label), first.pen.for_bound(index)),
            count => (
                format!(
                    "{name}, {} {} {}",
                    first.label,
                    if count == 2 { "and" } else { "to" },
                    differing_end(&first.label, &last.label)
                ),
                first.pen.for_bound(index),
            ),
        };
        Curve {
            label,
            pen,
            is_bound: false,
            points: first.dots.iter().map(|dot| (dot.x, value(dot))).collect(),
        }
    };
    groups.iter().enumerate().map(curve).collect()
}

/// "64" for "n = 16" and "n = 64".
fn differing_end(first: &str, last: &str) -> String {
    let shared = first.split(' ').zip(last.split(' ')).take_while(|(a, b)| a == b).count();
    last.split(' ').skip(shared).collect::<Vec<_>>().join(" ")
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
            stretches.into_iter().try_for_each(|stretch| canvas.line(stretch, self.pen))?;
            let shown: Vec<_> = run.into_iter().filter(|point| plane.x.holds(point.0)).collect();
            for part in shown.chunks(shown.len().div_ceil(MOST_MARKERS).max(1)) {
                let point =
                    part.iter().find(|point| !plane.y.holds(point.1)).unwrap_or(&part[part.len() - 1]);
                plane.draw_point(canvas, *point, self.pen, Fill::Solid)?;
            }
        }
        Ok(())
    }
}
