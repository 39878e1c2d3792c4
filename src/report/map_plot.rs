//! Draws a heat map, with its colour bar and the key to its other marks below it.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, Frame, MARGIN, Pixel, X_TICKS};
use super::map::{Map, MapAxis};
use super::style::{BODY, GREY, INK, Pen, SMALL, TICKS, shade};
use super::text::{Paragraph, text_width};
use crate::experiment::{LegendPlace, Span};
use crate::theory::Caveat;

const HEIGHT: i32 = 540;
const BAR: i32 = 138;
const KEY: i32 = 50;
const BAR_STEPS: i32 = 96;
const PALE: RGBColor = RGBColor(205, 205, 205);

/// What stands in place of a colour, or on top of it.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Missing,
    Heavy,
    Infinite,
    Partial,
}

impl Sign {
    fn of(caveat: Caveat) -> Self {
        match caveat {
            Caveat::Incomplete | Caveat::FewTrials => Self::Partial,
            Caveat::HeavyTail => Self::Heavy,
            Caveat::InfiniteMean => Self::Infinite,
        }
    }
}

pub struct MapLayout<'a> {
    map: &'a Map,
    width: i32,
    frame_height: i32,
    edges: [Vec<f64>; 2],
    x: Axis,
    y: Axis,
    names: [Paragraph; 2],
    colours: Axis,
    key: Vec<(Sign, &'static str)>,
}

impl<'a> MapLayout<'a> {
    /// Without a height, it takes what it needs.
    pub fn new(map: &'a Map, width: i32, height: Option<i32>) -> Self {
        let natural = Self::with_frame(map, width, HEIGHT);
        match height {
            Some(height) => Self::with_frame(map, width, (HEIGHT + height - natural.height()).max(10)),
            None => natural,
        }
    }

    fn with_frame(map: &'a Map, width: i32, frame_height: i32) -> Self {
        let (edges, appearance) = ([map.x.edges(), map.y.edges()], &map.appearance);
        let places = (edges[0].len() - 1) * (edges[1].len() - 1);
        let has = |caveat: Caveat| map.tiles.values().any(|tile| tile.caveat == Some(caveat));
        let partial =
            if has(Caveat::Incomplete) { "cells or trials lacking" } else { Caveat::FewTrials.words() };
        let signs = [
            (map.tiles.len() < places, Sign::Missing, "no value"),
            (has(Caveat::HeavyTail), Sign::Heavy, Caveat::HeavyTail.words()),
            (has(Caveat::InfiniteMean), Sign::Infinite, Caveat::InfiniteMean.words()),
            (has(Caveat::Incomplete) || has(Caveat::FewTrials), Sign::Partial, partial),
        ];
        let is_shown = appearance.legend != LegendPlace::Nowhere;
        let key =
            signs.into_iter().filter(|sign| sign.0 && is_shown).map(|(_, sign, name)| (sign, name)).collect();
        let is_log = map.range[1] > 30.0 * map.range[0] && appearance.colour_range == Span::default();
        let colours = Axis::within(appearance.colour_range, map.range.into_iter(), is_log, 0.0, 7);
        let axis =
            |span, side: &MapAxis, edges: &[f64]| Axis::within(span, edges.iter().copied(), side.log, 0.0, 7);
        let y = Axis::within(
            appearance.y_range,
            edges[1].iter().copied(),
            map.y.log,
            0.0,
            (frame_height / 62).clamp(3, 7) as usize,
        );
        let name = |given: &Option<String>, side: &MapAxis, room: i32| {
            let own = || format!("{}{}", side.name, if side.log { " (log scale)" } else { "" });
            Paragraph::new(&given.clone().unwrap_or_else(own), BODY, room, 3)
        };
        let names = [
            name(&appearance.x_label, &map.x, width - 150),
            name(&appearance.y_label, &map.y, frame_height + 110),
        ];
        let (x, y) = (
            axis(appearance.x_range, &map.x, &edges[0]).ticked_at(map.x.values.clone()),
            y.ticked_at_rows(&map.y.values, frame_height),
        );
        Self { map, width, frame_height, edges, x, y, names, colours, key }
    }

    /// That between the axes.
    pub fn frame_size(&self) -> Pixel {
        (self.width - self.names[1].height() - self.y.label_width() - 2 * MARGIN, self.frame_height)
    }

    pub fn is_cut(&self) -> bool {
        self.names.iter().any(|name| name.is_cut)
    }

    fn bar_top(&self) -> i32 {
        self.frame_height + X_TICKS + self.names[0].height()
    }

    pub fn height(&self) -> i32 {
        self.bar_top() + BAR + if self.key.is_empty() { 0 } else { KEY }
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let (map, [columns, rows], (width, height)) = (self.map, &self.edges, self.frame_size());
        let right = left + self.width - MARGIN - 10;
        let whole = [(right - width, top), (right, top + height)];
        let (x, y_name) = (&self.x.clone().legible(width, MARGIN), (&self.names[1], left + MARGIN / 2));
        let plane =
            canvas.frame(&Frame { corners: whole, x, y: &self.y, x_name: Some(&self.names[0]), y_name })?;
        let at = |x, y| plane.at(x, y);

        // A sheet under the tiles hides the grid where one is missing.
        canvas.rectangle(whole, WHITE)?;
        // Each tile reaches under the next, so that no viewer shows a seam.
        for (&(column, row), tile) in &map.tiles {
            let [(left, top), (right, bottom)] =
                [at(columns[column], rows[row + 1]), at(columns[column + 1], rows[row])];
            let is_outside =
                |axis: &Axis, low: f64, high: f64| axis.reach(high) <= 0.0 || axis.reach(low) >= 1.0;
            if is_outside(&self.x, columns[column], columns[column + 1])
                || is_outside(&self.y, rows[row], rows[row + 1])
            {
                continue;
            }
            let corners = [(left, top - 1), (right + 1, bottom)];
            let sign = tile.caveat.map(Sign::of);
            if sign.is_none_or(|sign| sign == Sign::Partial) {
                canvas.rectangle(corners, shade(self.colours.share(tile.value)))?;
            }
            if let Some(sign) = sign {
                draw_sign(canvas, sign, corners)?;
            }
        }
        outline(canvas, whole, INK)?;
        self.draw_bar(canvas, (whole[0].0, top + self.bar_top() + 14), whole[1].0 - whole[0].0)?;
        self.draw_key(canvas, (left + self.width / 2, top + self.bar_top() + BAR + KEY / 2))
    }

    fn draw_bar(&self, canvas: &Canvas, (left, top): Pixel, length: i32) -> Drawn {
        for step in 0..BAR_STEPS {
            let [from, to] = [step, step + 1].map(|step| left + length * step / BAR_STEPS);
            canvas.rectangle(
                [(from, top), (to + 1, top + 28)],
                shade((f64::from(step) + 0.5) / f64::from(BAR_STEPS)),
            )?;
        }
        // A pointed end says that values lie beyond it.
        for (value, end, way) in [(self.map.range[0], left, -1), (self.map.range[1], left + length, 1)] {
            if !self.colours.holds(value) {
                canvas.area(
                    vec![(end, top), (end + 20 * way, top + 14), (end, top + 28)],
                    shade(self.colours.share(value)),
                )?;
            }
        }
        for (value, label) in self.colours.clone().legible(length, MARGIN).ticks() {
            let x = left + (f64::from(length) * self.colours.share(*value)).round() as i32;
            canvas.line(vec![(x, top + 28), (x, top + 37)], Pen::solid(INK, 2))?;
            canvas.text(label, (x, top + 58), TICKS, HPos::Center)?;
        }
        canvas.text(&self.map.value_name, (left + length / 2, top + 102), BODY, HPos::Center)
    }

    fn draw_key(&self, canvas: &Canvas, (middle, y): Pixel) -> Drawn {
        let width = |name: &str| 80 + text_width(name, SMALL);
        let mut x = middle - self.key.iter().map(|(_, name)| width(name)).sum::<i32>() / 2 + 20;
        for &(sign, name) in &self.key {
            let corners = [(x, y - 15), (x + 30, y + 15)];
            draw_sign(canvas, sign, corners)?;
            outline(canvas, corners, GREY)?;
            canvas.text(name, (x + 42, y), SMALL, HPos::Left)?;
            x += width(name);
        }
        Ok(())
    }
}

fn draw_sign(canvas: &Canvas, sign: Sign, corners: [Pixel; 2]) -> Drawn {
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
            let (x, y, radius) =
                ((left + right) / 2, (top + bottom) / 2, ((right - left).min(bottom - top) / 4).clamp(1, 6));
            canvas.rectangle([(x - radius - 1, y - radius - 1), (x + radius + 1, y + radius + 1)], INK)?;
            canvas.rectangle([(x - radius, y - radius), (x + radius, y + radius)], WHITE)
        }
    }
}

fn outline(canvas: &Canvas, [(left, top), (right, bottom)]: [Pixel; 2], colour: RGBColor) -> Drawn {
    canvas.line(
        vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)],
        Pen::solid(colour, 2),
    )
}
