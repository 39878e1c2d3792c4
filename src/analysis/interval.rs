//! Intervals that allow for the rounds that a sample has not seen. `docs/model.md` has the method.

use crate::model::{Cell, Metric, Quantity, Tail};
use crate::stats::{Confidence, Interval, Row};

/// With fewer trials than this, no interval is given.
pub(super) const FEWEST_TRIALS: u64 = 5;
/// Near `r = 1`, one round hardly changes the cost. So an unseen trial may differ by as many rounds as
/// multiply the cost by this factor.
const SMALLEST_STEP: f64 = 1.2;
/// Where `r⁴p` exceeds this, the tail is nearly heavy, and an unseen trial may waste many rounds.
const NEARLY_HEAVY: f64 = 0.7;
/// With a declared light tail, a trial that the sample lacks may cost this many times the largest that it has.
const UNSEEN_OVER_LARGEST: f64 = 2.0;

impl Row {
    /// The confidence interval of a mean, where one is meaningful. Its upper end is infinite if the tail is not
    /// declared.
    pub(crate) fn interval(&self, metric: Metric, confidence: Confidence) -> Option<Interval> {
        let mean = Mean::of(self, metric)?;
        let plain = mean.interval(&self.cell, metric, confidence)?;
        Some(Interval { high: plain.high.max(mean.tail_end(self, metric, confidence)), ..plain })
    }

    /// The upper margin of the 95% interval as a share of the mean, without any allowance for a user's tail. That is
    /// what `precision` asks for.
    pub(crate) fn precision(&self, metric: Metric) -> Option<f64> {
        let mean = Mean::of(self, metric)?;
        Some(mean.interval(&self.cell, metric, Confidence::NINETY_FIVE)?.high / mean.value - 1.0)
    }
}

/// The mean of some trials, with its standard error.
#[derive(Clone, Copy)]
pub(super) struct Mean {
    pub value: f64,
    pub error: f64,
    pub trials: u64,
}

impl Mean {
    /// Returns a row's mean of a metric, or `None` before the second trial.
    pub fn of(row: &Row, metric: Metric) -> Option<Self> {
        Some(Self { value: row.mean(metric)?, error: row.standard_error(metric)?, trials: row.trials })
    }

    /// Returns the interval that allows for unseen rounds, or `None` with too few trials or a heavy tail. Rounds never
    /// have a heavy tail.
    pub fn interval(self, cell: &Cell, metric: Metric, confidence: Confidence) -> Option<Interval> {
        if cell.has_heavy_tail() && metric.quantity() != Quantity::Rounds {
            return None;
        }
        let Interval { low, high } = self.ends(cell, metric, confidence)?;
        Some(Interval { low: low.max(0.0), high })
    }

    /// Returns the least upper end that the tail of a user's algorithm allows. `row` has the trials of this mean.
    pub fn tail_end(self, row: &Row, metric: Metric, confidence: Confidence) -> f64 {
        // Only the largest of the longest walks is stored, so it is scaled to this mean.
        let largest = || Some(self.value * row.measures.as_ref()?.max / row.mean(Metric::DistanceRatio)?);
        match largest() {
            _ if metric.quantity() == Quantity::Rounds => 0.0,
            _ if row.cell.tail() >= Tail::Undeclared => f64::INFINITY,
            Some(largest) if row.cell.is_declared_light() => {
                let unseen = confidence.unseen(self.trials) * UNSEEN_OVER_LARGEST * largest;
                self.value + confidence.student(self.trials) * self.error + unseen
            }
            _ => 0.0,
        }
    }

    /// Returns the lower end alone. It holds under a heavy tail too, since a rare, huge trial adds as much to
    /// the standard error as to the mean. It may lie below 0, so that an average of cells gets the whole
    /// margin.
    pub fn low(self, cell: &Cell, metric: Metric, confidence: Confidence) -> Option<f64> {
        Some(self.ends(cell, metric, confidence)?.low)
    }

    fn ends(self, cell: &Cell, metric: Metric, confidence: Confidence) -> Option<Interval> {
        if self.trials < FEWEST_TRIALS {
            return None;
        }
        let seen = confidence.student(self.trials) * self.error;
        let unseen = confidence.unseen(self.trials);
        let (less, more) = steps(cell, metric, self.value, unseen);
        Some(Interval { low: self.value - seen - unseen * less, high: self.value + seen + unseen * more })
    }
}

/// Returns what a trial saves by one round less, and what it is expected to cost by one round more.
fn steps(cell: &Cell, metric: Metric, mean: f64, unseen: f64) -> (f64, f64) {
    let square = cell.round_growth();
    let agree = cell.definition().wasted_round(cell);
    let growth = square.max(SMALLEST_STEP);
    if metric.quantity() == Quantity::Rounds {
        let step = libm::log(growth) / libm::log(square);
        return (step, step / (1.0 - agree));
    }
    // A round multiplies the clock by r², and adds 2 + 2r.
    let step = (growth - 1.0) * mean + metric.scale(2.0 + 2.0 * cell.r(), cell.d());
    // The extra round may be wasted too. And with a large r, the mean may lie early in its own round.
    let mut more = step / (1.0 - square * agree) * (square / 4.0).max(1.0);
    if square * square * agree > NEARLY_HEAVY {
        let wasted_rounds = libm::log(unseen) / libm::log(agree);
        more *= libm::pow(square, wasted_rounds - 1.0).max(1.0);
    }
    (step / growth, more)
}

#[cfg(test)]
pub(super) mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::model::Outcomes;
    use crate::model::Placement::{self, Equidistant, Uniform};
    use crate::sim::{Kernel, Simulator, Streams};
    use crate::stats::Tally;

    /// The rows that runs with these seeds would have.
    pub fn rows(cell: &Cell, trials: u64, seeds: std::ops::Range<u64>) -> impl Iterator<Item = Row> {
        let mut simulator = Simulator::new(cell, Kernel::Auto).unwrap();
        let mut out = Outcomes::default();
        seeds.map(move |seed| {
            simulator.run(Streams::of(cell, seed), 0..trials, &AtomicBool::new(false), &mut out).unwrap();
            let measures = Tally::of(&out, 0).measures(cell.d());
            Row {
                cell: cell.clone(),
                trials,
                trials_planned: trials,
                measures,
                histogram: None,
                witness: None,
                found: None,
            }
        })
    }

    const CELLS: [(usize, f64, f64, Placement); 12] = [
        (16, 75.0, 1.28, Equidistant),
        (4, 50.0, 1.28, Uniform),
        (3, 75.0, 1.28, Equidistant),
        (3, 100.0, 1.41, Equidistant),
        (3, 5.0, 1.01, Uniform),
        (2, 75.0, 1.1, Uniform),
        (2, 75.0, 1.18, Uniform),
        (5, 75.0, 1.98, Uniform),
        (8, 0.01, 1.05, Equidistant),
        (12, 75.0, 6.0, Equidistant),
        (16, 75.0, 12.0, Uniform),
        (30, 75.0, 2.0, Equidistant),
    ];

    /// `--nocapture` shows the figures that `docs/model.md` gives.
    #[test]
    fn intervals_cover_at_their_level_over_many_seeds() {
        assert_covered(CELLS.map(|(n, d, r, placement)| Cell::new(n, d, r, placement).unwrap()), 4000);
    }

    #[test]
    fn intervals_cover_for_asynchronous_msr_too() {
        let delays = [0.0, 100.0, 0.0, 30.0, 2.0, 1000.0, 0.0, 10.0, 1.0, 0.0, 100.0, 0.0];
        let cell = |((n, d, r, placement), delay)| {
            Cell::new(n, d, r, placement)?.with_algorithm("async", &[("delay", delay)])
        };
        assert_covered(CELLS.into_iter().zip(delays).map(cell).map(Result::unwrap), 1000);
    }

    fn assert_covered(cells: impl IntoIterator<Item = Cell>, seeds: u64) {
        let levels = [(Confidence::NINETY_FIVE, 0.05), (Confidence::joint(1), 0.001)];
        let mut worst = [0.0f64; 2];
        let mut sum = [0.0; 2];
        let mut cases = 0.0;
        for cell in cells {
            let truth = rows(&cell, 250 * seeds, seeds..seeds + 1).next().unwrap();
            for trials in [5, 30, 100, 500] {
                let rows: Vec<Row> = rows(&cell, trials, 0..seeds).collect();
                for metric in [Metric::DistanceRatio, Metric::RobotDistance, Metric::Time, Metric::Rounds] {
                    let mean = truth.mean(metric).unwrap();
                    for (i, (confidence, level)) in levels.into_iter().enumerate() {
                        let intervals = rows.iter().map(|row| row.interval(metric, confidence).unwrap());
                        let misses = intervals.filter(|it| !(it.low..=it.high).contains(&mean)).count();
                        let rate = misses as f64 / seeds as f64;
                        let error = (level / seeds as f64).sqrt();
                        assert!(
                            rate <= level + 3.0 * error,
                            "{rate} for {metric:?} of {trials} trials, {cell}"
                        );
                        worst[i] = worst[i].max(rate);
                        sum[i] += rate;
                    }
                    cases += 1.0;
                }
            }
        }
        let mean = sum.map(|sum| sum / cases);
        println!("misses at 95% and 99.9%: {mean:?} on average, {worst:?} at worst");
        assert!(mean[0] < 0.05 && mean[1] < 0.001);
    }

    #[test]
    fn a_million_trials_of_the_papers_cells_are_hardly_widened() {
        for (n, d, r) in [(4, 75.0, 1.32), (4, 50.0, 1.28), (64, 125.0, 1.28)] {
            let cell = Cell::new(n, d, r, Uniform).unwrap();
            let row = Row { trials: 1_000_000, ..rows(&cell, 1000, 0..1).next().unwrap() };
            let confidence = Confidence::joint(45);
            for metric in Metric::all() {
                let Interval { low, high } = row.interval(metric, confidence).unwrap();
                let student = 2.0 * confidence.student(row.trials) * row.standard_error(metric).unwrap();
                assert!(high - low - student < 2e-5 * row.mean(metric).unwrap());
            }
        }
    }
}
