//! Reads a figure's SVG as an eye would: its texts with the ink that they take, its axes, and its lines.

use std::sync::Arc;

use resvg::usvg;

pub type Point = (f64, f64);

/// In the drawing's units.
#[derive(Debug)]
pub struct Text {
    pub words: String,
    pub ink: usvg::Rect,
}

/// Each tick has its place along the axis, and its label.
#[derive(Debug)]
pub struct Axis {
    pub is_vertical: bool,
    pub ends: [f64; 2],
    pub ticks: Vec<(f64, String)>,
}

pub struct Stroke {
    pub colour: String,
    pub width: f64,
    pub points: Vec<Point>,
}

pub struct Drawing {
    pub size: Point,
    pub texts: Vec<Text>,
    pub axes: Vec<Axis>,
    pub strokes: Vec<Stroke>,
}

const INK: &str = "#191919";
/// The length of a line in a legend. Every axis is longer.
const LONGEST_SAMPLE: f64 = 60.0;
const TICK_LENGTH: f64 = 9.0;

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

fn numbers(element: &str, name: &str) -> Vec<f64> {
    attribute(element, name).trim().split([' ', ',']).map(|number| number.parse().unwrap()).collect()
}

/// The outline of each text's glyphs, by the renderer and not by our own estimates.
fn inks(group: &usvg::Group, found: &mut Vec<usvg::Rect>) {
    for node in group.children() {
        match node {
            usvg::Node::Group(group) => inks(group, found),
            usvg::Node::Text(text) => {
                found.push(text.flattened().bounding_box().transform(text.abs_transform()).unwrap());
            }
            _ => {}
        }
    }
}

impl Drawing {
    pub fn read(svg: &str) -> Self {
        let (head, body) = svg.split_once('\n').unwrap();
        let view = numbers(head, "viewBox");
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
        let options = usvg::Options { fontdb: Arc::new(fonts), ..usvg::Options::default() };
        let in_units = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}">{body}"#,
            view[2], view[3]
        );
        let mut found = Vec::new();
        inks(usvg::Tree::from_str(&in_units, &options).unwrap().root(), &mut found);

        let mut drawing =
            Self { size: (view[2], view[3]), texts: Vec::new(), axes: Vec::new(), strokes: Vec::new() };
        let mut follows_text = false;
        for element in body.split('<').filter(|element| !element.starts_with('/')) {
            if element.starts_with("text ") {
                let words = element.split_once('>').unwrap().1.trim().to_owned();
                drawing.texts.push(Text { words, ink: found[drawing.texts.len()] });
            } else if element.starts_with("polyline ") {
                let points = numbers(element, "points").chunks(2).map(|pair| (pair[0], pair[1])).collect();
                let colour = attribute(element, "stroke").to_owned();
                drawing
                    .add(Stroke { colour, width: numbers(element, "stroke-width")[0], points }, follows_text);
            }
            follows_text = element.starts_with("text ");
        }
        drawing
    }

    /// plotters draws an axis, and then each tick after its label.
    fn add(&mut self, stroke: Stroke, follows_text: bool) {
        if let [from, to] = stroke.points[..]
            && stroke.colour == INK
            && stroke.width == 2.0
            && (from.0 == to.0 || from.1 == to.1)
        {
            let is_vertical = from.0 == to.0;
            let ends = if is_vertical { [from.1, to.1] } else { [from.0, to.0] };
            let length = ends[1] - ends[0];
            if length > LONGEST_SAMPLE {
                self.axes.push(Axis { is_vertical, ends, ticks: Vec::new() });
            } else if length == TICK_LENGTH
                && follows_text
                && let Some(axis) = self.axes.last_mut()
            {
                let place = if axis.is_vertical { from.1 } else { from.0 };
                axis.ticks.push((place, self.texts.last().unwrap().words.clone()));
            }
        }
        self.strokes.push(stroke);
    }

    /// The axes of each frame that has data. The strip of a bound has no horizontal axis.
    pub fn frames(&self) -> Vec<(&Axis, &Axis)> {
        self.axes
            .array_windows()
            .filter(|[y, x]| y.is_vertical && !x.is_vertical)
            .map(|[y, x]| (x, y))
            .collect()
    }

    pub fn has_text(&self, words: &str) -> bool {
        self.texts.iter().any(|text| text.words == words)
    }
}

impl Axis {
    /// Where a value belongs, going by the labels of the outer ticks. `scale` makes the axis linear.
    pub fn place_of(&self, value: f64, scale: fn(f64) -> f64) -> f64 {
        let [first, last] =
            [0, self.ticks.len() - 1].map(|i| (self.ticks[i].0, scale(self.ticks[i].1.parse().unwrap())));
        first.0 + (last.0 - first.0) * (scale(value) - first.1) / (last.1 - first.1)
    }
}

/// How a line of data is drawn.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Look {
    pub colour: String,
    /// The corners of the marker, measured from the first.
    pub marker: String,
}

/// The entries of a legend that stand for lines of data: a sample, a marker in its colour, and then the label.
pub fn legend(svg: &str) -> Vec<(String, Look)> {
    let elements: Vec<&str> = svg.split('<').filter(|element| !element.starts_with('/')).collect();
    let mut entries = Vec::new();
    for &[fill, outline, text] in elements.array_windows() {
        let is_marker = fill.starts_with("polygon ") || fill.starts_with("circle ");
        let is_label = text.starts_with("text ") && attribute(text, "text-anchor") == "start";
        if is_marker && is_label && attribute(outline, "stroke") != INK {
            let corners = if fill.starts_with("circle ") { Vec::new() } else { numbers(fill, "points") };
            let marker: Vec<f64> =
                corners.iter().enumerate().map(|(i, place)| place - corners[i % 2]).collect();
            let look =
                Look { colour: attribute(outline, "stroke").to_owned(), marker: format!("{marker:?}") };
            entries.push((text.split_once('>').unwrap().1.trim().to_owned(), look));
        }
    }
    entries
}

/// An SVG of a results folder, without the mark by which we know it as ours.
pub fn without_mark(svg: &str) -> String {
    let (before, rest) = svg.split_once("<metadata>rendezvous figure ").unwrap();
    before.to_owned() + rest.split_once("</metadata>").unwrap().1
}
