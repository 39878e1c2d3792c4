//! A legend below its plot, where it cannot cover any data.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, Pixel};
use super::style::{BODY, Pen};
use super::text::{text_width, wrap};

const SIZE: f64 = BODY - 3.0;
const SAMPLE: i32 = 60;
const PADDING: i32 = 46;
const ROW: i32 = 46;

pub struct Legend {
    entries: Vec<(String, Pen)>,
    columns: usize,
    column_widths: Vec<i32>,
}

impl Legend {
    /// Uses the fewest rows that fit the width, and fills them evenly.
    pub fn new(entries: Vec<(String, Pen)>, width: i32) -> Self {
        let fitted = |label: &str| {
            let lines = wrap(label, SIZE, width - SAMPLE - PADDING, 2);
            lines.first().map(|first| if lines.len() > 1 { format!("{first}…") } else { first.clone() })
        };
        let entries: Vec<_> =
            entries.into_iter().filter_map(|(label, pen)| Some((fitted(&label)?, pen))).collect();
        let widths = |columns: usize| -> Vec<i32> {
            let column = |i: usize| {
                entries.iter().skip(i).step_by(columns).map(|(label, _)| text_width(label, SIZE)).max()
            };
            (0..columns).map(|i| SAMPLE + PADDING + column(i).unwrap_or(0)).collect()
        };
        let mut options = (1..=entries.len()).map(|rows| entries.len().div_ceil(rows));
        let columns = options.find(|&columns| widths(columns).iter().sum::<i32>() <= width).unwrap_or(1);
        Self { column_widths: widths(columns), entries, columns }
    }

    pub fn height(&self) -> i32 {
        ROW * self.entries.len().div_ceil(self.columns) as i32
    }

    pub fn draw(&self, canvas: &Canvas, (middle, top): Pixel) -> Drawn {
        let left = middle - (self.column_widths.iter().sum::<i32>() - PADDING) / 2;
        for (i, (label, pen)) in self.entries.iter().enumerate() {
            let x = left + self.column_widths[..i % self.columns].iter().sum::<i32>();
            let y = top + ROW * (i / self.columns) as i32 + ROW / 2;
            canvas.line(vec![(x, y), (x + SAMPLE, y)], *pen)?;
            canvas.marker((x + SAMPLE / 2, y), *pen, false)?;
            canvas.text(label, (x + SAMPLE + 12, y), SIZE, HPos::Left)?;
        }
        Ok(())
    }
}
