//! Colours, markers and type.

use std::collections::BTreeSet;

use plotters::prelude::*;

use crate::analysis::Caveat;

/// The embedded font, then what a browser without it should use.
pub const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

pub const TITLE: f64 = 44.0;
pub const BODY: f64 = 37.0;
pub const TICKS: f64 = 34.0;
pub const SMALL: f64 = 30.0;

pub const INK: RGBColor = RGBColor(25, 25, 25);
pub const GREY: RGBColor = RGBColor(110, 110, 110);
pub const FAINT: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colour-blind-safe palette, with grey for its yellow, which is faint on white.
pub const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(150, 150, 150),
];

/// Viridis, which is even to the eye, also in grey and for the colour-blind. `share` runs from 0 to 1.
pub fn shade(share: f64) -> RGBColor {
    let colorous::Color { r, g, b } = colorous::VIRIDIS.eval_continuous(share);
    RGBColor(r, g, b)
}

/// The pen for one of `count` values, which are in order. Too many for colours of their own get ordered shades.
pub fn line_pen(index: usize, count: usize) -> Pen {
    // The scale's yellow end is faint on white.
    let colour =
        if count <= COLOURS.len() { COLOURS[index] } else { shade(0.92 * index as f64 / (count - 1) as f64) };
    Pen::solid(colour, 3).with(MARKERS[index % MARKERS.len()])
}

/// A pale shade. Transparency would make a PDF's bytes differ from run to run.
pub fn tint(colour: RGBColor) -> RGBColor {
    let pale = |part: u8| 255 - (255 - part) / 4;
    RGBColor(pale(colour.0), pale(colour.1), pale(colour.2))
}

pub fn font(size: f64) -> TextStyle<'static> {
    (FAMILY, size).into_font().color(&INK)
}

/// A marker's shape: a regular polygon, or a star if every second corner lies further in.
#[derive(Clone, Copy, PartialEq)]
pub struct Marker {
    corners: usize,
    /// The shape's rotation in degrees, clockwise from a corner at the top.
    turn: f64,
    outer: f64,
    inner: f64,
}

const fn marker(corners: usize, turn: f64, outer: f64, inner: f64) -> Marker {
    Marker { corners, turn, outer, inner }
}

pub const CIRCLE: Marker = marker(0, 0.0, 10.0, 10.0);
pub const SQUARE: Marker = marker(4, 45.0, 12.5, 12.5);
pub const TRIANGLE: Marker = marker(3, 0.0, 14.0, 14.0);
pub const DIAMOND: Marker = marker(4, 0.0, 13.0, 13.0);
pub const STAR: Marker = marker(10, 0.0, 19.0, 8.0);
pub const MARKERS: [Marker; 8] = [
    CIRCLE,
    SQUARE,
    TRIANGLE,
    DIAMOND,
    marker(3, 180.0, 14.0, 14.0),
    marker(8, 45.0, 15.0, 5.0),
    marker(3, 270.0, 14.0, 14.0),
    marker(3, 90.0, 14.0, 14.0),
];

impl Marker {
    /// Returns the marker's corners around a pixel. The circle has none.
    pub fn outline(self, (x, y): (i32, i32)) -> Vec<(i32, i32)> {
        let corner = |i: usize| {
            let angle = (self.turn + 360.0 * i as f64 / self.corners as f64).to_radians();
            let radius = if i.is_multiple_of(2) { self.outer } else { self.inner };
            (x + (radius * libm::sin(angle)).round() as i32, y - (radius * libm::cos(angle)).round() as i32)
        };
        (0..self.corners).map(corner).collect()
    }

    pub fn radius(self) -> i32 {
        self.outer as i32
    }
}

/// How a marker is filled, which shows whether there is reason to doubt its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    Solid,
    Hollow,
    Crossed,
}

impl Fill {
    pub fn of(caveat: Option<Caveat>) -> Self {
        match caveat {
            None => Self::Solid,
            Some(Caveat::Incomplete | Caveat::UndeclaredTail | Caveat::HeavyTail) => Self::Hollow,
            Some(Caveat::InfiniteMean) => Self::Crossed,
        }
    }

    /// Returns the words for those of the caveats that this fill stands for, or `None` if there are none.
    pub fn meaning(self, caveats: &BTreeSet<Caveat>) -> Option<String> {
        let words = Caveat::any_of(caveats.iter().copied().filter(|&caveat| Self::of(Some(caveat)) == self));
        (!words.is_empty()).then_some(words)
    }
}

const DASHES: [(u32, u32); 3] = [(14, 9), (28, 8), (6, 7)];
pub const DOTTED: Option<(u32, u32)> = Some((3, 6));
/// The dots of a line of data. They are denser than a rule's, and unlike the dashes of a bound.
pub const FINE_DOTS: Option<(u32, u32)> = Some((5, 3));

pub const BOUND_PEN: Pen = Pen::dashed(INK, 3);

/// How one line is drawn.
#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub colour: RGBColor,
    /// The width of the line, or 0 for markers alone.
    pub width: u32,
    /// The lengths of a dash and of the gap after it.
    pub dash: Option<(u32, u32)>,
    pub marker: Option<Marker>,
}

impl Pen {
    pub const fn solid(colour: RGBColor, width: u32) -> Self {
        Self { colour, width, dash: None, marker: None }
    }

    pub const fn dashed(colour: RGBColor, width: u32) -> Self {
        Self { dash: Some(DASHES[0]), ..Self::solid(colour, width) }
    }

    /// Returns the pen for this line's bound. It has the line's colour and marker, and the `index`-th dash,
    /// so that bounds differ in grey too.
    pub fn for_bound(self, index: usize) -> Self {
        let small =
            |marker: Marker| Marker { outer: 0.6 * marker.outer, inner: 0.6 * marker.inner, ..marker };
        Self { width: 3, dash: Some(DASHES[index % DASHES.len()]), marker: self.marker.map(small), ..self }
    }

    pub const fn with(self, marker: Marker) -> Self {
        Self { marker: Some(marker), ..self }
    }
}
