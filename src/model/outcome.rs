//! What one trial measures: distances, time and rounds.

use std::ops::Range;

use super::Quantity;

/// The result of one trial.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The most that any robot walked.
    pub distance: f64,
    /// The mean over the robots of what they walked.
    pub robot_distance: f64,
    /// The clock at rendezvous.
    pub time: f64,
    /// The rounds begun.
    pub rounds: u32,
}

/// The results of consecutive trials, a column for each quantity.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcomes {
    pub columns: [Vec<f64>; Quantity::COUNT],
}

impl Outcomes {
    pub fn len(&self) -> usize {
        self.columns[0].len()
    }

    pub fn resize(&mut self, len: usize) {
        for column in &mut self.columns {
            column.resize(len, 0.0);
        }
    }

    pub fn column(&self, quantity: Quantity) -> &[f64] {
        &self.columns[quantity as usize]
    }

    pub fn slice(&self, rows: Range<usize>) -> Self {
        Self { columns: self.columns.each_ref().map(|column| column[rows.clone()].to_vec()) }
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, outcome: Outcome) {
        let values = [outcome.distance, outcome.robot_distance, outcome.time, f64::from(outcome.rounds)];
        for (column, value) in self.columns.iter_mut().zip(values) {
            column[row] = value;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Outcome> {
        (0..self.len()).map(|row| {
            let [distance, robot_distance, time, rounds] = self.columns.each_ref().map(|column| column[row]);
            Outcome { distance, robot_distance, time, rounds: rounds as u32 }
        })
    }
}

/// The results of consecutive trials, with what each robot walked.
pub struct RobotOutcomes {
    pub outcomes: Outcomes,
    /// A column for each robot, from the left.
    pub distances: Vec<Vec<f64>>,
}

impl RobotOutcomes {
    pub fn zeros(robots: usize, trials: usize) -> Self {
        let mut outcomes = Outcomes::default();
        outcomes.resize(trials);
        Self { outcomes, distances: vec![vec![0.0; trials]; robots] }
    }

    pub fn set(&mut self, row: usize, outcome: Outcome, distances: &[f64]) {
        self.outcomes.set(row, outcome);
        for (column, &distance) in self.distances.iter_mut().zip(distances) {
            column[row] = distance;
        }
    }
}
