//! The worst robot's ratio over the gaps, for drawing.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::form::Gaps;
use super::instance::WorkLimitExceeded;
use super::pieces::{Band, Piece};
use super::supremum::SupremumProblem;
use crate::error::Result;

/// The number of points along each side of a map.
const POINTS: usize = 120;
/// The widest gap that is shown, unless the problem's range of `d` lies elsewhere. It ends the paper's range
/// of `d`.
const WIDEST: f64 = 125.0;

pub enum GapRatios {
    /// For two robots: `d` and the ratio at both ends of every piece, from left to right.
    Curve(Vec<[f64; 2]>),
    /// For three robots: the values of a gap, and the ratio by the indices of the left and the right gap.
    Map { gaps: Vec<f64>, ratios: BTreeMap<(usize, usize), f64> },
}

impl Piece {
    fn worst_ratio_at(&self, gaps: Gaps) -> f64 {
        self.sums.distances().iter().map(|distance| distance.ratio_at(gaps)).fold(0.0, f64::max)
    }
}

impl SupremumProblem {
    /// Computes the ratios to draw, on the current thread pool.
    pub fn gap_ratios(&self) -> Result<GapRatios> {
        let widest = self.to.min(WIDEST.max(2.0 * self.from));
        let step = widest / POINTS as f64;
        if self.n == 2 {
            let from = self.from.min(widest / 2.0).max(step);
            let mut pieces = Self { from, to: widest, ..*self }.gather(|piece| {
                Vec::from_iter(piece.region.corners.first_chunk::<2>().map(|ends| {
                    let mut ends = ends.map(|gaps| [gaps[1], piece.worst_ratio_at(gaps)]);
                    ends.sort_by(|a, b| a[0].total_cmp(&b[0]));
                    ends
                }))
            })?;
            pieces.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
            return Ok(GapRatios::Curve(pieces.into_flattened()));
        }
        let gaps: Vec<f64> = (0..POINTS).map(|i| (i as f64 + 0.5) * step).collect();
        let points = Self { from: step / 2.0, to: 2.0 * widest, ..*self }.gather(|piece| {
            let near = |side: usize| {
                let corners = piece.region.corners.iter().map(move |corner| corner[side] / step);
                corners.clone().fold(f64::MAX, f64::min) as usize
                    ..POINTS.min(corners.fold(0.0, f64::max) as usize + 1)
            };
            let points = near(0).flat_map(|i| near(1).map(move |j| (i, j)));
            points
                .filter(|&(i, j)| piece.region.dimension() == 2 && piece.region.contains([gaps[i], gaps[j]]))
                .flat_map(|(i, j)| {
                    [(i, j), (j, i)].map(|point| (point, piece.worst_ratio_at([gaps[i], gaps[j]])))
                })
                .collect()
        })?;
        Ok(GapRatios::Map { gaps, ratios: points.into_iter().collect() })
    }

    fn gather<T: Send>(&self, of: impl Fn(&Piece) -> Vec<T> + Sync) -> Result<Vec<T>> {
        let explore = |band: &Band| {
            let mut found = Vec::new();
            band.explore(|piece| found.extend(of(&piece))).map_err(|WorkLimitExceeded| self.refusal())?;
            Ok(found)
        };
        let each = self.bands().par_iter().map(explore).collect::<Result<Vec<_>>>()?;
        Ok(each.into_iter().flatten().collect())
    }
}
