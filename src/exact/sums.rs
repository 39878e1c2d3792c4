//! Expectations as they are added up.

use crate::sim::Length;

/// The sums of each robot's distance, then of the time, then of the rounds.
#[derive(Clone)]
pub struct Sums<T>(Vec<T>);

impl<T: Length> Sums<T> {
    pub fn zero(n: usize) -> Self {
        Self(vec![0.0.into(); n + 2])
    }

    pub fn all(&self) -> &[T] {
        &self.0
    }

    pub fn distances(&self) -> &[T] {
        &self.0[..self.0.len() - 2]
    }

    pub fn time(&self) -> T {
        self.0[self.0.len() - 2]
    }

    pub fn rounds(&self) -> T {
        self.0[self.0.len() - 1]
    }

    /// Adds `weight` times a walk for each robot, a time and a count of rounds.
    pub fn count(&mut self, weight: f64, walks: impl Iterator<Item = T>, time: T, rounds: f64) {
        self.add_each(weight, walks.chain([time, rounds.into()]));
    }

    pub fn add(&mut self, weight: f64, other: &Self) {
        self.add_each(weight, other.0.iter().copied());
    }

    fn add_each(&mut self, weight: f64, terms: impl Iterator<Item = T>) {
        for (sum, term) in self.0.iter_mut().zip(terms) {
            *sum = *sum + term * weight;
        }
    }
}
