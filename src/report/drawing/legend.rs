//! A legend: below its plots, where it cannot cover any data, or in a corner of one.

use plotters::style::WHITE;
use plotters::style::text_anchor::HPos;

use crate::experiment::Corner;
use crate::report::graphics::canvas::{Canvas, Drawn, Pixel, Pointing};
use crate::report::graphics::plane::Rectangle;
use crate::report::graphics::style::{BODY, CIRCLE, Fill, GREY, INK, Pen, SMALL};
use crate::report::graphics::text::{Paragraph, text_width};

const INSET: i32 = 12;

/// What stands before the words of an entry.
#[derive(Clone, Copy)]
pub enum LegendKey {
    DataLine(Pen),
    Marker(Fill),
    Arrow(Pointing),
    /// No symbol, for words on something that is not drawn.
    Blank,
}

pub struct Entry {
    pub label: String,
    pub key: LegendKey,
}

impl Entry {
    pub fn of_line(label: &str, pen: Pen) -> Self {
        Self { label: label.to_owned(), key: LegendKey::DataLine(pen) }
    }
}

/// How much room a legend takes. A small page gets a tight one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Wide,
    Tight,
}

struct Sizes {
    text: f64,
    sample: i32,
    /// The width that a column takes beside its samples and its words.
    padding: i32,
    row: i32,
}

impl Spacing {
    fn sizes(self) -> Sizes {
        match self {
            Self::Wide => Sizes { text: BODY - 3.0, sample: 60, padding: 36, row: 44 },
            Self::Tight => Sizes { text: SMALL, sample: 44, padding: 26, row: 34 },
        }
    }
}

pub struct Legend {
    entries: Vec<Entry>,
    sizes: Sizes,
    column_widths: Vec<i32>,
}

impl Legend {
    /// Lays out a legend in the fewest rows that fit the width, and fills them evenly.
    pub fn new(entries: Vec<Entry>, width: i32, spacing: Spacing) -> Self {
        Self::with_rows(entries, width, 1, spacing)
    }

    /// Lays out a legend that is as tall as a frame of this size allows.
    pub fn inside(entries: Vec<Entry>, (width, height): Pixel, spacing: Spacing) -> Self {
        let rows = ((height - 2 * INSET) / spacing.sizes().row).max(1) as usize;
        Self::with_rows(entries, width - 4 * INSET, rows, spacing)
    }

    fn with_rows(all: Vec<Entry>, width: i32, fewest_rows: usize, spacing: Spacing) -> Self {
        let sizes = spacing.sizes();
        let mut entries = Vec::new();
        let mut is_wrapped = false;
        for Entry { label, key } in all {
            // The rest of a long label goes on in entries without a symbol.
            let lines =
                Paragraph::new(&label, sizes.text, width - sizes.sample - sizes.padding, usize::MAX).lines;
            is_wrapped |= lines.len() > 1;
            let keys = [key].into_iter().chain(std::iter::repeat(LegendKey::Blank));
            entries.extend(lines.into_iter().zip(keys).map(|(label, key)| Entry { label, key }));
        }
        let label_widths: Vec<i32> =
            entries.iter().map(|entry| text_width(&entry.label, sizes.text)).collect();
        let widths = |columns: usize| -> Vec<i32> {
            let widest = |i: usize| label_widths.iter().skip(i).step_by(columns).max().unwrap_or(&0);
            (0..columns).map(|i| sizes.sample + sizes.padding + widest(i)).collect()
        };
        let mut options = (fewest_rows..=entries.len()).map(|rows| entries.len().div_ceil(rows));
        let fits = |&columns: &usize| !is_wrapped && widths(columns).iter().sum::<i32>() <= width;
        let columns = options.find(fits).unwrap_or(1);
        let column_widths = widths(columns);
        Self { entries, sizes, column_widths }
    }

    pub fn height(&self) -> i32 {
        self.sizes.row * self.entries.len().div_ceil(self.column_widths.len()) as i32
    }

    fn width(&self) -> i32 {
        self.column_widths.iter().sum::<i32>() - self.sizes.padding + INSET
    }

    pub fn draw(&self, canvas: &Canvas, (middle, top): Pixel) -> Drawn {
        let Sizes { text, sample, row, .. } = self.sizes;
        let columns = self.column_widths.len();
        let left = middle - self.width() / 2;
        for (i, Entry { label, key }) in self.entries.iter().enumerate() {
            let x = left + self.column_widths[..i % columns].iter().sum::<i32>();
            let y = top + row * (i / columns) as i32 + row / 2;
            let centre = x + sample / 2;
            match *key {
                LegendKey::DataLine(pen) => {
                    canvas.line(vec![(x, y), (x + sample, y)], pen)?;
                    canvas.marker((centre, y), pen, Fill::Solid)?;
                }
                LegendKey::Marker(fill) => {
                    canvas.marker((centre, y), Pen::solid(INK, 0).with(CIRCLE), fill)?;
                }
                LegendKey::Arrow(pointing) => {
                    canvas.arrow((centre, y - 15 * pointing.backward()), pointing, INK)?;
                }
                LegendKey::Blank => {}
            }
            canvas.text(label, (x + sample + INSET, y), text, HPos::Left)?;
        }
        Ok(())
    }

    /// Returns the legend's box in one corner of a frame, or `None` if it has no entries.
    pub fn in_corner(
        &self,
        [(left, top), (right, bottom)]: [Pixel; 2],
        Corner { is_top, is_left }: Corner,
    ) -> Option<Rectangle> {
        let width = self.width() + 2 * INSET;
        let x = if is_left { left + INSET } else { right - INSET - width };
        let y = if is_top { top + INSET } else { bottom - INSET - self.height() };
        (!self.entries.is_empty()).then(|| Rectangle([(x, y), (x + width, y + self.height())]))
    }

    pub fn draw_in(&self, canvas: &Canvas, Rectangle(corners): Rectangle) -> Drawn {
        let [(left, top), (right, bottom)] = corners;
        canvas.rectangle([(left - 1, top - 1), (right + 1, bottom + 1)], GREY)?;
        canvas.rectangle(corners, WHITE)?;
        self.draw(canvas, ((left + right) / 2, top))
    }
}
