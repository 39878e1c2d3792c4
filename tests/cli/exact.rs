//! Expectations without sampling.

use serde_json::Value;

use crate::support::Sandbox;

#[track_caller]
fn assert_near(got: &Value, want: f64, share: f64) {
    assert!((got.as_f64().unwrap() / want - 1.0).abs() <= share, "{got}, not {want}");
}

#[test]
fn a_heavy_tail_has_exact_values() {
    let got = Sandbox::new().ok("exact --positions 0,1,3 --r 1.5 --json").json();
    assert_near(&got["distances"][1], 10.58660016741, 1e-11);
    let want = [
        ("time", 15.93083844866),
        ("rounds", 2.205729166667),
        ("robot_distance", 10.99940708705),
        ("worst_robot_ratio", 11.48152669271 / 1.5),
        ("robot_distance_ratio", 10.99940708705 / 1.5),
        ("time_ratio", 15.93083844866 / 1.5),
    ];
    want.iter().for_each(|(key, want)| assert_near(&got[key], *want, 1e-11));
    assert!(got["bound"].is_f64());
}

#[test]
fn equidistant_homes_are_those_of_a_run() {
    let sandbox = Sandbox::new();
    let [spaced, listed] = ["--n 4 --d 75", "--positions 0,25,50,75"]
        .map(|homes| sandbox.ok(&format!("exact {homes} --json")).json());
    assert_eq!(spaced, listed);
}

#[test]
fn an_infinite_mean_is_named() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("exact --n 3 --d 75 --r 2").stdout.contains("are infinite"));
    let got = sandbox.ok("exact --n 3 --d 75 --r 2 --json").json();
    assert!(got["infinite_mean"] == true && got["time"].is_null() && got["rounds"].is_f64());
}

#[test]
fn too_much_work_is_refused() {
    Sandbox::new().run("exact --n 14 --d 75").refuses(&["limit", "rendezvous run"]);
}
