//! A lower end for a cell's mean ratio, whatever its tail. `docs/best.md` has the method.

use super::Estimate;
use super::interval::Mean;
use crate::model::{Metric, Quantity};
use crate::stats::{Confidence, Histogram, Row};

/// The cap is the trial with this rank from the top. A higher cap loses more to its noise than it gains.
const CAPPED_TRIALS: u64 = 10;

/// The trials from which a lower end is worked out.
#[derive(Clone, Copy)]
pub enum TrialSet {
    /// All trials as they are. This gives the higher lower end, unless a few huge trials inflate the standard
    /// error.
    Whole,
    /// The largest trials are lowered to a cap. That only lowers the mean, and leaves a finite variance.
    Capped,
}

impl TrialSet {
    pub const ALL: [Self; 2] = [Self::Whole, Self::Capped];

    /// Returns an estimate of which only the lower end holds. That end is 0 for a cell with too few trials.
    pub fn lower_end(self, row: &Row, metric: Metric, confidence: Confidence) -> Estimate {
        let mean = match self {
            // The margin of a cell with a huge trial would swamp those of all that it is averaged with.
            Self::Whole => Mean::of(row, metric).filter(|mean| mean.error < mean.value / 2.0),
            Self::Capped => capped_mean(row, metric),
        };
        let estimate =
            |mean: Mean| Some(Estimate::at_least(mean.low(&row.cell, metric, confidence)?, mean.value));
        mean.and_then(estimate).unwrap_or(Estimate::UNKNOWN)
    }
}

impl Row {
    /// Returns a lower end for a mean of distance or time that holds under any tail.
    pub(crate) fn lower_end(&self, metric: Metric, confidence: Confidence) -> f64 {
        let of_set = |set: TrialSet| Some(set.lower_end(self, metric, confidence).interval?.low);
        TrialSet::ALL.into_iter().filter_map(of_set).fold(0.0, f64::max)
    }
}

/// Some trials, each with at least this distance ratio.
struct Bin {
    least: f64,
    trials: u64,
}

/// Returns a lower bound on the mean of the capped trials. Only the distribution of the longest walk is
/// stored. The time is at least as long, and the mean robot walks at least an `n`-th of it.
fn capped_mean(row: &Row, metric: Metric) -> Option<Mean> {
    let share = if metric.quantity() == Quantity::RobotDistance { 1.0 / row.cell.n() as f64 } else { 1.0 };
    let share = if metric.is_ratio() { share } else { share * row.cell.d() / 2.0 };
    let bins = bins(row)?;
    let cap = cap(&bins, CAPPED_TRIALS.min(row.trials.div_ceil(2)));
    let count = row.trials as f64;
    let average = |of: &dyn Fn(f64) -> f64| {
        bins.iter().map(|bin| bin.trials as f64 * of(share * bin.least.min(cap))).sum::<f64>() / count
    };
    let value = average(&|ratio| ratio);
    let variance = average(&|ratio| (ratio - value).powi(2));
    Some(Mean { value, error: (variance / (count - 1.0)).sqrt(), trials: row.trials })
}

/// Returns all trials of a row in rising bins: from its histogram, or else from its two percentiles.
fn bins(row: &Row) -> Option<Vec<Bin>> {
    if let Some(histogram) = &row.histogram {
        let ratio = |distance: f64| Metric::DistanceRatio.scale(distance, row.cell.d());
        return Some(
            histogram.bins().map(|([least, _], trials)| Bin { least: ratio(least), trials }).collect(),
        );
    }
    let measures = row.measures.as_ref()?;
    let below = |percent: u64| (row.trials * percent).div_ceil(100) - 1;
    let least = |percentile: f64| percentile * (1.0 - Histogram::PRECISION);
    Some(vec![
        Bin { least: 0.0, trials: below(50) },
        Bin { least: least(measures.p50), trials: below(99) - below(50) },
        Bin { least: least(measures.p99), trials: row.trials - below(99) },
    ])
}

/// Returns the highest ratio that `rank` trials are known to reach.
fn cap(bins: &[Bin], rank: u64) -> f64 {
    let mut reaching = 0;
    for bin in bins.iter().rev() {
        reaching += bin.trials;
        if reaching >= rank {
            return bin.least;
        }
    }
    0.0
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::model::{Cell, Outcomes, Placement};
    use crate::stats::Tally;

    /// Returns a row of these trials with its histogram, and one without, as in a large sweep. At `d = 2`, a
    /// distance is its own ratio.
    fn rows(ratios: &[f64]) -> [Row; 2] {
        let tally = Tally::of(&Outcomes { columns: std::array::from_fn(|_| ratios.to_vec()) }, 0);
        let trials = ratios.len() as u64;
        let row = Row {
            cell: Cell::new(3, 2.0, 1.5, Placement::Uniform).unwrap(),
            trials,
            trials_planned: trials,
            measures: tally.measures(2.0),
            histogram: tally.into_histogram(),
            witness: None,
            found: None,
        };
        [row.clone(), Row { histogram: None, ..row }]
    }

    fn low(row: &Row, metric: Metric) -> f64 {
        row.lower_end(metric, Confidence::NINETY_FIVE)
    }

    /// Pareto's distribution with the index `a` has the mean `a / (a - 1)`, and no variance up to `a = 2`.
    #[test]
    fn a_lower_end_holds_for_any_tail() {
        let mut random = Pcg64Mcg::new(1);
        for index in [1.1, 1.5, 2.0, 5.0, 50.0] {
            for trials in [5, 30, 1000] {
                let mut misses = [0; 2];
                for _ in 0..400 {
                    let draw = |_| 100.0 * (1.0 - random.random::<f64>()).powf(-1.0 / index);
                    let ratios: Vec<f64> = (0..trials).map(draw).collect();
                    for (misses, row) in misses.iter_mut().zip(rows(&ratios)) {
                        *misses +=
                            u32::from(low(&row, Metric::DistanceRatio) > 100.0 * index / (index - 1.0));
                    }
                }
                assert!(misses.iter().all(|&misses| misses <= 10), "{misses:?} of 400 at {index}, {trials}");
            }
        }
    }

    #[test]
    fn huge_trials_do_not_sink_a_lower_end() {
        for huge in [1, 3] {
            let mut ratios = vec![11.0; 1500];
            ratios[..huge].fill(4e6);
            let [with_histogram, without] = rows(&ratios);
            for metric in [Metric::DistanceRatio, Metric::TimeRatio] {
                assert!((10.8..11.0).contains(&low(&with_histogram, metric)));
                assert!((5.0..5.5).contains(&low(&without, metric)));
            }
            assert!((3.5..11.0 / 3.0).contains(&low(&with_histogram, Metric::RobotDistanceRatio)));
        }
    }
}
