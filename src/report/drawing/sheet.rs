//! Puts a chart's plots on one page, with its heading and caption, so that the data has at least half of the
//! room.

use std::collections::BTreeSet;

use super::block::Block;
use super::legend::Spacing;
use super::line_plot::{Fit, Strip};
use crate::error::{Error, Result};
use crate::experiment::{Appearance, Figure, Panel};
use crate::model::Cell;
use crate::report::data::chart::{Chart, Plot};
use crate::report::graphics::canvas::{Canvas, Drawn, MARGIN, Pixel, Scale, WIDTH, paint};
use crate::report::graphics::export::{Drawing, MOST_PIXELS};
use crate::report::graphics::style::{SMALL, TITLE};
use crate::report::graphics::text::Paragraph;

const HEADING_LINES: usize = 4;
const CAPTION_LINES: usize = 12;
/// The height of a frame on a page without a size, unless its legend calls for more.
const NATURAL_FRAME: i32 = 540;
/// Texts are left out before a frame gets lower than this. A frame below `LEAST_FRAME` cannot be read.
const GOOD_FRAME: i32 = 260;
pub const LEAST_FRAME: i32 = 90;
/// The height of a plot with a long legend, and with its share of the heading and the caption.
const TALL_PLOT: i32 = 1500;
/// The styles to try on a page with a size, from the one that takes the most room.
const STYLES: [(Spacing, Strip); 4] = [
    (Spacing::Wide, Strip::Full),
    (Spacing::Tight, Strip::Full),
    (Spacing::Tight, Strip::Low),
    (Spacing::Tight, Strip::InLegend),
];

/// The words around the plots. A small page does without some.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TextKind {
    PanelTitles,
    AndHeading,
    AndFootnotes,
}

struct Sheet<'a> {
    size: Pixel,
    words: TextKind,
    heading: Paragraph,
    blocks: Vec<Block<'a>>,
    caption: Paragraph,
    data_height: i32,
}

pub fn too_small() -> Error {
    let remedy = "give it a larger size or a smaller font size, or leave out the legend";
    Error::Input(format!("the page is too small for its text: {remedy}"))
}

impl Chart {
    /// Draws the whole figure, with two plots to a row, or more if there are many.
    pub fn draw(&self) -> Result<Drawing> {
        let scale = Scale::of(&self.page);
        let wanted = if self.plain { TextKind::PanelTitles } else { TextKind::AndFootnotes };
        let sheet = match scale.page() {
            Some(size) => Sheet::on_page(self, size, wanted),
            None => Sheet::natural(&self.plots, [&self.title, &self.caption], wanted),
        };
        if sheet.blocks.iter().map(Block::narrowest_frame).fold(sheet.data_height, i32::min) < LEAST_FRAME {
            return Err(too_small());
        }
        paint(sheet.size, scale, |canvas| {
            if sheet.words < wanted {
                let what = if sheet.words == TextKind::AndHeading {
                    "the footnotes"
                } else {
                    "the heading and the footnotes"
                };
                let caption = &self.caption;
                canvas.remark(format!(
                    "{what} are left out, as the page has no room for them. For your caption: {caption}"
                ));
            }
            for key in self.plots.iter().flat_map(|plot| plot.body.appearance().overruled_by(&self.page)) {
                let effect = "so only the first that is given counts";
                canvas.remark(format!("`{key}` is the whole page's, {effect}: give it once, in the figure"));
            }
            sheet.draw(canvas)
        })
    }
}

impl Plot {
    pub fn draw_alone(&self) -> Result<Drawing> {
        let sheet = Sheet::natural(std::slice::from_ref(self), ["", ""], TextKind::AndFootnotes);
        paint(sheet.size, Scale::of(&Appearance::default()), |canvas| sheet.draw(canvas))
    }
}

impl<'a> Sheet<'a> {
    /// Lays out a sheet that is as tall as its parts make it.
    fn new(
        plots: &'a [Plot],
        [heading, caption]: [&str; 2],
        words: TextKind,
        columns: usize,
        width: i32,
        fit: Fit,
    ) -> Self {
        let text = |text: &str, needs: TextKind, size: f64, most: usize| {
            Paragraph::new(if words >= needs { text } else { "" }, size, width - 2 * MARGIN, most)
        };
        let mut sheet = Self {
            size: (width, 0),
            words,
            heading: text(heading, TextKind::AndHeading, TITLE, HEADING_LINES),
            blocks: Block::all(plots, columns, width / columns as i32, fit),
            caption: text(caption, TextKind::AndFootnotes, SMALL, CAPTION_LINES),
            data_height: fit.data_height,
        };
        let caption = if sheet.caption.lines.is_empty() { 0 } else { sheet.caption.height() + MARGIN / 2 };
        sheet.size.1 = (sheet.top() + sheet.height_of_plots() + caption).max(1);
        sheet
    }

    fn natural(plots: &'a [Plot], texts: [&str; 2], words: TextKind) -> Self {
        let columns = natural_columns(plots.len());
        let with_height = |data_height: i32| {
            let fit = Fit {
                data_height,
                strip: Strip::Full,
                spacing: Spacing::Wide,
                has_notes: words == TextKind::AndFootnotes,
            };
            Self::new(plots, texts, words, columns, WIDTH * columns as i32, fit)
        };
        let mut sheet = with_height(NATURAL_FRAME);
        while sheet.data_share() < 0.5 {
            sheet = with_height(sheet.data_height + NATURAL_FRAME / 9);
        }
        sheet
    }

    /// Fits a chart to a page so that the data gets half of the height. To that end it tightens the legend,
    /// lowers the bound's strip, replaces the strip by the bound's least value, and then leaves out the
    /// footnotes and the heading.
    fn on_page(chart: &'a Chart, size: Pixel, wanted: TextKind) -> Self {
        let all_words = [TextKind::AndFootnotes, TextKind::AndHeading, TextKind::PanelTitles];
        for words in all_words.into_iter().filter(|&words| words <= wanted) {
            for style in STYLES {
                let sheet = Self::filling(chart, size, words, style);
                if sheet.data_share() >= 0.5
                    && (sheet.data_height >= GOOD_FRAME || words == TextKind::PanelTitles)
                {
                    return sheet;
                }
            }
        }
        Self::filling(chart, size, TextKind::PanelTitles, STYLES[STYLES.len() - 1])
    }

    /// Lays out a sheet with the tallest frames that the page holds.
    fn filling(
        chart: &'a Chart,
        (width, height): Pixel,
        words: TextKind,
        (spacing, strip): (Spacing, Strip),
    ) -> Self {
        // The number of columns keeps each plot as near to its natural shape as the page allows.
        let count = chart.plots.len().max(1);
        let side = |columns: &usize| {
            (width / *columns as i32).min(5 * height / (4 * count.div_ceil(*columns) as i32))
        };
        let columns = (1..=count).rev().max_by_key(side).unwrap_or(1);
        let with_height = |data_height: i32| {
            let fit = Fit { data_height, strip, spacing, has_notes: words == TextKind::AndFootnotes };
            Self::new(&chart.plots, [&chart.title, &chart.caption], words, columns, width, fit)
        };
        let mut fitting = 1;
        let mut too_tall = height;
        while too_tall - fitting > 1 {
            let middle = fitting.midpoint(too_tall);
            if with_height(middle).size.1 <= height {
                fitting = middle;
            } else {
                too_tall = middle;
            }
        }
        Self { size: (width, height), ..with_height(fitting) }
    }

    /// Where the plots begin.
    fn top(&self) -> i32 {
        if self.heading.lines.is_empty() { 0 } else { MARGIN + self.heading.height() }
    }

    fn height_of_plots(&self) -> i32 {
        self.blocks.iter().map(Block::height).sum()
    }

    /// The frames' share of the height of the plots, with their titles, legends and notes.
    fn data_share(&self) -> f64 {
        let rows: usize = self.blocks.iter().map(Block::rows).sum();
        if rows == 0 {
            1.0
        } else {
            f64::from(self.data_height) * rows as f64 / f64::from(self.height_of_plots())
        }
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        if self.heading.is_cut || self.caption.is_cut {
            canvas.remark("the heading or the caption is too long, and is cut short");
        }
        if self.data_share() < 0.5 {
            canvas.remark(format!(
                "the legend, the titles and the labels leave the data only {:.0}% of the height: take a \
                 taller size, a smaller font size or fewer lines",
                (100.0 * self.data_share()).floor()
            ));
        }
        let middle = self.size.0 / 2;
        canvas.paragraph(&self.heading, (middle, MARGIN))?;
        let mut top = self.top();
        for block in &self.blocks {
            block.draw(canvas, top)?;
            top += block.height();
        }
        canvas.paragraph(&self.caption, (middle, top))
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

/// Estimates the most pixels that the PNG of a figure of these cells can have, without laying it out.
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
