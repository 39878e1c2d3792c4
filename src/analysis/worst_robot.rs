//! The worst robot's expected distance ratio, which defines the competitive ratio.

use super::interval::Mean;
use crate::model::{Cell, Metric};
use crate::stats::{Confidence, Interval, Row, WorstRobot};

const RATIO: Metric = Metric::DistanceRatio;

/// The distances of each robot, summed over trials.
#[derive(Clone)]
pub struct RobotSums {
    trials: u64,
    sums: Vec<f64>,
    squares: Vec<f64>,
}

impl WorstRobot {
    /// Returns an interval for the truly worst robot, whichever that is, at 95% or more. Its upper end is infinite
    /// unless the tail is light. `row` has the same trials.
    pub fn interval(&self, row: &Row, confidence: Confidence) -> Interval {
        let mean = Mean { value: self.ratio, error: self.error, trials: row.trials };
        let confidence = confidence.shared_by(row.cell.n());
        let Some(plain) = self.plain_interval else {
            // No robot's expectation is below the mean robot's.
            let of_mean_robot = row.lower_end(Metric::RobotDistanceRatio, confidence);
            let low = mean.low(&row.cell, RATIO, confidence).unwrap_or(0.0).max(of_mean_robot);
            return Interval { low, high: f64::INFINITY };
        };
        // Only the interval at 95% is stored, so a stricter one is worked out from the robot that measured worst.
        let stricter = mean.interval(&row.cell, RATIO, confidence).unwrap_or(plain);
        let high = plain.high.max(stricter.high).max(mean.tail_end(row, RATIO, confidence));
        Interval { low: plain.low.min(stricter.low), high }
    }
}

impl RobotSums {
    pub fn new(robots: usize) -> Self {
        Self { trials: 0, sums: vec![0.0; robots], squares: vec![0.0; robots] }
    }

    /// Adds trials, given as a column of distances for each robot.
    pub fn add_trials(&mut self, distances: &[Vec<f64>]) {
        self.trials += distances[0].len() as u64;
        for (j, column) in distances.iter().enumerate() {
            self.sums[j] += column.iter().sum::<f64>();
            self.squares[j] += column.iter().map(|distance| distance * distance).sum::<f64>();
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.trials += other.trials;
        for j in 0..self.sums.len() {
            self.sums[j] += other.sums[j];
            self.squares[j] += other.squares[j];
        }
    }

    /// Returns the ratio of the robot that has walked farthest on average. It needs at least two trials.
    pub fn worst_robot(&self, cell: &Cell) -> WorstRobot {
        let means: Vec<Mean> = (0..self.sums.len()).map(|j| self.mean(j, cell)).collect();
        let confidence = Confidence::NINETY_FIVE.shared_by(means.len());
        let intervals: Option<Vec<Interval>> =
            means.iter().map(|mean| mean.interval(cell, RATIO, confidence)).collect();
        let worst = means.iter().max_by(|a, b| a.value.total_cmp(&b.value)).expect("a cell has robots");
        WorstRobot {
            ratio: worst.value,
            error: worst.error,
            plain_interval: intervals.and_then(|all| all.into_iter().reduce(Interval::of_largest)),
        }
    }

    fn mean(&self, robot: usize, cell: &Cell) -> Mean {
        let count = self.trials as f64;
        let mean = self.sums[robot] / count;
        let variance = (self.squares[robot] / count - mean * mean).max(0.0);
        let error = (variance / (count - 1.0)).sqrt();
        Mean { value: RATIO.scale(mean, cell.d()), error: RATIO.scale(error, cell.d()), trials: self.trials }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::Expectation;
    use crate::sim::Streams;

    /// The outer two robots of symmetric homes are equally bad, which is the hardest case for the largest.
    #[test]
    fn its_interval_covers_the_exact_value() {
        for homes in [[0.0, 5.0, 10.0], [0.0, 0.1, 10.0]] {
            let cell = Cell::explicit(&homes, 1.2).unwrap();
            let truth = Expectation::of(&cell).unwrap().worst_robot_ratio();
            let misses = |&seed: &u64| {
                let mut sums = RobotSums::new(3);
                let followed = cell.definition().follow_robots(&cell, Streams::of(&cell, seed), 0..400);
                sums.add_trials(&followed.unwrap().distances);
                let Interval { low, high } = sums.worst_robot(&cell).plain_interval.unwrap();
                assert!(high - low < 0.4 * truth);
                !(low..high).contains(&truth)
            };
            assert!((0..400).filter(misses).count() <= 20);
        }
    }
}
