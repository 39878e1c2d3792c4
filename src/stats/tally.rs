//! Everything that the summary needs to know of a set of trials.

use serde::{Deserialize, Serialize};

use super::fixed_point::ExactSum;
use super::histogram::Histogram;
use super::summary::{Measures, SampleMean};
use crate::model::{Metric, Outcomes, Quantity};

/// A chunk is summed in this many interleaved parts on every machine, which fixes its rounding.
const PARTS: usize = 8;
type Parts = [f64; PARTS];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    trials: u64,
    sums: [ExactSum; Quantity::COUNT],
    squares: [ExactSum; Quantity::COUNT],
    distances: Histogram,
    longest: f64,
    /// The first trial with the longest distance.
    worst_trial: u64,
}

/// Folds `values` into `PARTS` running results, which the compiler keeps in vector registers.
#[inline(always)]
fn fold_parts(values: &[f64], mut parts: Parts, step: impl Fn(f64, f64) -> f64) -> Parts {
    let (whole, rest) = values.as_chunks::<PARTS>();
    for values in whole {
        parts = std::array::from_fn(|i| step(parts[i], values[i]));
    }
    for (part, &value) in parts.iter_mut().zip(rest) {
        *part = step(*part, value);
    }
    parts
}

fn extreme(values: &[f64], beats: impl Fn(f64, f64) -> bool + Copy) -> f64 {
    let better = |best, value| if beats(best, value) { best } else { value };
    fold_parts(values, [values[0]; PARTS], better).into_iter().fold(values[0], better)
}

/// A chunk that is partly summed. Going on from here gives the same bits as summing it in one go.
#[derive(Clone, Default)]
pub struct OpenChunk {
    pub sums: OpenSums,
    /// The statistics that do not depend on the order of summing. Its own sums are not used.
    pub rest: Tally,
}

/// The interleaved sums of each quantity, and then those of its squares.
pub type OpenSums = [[Parts; Quantity::COUNT]; 2];

impl OpenChunk {
    pub fn trials(&self) -> u64 {
        self.rest.trials
    }

    /// Adds the next trials, of which there must be at least one.
    pub fn extend(&mut self, more: &Outcomes, first_trial: u64) {
        // Each trial goes to the part that it would have in a whole chunk.
        let next_part = self.trials() as usize % PARTS;
        let [sums, squares] = &mut self.sums;
        for ((column, sums), squares) in more.columns.iter().zip(sums).zip(squares) {
            sums.rotate_left(next_part);
            squares.rotate_left(next_part);
            *sums = fold_parts(column, *sums, |sum, x| sum + x);
            *squares = fold_parts(column, *squares, |sum, x| sum + x * x);
            sums.rotate_right(next_part);
            squares.rotate_right(next_part);
        }
        let distances = more.column(Quantity::Distance);
        let shortest = extreme(distances, |a, b| a < b);
        let longest = extreme(distances, |a, b| a > b);
        self.rest.add(&Tally {
            trials: more.len() as u64,
            distances: Histogram::of(distances, shortest, longest),
            longest,
            worst_trial: first_trial
                + distances.iter().take_while(|&&distance| distance < longest).count() as u64,
            ..Tally::default()
        });
    }

    pub fn tally(self) -> Tally {
        let total = |parts: Parts| ExactSum::of(parts.iter().sum());
        let [sums, squares] = self.sums.map(|all| all.map(total));
        Tally { sums, squares, ..self.rest }
    }
}

impl Tally {
    /// Sums one chunk, which has at least one trial.
    pub fn of(outcomes: &Outcomes, first_trial: u64) -> Self {
        let mut chunk = OpenChunk::default();
        chunk.extend(outcomes, first_trial);
        chunk.tally()
    }

    pub fn add(&mut self, other: &Self) {
        self.trials += other.trials;
        let ours = self.sums.iter_mut().chain(&mut self.squares);
        for (sum, more) in ours.zip(other.sums.iter().chain(&other.squares)) {
            *sum += more;
        }
        self.distances.add(&other.distances);
        if other.longest > self.longest
            || (other.longest == self.longest && other.worst_trial < self.worst_trial)
        {
            self.longest = other.longest;
            self.worst_trial = other.worst_trial;
        }
    }

    pub fn trials(&self) -> u64 {
        self.trials
    }

    pub fn into_histogram(self) -> Option<Box<Histogram>> {
        (self.trials > 0).then(|| Box::new(self.distances))
    }

    pub fn mean(&self, quantity: Quantity) -> f64 {
        self.sums[quantity as usize].value() / self.trials as f64
    }

    /// The standard deviation of one trial, which takes two trials to estimate.
    pub fn deviation(&self, quantity: Quantity) -> Option<f64> {
        let count = self.trials as f64;
        let mean = self.mean(quantity);
        let variance = self.squares[quantity as usize].value() / count - mean * mean;
        (self.trials > 1).then(|| (variance.max(0.0) * count / (count - 1.0)).sqrt())
    }

    /// Returns the summary's statistics for a cell of this `d`, or `None` if there are no trials.
    pub fn measures(&self, d: f64) -> Option<Measures> {
        let ratio = |distance: f64| Metric::DistanceRatio.scale(distance.min(self.longest), d);
        let estimate = |metric: Metric| {
            let error =
                self.deviation(metric.quantity()).map(|deviation| deviation / (self.trials as f64).sqrt());
            SampleMean {
                mean: metric.scale(self.mean(metric.quantity()), d),
                error: error.map(|error| metric.scale(error, d)),
            }
        };
        (self.trials > 0).then(|| Measures {
            estimates: Metric::all().map(estimate).collect(),
            p50: ratio(self.distances.percentile(50)),
            p99: ratio(self.distances.percentile(99)),
            max: ratio(self.longest),
            worst_trial: self.worst_trial,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally(values: &[f64], first: u64) -> Tally {
        Tally::of(&Outcomes { columns: std::array::from_fn(|_| values.to_vec()) }, first)
    }

    #[test]
    fn figures_match_those_worked_by_hand() {
        let measures = tally(&[2.0, 9.0, 4.0, 9.0], 100).measures(4.0).unwrap();
        assert_eq!(
            measures.estimates[Metric::Distance as usize],
            SampleMean { mean: 6.0, error: Some((38.0f64 / 3.0).sqrt() / 2.0) }
        );
        assert_eq!(measures.estimates[Metric::DistanceRatio as usize].mean, 3.0);
        assert_eq!((measures.max, measures.worst_trial), (4.5, 101));
        assert_eq!(
            tally(&[2.0], 0).measures(4.0).unwrap().estimates[0],
            SampleMean { mean: 2.0, error: None }
        );
    }

    #[test]
    fn a_chunk_summed_in_several_goes_has_the_same_bits() {
        let values: Vec<f64> = (0..1001).map(|i| 1.01f64.powi(i * 7919 % 1000)).collect();
        let mut chunk = OpenChunk::default();
        for (part, first) in [(&values[..1], 0), (&values[1..21], 1), (&values[21..], 21)] {
            chunk.extend(&Outcomes { columns: std::array::from_fn(|_| part.to_vec()) }, first);
        }
        assert_eq!(chunk.tally(), tally(&values, 0));
    }

    #[test]
    fn chunks_add_to_the_same_bits_in_any_order_and_quantiles_are_within_one_percent() {
        let values: Vec<f64> = (0..10_000).map(|i| 1.003f64.powi(i * 7919 % 10_000)).collect();
        let chunks: Vec<_> = values.chunks(64).zip(0..).map(|(chunk, i)| tally(chunk, i * 64)).collect();
        let mut forward = Tally::default();
        let mut backward = Tally::default();
        for chunk in &chunks {
            forward.add(chunk);
        }
        for chunk in chunks.iter().rev() {
            backward.add(chunk);
        }
        assert_eq!(forward, backward);
        let measures = forward.measures(2.0).unwrap();
        assert!((measures.p50 / 1.003f64.powi(4999) - 1.0).abs() < 0.01);
        assert!((measures.p99 / 1.003f64.powi(9899) - 1.0).abs() < 0.01);
    }
}
