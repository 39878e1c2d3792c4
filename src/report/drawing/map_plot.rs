//! Draws the tiles of a heat map.

use plotters::style::WHITE;

use super::axes::{self, Axes, Level};
use super::colour_bar::{Sign, colours, draw_sign, outline};
use crate::report::data::map::Map;
use crate::report::graphics::axis::Axis;
use crate::report::graphics::canvas::{Canvas, Drawn, Pixel};
use crate::report::graphics::plane::Plane;
use crate::report::graphics::style::{INK, shade};

pub struct MapLayout<'a> {
    pub map: &'a Map,
    pub axes: Axes,
}

impl<'a> MapLayout<'a> {
    pub fn new(map: &'a Map, width: i32, height: i32) -> Self {
        let appearance = &map.appearance;
        let x = map.x.axis(appearance.x_range, 7);
        let y = map.y.axis(appearance.y_range, (height / 62).clamp(3, 7) as usize);
        let x_name = axes::name(&appearance.x_label, &map.x.name, map.x.log);
        let y_name = axes::name(&appearance.y_label, &map.y.name, map.y.log);
        Self { map, axes: Axes::new(x, Level { y, height }, None, [&x_name, &y_name], width) }
    }

    pub fn draw(&self, canvas: &Canvas, corner: Pixel) -> Drawn<Plane> {
        let (plane, _) = self.axes.draw(canvas, corner)?;
        let colours = colours(self.map);
        let columns = self.map.x.edges();
        let rows = self.map.y.edges();
        let is_outside =
            |axis: &Axis, edges: &[f64]| axis.reach(edges[1]) <= 0.0 || axis.reach(edges[0]) >= 1.0;

        // A white rectangle under the tiles hides the grid where a tile is missing.
        canvas.rectangle(plane.corners, WHITE)?;
        for (&(column, row), tile) in &self.map.tiles {
            if is_outside(&plane.x, &columns[column..]) || is_outside(&plane.y, &rows[row..]) {
                continue;
            }
            let (left, top) = plane.at(columns[column], rows[row + 1]);
            let (right, bottom) = plane.at(columns[column + 1], rows[row]);
            // Each tile reaches under the next, so that no viewer shows a seam.
            let corners = [(left, top - 1), (right + 1, bottom)];
            let sign = tile.caveat.and_then(Sign::of);
            if sign.is_none_or(|sign| sign == Sign::Partial) {
                canvas.rectangle(corners, shade(colours.share(tile.value)))?;
            }
            if let Some(sign) = sign {
                draw_sign(canvas, sign, corners)?;
            }
        }
        outline(canvas, plane.corners, INK)?;
        Ok(plane)
    }
}
