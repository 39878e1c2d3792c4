//! What explains the tiles of a heat map: its colour bar, and the key to its other marks.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use crate::analysis::Caveat;
use crate::experiment::{LegendPlace, Span};
use crate::model::number::spread_over;
use crate::report::data::map::Map;
use crate::report::graphics::axis::Axis;
use crate::report::graphics::canvas::{Canvas, Drawn, MARGIN, Pixel};
use crate::report::graphics::style::{BODY, GREY, INK, Pen, SMALL, TICKS, shade};
use crate::report::graphics::text::{Paragraph, text_width};

/// The height from the top of the bar to its name.
const BAR: i32 = 84;
const LONGEST_BAR: i32 = 1000;
const BAR_STEPS: i32 = 96;
const KEY_ROW: i32 = 42;
const PALE: RGBColor = RGBColor(205, 205, 205);

/// A mark that stands in place of a tile's colour, or on top of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Sign {
    Missing,
    Heavy,
    Infinite,
    Partial,
}

impl Sign {
    /// Returns the mark of a caveat. A map shows no intervals, so an undeclared tail changes nothing in it.
    pub fn of(caveat: Caveat) -> Option<Self> {
        match caveat {
            Caveat::UndeclaredTail => None,
            Caveat::Incomplete => Some(Self::Partial),
            Caveat::HeavyTail => Some(Self::Heavy),
            Caveat::InfiniteMean => Some(Self::Infinite),
        }
    }
}

/// The scale of a map's colours, which all its facets share.
pub fn colours(map: &Map) -> Axis {
    let is_log = spread_over(30.0, map.range) && map.appearance.colour_range == Span::default();
    Axis::within(map.appearance.colour_range, map.range.into_iter(), is_log, 0.0, 7)
}

pub struct ColourBar {
    colours: Axis,
    /// The least and the greatest value of the tiles.
    range: [f64; 2],
    length: i32,
    name: Paragraph,
    /// The rows of the key to those marks that the tiles have.
    key: Vec<Vec<(Sign, &'static str)>>,
}

fn entry_width(name: &str) -> i32 {
    70 + text_width(name, SMALL)
}

impl ColourBar {
    /// Lays out the bar for the facets of one map, under a row of this width. There must be at least one
    /// facet.
    pub fn new(maps: &[&Map], width: i32) -> Self {
        let has = |caveat: Caveat| {
            maps.iter().flat_map(|map| map.tiles.values()).any(|tile| tile.caveat == Some(caveat))
        };
        let signs = [
            (maps.iter().any(|map| map.has_holes()), Sign::Missing, "no value"),
            (has(Caveat::HeavyTail), Sign::Heavy, Caveat::HeavyTail.words()),
            (has(Caveat::InfiniteMean), Sign::Infinite, Caveat::InfiniteMean.words()),
            (has(Caveat::Incomplete), Sign::Partial, "cells or trials lacking"),
        ];
        let mut key = Vec::<Vec<(Sign, &str)>>::new();
        for (_, sign, name) in
            signs.into_iter().filter(|sign| sign.0 && maps[0].appearance.legend != LegendPlace::Nowhere)
        {
            match key.last_mut() {
                Some(row) if row_width(row) + entry_width(name) <= width - MARGIN => row.push((sign, name)),
                _ => key.push(vec![(sign, name)]),
            }
        }
        let length = LONGEST_BAR.min(width - 7 * MARGIN).max(BAR_STEPS);
        Self {
            colours: colours(maps[0]).across(length, 2 * MARGIN),
            range: maps[0].range,
            length,
            name: Paragraph::new(&maps[0].value_name, BODY, width - MARGIN, 2),
            key,
        }
    }

    pub fn height(&self) -> i32 {
        BAR + self.name.height() + KEY_ROW * self.key.len() as i32
    }

    pub fn draw(&self, canvas: &Canvas, (middle, top): Pixel) -> Drawn {
        if self.name.is_cut || self.colours.lacks_ticks() {
            canvas.remark("the colour bar has no room for its name or for two labelled ticks");
        }
        self.draw_bar(canvas, (middle - self.length / 2, top + 6))?;
        canvas.paragraph(&self.name, (middle, top + BAR))?;
        for (i, row) in (0..).zip(&self.key) {
            let y = top + BAR + self.name.height() + KEY_ROW * i + KEY_ROW / 2;
            let mut x = middle - row_width(row) / 2 + 14;
            for &(sign, name) in row {
                let corners = [(x, y - 15), (x + 30, y + 15)];
                draw_sign(canvas, sign, corners)?;
                outline(canvas, corners, GREY)?;
                canvas.text(name, (x + 42, y), SMALL, HPos::Left)?;
                x += entry_width(name);
            }
        }
        Ok(())
    }

    fn draw_bar(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let length = self.length;
        for step in 0..BAR_STEPS {
            let [from, to] = [step, step + 1].map(|step| left + length * step / BAR_STEPS);
            let share = (f64::from(step) + 0.5) / f64::from(BAR_STEPS);
            canvas.rectangle([(from, top), (to + 1, top + 28)], shade(share))?;
        }
        // A pointed end says that values lie beyond it.
        for (value, end, way) in [(self.range[0], left, -1), (self.range[1], left + length, 1)] {
            if !self.colours.holds(value) {
                let point = vec![(end, top), (end + 20 * way, top + 14), (end, top + 28)];
                canvas.area(point, shade(self.colours.share(value)))?;
            }
        }
        for (value, label) in self.colours.ticks() {
            let x = left + (f64::from(length) * self.colours.share(*value)).round() as i32;
            canvas.line(vec![(x, top + 28), (x, top + 37)], Pen::solid(INK, 2))?;
            canvas.text(label, (x, top + 58), TICKS, HPos::Center)?;
        }
        Ok(())
    }
}

fn row_width(row: &[(Sign, &str)]) -> i32 {
    row.iter().map(|(_, name)| entry_width(name)).sum()
}

pub fn draw_sign(canvas: &Canvas, sign: Sign, corners: [Pixel; 2]) -> Drawn {
    let [(left, top), (right, bottom)] = corners;
    match sign {
        Sign::Missing => Ok(()),
        Sign::Heavy => {
            canvas.rectangle(corners, PALE)?;
            canvas.line(vec![(left, bottom), (right, top)], Pen::solid(GREY, 2))
        }
        Sign::Infinite => {
            draw_sign(canvas, Sign::Heavy, corners)?;
            canvas.line(vec![(left, top), (right, bottom)], Pen::solid(GREY, 2))
        }
        Sign::Partial => {
            let x = (left + right) / 2;
            let y = (top + bottom) / 2;
            let radius = ((right - left).min(bottom - top) / 4).clamp(1, 6);
            canvas.rectangle([(x - radius - 1, y - radius - 1), (x + radius + 1, y + radius + 1)], INK)?;
            canvas.rectangle([(x - radius, y - radius), (x + radius, y + radius)], WHITE)
        }
    }
}

pub fn outline(canvas: &Canvas, [(left, top), (right, bottom)]: [Pixel; 2], colour: RGBColor) -> Drawn {
    canvas.line(
        vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)],
        Pen::solid(colour, 2),
    )
}
