//! Lines of cells that differ in one parameter alone, with their confidence intervals.

use std::collections::BTreeMap;

use crate::analysis::Caveat;
use crate::model::number::significant;
use crate::model::{Cell, Metric, Parameter};
use crate::stats::{Confidence, Interval, Row};

/// A mean and its interval. A cell without an interval gets 0 to infinity, so that it decides nothing.
#[derive(Clone, Copy)]
pub struct SeriesPoint<'a> {
    pub cell: &'a Cell,
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

impl<'a> SeriesPoint<'a> {
    /// Returns `None` for a cell without trials, and for an infinite mean, which has no number to compare.
    pub fn of(row: &'a Row, metric: Metric, confidence: Confidence) -> Option<Self> {
        if row.caveat(metric) == Some(Caveat::InfiniteMean) {
            return None;
        }
        let endless = Interval { low: 0.0, high: f64::INFINITY };
        let Interval { low, high } = row.interval(metric, confidence).unwrap_or(endless);
        Some(Self { cell: &row.cell, mean: row.mean(metric)?, low, high })
    }

    /// Returns the mean with its place on the line: "9.820 at n = 4", or "368.1 if uniform".
    pub fn at(&self, over: Parameter) -> String {
        let link = if over == Parameter::Placement { "if" } else { "at" };
        format!("{} {link} {}", significant(self.mean, 4), over.describe(self.cell))
    }
}

/// The rows on which a claim is judged, and the level of their intervals.
pub struct JudgedRows<'a> {
    pub rows: Vec<&'a Row>,
    pub confidence: Confidence,
}

impl<'a> JudgedRows<'a> {
    /// Returns every line of two or more cells that differ in `over` alone, sorted by `over`.
    pub fn lines(&self, metric: Metric, over: Parameter, from_n: usize) -> Vec<Vec<SeriesPoint<'a>>> {
        let mut lines = BTreeMap::<_, Vec<SeriesPoint>>::new();
        for row in self.rows.iter().filter(|row| row.cell.n() >= from_n) {
            let line = lines.entry(Parameter::all_but(&[over], &row.cell)).or_default();
            line.extend(SeriesPoint::of(row, metric, self.confidence));
        }
        let mut lines: Vec<_> = lines.into_values().filter(|line| line.len() > 1).collect();
        for line in &mut lines {
            line.sort_by_key(|point| over.of(point.cell));
        }
        lines
    }
}

/// Returns the point with the least `key`. There must be at least one point.
pub fn least<'a>(points: &[SeriesPoint<'a>], key: impl Fn(&SeriesPoint) -> f64) -> SeriesPoint<'a> {
    points.iter().copied().fold(points[0], |best, point| if key(&point) < key(&best) { point } else { best })
}
