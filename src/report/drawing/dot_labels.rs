//! Labels each dot of a trade-off with its value of the parameter that runs along the line.

use plotters::style::text_anchor::HPos;

use crate::model::number::{compact, rounded};
use crate::report::data::lines::{Dot, Lines};
use crate::report::graphics::canvas::{Canvas, Drawn, Pixel};
use crate::report::graphics::plane::{Plane, Rectangle};
use crate::report::graphics::style::SMALL;
use crate::report::graphics::text::text_width;

/// Where a label may stand, as steps to the right and down from its dot.
const DIRECTIONS: [(i32, i32); 8] = [(1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -2), (0, 2)];
/// The number of points by which a stroke is sampled.
const SAMPLES: i32 = 40;
/// The room that a label keeps beside itself and above, so that two numbers never read as one.
const CLEARANCE: Pixel = (24, 2);

/// Draws each label in the colour of its line. It covers no dot, keeps clear of other labels, and covers as
/// little of the lines as it can. Without such a place it is left out.
pub fn draw(canvas: &Canvas, plane: &Plane, plot: &Lines) -> Drawn {
    let is_labelled = |dot: &&Dot| dot.along.is_some() && plane.x.holds(dot.x) && plane.y.holds(dot.y);
    let mut dots = Vec::new();
    for line in &plot.lines {
        dots.extend(line.dots.iter().filter(is_labelled).map(|dot| (dot, line.pen.colour)));
    }
    if dots.is_empty() {
        return Ok(());
    }
    let ink = points_on_strokes(plane, plot);
    let mut taken: Vec<Rectangle> =
        dots.iter().map(|(dot, _)| Rectangle::around(plane.at(dot.x, dot.y), (24, 24))).collect();
    for (dot, colour) in dots {
        let label = compact(rounded(dot.along.unwrap_or_default(), 3));
        let size = (text_width(&label, SMALL), SMALL as i32);
        let (x, y) = plane.at(dot.x, dot.y);
        let places =
            DIRECTIONS.map(|(right, down)| (x + right * (size.0 / 2 + 14), y + down * (size.1 / 2 + 4)));
        let is_free = |place: &Pixel| {
            let room = Rectangle::around(*place, size);
            room.is_within(Rectangle(plane.corners)) && !taken.iter().any(|other| other.overlaps(room))
        };
        let covered = |place: &Pixel| {
            let room = Rectangle::around(*place, size);
            ink.iter().filter(|&&point| room.overlaps(Rectangle::around(point, (4, 4)))).count()
        };
        if let Some(place) = places.into_iter().filter(is_free).min_by_key(covered) {
            canvas.coloured_text(&label, place, SMALL, HPos::Center, colour)?;
            taken.push(Rectangle::around(place, size).grown(CLEARANCE));
        }
    }
    Ok(())
}

/// Returns points on the lines, and on the bars of the intervals.
fn points_on_strokes(plane: &Plane, plot: &Lines) -> Vec<Pixel> {
    let mut strokes = Vec::new();
    for line in &plot.lines {
        strokes.extend(line.dots.array_windows().map(|[a, b]| [plane.at(a.x, a.y), plane.at(b.x, b.y)]));
        for dot in &line.dots {
            strokes.extend(dot.interval.map(|bar| [plane.at(dot.x, bar.low), plane.at(dot.x, bar.high)]));
        }
    }
    let along = |[from, to]: [Pixel; 2]| {
        (0..=SAMPLES)
            .map(move |i| (from.0 + (to.0 - from.0) * i / SAMPLES, from.1 + (to.1 - from.1) * i / SAMPLES))
    };
    strokes.into_iter().flat_map(along).collect()
}
