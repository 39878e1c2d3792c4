//! `check --exact`: judges cells with few robots and fixed homes by their exact expectations.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{Observer, Progress};
use crate::analysis::{Check, Judgement};
use crate::exact::Expectation;
use crate::model::Objective;
use crate::sim::fixed_homes;
use crate::stats::Interval;
use crate::sweep::Pool;

/// The most robots of a cell that is tried. More mostly exceed the solver's limit, and finding that out takes
/// time.
pub const MOST_EXACT_ROBOTS: usize = 10;

/// Decides cells by their exact expectations, and returns how many were tried. A cell that exceeds the
/// solver's limit keeps the verdict of its trials.
pub fn decide_exactly(check: &mut Check, pool: &Pool, observer: &dyn Observer) -> usize {
    let is_open = |judged: &&mut Judgement| {
        let cell = &judged.row.cell;
        let is_fixed = || fixed_homes(cell).is_some() || cell.n() == 2;
        cell.is_in_paper() && cell.n() <= MOST_EXACT_ROBOTS && is_fixed() && judged.bound.is_some()
    };
    let open: Vec<&mut Judgement> = check.cells.iter_mut().filter(is_open).collect();
    let metric = check.metric;
    let count = open.len();
    let done = AtomicUsize::new(0);
    let decide_exactly = |judged: &mut Judgement| {
        if let Ok(expected) = Expectation::of(&judged.row.cell) {
            judged.settle(match metric {
                Objective::Mean(metric) => expected.bracket(metric),
                Objective::WorstRobot => Interval::point(expected.worst_robot_ratio()),
            });
        }
        let share = (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / count as f64;
        observer.progress(Progress { stage: "exact values", share, trials: 0 });
    };
    pool.install(|| open.into_par_iter().with_max_len(1).for_each(decide_exactly));
    count
}
