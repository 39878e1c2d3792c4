//! A legend: below its plot, where it cannot cover any data, or in a corner.

use plotters::style::WHITE;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, Pixel};
use super::style::{BODY, CIRCLE, Fill, GREY, INK, Pen};
use super::text::{Paragraph, text_width};

const SIZE: f64 = BODY - 3.0;
const SAMPLE: i32 = 60;
const PADDING: i32 = 36;
const ROW: i32 = 44;
const INSET: i32 = 12;

/// What stands before the words of an entry.
#[derive(Clone, Copy)]
pub enum LegendKey {
    DataLine(Pen),
    Marker(Fill),
    Arrow { is_up: bool },
}

pub struct Legend {
    entries: Vec<(String, LegendKey)>,
    columns: usize,
    column_widths: Vec<i32>,
    pub is_cut: bool,
}

impl Legend {
    /// Takes the fewest rows that fit the width, but no fewer than `rows`, and fills them evenly.
    pub fn new(entries: Vec<(String, LegendKey)>, width: i32, rows: usize) -> Self {
        let fitted = |(label, sample): (String, LegendKey)| {
            (Paragraph::new(&label, SIZE, width - SAMPLE - PADDING, 1), sample)
        };
        let fitted: Vec<_> = entries.into_iter().map(fitted).collect();
        let is_cut = fitted.iter().any(|entry| entry.0.is_cut);
        let entries: Vec<_> =
            fitted.into_iter().filter_map(|(mut label, sample)| Some((label.lines.pop()?, sample))).collect();
        let widths = |columns: usize| -> Vec<i32> {
            let column = |i: usize| {
                entries.iter().skip(i).step_by(columns).map(|(label, _)| text_width(label, SIZE)).max()
            };
            (0..columns).map(|i| SAMPLE + PADDING + column(i).unwrap_or(0)).collect()
        };
        let mut options = (rows.max(1)..=entries.len()).map(|rows| entries.len().div_ceil(rows));
        let columns = options.find(|&columns| widths(columns).iter().sum::<i32>() <= width).unwrap_or(1);
        Self { column_widths: widths(columns), entries, columns, is_cut }
    }

    /// As tall as a frame of this size allows.
    pub fn inside(entries: Vec<(String, LegendKey)>, (width, height): Pixel) -> Self {
        Self::new(entries, width - 2 * INSET, ((height - 2 * INSET) / ROW).max(1) as usize)
    }

    pub fn height(&self) -> i32 {
        ROW * self.entries.len().div_ceil(self.columns) as i32
    }

    fn width(&self) -> i32 {
        self.column_widths.iter().sum::<i32>() - PADDING + INSET
    }

    pub fn draw(&self, canvas: &Canvas, (middle, top): Pixel) -> Drawn {
        let left = middle - self.width() / 2;
        for (i, (label, sample)) in self.entries.iter().enumerate() {
            let x = left + self.column_widths[..i % self.columns].iter().sum::<i32>();
            let y = top + ROW * (i / self.columns) as i32 + ROW / 2;
            match *sample {
                LegendKey::DataLine(pen) => {
                    canvas.line(vec![(x, y), (x + SAMPLE, y)], pen)?;
                    canvas.marker((x + SAMPLE / 2, y), pen, Fill::Solid)?;
                }
                LegendKey::Marker(fill) => {
                    canvas.marker((x + SAMPLE / 2, y), Pen::solid(INK, 0).with(CIRCLE), fill)?
                }
                LegendKey::Arrow { is_up } => {
                    canvas.arrow((x + SAMPLE / 2, if is_up { y - 15 } else { y + 15 }), is_up, INK)?
                }
            }
            canvas.text(label, (x + SAMPLE + INSET, y), SIZE, HPos::Left)?;
        }
        Ok(())
    }

    /// In a box, in one corner of a frame.
    pub fn draw_in_corner(
        &self,
        canvas: &Canvas,
        [(left, top), (right, bottom)]: [Pixel; 2],
        is_top: bool,
        is_left: bool,
    ) -> Drawn {
        let (width, height) = (self.width() + 2 * INSET, self.height());
        let x = if is_left { left + INSET } else { right - INSET - width };
        let y = if is_top { top + INSET } else { bottom - INSET - height };
        if !self.entries.is_empty() {
            canvas.rectangle([(x - 1, y - 1), (x + width + 1, y + height + 1)], GREY)?;
            canvas.rectangle([(x, y), (x + width, y + height)], WHITE)?;
        }
        self.draw(canvas, (x + width / 2, y))
    }
}
