//! Puts a chart's plots on one page, with its title, notes and caption.

use super::canvas::{Canvas, Drawn, MARGIN, Pixel, WIDTH, paint};
use super::chart::{Body, Chart, Plot};
use super::export::Drawing;
use super::line_plot::LineLayout;
use super::map_plot::MapLayout;
use super::style::{BODY, SMALL, TITLE};
use super::text::{line_height, wrap};
use crate::error::Result;

const TITLE_LINES: usize = 3;
const CAPTION_LINES: usize = 12;

fn height(lines: &[String], size: f64) -> i32 {
    line_height(size) * lines.len() as i32
}

impl Chart {
    /// The whole figure: two plots to a row, or more if there are many.
    pub fn draw(&self, mark: &str) -> Result<Drawing> {
        let layouts: Vec<Layout> = self.plots.iter().map(|plot| Layout::new(plot, self.plain)).collect();
        let columns = match layouts.len() {
            0 | 1 => 1,
            2..=6 => 2,
            7..=12 => 3,
            _ => 4,
        };
        let width = WIDTH * columns as i32;
        let lines = |text: &str, size: f64, most: usize| {
            wrap(if self.plain { "" } else { text }, size, width - 2 * MARGIN, most)
        };
        let (title, caption) =
            (lines(&self.title, TITLE, TITLE_LINES), lines(&self.caption, SMALL, CAPTION_LINES));
        let row_height = |row: &[Layout]| row.iter().map(Layout::height).max().unwrap_or(0);
        let top = if self.plain { 0 } else { MARGIN + height(&title, TITLE) };
        let bottom = top + layouts.chunks(columns).map(row_height).sum::<i32>();
        paint((width, bottom + height(&caption, SMALL) + MARGIN), mark, |canvas| {
            canvas.paragraph(&title, (width / 2, MARGIN), TITLE)?;
            let mut top = top;
            for row in layouts.chunks(columns) {
                (0..).zip(row).try_for_each(|(i, layout)| layout.draw(canvas, (WIDTH * i, top)))?;
                top += row_height(row);
            }
            canvas.paragraph(&caption, (width / 2, bottom), SMALL)
        })
    }
}

impl Plot {
    pub fn draw_alone(&self) -> Result<Drawing> {
        let layout = Layout::new(self, false);
        paint((WIDTH, layout.height()), "", |canvas| layout.draw(canvas, (0, 0)))
    }
}

enum BodyLayout<'a> {
    Lines(LineLayout<'a>),
    Map(MapLayout<'a>),
}

struct Layout<'a> {
    title: Vec<String>,
    body: BodyLayout<'a>,
    notes: Vec<String>,
}

impl<'a> Layout<'a> {
    fn new(plot: &'a Plot, plain: bool) -> Self {
        let body = match &plot.body {
            Body::Lines(lines) => BodyLayout::Lines(LineLayout::new(lines)),
            Body::Map(map) => BodyLayout::Map(MapLayout::new(map)),
        };
        let notes = plot
            .notes
            .iter()
            .filter(|_| !plain)
            .flat_map(|note| wrap(note, SMALL, WIDTH - 2 * MARGIN, TITLE_LINES));
        Self { title: wrap(&plot.title, BODY, WIDTH - 160, TITLE_LINES), body, notes: notes.collect() }
    }

    /// Where the body and the notes begin.
    fn levels(&self) -> [i32; 2] {
        let top = MARGIN + height(&self.title, BODY) + 8;
        let body = match &self.body {
            BodyLayout::Lines(lines) => lines.height(),
            BodyLayout::Map(map) => map.height(),
        };
        [top, top + body]
    }

    fn height(&self) -> i32 {
        self.levels()[1] + height(&self.notes, SMALL) + MARGIN
    }

    fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let [body_top, notes_top] = self.levels().map(|level| top + level);
        canvas.paragraph(&self.title, (left + WIDTH / 2 + 55, top + MARGIN), BODY)?;
        match &self.body {
            BodyLayout::Lines(lines) => lines.draw(canvas, (left, body_top))?,
            BodyLayout::Map(map) => map.draw(canvas, (left, body_top))?,
        }
        canvas.paragraph(&self.notes, (left + WIDTH / 2, notes_top), SMALL)
    }
}
