//! An SVG page, and the strokes that figures are made of.
//!
//! plotters places everything on whole pixels, so pages are drawn large and shown at half size.

use plotters::coord::Shift;
use plotters::coord::cartesian::Cartesian2d;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::export::Drawing;
use super::style::{BODY, FAINT, INK, Pen, TICKS, font};
use super::text::{line_height, register_font};
use crate::error::{Error, Result};

pub type Pixel = (i32, i32);
pub type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Of one plot.
pub const WIDTH: i32 = 1000;
pub const MARGIN: i32 = 24;
/// The room below a frame for its ticks and their name.
pub const X_LABELS: i32 = 105;

/// A pair of axes on the page.
pub struct Frame<'a> {
    pub corner: Pixel,
    /// With the labels.
    pub size: Pixel,
    /// The room for labels on the left.
    pub indent: i32,
    pub x: &'a Axis,
    pub y: &'a Axis,
    /// Without a name, the x axis has no labels either.
    pub x_name: Option<&'a str>,
    pub y_name: &'a str,
}

pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

/// Draws a page. `mark` is put at its top as it is.
pub fn paint((width, height): Pixel, mark: &str, draw: impl FnOnce(&Canvas) -> Drawn) -> Result<Drawing> {
    register_font();
    let mut svg = String::new();
    let canvas = Canvas(SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area());
    let drawn = canvas.0.fill(&WHITE).and_then(|()| draw(&canvas)).and_then(|()| canvas.0.present());
    drop(canvas);
    drawn.map_err(|error| Error::Input(format!("cannot draw a figure: {error}")))?;
    let (body, shown) =
        (svg.split_once('>').map_or("", |(_, body)| body), (f64::from(width) / 2.0, f64::from(height) / 2.0));
    let size = format!(r#"width="{}" height="{}" viewBox="0 0 {width} {height}""#, shown.0, shown.1);
    Ok(Drawing(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} stroke-linejoin="round">{mark}{body}"#
    )))
}

impl Canvas<'_> {
    /// Text whose left end, or middle, is at a pixel.
    pub fn text(&self, text: &str, at: Pixel, size: f64, align: HPos) -> Drawn {
        self.0.draw_text(text, &font(size).pos(Pos::new(align, VPos::Center)), at)
    }

    /// Centred lines from `top` down.
    pub fn paragraph(&self, lines: &[String], (middle, top): Pixel, size: f64) -> Drawn {
        let step = line_height(size);
        (0..).zip(lines).try_for_each(|(i, line)| {
            self.text(line, (middle, top + i * step + step / 2), size, HPos::Center)
        })
    }

    pub fn line(&self, points: Vec<Pixel>, pen: Pen) -> Drawn {
        let style = pen.colour.stroke_width(pen.width);
        match pen.dashed {
            _ if pen.width == 0 || points.len() < 2 => Ok(()),
            true => self.0.draw(&DashedPathElement::new(points, 14, 9, style)),
            false => self.0.draw(&PathElement::new(points, style)),
        }
    }

    pub fn area(&self, outline: Vec<Pixel>, colour: RGBColor) -> Drawn {
        self.0.draw(&Polygon::new(outline, colour))
    }

    /// From its top left corner to its bottom right.
    pub fn rectangle(&self, corners: [Pixel; 2], colour: RGBColor) -> Drawn {
        self.0.draw(&Rectangle::new(corners, colour.filled()))
    }

    pub fn marker(&self, at: Pixel, pen: Pen, hollow: bool) -> Drawn {
        let Some(marker) = pen.marker else { return Ok(()) };
        let (outline, fill) = (marker.outline(at), if hollow { WHITE } else { pen.colour });
        if outline.is_empty() {
            self.0.draw(&Circle::new(at, marker.radius(), fill.filled()))?;
            return self.0.draw(&Circle::new(at, marker.radius(), pen.colour.stroke_width(2)));
        }
        self.area(outline.clone(), fill)?;
        self.line(outline.iter().chain(&outline[..2]).copied().collect(), Pen::solid(pen.colour, 2))
    }

    /// Draws the axes and the grid, and returns the map from values to pixels.
    pub fn frame(&self, frame: &Frame) -> Drawn<impl Fn(f64, f64) -> Pixel + use<>> {
        let area = self.0.clone().shrink(frame.corner, frame.size);
        let mut chart = ChartBuilder::on(&area)
            .y_label_area_size(frame.indent)
            .x_label_area_size(frame.x_name.map_or(0, |_| X_LABELS))
            .build_cartesian_2d(frame.x.clone(), frame.y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(FAINT.stroke_width(2))
            .axis_style(INK.stroke_width(2))
            .set_all_tick_mark_size(9)
            .label_style(font(TICKS))
            .axis_desc_style(font(BODY))
            .x_desc(frame.x_name.unwrap_or(""))
            .y_desc(frame.y_name)
            .draw()?;
        let coordinates: Cartesian2d<Axis, Axis> = chart.as_coord_spec().clone();
        Ok(move |x: f64, y: f64| coordinates.translate(&(x, y)))
    }
}
