//! The example `zipper`, against the values of a separate simulator in C, and against its own rules.

#[allow(dead_code, reason = "its `main` is tested as a program")]
#[path = "../../examples/zipper.rs"]
mod example;

use rendezvous::{Cell, register};

use crate::replayed::assert_ratios;
use crate::support::Sandbox;

/// Homes, and the ratios of the worst robot, the longest walk and the time, at `r = 3`, `rest = 2.2` and
/// `look = 0.8`.
const VALUES: [(&[f64], [f64; 3]); 6] = [
    (&[0.0, 1000.0], [9.65, 11.00, 14.00]),
    (&[0.0, 0.001, 1000.0], [9.92, 9.92, 9.92]),
    (&[0.0, 500.0, 1000.0], [8.73, 9.27, 9.97]),
    (&[0.0, 0.001, 1000.0, 1000.001], [8.49, 8.49, 8.49]),
    (&[0.0, 144.7, 146.1, 1000.0], [10.51, 10.56, 10.57]),
    (&[0.0, 4976.097, 4995.749, 5404.907, 6162.627, 7367.342], [10.90, 11.05, 11.07]),
];
/// The standard error of those.
const THEIR_ERROR: f64 = 0.01;

#[test]
fn its_ratios_are_those_of_a_separate_simulator() {
    register::<example::Zipper>().unwrap();
    for (homes, want) in VALUES {
        let parameters = [("rest", 2.2), ("look", 0.8)];
        let cell = Cell::explicit(homes, 3.0).unwrap().with_algorithm("zipper", &parameters).unwrap();
        assert_ratios(&cell, want, THEIR_ERROR);
    }
}

#[test]
fn many_robots_all_meet_with_any_setting_and_in_tight_clusters() {
    let settings = "algorithm = 'zipper', r = [1.5, 3], look = [0.1, 0.8, 5], rest = [0.1, 2.2]";
    let homes = [
        "n = [2, 3, 5, 40], d = [0.01, 75], placement = ['uniform', 'equidistant']",
        "positions = [0, 1e-9, 2e-9, 30, 75, 75.000000001]",
    ];
    let grids = homes.map(|homes| format!("{{ {settings}, {homes} }}")).join(", ");
    let sandbox = Sandbox::with(&format!("trials = 500\ngrid = [{grids}]"));
    sandbox.example("zipper", "", "run x.toml --out out --no-report").exits(0);
    let summary = sandbox.summary("out");
    assert!(summary.len() == 204 && summary.iter().all(|row| row.number("trials") == 500.0));
}

/// Two tight pairs have a sawtooth of about 1%, so a period of 1 would be a false declaration.
#[test]
fn its_ratio_repeats_after_the_period_that_it_declares_and_not_after_half_of_it() {
    let period = 1.0 + 2.0 * 0.8_f64;
    let spans = [1950.0, 1950.0 * period.sqrt(), 1950.0 * period];
    let grid = format!(
        "{{ algorithm = 'zipper', r = 3, look = 0.8, rest = 2.2, positions = [0, 1e-7, 1, 1.0000001], d = {spans:?} }}"
    );
    let sandbox = Sandbox::with(&format!("trials = 3e5\ngrid = {grid}"));
    sandbox.example("zipper", "", "run x.toml --out out --no-report").exits(0);
    let rows = sandbox.summary("out");
    let errors_from_first = |index: usize| {
        let [first, other] =
            [0, index].map(|i| ["mean", "se"].map(|it| rows[i].number(&format!("distance_ratio_{it}"))));
        (first[0] - other[0]).abs() / first[1].hypot(other[1])
    };
    assert!(errors_from_first(1) > 5.0 && errors_from_first(2) < 5.0);
}

#[test]
fn two_robots_have_no_sawtooth_and_so_get_a_verdict_from_a_few_values_of_d() {
    let grid = "{ algorithm = 'zipper', n = 2, r = 3, rest = [0.05, 2.2], d = [1000, 1300, 1700, 2200] }";
    let sandbox = Sandbox::with(&format!("trials = 1e5\ngrid = {grid}"));
    sandbox.example("zipper", "", "run x.toml --out out --no-report").exits(0);
    let compared = sandbox.ok("compare out --json").json();
    let row = &compared["rows"][0];
    assert!(row["over_period"] == true && row["rest"] == 2.2 && row["as_good"] == "", "{row}");
    assert!(!compared["notes"].to_string().contains("repeat"), "{compared}");
}

/// `[0, 0.62, 1.24, 1339434]` has 9.69. With gaps of 2 or more, the worst is 9.45.
#[test]
fn a_search_at_a_long_d_finds_a_cluster_within_the_first_reach() {
    let setting = "--algorithm zipper --n 4 --r 2.4 --look 0.59 --rest 0.22";
    let search = format!("worst {setting} --metric time_ratio --d 1e6..4e6 --effort 0.2 --json");
    let found = Sandbox::new().example("zipper", "", &search).exits(0).json()["results"][0].clone();
    assert!(found["mean"].as_f64() > Some(9.57), "{found}");
}
