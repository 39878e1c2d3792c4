//! Lays out plots in rows, with frames of one height. Plots that can share a legend have one, under all of
//! them.

use super::axes::Axes;
use super::colour_bar::ColourBar;
use super::legend::{Entry, Legend, Spacing};
use super::line_plot::{Fit, LineLayout};
use super::map_plot::MapLayout;
use crate::experiment::{Corner, LegendPlace};
use crate::model::number::counted;
use crate::report::data::chart::{Body, Plot};
use crate::report::graphics::canvas::{Canvas, Drawn, MARGIN, Pixel};
use crate::report::graphics::plane::{Plane, Rectangle};
use crate::report::graphics::style::{BODY, SMALL};
use crate::report::graphics::text::Paragraph;

const TITLE_LINES: usize = 4;
const NOTE_LINES: usize = 12;

enum BodyLayout<'a> {
    Lines(LineLayout<'a>),
    Map(MapLayout<'a>),
}

struct PlotLayout<'a> {
    plot: &'a Plot,
    title: Paragraph,
    body: BodyLayout<'a>,
    /// The plot's own legend or colour bar, unless its block has one for all.
    key: Option<Key>,
    notes: Paragraph,
}

/// A legend or a colour bar, which explains the marks of some plots.
enum Key {
    Below(Legend),
    /// A legend in a corner of the first plot.
    Inside {
        legend: Legend,
        corner: Corner,
    },
    Colours(ColourBar),
}

/// The facets of a panel, or some panels without facets.
pub struct Block<'a> {
    plots: Vec<PlotLayout<'a>>,
    shared_key: Option<Key>,
    columns: usize,
    plot_width: i32,
}

impl<'a> Block<'a> {
    pub fn all(plots: &'a [Plot], columns: usize, plot_width: i32, fit: Fit) -> Vec<Self> {
        let panels: Vec<&[Plot]> = plots.chunk_by(|a, b| a.panel == b.panel).collect();
        let runs = panels.chunk_by(|a, b| a.len() == 1 && b.len() == 1);
        runs.map(|panels| Self::new(panels, columns, plot_width, fit)).collect()
    }

    fn new(panels: &[&'a [Plot]], columns: usize, plot_width: i32, fit: Fit) -> Self {
        let plots =
            panels.iter().copied().flatten().map(|plot| PlotLayout::new(plot, plot_width, fit)).collect();
        let mut block = Self { plots, shared_key: None, columns, plot_width };
        if panels.len() == 1 || block.plots.array_windows().all(|[a, b]| a.has_legend_of(b)) {
            block.shared_key = Key::of(&block.plots, block.width(), fit.spacing);
        } else {
            for plot in &mut block.plots {
                plot.key = Key::of(std::slice::from_ref(plot), plot_width, fit.spacing);
            }
        }
        block
    }

    fn width(&self) -> i32 {
        self.plot_width * self.columns.min(self.plots.len()) as i32
    }

    pub fn rows(&self) -> usize {
        self.plots.len().div_ceil(self.columns)
    }

    pub fn narrowest_frame(&self) -> i32 {
        self.plots.iter().map(|plot| plot.axes().width).min().unwrap_or(self.plot_width)
    }

    pub fn height(&self) -> i32 {
        let rows: i32 = self.plots.chunks(self.columns).map(row_height).sum();
        rows + self.shared_key.as_ref().map_or(0, Key::height) + MARGIN / 2
    }

    pub fn draw(&self, canvas: &Canvas, mut top: i32) -> Drawn {
        let mut planes = Vec::new();
        for row in self.plots.chunks(self.columns) {
            for (i, plot) in (0..).zip(row) {
                planes.push(plot.draw(
                    canvas,
                    (self.plot_width * i, top),
                    self.plot_width,
                    title_room(row),
                )?);
            }
            top += row_height(row);
        }
        match (&self.shared_key, planes.first()) {
            (Some(key), Some(first)) => key.draw(canvas, (self.width() / 2, top), first, self.plots[0].plot),
            _ => Ok(()),
        }
    }
}

/// Returns the height above a row's frames. They begin level, below the tallest title.
fn title_room(row: &[PlotLayout]) -> i32 {
    let tallest = row.iter().map(|plot| plot.title.height()).max().unwrap_or(0);
    if tallest == 0 { MARGIN } else { MARGIN / 2 + tallest + 8 }
}

fn row_height(row: &[PlotLayout]) -> i32 {
    title_room(row) + row.iter().map(PlotLayout::height).max().unwrap_or(0)
}

impl<'a> PlotLayout<'a> {
    fn new(plot: &'a Plot, width: i32, fit: Fit) -> Self {
        let body = match &plot.body {
            Body::Lines(lines) => BodyLayout::Lines(LineLayout::new(lines, width, fit)),
            Body::Map(map) => BodyLayout::Map(MapLayout::new(map, width, fit.data_height)),
        };
        let notes = if fit.has_notes { plot.notes.join("\n") } else { String::new() };
        let notes = Paragraph::new(&notes, SMALL, width - 2 * MARGIN, NOTE_LINES);
        let mut layout = Self { plot, title: Paragraph::default(), body, key: None, notes };
        layout.title = Paragraph::new(&plot.title, BODY, layout.axes().width + 2 * MARGIN, TITLE_LINES);
        layout
    }

    fn axes(&self) -> &Axes {
        match &self.body {
            BodyLayout::Lines(lines) => &lines.axes,
            BodyLayout::Map(map) => &map.axes,
        }
    }

    fn lines(&self) -> Option<&LineLayout<'a>> {
        if let BodyLayout::Lines(lines) = &self.body { Some(lines) } else { None }
    }

    /// Whether two plots can share a legend. Lines with the same labels have the same pens.
    fn has_legend_of(&self, other: &Self) -> bool {
        let labels = |plot: &Self| {
            Some(plot.lines()?.line_entries().into_iter().map(|entry| entry.label).collect::<Vec<_>>())
        };
        let is_below = |plot: &Self| plot.plot.body.appearance().legend == LegendPlace::Below;
        labels(self).is_some() && labels(self) == labels(other) && is_below(self) && is_below(other)
    }

    /// The plot's height, from the top of its frames.
    fn height(&self) -> i32 {
        self.axes().height() + self.key.as_ref().map_or(0, Key::height) + self.notes.height()
    }

    /// Draws the plot, and returns the plane of its data.
    fn draw(&self, canvas: &Canvas, (left, top): Pixel, width: i32, title_room: i32) -> Drawn<Plane> {
        if self.title.is_cut || self.notes.is_cut {
            canvas.remark("a title or a note is too long, and is cut short");
        }
        let axes = self.axes();
        let frame_top = top + title_room;
        canvas.paragraph(
            &self.title,
            (left + axes.indent + axes.width / 2, frame_top - 8 - self.title.height()),
        )?;
        let plane = match &self.body {
            BodyLayout::Lines(lines) => lines.draw(canvas, (left, frame_top))?,
            BodyLayout::Map(map) => map.draw(canvas, (left, frame_top))?,
        };
        let middle = left + width / 2;
        if let Some(key) = &self.key {
            key.draw(canvas, (middle, frame_top + axes.height()), &plane, self.plot)?;
        }
        canvas.paragraph(&self.notes, (middle, frame_top + self.height() - self.notes.height()))?;
        Ok(plane)
    }
}

impl Key {
    /// Returns the key for some plots, which must be all maps or all lines.
    fn of(plots: &[PlotLayout], width: i32, spacing: Spacing) -> Option<Self> {
        let first = plots.first()?;
        if first.lines().is_none() {
            let maps = plots
                .iter()
                .filter_map(|plot| if let BodyLayout::Map(map) = &plot.body { Some(map.map) } else { None });
            return Some(Self::Colours(ColourBar::new(&maps.collect::<Vec<_>>(), width)));
        }
        let lines = plots.iter().filter_map(PlotLayout::lines);
        let mut entries = Vec::<Entry>::new();
        for entry in
            lines.clone().flat_map(LineLayout::line_entries).chain(lines.flat_map(LineLayout::other_entries))
        {
            if entries.iter().all(|known| known.label != entry.label) {
                entries.push(entry);
            }
        }
        match first.plot.body.appearance().legend {
            LegendPlace::Below => Some(Self::Below(Legend::new(entries, width - MARGIN, spacing))),
            LegendPlace::Inside(corner) => {
                let frame = (first.axes().width, first.axes().data.height);
                Some(Self::Inside { legend: Legend::inside(entries, frame, spacing), corner })
            }
            LegendPlace::Nowhere => None,
        }
    }

    fn height(&self) -> i32 {
        match self {
            Self::Below(legend) => legend.height(),
            Self::Inside { .. } => 0,
            Self::Colours(bar) => bar.height(),
        }
    }

    /// Draws the key: centred below `at`, or inside the plane of a plot.
    fn draw(&self, canvas: &Canvas, at: Pixel, plane: &Plane, plot: &Plot) -> Drawn {
        match self {
            Self::Below(legend) => legend.draw(canvas, at),
            Self::Colours(bar) => bar.draw(canvas, at),
            Self::Inside { legend, corner } => {
                let Some(room) = legend.in_corner(plane.corners, *corner) else { return Ok(()) };
                if !room.is_within(Rectangle(plane.corners)) {
                    canvas.remark("the legend does not fit inside the frame: put it below");
                }
                let covered = plot.body.dots().filter(|dot| plane.x.holds(dot.x) && plane.y.holds(dot.y));
                let covered = covered
                    .filter(|dot| room.overlaps(Rectangle::around(plane.at(dot.x, dot.y), (12, 12))))
                    .count();
                if covered > 0 {
                    canvas.remark(format!(
                        "the legend covers {}: choose another corner, or put it below",
                        counted(covered, "point")
                    ));
                }
                legend.draw_in(canvas, room)
            }
        }
    }
}
