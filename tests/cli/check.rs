//! Verdicts against the bound.

use crate::support::{Finished, Sandbox};

/// An ordinary cell, one with a heavy tail, and one outside the theorem.
fn checked(arguments: &str) -> Finished {
    let grids = "[{ n = 8, d = 75 }, { n = 3, d = 75, r = 1.5 }, { n = 8, d = 1 }]";
    let sandbox = Sandbox::with(&format!("trials = 5000\ngrid = {grids}"));
    sandbox.ok("run x.toml --out out --no-report");
    std::fs::remove_dir_all(sandbox.path("out/state")).unwrap();
    sandbox.run(&format!("check out {arguments}"))
}

fn verdicts(finished: &Finished) -> Vec<String> {
    let cells = finished.json()["cells"].as_array().unwrap().clone();
    cells.iter().map(|cell| cell["verdict"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_theorem_holds_where_it_applies_and_can_be_judged() {
    assert_eq!(verdicts(&checked("--json").exits(0)), ["holds", "undecided", "not_applicable"]);
    let text = checked("").exits(0).stdout;
    assert!(
        ["54.732", "34.154", "robot_distance_ratio", "heavy tail"].iter().all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn a_bound_that_is_too_low_fails() {
    assert_eq!(verdicts(&checked("--json --bound 2").exits(1)), ["violated", "undecided", "violated"]);
}

#[test]
fn a_bound_inside_the_interval_decides_nothing() {
    let mean = checked("--json").json()["cells"][0]["mean"].clone();
    assert_eq!(verdicts(&checked(&format!("--json --bound {mean}")))[0], "undecided");
}

#[test]
fn a_folder_without_results_is_named() {
    Sandbox::new().run("check nowhere").refuses(&["nowhere", "no results"]);
}
