//! An SVG page, and the strokes that figures are made of.
//!
//! plotters places everything on whole pixels, so pages are drawn in small units. Text has one size in those
//! units, and the units have whatever length gives it the size in points that is wanted.

use std::cell::RefCell;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::export::Drawing;
pub use super::plane::Pixel;
use super::plane::{Plane, Rectangle};
use super::style::{CIRCLE, FAINT, Fill, INK, Pen, TICKS, font};
use super::text::{Paragraph, line_height, register_font, text_width};
use crate::error::{Error, Result};
use crate::experiment::Appearance;
use crate::model::number::rounded;

pub type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// The width of one plot, unless the page has a size.
pub const WIDTH: i32 = 1000;
pub const MARGIN: i32 = 24;
/// The room below a frame for the labels of its ticks.
pub const X_TICKS: i32 = 56;
/// The distance from an axis to the labels of its ticks, as plotters draws them.
const TICK_TO_LABEL: i32 = 18;
/// Side by side, texts that are closer than this read as one.
const TEXT_GAP: i32 = 6;
const ARROW_LENGTH: i32 = 46;
/// At the default font size, this makes one plot 3.5 inches wide, which is a column of a paper.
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

    /// The number of pixels in a PNG of a page of this size.
    pub fn pixels(self, (width, height): Pixel) -> f64 {
        f64::from(width) * f64::from(height) * (self.dpi / self.units_per_inch).powi(2)
    }

    /// The size of the page, if that is given.
    pub fn page(self) -> Option<Pixel> {
        self.inches.map(|sides| sides.map(|side| (side * self.units_per_inch) as i32).into())
    }
}

/// Where an arrow points.
#[derive(Clone, Copy, PartialEq)]
pub enum Pointing {
    Up,
    Down,
}

impl Pointing {
    /// The sign of a step from the arrow's tip toward its tail. Rows count downward.
    pub fn backward(self) -> i32 {
        match self {
            Self::Up => 1,
            Self::Down => -1,
        }
    }
}

/// A pair of axes on the page.
pub struct Frame<'a> {
    /// The top left and the bottom right corner of the rectangle between the axes.
    pub corners: [Pixel; 2],
    pub x: &'a Axis,
    pub y: &'a Axis,
    pub has_x_labels: bool,
}

pub struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    /// Every text with the room that it takes, so that none collides unnoticed.
    texts: RefCell<Vec<(Rectangle, String)>>,
    remarks: RefCell<Vec<String>>,
}

/// Draws a page.
pub fn paint((width, height): Pixel, scale: Scale, draw: impl FnOnce(&Canvas) -> Drawn) -> Result<Drawing> {
    register_font();
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area();
    let canvas = Canvas { area, texts: RefCell::default(), remarks: RefCell::default() };
    let draw_all = || {
        canvas.area.fill(&WHITE)?;
        draw(&canvas)?;
        canvas.area.present()
    };
    let drawn = draw_all();
    let remarks = canvas.into_remarks((width, height));
    drawn.map_err(|error| Error::Input(format!("cannot draw a figure: {error}")))?;
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    let inches = scale
        .inches
        .unwrap_or([width, height].map(|side| f64::from(side) / scale.units_per_inch))
        .map(|side| rounded(side, 7));
    let size = format!(r#"width="{}in" height="{}in" viewBox="0 0 {width} {height}""#, inches[0], inches[1]);
    let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} stroke-linejoin="round">{body}"#);
    Ok(Drawing { svg, inches, dpi: scale.dpi, remarks })
}

impl Canvas<'_> {
    /// Tells the user of something that does not fit.
    pub fn remark(&self, remark: impl Into<String>) {
        let remark = remark.into();
        if !self.remarks.borrow().contains(&remark) {
            self.remarks.borrow_mut().push(remark);
        }
    }

    fn into_remarks(self, page: Pixel) -> Vec<String> {
        let texts = self.texts.borrow();
        if let Some((_, text)) = texts.iter().find(|(room, _)| !room.is_within(Rectangle([(0, 0), page]))) {
            self.remark(format!("the text \"{text}\" does not fit on the page"));
        }
        let mut pairs = texts.iter().enumerate().flat_map(|(i, a)| texts[..i].iter().map(move |b| (a, b)));
        if let Some((a, b)) = pairs.find(|(a, b)| a.0.grown((TEXT_GAP, 0)).overlaps(b.0)) {
            self.remark(format!(
                "the texts \"{}\" and \"{}\" overlap: the page is too small for them",
                b.1, a.1
            ));
        }
        self.remarks.take()
    }

    /// Records the room of a horizontal text, for the check of overlaps.
    fn record_text(&self, text: &str, (x, y): Pixel, size: f64, align: HPos) {
        let width = text_width(text, size);
        let middle = match align {
            HPos::Left => x + width / 2,
            HPos::Center => x,
            HPos::Right => x - width / 2,
        };
        if !text.is_empty() {
            self.texts
                .borrow_mut()
                .push((Rectangle::around((middle, y), (width, size as i32)), text.to_owned()));
        }
    }

    /// Draws a text whose left end, middle or right end is at a pixel.
    pub fn text(&self, text: &str, at: Pixel, size: f64, align: HPos) -> Drawn {
        self.coloured_text(text, at, size, align, INK)
    }

    pub fn coloured_text(&self, text: &str, at: Pixel, size: f64, align: HPos, colour: RGBColor) -> Drawn {
        self.record_text(text, at, size, align);
        self.area.draw_text(text, &font(size).color(&colour).pos(Pos::new(align, VPos::Center)), at)
    }

    /// Draws lines of text that read upward, from `left` on, each centred on a height.
    pub fn upright(&self, text: &Paragraph, (left, middle): Pixel) -> Drawn {
        let style =
            font(text.size).pos(Pos::new(HPos::Center, VPos::Center)).transform(FontTransform::Rotate270);
        let step = line_height(text.size);
        for (i, line) in (0..).zip(&text.lines) {
            let at = (left + i * step + step / 2, middle);
            let room = Rectangle::around(at, (text.size as i32, text_width(line, text.size)));
            self.texts.borrow_mut().push((room, line.clone()));
            self.area.draw_text(line, &style, at)?;
        }
        Ok(())
    }

    /// Draws centred lines of text from `top` down.
    pub fn paragraph(&self, text: &Paragraph, (middle, top): Pixel) -> Drawn {
        let step = line_height(text.size);
        for (i, line) in (0..).zip(&text.lines) {
            self.text(line, (middle, top + i * step + step / 2), text.size, HPos::Center)?;
        }
        Ok(())
    }

    pub fn line(&self, points: Vec<Pixel>, pen: Pen) -> Drawn {
        let style = pen.colour.stroke_width(pen.width);
        match pen.dash {
            _ if pen.width == 0 || points.len() < 2 => Ok(()),
            Some((dash, gap)) => self.area.draw(&DashedPathElement::new(points, dash, gap, style)),
            None => self.area.draw(&PathElement::new(points, style)),
        }
    }

    /// Draws an arrow whose tip is at a pixel.
    pub fn arrow(&self, (x, y): Pixel, pointing: Pointing, colour: RGBColor) -> Drawn {
        let back = pointing.backward();
        let pen = Pen::solid(colour, 3);
        self.line(vec![(x, y), (x, y + 30 * back)], pen)?;
        self.line(vec![(x - 9, y + 13 * back), (x, y), (x + 9, y + 13 * back)], pen)
    }

    pub fn area(&self, outline: Vec<Pixel>, colour: RGBColor) -> Drawn {
        self.area.draw(&Polygon::new(outline, colour))
    }

    /// Fills a rectangle, given by its top left and its bottom right corner.
    pub fn rectangle(&self, corners: [Pixel; 2], colour: RGBColor) -> Drawn {
        self.area.draw(&plotters::element::Rectangle::new(corners, colour.filled()))
    }

    pub fn marker(&self, at: Pixel, pen: Pen, fill: Fill) -> Drawn {
        let Some(marker) = pen.marker else { return Ok(()) };
        let outline = marker.outline(at);
        let inside = if fill == Fill::Solid { pen.colour } else { WHITE };
        if outline.is_empty() {
            self.area.draw(&Circle::new(at, marker.radius(), inside.filled()))?;
            self.area.draw(&Circle::new(at, marker.radius(), pen.colour.stroke_width(2)))?;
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

    /// Draws a point's marker, or an arrow toward it if it lies beyond the frame.
    pub fn point(&self, plane: &Plane, (x, y): (f64, f64), pen: Pen, fill: Fill) -> Drawn {
        let (column, row) = plane.at(x, y);
        let reach = plane.y.reach(y);
        if (0.0..=1.0).contains(&reach) {
            return self.marker((column, row), pen, fill);
        }
        let pointing = if reach > 1.0 { Pointing::Up } else { Pointing::Down };
        self.arrow((column, row), pointing, pen.colour)?;
        // An arrow alone would pass for a finite value.
        if fill == Fill::Crossed {
            let behind = row + ARROW_LENGTH * pointing.backward();
            self.marker((column, behind), pen.with(pen.marker.unwrap_or(CIRCLE)), fill)?;
        }
        Ok(())
    }

    /// Draws the axes, their ticks and the grid.
    pub fn frame(&self, frame: &Frame) -> Drawn<Plane> {
        let &Frame { corners, x, y, has_x_labels } = frame;
        let [(left, top), (right, bottom)] = corners;
        let beside = y.label_width();
        let below = if has_x_labels { X_TICKS } else { 0 };
        let area = self
            .area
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

        let plane = Plane { x: x.clone(), y: y.clone(), corners };
        for (tick, label) in y.ticks() {
            self.record_text(label, (left - TICK_TO_LABEL, plane.at(0.0, *tick).1), TICKS, HPos::Right);
        }
        if has_x_labels {
            for (tick, label) in x.ticks() {
                let middle = bottom + TICK_TO_LABEL + TICKS as i32 / 2;
                self.record_text(label, (plane.at(*tick, 0.0).0, middle), TICKS, HPos::Center);
            }
        }
        if x.lacks_ticks() || y.lacks_ticks() {
            self.remark("an axis has no room for two labelled ticks");
        }
        Ok(plane)
    }
}
