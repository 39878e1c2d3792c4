//! Ratios from trials that the library replays one by one, to hold against a separate simulator's.

use rendezvous::{Cell, Trace};

const TRIALS: u64 = 100_000;

/// Checks the ratios of the worst robot, the longest walk and the time, within five standard errors.
pub fn assert_ratios(cell: &Cell, want: [f64; 3], their_error: f64) {
    let traces: Vec<Trace> = (0..TRIALS).map(|trial| Trace::replay(cell, 1, trial).unwrap()).collect();
    let estimate = |length: &dyn Fn(&Trace) -> f64| {
        let ratios: Vec<f64> = traces.iter().map(|trace| length(trace) / (cell.d() / 2.0)).collect();
        let count = ratios.len() as f64;
        let mean = ratios.iter().sum::<f64>() / count;
        (mean, ratios.iter().map(|ratio| (ratio - mean).powi(2)).sum::<f64>().sqrt() / count)
    };
    let robots = (0..cell.n()).map(|j| estimate(&|trace| trace.distances[j]));
    let worst_robot = robots.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let got = [worst_robot, estimate(&|trace| trace.outcome().distance), estimate(&|trace| trace.time)];
    for ((mean, error), want) in got.into_iter().zip(want) {
        assert!((mean - want).abs() < 5.0 * error.hypot(their_error), "{mean}, not {want}, at {cell}");
    }
}
