//! What a heat map shows: values on a grid of tiles.

use std::collections::BTreeMap;

use super::source::Point;
use crate::analysis::Caveat;
use crate::experiment::{Appearance, Panel, Span};
use crate::model::Parameter;
use crate::model::number::distinct;
use crate::report::graphics::axis::Axis;

/// The most columns of tiles. With more values, neighbours share a tile.
const MOST_COLUMNS: usize = 120;
const MOST_ROWS: usize = 60;

/// With up to this many values, an axis has a tick at each.
const FEW_VALUES: usize = 24;
/// If one step between an axis's values is this many times another, the tiles are made equal.
const MOST_UNEVEN: f64 = 4.0;

/// One side of a map.
#[derive(Clone)]
pub struct MapAxis {
    pub name: String,
    pub log: bool,
    /// Whether the tiles lie at 0, 1, 2 and so on, whatever their values.
    is_even: bool,
    /// The values, in rising order.
    values: Vec<f64>,
    /// The number of values that share a tile.
    shared: usize,
}

impl MapAxis {
    /// Returns an axis with at most `most` tiles. Unless the user has given a scale or a range, the scale is
    /// whichever makes the tiles most even.
    pub fn new(name: &str, mut values: Vec<f64>, log: Option<bool>, span: Span, most: usize) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        let steps = |is_log: bool| {
            let warp = move |value: f64| if is_log { libm::log(value) } else { value };
            values.array_windows().map(move |&[a, b]| warp(b) - warp(a))
        };
        let widest_share = |is_log: bool| steps(is_log).fold(0.0, f64::max) / steps(is_log).sum::<f64>();
        let is_wide = values
            .last()
            .zip(values.first())
            .is_some_and(|(last, first)| *first > 0.0 && *last >= 3.0 * first);
        let is_log =
            log.unwrap_or_else(|| span.is_positive() && is_wide && widest_share(true) < widest_share(false));
        let is_uneven =
            steps(is_log).fold(0.0, f64::max) > MOST_UNEVEN * steps(is_log).fold(f64::INFINITY, f64::min);
        let is_even = is_uneven && values.len() <= FEW_VALUES && log.is_none() && span == Span::default();
        Self {
            name: name.to_owned(),
            log: is_log && !is_even,
            is_even,
            shared: values.len().div_ceil(most).max(1),
            values,
        }
    }

    /// Returns the axis to draw. If the values are few, its ticks are at them, since a value between them was
    /// never run. Otherwise it has about `ticks`.
    pub fn axis(&self, span: Span, ticks: usize) -> Axis {
        let axis = Axis::within(span, self.edges().into_iter(), self.log, 0.0, ticks);
        if self.values.len() > FEW_VALUES {
            return axis;
        }
        axis.with_ticks(self.places().into_iter().zip(distinct(&self.values)))
    }

    /// Returns where the values lie on the axis.
    fn places(&self) -> Vec<f64> {
        if self.is_even { (0..self.values.len()).map(|i| i as f64).collect() } else { self.values.clone() }
    }

    pub fn tile_of(&self, value: f64) -> usize {
        self.values.partition_point(|&other| other < value) / self.shared
    }

    /// Returns the edges of the tiles, which lie halfway between their values.
    pub fn edges(&self) -> Vec<f64> {
        let toward = |from: f64, to: f64, share: f64| {
            if self.log { from * libm::pow(to / from, share) } else { from + (to - from) * share }
        };
        let values = self.places();
        let last = values.len() - 1;
        if last == 0 {
            let half = if values[0] == 0.0 { 0.5 } else { 0.05 * values[0].abs() };
            return vec![values[0] - half, values[0] + half];
        }
        let inner = (self.shared..=last).step_by(self.shared).map(|i| toward(values[i - 1], values[i], 0.5));
        [toward(values[0], values[1], -0.5)]
            .into_iter()
            .chain(inner)
            .chain([toward(values[last], values[last - 1], -0.5)])
            .collect()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tile {
    pub value: f64,
    pub caveat: Option<Caveat>,
    /// Whether the value is too unreliable to stretch the colour scale.
    pub is_wild: bool,
}

pub struct Map {
    pub x: MapAxis,
    pub y: MapAxis,
    pub value_name: String,
    /// The tiles, by column and row.
    pub tiles: BTreeMap<(usize, usize), Tile>,
    /// The ends of the colour scale, which all facets share.
    pub range: [f64; 2],
    pub appearance: Appearance,
}

/// The least and the greatest value that is shown.
pub fn range<'a>(tiles: impl Iterator<Item = &'a Tile>) -> [f64; 2] {
    let values = tiles.filter(|tile| !tile.is_wild).map(|tile| [tile.value; 2]);
    values.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([1.0; 2])
}

impl Map {
    pub fn of_facets(panel: &Panel, [x, y]: [Parameter; 2], facets: &[&[Point]]) -> Vec<Self> {
        let number =
            |parameter: Parameter, point: &Point| parameter.of(point.cell).as_number().unwrap_or_default();
        let side = |parameter: Parameter, log: Option<bool>, span: Span, most: usize| {
            let values = facets.iter().copied().flatten().map(|point| number(parameter, point)).collect();
            MapAxis::new(parameter.label(), values, log, span, most)
        };
        if facets.is_empty() {
            return Vec::new();
        }
        let columns = side(x, panel.log_x, panel.appearance.x_range, MOST_COLUMNS);
        let rows = side(y, panel.log_y, panel.appearance.y_range, MOST_ROWS);
        let tiles = |points: &&[Point]| {
            let mut tiles = BTreeMap::<_, Tile>::new();
            for (point, estimate) in points.iter().filter_map(|point| Some((point, point.estimate?))) {
                let place = (columns.tile_of(number(x, point)), rows.tile_of(number(y, point)));
                let tile = tiles.entry(place).or_default();
                tile.value = tile.value.max(estimate.value);
                tile.caveat = tile.caveat.max(estimate.caveat);
                tile.is_wild |= estimate.is_wild();
            }
            tiles
        };
        let all: Vec<_> = facets.iter().map(tiles).collect();
        let range = range(all.iter().flat_map(BTreeMap::values));
        let map = |tiles| Self {
            x: columns.clone(),
            y: rows.clone(),
            value_name: panel.label_of(panel.statistic),
            tiles,
            range,
            appearance: panel.appearance.clone(),
        };
        all.into_iter().map(map).collect()
    }

    pub fn has_holes(&self) -> bool {
        self.tiles.len() < (self.x.edges().len() - 1) * (self.y.edges().len() - 1)
    }

    pub fn note(&self) -> Option<String> {
        let is_dense = self.x.shared > 1 || self.y.shared > 1;
        is_dense.then(|| "Each tile shows the highest of several neighbouring points.".to_owned())
    }
}
