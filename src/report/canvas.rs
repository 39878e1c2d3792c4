//! An SVG page, and the strokes that figures are made of.
//!
//! plotters places everything on whole pixels, so pages are drawn in small units. Text has one size in those
//! units, and the units have whatever length gives it the size in points that is wanted.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::export::Drawing;
use super::plane::Plane;
use super::style::{BODY, FAINT, Fill, INK, Pen, TICKS, font};
use super::text::{Paragraph, line_height, register_font};
use crate::error::{Error, Result};
use crate::experiment::Appearance;
use crate::model::number::rounded;

pub type Pixel = (i32, i32);
pub type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Of one plot, unless the page has a size.
pub const WIDTH: i32 = 1000;
pub const MARGIN: i32 = 24;
/// The room below a frame for the labels of its ticks.
pub const X_TICKS: i32 = 56;
/// With these, one plot is 3.5 inches wide: a column of a paper.
const UNITS_PER_INCH: f64 = WIDTH as f64 / 3.5;
const FONT_SIZE: f64 = 7.5;
const DPI: f64 = 300.0;

/// How units become lengths on paper.
#[derive(Clone, Copy)]
pub struct Scale {
    pub units_per_inch: f64,
    /// The exact size, where that is given.
    inches: Option<[f64; 2]>,
    dpi: f64,
}

impl Scale {
    pub fn of(page: &Appearance) -> Self {
        let units_per_inch = UNITS_PER_INCH * FONT_SIZE / page.font_size.unwrap_or(FONT_SIZE);
        Self { units_per_inch, inches: page.size, dpi: page.dpi.unwrap_or(DPI) }
    }

    /// Those of a PNG of a page of this size.
    pub fn pixels(self, (width, height): Pixel) -> f64 {
        f64::from(width) * f64::from(height) * (self.dpi / self.units_per_inch).powi(2)
    }

    /// The size of the page, if that is given.
    pub fn page(self) -> Option<Pixel> {
        self.inches.map(|sides| sides.map(|side| (side * self.units_per_inch) as i32).into())
    }
}

/// A pair of axes on the page.
pub struct Frame<'a> {
    /// Those of the rectangle between the axes: top left and bottom right.
    pub corners: [Pixel; 2],
    pub x: &'a Axis,
    pub y: &'a Axis,
    /// Without a name, the x axis has no labels either.
    pub x_name: Option<&'a Paragraph>,
    /// With the place where it begins, left of the labels.
    pub y_name: (&'a Paragraph, i32),
}

pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

/// Draws a page. `mark` is put at its top as it is.
pub fn paint(
    (width, height): Pixel,
    scale: Scale,
    mark: &str,
    draw: impl FnOnce(&Canvas) -> Drawn,
) -> Result<Drawing> {
    register_font();
    let mut svg = String::new();
    let canvas = Canvas(SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area());
    let drawn = canvas.0.fill(&WHITE).and_then(|()| draw(&canvas)).and_then(|()| canvas.0.present());
    drop(canvas);
    drawn.map_err(|error| Error::Input(format!("cannot draw a figure: {error}")))?;
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    let inches = scale
        .inches
        .unwrap_or([width, height].map(|side| f64::from(side) / scale.units_per_inch))
        .map(|side| rounded(side, 7));
    let size = format!(r#"width="{}in" height="{}in" viewBox="0 0 {width} {height}""#, inches[0], inches[1]);
    let svg =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} stroke-linejoin="round">{mark}{body}"#);
    Ok(Drawing { svg, inches, dpi: scale.dpi, remarks: Vec::new() })
}

impl Canvas<'_> {
    /// Text whose left end, or middle, is at a pixel.
    pub fn text(&self, text: &str, at: Pixel, size: f64, align: HPos) -> Drawn {
        self.0.draw_text(text, &font(size).pos(Pos::new(align, VPos::Center)), at)
    }

    /// Centred lines from `top` down.
    pub fn paragraph(&self, text: &Paragraph, (middle, top): Pixel) -> Drawn {
        let step = line_height(text.size);
        (0..).zip(&text.lines).try_for_each(|(i, line)| {
            self.text(line, (middle, top + i * step + step / 2), text.size, HPos::Center)
        })
    }

    pub fn line(&self, points: Vec<Pixel>, pen: Pen) -> Drawn {
        let style = pen.colour.stroke_width(pen.width);
        match pen.dash {
            _ if pen.width == 0 || points.len() < 2 => Ok(()),
            Some((dash, gap)) => self.0.draw(&DashedPathElement::new(points, dash, gap, style)),
            None => self.0.draw(&PathElement::new(points, style)),
        }
    }

    /// An arrow whose tip is at a pixel. It points up, or else down.
    pub fn arrow(&self, (x, y): Pixel, is_up: bool, colour: RGBColor) -> Drawn {
        let (back, pen) = (if is_up { 1 } else { -1 }, Pen::solid(colour, 3));
        self.line(vec![(x, y), (x, y + 30 * back)], pen)?;
        self.line(vec![(x - 9, y + 13 * back), (x, y), (x + 9, y + 13 * back)], pen)
    }

    pub fn area(&self, outline: Vec<Pixel>, colour: RGBColor) -> Drawn {
        self.0.draw(&Polygon::new(outline, colour))
    }

    /// From its top left corner to its bottom right.
    pub fn rectangle(&self, corners: [Pixel; 2], colour: RGBColor) -> Drawn {
        self.0.draw(&Rectangle::new(corners, colour.filled()))
    }

    pub fn marker(&self, at: Pixel, pen: Pen, fill: Fill) -> Drawn {
        let Some(marker) = pen.marker else { return Ok(()) };
        let outline = marker.outline(at);
        let inside = if fill == Fill::Solid { pen.colour } else { WHITE };
        if outline.is_empty() {
            self.0.draw(&Circle::new(at, marker.radius(), inside.filled()))?;
            self.0.draw(&Circle::new(at, marker.radius(), pen.colour.stroke_width(2)))?;
        } else {
            self.area(outline.clone(), inside)?;
            self.line(outline.iter().chain(&outline[..2]).copied().collect(), Pen::solid(pen.colour, 2))?;
        }
        if fill == Fill::Crossed {
            let (x, y) = at;
            let arm = marker.radius() + 4;
            self.line(vec![(x - arm, y - arm), (x + arm, y + arm)], Pen::solid(INK, 2))?;
            self.line(vec![(x - arm, y + arm), (x + arm, y - arm)], Pen::solid(INK, 2))?;
        }
        Ok(())
    }

    /// Draws the axes, their names and the grid.
    pub fn frame(&self, frame: &Frame) -> Drawn<Plane> {
        let (&Frame { corners, x, y, x_name, y_name: (y_name, name_left) }, [(left, top), (right, bottom)]) =
            (frame, frame.corners);
        let (beside, below) = (y.label_width(), x_name.map_or(0, |_| X_TICKS));
        let area = self
            .0
            .clone()
            .shrink((left - beside, top), (right - left + beside + 1, bottom - top + below + 1));
        let mut chart = ChartBuilder::on(&area)
            .y_label_area_size(beside)
            .x_label_area_size(below)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(FAINT.stroke_width(2))
            .axis_style(INK.stroke_width(2))
            .set_all_tick_mark_size(9)
            .label_style(font(TICKS))
            .draw()?;
        x_name.map_or(Ok(()), |name| self.paragraph(name, ((left + right) / 2, bottom + X_TICKS)))?;
        let (upright, step) = (
            font(BODY).pos(Pos::new(HPos::Center, VPos::Center)).transform(FontTransform::Rotate270),
            line_height(BODY),
        );
        for (i, line) in (0..).zip(&y_name.lines) {
            self.0.draw_text(line, &upright, (name_left + i * step + step / 2, (top + bottom) / 2))?;
        }
        Ok(Plane { x: x.clone(), y: y.clone(), corners })
    }
}
