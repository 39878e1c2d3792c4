//! Draws a heat map, with its colour bar and the key to its other marks below it.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, Frame, MARGIN, Pixel, WIDTH, X_LABELS};
use super::map::{Map, Side};
use super::style::{BODY, GREY, INK, Pen, SMALL, TICKS, shade};
use super::text::text_width;

const HEIGHT: i32 = 540;
const BAR: i32 = 150;
const KEY: i32 = 50;
const BAR_STEPS: i32 = 96;
const PALE: RGBColor = RGBColor(205, 205, 205);

/// What stands in place of a colour, or on top of it.
#[derive(Clone, Copy)]
enum Sign {
    Missing,
    Heavy,
    Partial,
}

pub struct MapLayout<'a> {
    map: &'a Map,
    edges: [Vec<f64>; 2],
    colours: Axis,
    key: Vec<(Sign, &'static str)>,
}

fn axis(side: &Side, edges: &[f64]) -> Axis {
    Axis::around(edges.iter().copied(), side.log, 0.0, 7)
}

impl<'a> MapLayout<'a> {
    pub fn new(map: &'a Map) -> Self {
        let edges = [map.x.edges(), map.y.edges()];
        let (places, tiles) = ((edges[0].len() - 1) * (edges[1].len() - 1), || map.tiles.values());
        let signs = [
            (map.tiles.len() < places, Sign::Missing, "no value"),
            (tiles().any(|tile| tile.heavy), Sign::Heavy, "heavy tail"),
            (tiles().any(|tile| tile.partial), Sign::Partial, "cells or trials lacking"),
        ];
        let key = signs.into_iter().filter(|sign| sign.0).map(|(_, sign, name)| (sign, name)).collect();
        let colours = Axis::around(map.range.into_iter(), map.range[1] > 30.0 * map.range[0], 0.0, 7);
        Self { map, edges, colours, key }
    }

    pub fn height(&self) -> i32 {
        HEIGHT + X_LABELS + BAR + if self.key.is_empty() { 0 } else { KEY }
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn {
        let (map, [columns, rows]) = (self.map, &self.edges);
        let y = axis(&map.y, rows).ticked_at_rows(&map.y.values, HEIGHT);
        let (indent, width) = (70 + 18 * y.label_length() as i32, WIDTH - 2 * MARGIN - 10);
        let x = axis(&map.x, columns).ticked_at(map.x.values.clone()).legible(width - indent, MARGIN);
        let [x_name, y_name] = [&map.x, &map.y]
            .map(|side| format!("{}{}", side.name, if side.log { " (log scale)" } else { "" }));
        let (corner, size) = ((left + MARGIN, top), (width, HEIGHT + X_LABELS));
        let at = canvas.frame(&Frame {
            corner,
            size,
            indent,
            x: &x,
            y: &y,
            x_name: Some(&x_name),
            y_name: &y_name,
        })?;

        // A sheet under the tiles hides the grid where one is missing.
        let whole = [at(columns[0], f64::INFINITY), at(f64::INFINITY, rows[0])];
        canvas.rectangle(whole, WHITE)?;
        // Each tile reaches under the next, so that no viewer shows a seam.
        for (&(column, row), tile) in &map.tiles {
            let [(left, top), (right, bottom)] =
                [at(columns[column], rows[row + 1]), at(columns[column + 1], rows[row])];
            let corners = [(left, top - 1), (right + 1, bottom)];
            if tile.heavy {
                draw_sign(canvas, Sign::Heavy, corners)?;
                continue;
            }
            canvas.rectangle(corners, shade(self.colours.share(tile.value)))?;
            if tile.partial {
                draw_sign(canvas, Sign::Partial, corners)?;
            }
        }
        outline(canvas, whole, INK)?;
        self.draw_bar(canvas, (whole[0].0, top + HEIGHT + X_LABELS + 20), whole[1].0 - whole[0].0)?;
        self.draw_key(canvas, (left + WIDTH / 2, top + HEIGHT + X_LABELS + BAR + KEY / 2))
    }

    fn draw_bar(&self, canvas: &Canvas, (left, top): Pixel, length: i32) -> Drawn {
        for step in 0..BAR_STEPS {
            let [from, to] = [step, step + 1].map(|step| left + length * step / BAR_STEPS);
            canvas.rectangle(
                [(from, top), (to + 1, top + 28)],
                shade((f64::from(step) + 0.5) / f64::from(BAR_STEPS)),
            )?;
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
