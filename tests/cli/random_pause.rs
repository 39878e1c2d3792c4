//! The example `random-pause`, against the values of a separate simulator in C.

#[allow(dead_code, reason = "its `main` is tested as a program")]
#[path = "../../examples/random_pause.rs"]
mod example;

use rendezvous::{Cell, register};

use crate::replayed::assert_ratios;
use crate::support::Sandbox;

/// Homes, `pause`, and the ratios of the worst robot, the longest walk and the time, at `r = 3`.
const VALUES: [(&[f64], f64, [f64; 3]); 5] = [
    (&[0.0, 1000.0], 1.0, [10.55, 11.43, 15.21]),
    (&[0.0, 1000.0], 2.0, [8.93, 10.10, 16.99]),
    (&[0.0, 500.0, 1000.0], 1.0, [9.14, 10.02, 13.15]),
    (&[0.0, 3.0], 1.0, [10.14, 11.03, 14.58]),
    (&[0.0, 1e6], 1.0, [10.57, 11.46, 15.25]),
];
/// The standard error of those.
const THEIR_ERROR: f64 = 0.01;

#[test]
fn its_ratios_are_those_of_a_separate_simulator() {
    register::<example::RandomPause>().unwrap();
    for (homes, pause, want) in VALUES {
        let cell =
            Cell::explicit(homes, 3.0).unwrap().with_algorithm("random-pause", &[("pause", pause)]).unwrap();
        assert_ratios(&cell, want, THEIR_ERROR);
    }
}

#[test]
fn robots_that_start_late_or_in_tight_clusters_all_meet() {
    let grids = "[{ algorithm = 'random-pause', n = [2, 40], d = [0.01, 75], r = 3, delay = [0, 1e4] }, \
        { algorithm = 'random-pause', positions = [0, 1e-9, 2e-9, 75, 75.000000001], r = 3 }]";
    let sandbox = Sandbox::with(&format!("trials = 5000\ngrid = {grids}"));
    sandbox.example("random_pause", "", "run x.toml --out out --no-report").exits(0);
    assert!(
        sandbox
            .summary("out")
            .iter()
            .all(|row| row.number("trials") == 5000.0 && row.text("heavy_tail") == "false")
    );
}

#[test]
fn its_worst_robot_is_found_on_the_event_engine_too() {
    let command = "worst --algorithm random-pause --n 2 --r 3 --d 1000 --metric worst_robot_ratio --json";
    let found = Sandbox::new().example("random_pause", "", command).exits(0).json()["results"][0].clone();
    let got = ["worst_robot_ratio", "distance_ratio", "time_ratio"].map(|key| found[key].as_f64().unwrap());
    let error = found["se"].as_f64().unwrap().hypot(THEIR_ERROR);
    assert!(got.iter().zip(VALUES[0].2).all(|(got, want)| (got - want).abs() < 5.0 * error), "{found}");
}

#[test]
fn without_a_sawtooth_a_few_values_of_d_tell_its_settings_apart() {
    let said = |spans: &str| {
        let grid = format!("{{ algorithm = 'random-pause', n = 2, d = {spans}, r = [2, 3, 6] }}");
        let sandbox = Sandbox::with(&format!("trials = 40_000\ngrid = {grid}"));
        sandbox.example("random_pause", "", "run x.toml --out out --no-report").exits(0);
        // Our own program takes the period from the folder.
        sandbox.ok("compare out --json").json()
    };
    let flat = said("[1000, 1100]");
    for row in flat["rows"].as_array().unwrap() {
        assert!(row["r"] == 3.0 && row["as_good"] == "" && row["over_period"] == true, "{row}");
        let [low, high] = ["low", "high"].map(|key| row[key].as_f64().unwrap());
        assert!((low..high).contains(&VALUES[0].2[1]) && high - low < 0.6, "{row}");
    }
    assert!(!flat["notes"].to_string().contains("repeat"));
    assert!(said("[0.01, 1000]")["notes"].to_string().contains("repeat"));
}

#[test]
fn an_upper_end_allows_for_a_round_of_r_squared_or_for_twice_the_largest_trial() {
    let grid =
        |d, trials| format!("{{ algorithm = 'random-pause', n = 2, d = {d}, r = 3, trials = {trials} }}");
    let sandbox = Sandbox::with(&format!("grid = [{}, {}]", grid(1000, 1000), grid(999, 10)));
    sandbox.example("random_pause", "", "run x.toml --out out --no-report").exits(0);
    let cells = sandbox.ok("check out --bound 99 --json").json()["cells"].clone();
    // The formula of docs/model.md at 99.95% for each of the two cells, with Student's quantiles.
    for (index, (row, student)) in sandbox.summary("out").iter().zip([3.4922, 5.2907]).enumerate() {
        let [mean, error, largest] =
            ["mean", "se", "max"].map(|it| row.number(&format!("distance_ratio_{it}")));
        let one_more_round = (8.0 * mean + 16.0 / row.number("d")) * 9.0 / 4.0;
        assert_eq!(2.0 * largest > one_more_round, index == 0);
        let want =
            mean + student * error + 4000f64.ln() / row.number("trials") * one_more_round.max(2.0 * largest);
        let high = cells[index]["high"].as_f64().unwrap();
        assert!((high - want).abs() < 1e-3, "{high}, not {want}");
    }
}
