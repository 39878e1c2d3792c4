//! Puts a chart's plots on one page, with its title, notes and caption.

use std::collections::BTreeSet;

use super::canvas::{Canvas, Drawn, MARGIN, Pixel, Scale, WIDTH, paint};
use super::chart::{Body, Chart, Plot};
use super::export::{Drawing, MOST_PIXELS};
use super::line_plot::LineLayout;
use super::map_plot::MapLayout;
use super::style::{BODY, SMALL, TITLE};
use super::text::Paragraph;
use crate::error::{Error, Result};
use crate::experiment::{Appearance, Figure, Panel};
use crate::model::Cell;

const TITLE_LINES: usize = 4;
const CAPTION_LINES: usize = 12;
/// Words give way before a frame gets lower than the first, and a frame below the second cannot be read.
const GOOD_FRAME: i32 = 260;
const LEAST_FRAME: i32 = 90;
/// With a long legend, and its share of the heading and the caption.
const TALL_PLOT: i32 = 1500;

/// The words around the plots. A small page does without some.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TextKind {
    PanelTitles,
    AndHeading,
    AndFootnotes,
}

struct Sheet<'a> {
    size: Pixel,
    columns: usize,
    title: Paragraph,
    plots: Vec<PlotLayout<'a>>,
    caption: Paragraph,
}

impl Chart {
    /// The whole figure: two plots to a row, or more if there are many.
    pub fn draw(&self, mark: &str) -> Result<Drawing> {
        let (scale, wanted) =
            (Scale::of(&self.page), if self.plain { TextKind::PanelTitles } else { TextKind::AndFootnotes });
        let (mut sheet, mut remarks) = (Sheet::new(self, scale.page(), wanted), Vec::new());
        for (fewer, left_out) in [
            (TextKind::AndHeading, "the footnotes are"),
            (TextKind::PanelTitles, "the heading and the footnotes are"),
        ] {
            if fewer < wanted && sheet.smallest_frame().1 < GOOD_FRAME {
                sheet = Sheet::new(self, scale.page(), fewer);
                remarks = vec![format!(
                    "{left_out} left out, as the page has no room for them. For your caption: {}",
                    self.caption
                )];
            }
        }
        let (width, height) = sheet.smallest_frame();
        if width.min(height) < LEAST_FRAME {
            return Err(Error::Input(
                "the page is too small for its text: give it a larger size or a smaller font size, or leave out the legend or the bound".into(),
            ));
        }
        if sheet.title.is_cut || sheet.caption.is_cut || sheet.plots.iter().any(PlotLayout::is_cut) {
            remarks.push("a title or a label is too long, and is cut short".to_owned());
        }
        Ok(Drawing { remarks, ..paint(sheet.size, scale, mark, |canvas| sheet.draw(canvas))? })
    }
}

impl<'a> Sheet<'a> {
    fn new(chart: &'a Chart, size: Option<Pixel>, words: TextKind) -> Self {
        let count = chart.plots.len().max(1);
        let columns = match (size, count) {
            // As near to the plots' own shape as the page allows.
            (Some((width, height)), _) => {
                let side = |columns: &usize| {
                    (width / *columns as i32).min(5 * height / (4 * count.div_ceil(*columns) as i32))
                };
                (1..=count).rev().max_by_key(side).unwrap_or(1)
            }
            (None, _) => natural_columns(count),
        };
        let width = size.map_or(WIDTH * columns as i32, |size| size.0);
        let text = |text: &str, needs: TextKind, size: f64, most: usize| {
            Paragraph::new(if words >= needs { text } else { "" }, size, width - 2 * MARGIN, most)
        };
        let title = text(&chart.title, TextKind::AndHeading, TITLE, TITLE_LINES);
        let caption = text(&chart.caption, TextKind::AndFootnotes, SMALL, CAPTION_LINES);
        let around = top(&title) + caption.height() + MARGIN / 2;
        let each = size.map(|size| (size.1 - around) / count.div_ceil(columns) as i32);
        let plots: Vec<_> = chart
            .plots
            .iter()
            .map(|plot| PlotLayout::new(plot, width / columns as i32, each, words))
            .collect();
        let size = size.unwrap_or((width, around + plots.chunks(columns).map(row_height).sum::<i32>()));
        Self { size, columns, title, plots, caption }
    }

    fn smallest_frame(&self) -> Pixel {
        self.plots
            .iter()
            .map(PlotLayout::frame_size)
            .fold((i32::MAX, i32::MAX), |a, b| (a.0.min(b.0), a.1.min(b.1)))
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let (width, mut level) = (self.size.0, top(&self.title));
        canvas.paragraph(&self.title, (width / 2, MARGIN))?;
        for row in self.plots.chunks(self.columns) {
            (0..).zip(row).try_for_each(|(i, plot)| plot.draw(canvas, (plot.width * i, level)))?;
            level += row_height(row);
        }
        canvas.paragraph(&self.caption, (width / 2, level))
    }
}

fn natural_columns(plots: usize) -> usize {
    match plots {
        ..=1 => 1,
        2..=6 => 2,
        7..=12 => 3,
        _ => 4,
    }
}

/// About the most pixels that the PNG of a figure of these cells can have, before it is laid out.
pub fn most_pixels<'a>(figure: &Figure, cells: impl Iterator<Item = &'a Cell> + Clone) -> f64 {
    let facets = |panel: &Panel| {
        let shown = cells.clone().filter(|cell| panel.shows(cell));
        shown.map(|cell| panel.facet.map(|facet| facet.of(cell))).collect::<BTreeSet<_>>().len()
    };
    let plots: usize = figure.panels.iter().map(facets).sum();
    let columns = natural_columns(plots);
    let natural = (WIDTH * columns as i32, TALL_PLOT * plots.div_ceil(columns) as i32);
    let scale = Scale::of(&Appearance::of_page(figure.panels.iter().map(|panel| &panel.appearance)));
    scale.pixels(scale.page().unwrap_or(natural)).min(MOST_PIXELS)
}

/// Where the plots begin.
fn top(title: &Paragraph) -> i32 {
    if title.lines.is_empty() { 0 } else { MARGIN + title.height() }
}

fn row_height(row: &[PlotLayout]) -> i32 {
    row.iter().map(PlotLayout::height).max().unwrap_or(0)
}

impl Plot {
    pub fn draw_alone(&self) -> Result<Drawing> {
        let layout = PlotLayout::new(self, WIDTH, None, TextKind::AndFootnotes);
        paint((WIDTH, layout.height()), Scale::of(&Appearance::default()), "", |canvas| {
            layout.draw(canvas, (0, 0))
        })
    }
}

enum BodyLayout<'a> {
    Lines(LineLayout<'a>),
    Map(MapLayout<'a>),
}

struct PlotLayout<'a> {
    width: i32,
    title: Paragraph,
    body: BodyLayout<'a>,
    notes: Paragraph,
}

impl<'a> PlotLayout<'a> {
    fn new(plot: &'a Plot, width: i32, height: Option<i32>, words: TextKind) -> Self {
        let title = Paragraph::new(&plot.title, BODY, width - 160, TITLE_LINES);
        let notes = if words == TextKind::AndFootnotes { plot.notes.join("\n") } else { String::new() };
        let notes = Paragraph::new(&notes, SMALL, width - 2 * MARGIN, CAPTION_LINES);
        let height = height.map(|height| height - body_top(&title) - notes.height() - MARGIN / 2);
        let body = match &plot.body {
            Body::Lines(lines) => BodyLayout::Lines(LineLayout::new(lines, width, height)),
            Body::Map(map) => BodyLayout::Map(MapLayout::new(map, width, height)),
        };
        Self { width, title, body, notes }
    }

    fn frame_size(&self) -> Pixel {
        match &self.body {
            BodyLayout::Lines(lines) => lines.frame_size(),
            BodyLayout::Map(map) => map.frame_size(),
        }
    }

    fn is_cut(&self) -> bool {
        self.title.is_cut
            || match &self.body {
                BodyLayout::Lines(lines) => lines.is_cut(),
                BodyLayout::Map(map) => map.is_cut(),
            }
    }

    fn notes_top(&self) -> i32 {
        body_top(&self.title)
            + match &self.body {
                BodyLayout::Lines(lines) => lines.height(),
                BodyLayout::Map(map) => map.height(),
            }
    }

    fn height(&self) -> i32 {
        self.notes_top() + self.notes.height() + MARGIN / 2
    }

    fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        canvas.paragraph(&self.title, (left + self.width / 2 + 50, top + MARGIN))?;
        match &self.body {
            BodyLayout::Lines(lines) => lines.draw(canvas, (left, top + body_top(&self.title)))?,
            BodyLayout::Map(map) => map.draw(canvas, (left, top + body_top(&self.title)))?,
        }
        canvas.paragraph(&self.notes, (left + self.width / 2, top + self.notes_top()))
    }
}

fn body_top(title: &Paragraph) -> i32 {
    MARGIN + title.height() + 8
}
