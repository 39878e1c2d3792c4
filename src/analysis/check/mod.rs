//! Judges each cell against a bound.

mod wording;

use std::cmp::Reverse;
use std::collections::HashMap;

use super::Caveat;
use super::interval::FEWEST_TRIALS;
use crate::algorithms::msr::{PAPER_BOUND_FOR_MANY, PAPER_BOUND_FOR_THREE};
use crate::model::{CellLabels, Metric, Objective, PAPER_R, algorithm_turns};
use crate::stats::{Confidence, Interval, Row, Summary};

/// An exact value decides nothing if it lies within this share of its bound.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundVerdict {
    Holds,
    /// The ratio is below the bound at the worst homes found, which says nothing of other homes.
    NotViolated,
    Violated,
    Undecided,
    NotApplicable,
}

impl BoundVerdict {
    fn of(interval: Option<Interval>, bound: Option<f64>) -> Self {
        match (interval, bound) {
            (_, None) => Self::NotApplicable,
            (Some(interval), Some(bound)) if interval.high < bound => Self::Holds,
            (Some(interval), Some(bound)) if interval.low > bound => Self::Violated,
            _ => Self::Undecided,
        }
    }

    /// Returns the verdict that a row can bear out.
    fn at(self, row: &Row) -> Self {
        if self == Self::Holds && row.found.is_some() { Self::NotViolated } else { self }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::NotViolated => "not_violated",
            Self::Violated => "violated",
            Self::Undecided => "undecided",
            Self::NotApplicable => "not_applicable",
        }
    }
}

pub struct Judgement<'a> {
    pub row: &'a Row,
    pub mean: Option<f64>,
    pub interval: Option<Interval>,
    caveat: Option<Caveat>,
    pub bound: Option<f64>,
    pub verdict: BoundVerdict,
    /// The verdicts against 54.732 and 34.154. Only a distance ratio at the paper's `r` has them.
    pub against_paper: Option<[BoundVerdict; 2]>,
    /// The exact range of the mean, if that range gave the verdict in place of the trials.
    pub exact: Option<Interval>,
}

impl Judgement<'_> {
    /// Returns the mean, or its exact lower end if that is known.
    fn height(&self) -> Option<f64> {
        if self.caveat == Some(Caveat::InfiniteMean) {
            return Some(f64::INFINITY);
        }
        self.exact.map(|exact| exact.low).or(self.mean)
    }

    /// Whether the longest walk exceeds a bound that is on a robot's expectation, while no robot is shown to
    /// exceed it.
    fn is_exceeded_by_longest_walk(&self) -> bool {
        let is_above = BoundVerdict::of(self.interval, self.bound) == BoundVerdict::Violated;
        is_above && self.verdict == BoundVerdict::Undecided
    }

    /// Returns the marks that stand beside the verdict, or an empty text.
    pub fn note(&self) -> String {
        let mut marks = self.row.marks();
        if self.is_exceeded_by_longest_walk() {
            marks.push("the longest walk is above");
        }
        marks.join(", ")
    }

    /// The mean as a share of the bound.
    pub fn closeness(&self) -> Option<f64> {
        Some(self.height()? / self.bound?)
    }

    /// Replaces each verdict by that of the mean's exact range, wherever the range lies on one side of the
    /// bound.
    pub fn settle(&mut self, exact: Interval) {
        let safe = Interval { low: exact.low * (1.0 - ROUNDING), high: exact.high * (1.0 + ROUNDING) };
        let decisive = |bound: Option<f64>| {
            let verdict = BoundVerdict::of(Some(safe), bound);
            matches!(verdict, BoundVerdict::Holds | BoundVerdict::Violated).then_some(verdict.at(self.row))
        };
        if let Some(verdict) = decisive(self.bound) {
            self.verdict = verdict;
            self.exact = Some(exact);
        }
        if self.row.cell.bound().is_some()
            && let Some(verdicts) = &mut self.against_paper
        {
            for (verdict, constant) in verdicts.iter_mut().zip([PAPER_BOUND_FOR_THREE, PAPER_BOUND_FOR_MANY])
            {
                *verdict = decisive(Some(constant)).unwrap_or(*verdict);
            }
        }
    }
}

pub struct Check<'a> {
    pub metric: Objective,
    /// The user's bound, which replaces each algorithm's own.
    pub given_bound: Option<f64>,
    pub cells: Vec<Judgement<'a>>,
    pub labels: CellLabels,
}

impl<'a> Check<'a> {
    /// Judges each cell. Without a metric and a bound, it judges the worst robot's expectation, which an
    /// algorithm's bound is about. Where that is not measured, it lies between the mean robot's and the longest walk's.
    pub fn new(rows: &'a [Row], given_metric: Option<Objective>, given_bound: Option<f64>) -> Self {
        let longest_walk = Objective::Mean(Metric::DistanceRatio);
        let has_worst_robots = rows.iter().all(|row| row.value_of(Objective::WorstRobot).is_some());
        let (metric_below, metric) = match (given_metric, given_bound) {
            (None, None) if has_worst_robots => (Objective::WorstRobot, Objective::WorstRobot),
            (None, None) => (Objective::Mean(Metric::RobotDistanceRatio), longest_walk),
            _ => (given_metric.unwrap_or(longest_walk), given_metric.unwrap_or(longest_walk)),
        };
        let confidence = Confidence::joint(rows.len());
        let judge = |row: &'a Row| {
            let caveat = row.caveat_of(metric);
            let interval_of = |metric: Objective| row.interval_of(metric, confidence);
            let range = match caveat {
                Some(Caveat::InfiniteMean) => Some(Interval::point(f64::INFINITY)),
                _ => interval_of(metric_below)
                    .zip(interval_of(metric))
                    .map(|(below, above)| Interval { low: below.low, high: above.high }),
            };
            let proved = row.cell.bound();
            let has_constants =
                row.cell.is_in_paper() && row.cell.r() == PAPER_R && metric.metric().is_bounded();
            let against = |constant: f64| BoundVerdict::of(range, proved.and(Some(constant))).at(row);
            let bound = given_bound.or(proved);
            let verdict = BoundVerdict::of(range, bound).at(row);
            // A heavy tail's lower end is shown only where it decides.
            let is_shown = match caveat {
                Some(Caveat::InfiniteMean) => false,
                Some(Caveat::HeavyTail) => verdict == BoundVerdict::Violated,
                _ => row.trials >= FEWEST_TRIALS,
            };
            Judgement {
                row,
                mean: row.value_of(metric),
                interval: interval_of(metric).filter(|_| is_shown),
                caveat,
                bound,
                verdict,
                against_paper: has_constants
                    .then(|| [PAPER_BOUND_FOR_THREE, PAPER_BOUND_FOR_MANY].map(against)),
                exact: None,
            }
        };
        let labels = CellLabels::of(rows.iter().map(Row::cell));
        Self { metric, given_bound, cells: rows.iter().map(judge).collect(), labels }
    }

    /// Judges each cell against its algorithm's own bound.
    pub fn of_theorem(summary: &'a Summary) -> Self {
        Self::new(&summary.rows, None, None)
    }

    /// Whether some cell violates a bound. Exceeding 34.154 does not count, as that is only a limit in `n`.
    pub fn has_violation(&self) -> bool {
        let violated = |cell: &Judgement| {
            cell.verdict == BoundVerdict::Violated
                || matches!(cell.against_paper, Some([BoundVerdict::Violated, _]))
        };
        self.cells.iter().any(violated)
    }

    /// Returns at most `count` cells, in the summary's order. It picks violations first and then the cells
    /// nearest their bound, from each algorithm in turn.
    pub fn tightest(&self, count: usize) -> Vec<&Judgement<'a>> {
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        let is_violated = |i: usize| self.cells[i].verdict == BoundVerdict::Violated;
        order.sort_by_cached_key(|&i| Reverse((is_violated(i), self.cells[i].closeness().map(f64::to_bits))));
        let turns = algorithm_turns(order.iter().map(|&i| &self.cells[i].row.cell));
        let turn_of: HashMap<usize, usize> = order.iter().copied().zip(turns).collect();
        order.sort_by_key(|i| (turn_of[i] > 0, !is_violated(*i), turn_of[i]));
        order.truncate(count);
        order.sort_unstable();
        order.into_iter().map(|i| &self.cells[i]).collect()
    }

    pub fn has_bounds(&self) -> bool {
        self.cells.iter().any(|judged| judged.bound.is_some())
    }
}
