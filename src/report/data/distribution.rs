//! The distribution of a cell's distance ratio over its trials, from its histogram.

use std::ops::RangeInclusive;

use crate::experiment::Distribution;
use crate::model::Metric;
use crate::model::number::rounded;
use crate::stats::Row;

/// The share of the trials that may lie beyond each end of the axis.
const RARE: f64 = 0.005;

pub struct Bin {
    /// The distance ratios at the bin's ends.
    pub ends: [f64; 2],
    /// The ratio that `share` belongs to.
    pub ratio: f64,
    /// The share of the trials that lie above `ratio`, up to it, or in the bin.
    pub share: f64,
}

impl Distribution {
    pub fn label(self) -> &'static str {
        match self {
            Self::Tail => "share of trials above",
            Self::Cdf => "share of trials up to",
            Self::Histogram => "density of trials",
        }
    }

    /// Returns the bins of a row. There are none if it lacks its histogram.
    pub fn bins(self, row: &Row) -> Vec<Bin> {
        let all = row.trials as f64;
        let mut below = 0;
        let mut bins = Vec::new();
        for (ends, count) in row.histogram.iter().flat_map(|histogram| histogram.bins()) {
            let ends = ends.map(|distance| Metric::DistanceRatio.scale(distance, row.cell.d()));
            // A trial on the upper end belongs to the next bin, so the ratio is taken just short of it.
            let last = rounded(ends[1] * (1.0 - 1e-9), 10);
            below += count;
            let (ratio, trials) = match self {
                Self::Tail => (last, row.trials - below),
                Self::Cdf => (last, below),
                Self::Histogram => (ends[0].midpoint(ends[1]), count),
            };
            bins.push(Bin { ends, ratio, share: trials as f64 / all });
        }
        bins
    }

    /// Returns the ratios that the axis must hold: those of all trials for a tail, and else of all but the
    /// rarest.
    pub fn range(self, row: &Row) -> RangeInclusive<f64> {
        let rare = if self == Self::Tail { 0.0 } else { RARE };
        let mut below = 0.0;
        let mut common = Vec::new();
        for bin in Self::Histogram.bins(row) {
            if below + bin.share >= rare && below <= 1.0 - rare + 1e-9 {
                common.extend(bin.ends);
            }
            below += bin.share;
        }
        common.first().copied().unwrap_or(f64::INFINITY)..=common.last().copied().unwrap_or(0.0)
    }

    /// Returns the corners of the distribution's line. A histogram's bins differ in width, so it shows their
    /// share over their width.
    pub fn outline(self, row: &Row) -> Vec<(f64, f64)> {
        let bins = self.bins(row);
        // All trials lie above the first bin's lower end, and none below it.
        let first_height = if self == Self::Tail { 1.0 } else { 0.0 };
        let start = bins.first().map(|bin| (bin.ends[0], first_height));
        let corners = |bin: &Bin| match self {
            Self::Tail | Self::Cdf => vec![(bin.ratio, bin.share)],
            Self::Histogram => bin.ends.map(|end| (end, bin.share / (bin.ends[1] - bin.ends[0]))).into(),
        };
        start.into_iter().chain(bins.iter().flat_map(corners)).collect()
    }
}
