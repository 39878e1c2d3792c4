//! Means agree with an independent simulator.

use serde_json::Value;

use crate::support::Sandbox;

/// Each line is the output of `benches/baseline/yardstick.c` for the arguments under `cell`.
const YARDSTICK: &str = include_str!("../data/yardstick.jsonl");

#[test]
fn means_are_within_five_standard_errors_of_the_yardstick() {
    let expected: Vec<Value> = YARDSTICK.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let grid = |line: &Value| {
        let cell: Vec<&str> = line["cell"].as_str().unwrap().split(' ').collect();
        format!("[[grid]]\nn = {}\nd = {}\nr = {}\nplacement = '{}'\n", cell[0], cell[1], cell[2], cell[3])
    };
    let sandbox =
        Sandbox::with(&format!("seed = 1\ntrials = 2e5\n{}", expected.iter().map(grid).collect::<String>()));
    sandbox.ok("run x.toml --no-report");
    let rows = sandbox.summary("results/x");
    assert_eq!(rows.len(), 8);
    for (row, expected) in rows.iter().zip(&expected) {
        for metric in ["distance", "robot_distance", "time", "rounds"] {
            let [mean, error] = ["mean", "se"].map(|part| format!("{metric}_{part}"));
            let tolerance = 5.0 * row.number(&error).hypot(expected[&error].as_f64().unwrap());
            let gap = row.number(&mean) - expected[&mean].as_f64().unwrap();
            assert!(gap.abs() <= tolerance, "{metric} of {} is off by {gap}", expected["cell"]);
        }
    }
}

#[test]
fn the_summary_is_that_of_the_kept_trials() {
    let sandbox = Sandbox::with("trials = 40_000\nkeep_trials = true\ngrid = { n = 5, d = 50 }");
    sandbox.ok("run x.toml --no-report");
    let row = &sandbox.summary("results/x")[0];
    let mut ratios: Vec<f64> =
        sandbox.kept("results/x").iter().map(|kept| f64::from_bits(kept.2[0]) / 25.0).collect();
    assert_eq!(ratios[row.number("worst_trial") as usize], row.number("distance_ratio_max"));
    ratios.sort_by(f64::total_cmp);
    let mean = ratios.iter().sum::<f64>() / 40_000.0;
    let error = (ratios.iter().map(|ratio| (ratio - mean).powi(2)).sum::<f64>() / 39_999.0 / 40_000.0).sqrt();
    let worked = [
        ("mean", mean, 1e-12),
        ("se", error, 1e-9),
        ("p50", ratios[19_999], 0.01),
        ("p99", ratios[39_599], 0.01),
    ];
    for (name, value, tolerance) in worked.into_iter().chain([("max", ratios[39_999], 0.0)]) {
        assert!((row.number(&format!("distance_ratio_{name}")) / value - 1.0).abs() <= tolerance, "{name}");
    }
}
