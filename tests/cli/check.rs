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
    assert_eq!(verdicts(&checked("--json --bound 2").exits(1)), ["violated"; 3]);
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

#[test]
fn exact_values_decide_fixed_homes_where_trials_cannot() {
    let grids = "[{ positions = [0, 1, 3], r = [1.5, 2] }, { n = 3, d = 75, r = 1.5 }, \
        { n = 16, d = 75, placement = 'equidistant' }]";
    let sandbox = Sandbox::with(&format!("trials = 5000\ngrid = {grids}"));
    sandbox.ok("run x.toml --out out --no-report");
    let check = |arguments: &str, status| sandbox.run(&format!("check out --json {arguments}")).exits(status);
    assert_eq!(verdicts(&check("", 0)), ["undecided", "not_applicable", "undecided", "holds"]);
    assert!(!check("", 0).stdout.contains("exact"));

    let exact = check("--exact", 0);
    assert_eq!(verdicts(&exact), ["holds", "not_applicable", "undecided", "holds"]);
    assert_eq!([0, 1, 2, 3].map(|i| exact.json()["cells"][i]["exact"] == true), [true, false, false, false]);
    assert!(sandbox.ok("check out --exact").stdout.contains("holds, exact: 7.6544 to 10.621"));

    // The longest walk is only bracketed, and an infinite mean exceeds any bound.
    assert_eq!(verdicts(&check("--exact --bound 9", 1))[..2], ["undecided", "violated"]);
    assert_eq!(verdicts(&check("--exact --bound 7.6", 1))[0], "violated");
    assert_eq!(verdicts(&check("--exact --bound 7.34 --metric robot_distance_ratio", 1))[0], "holds");
}

#[test]
fn an_infinite_mean_is_named_wherever_its_average_is_shown_and_violates_any_bound() {
    let grid = "{ n = 3, d = [75, 80], r = [1.2, 1.5, 2] }";
    let sandbox = Sandbox::with(&format!("trials = 2000\nprecision = 0.1\ngrid = {grid}"));
    let said = sandbox.ok("run x.toml --out out").stdout;
    assert!(said.contains("not_applicable (infinite mean)") && said.contains("as it has an infinite mean"));
    assert!(sandbox.read("out/report.html").contains("<td>infinite mean</td>"));
    for (flags, file) in [("--lines d", "a.svg"), ("--y d", "a.svg"), ("--max-over d", "a.csv")] {
        sandbox.ok(&format!("plot out --x r {flags} --plain --out {file}"));
        assert!(sandbox.read(file).contains("infinite mean"), "{flags}");
    }

    let judged = sandbox.run("check out --bound 1e9 --json").exits(1);
    assert_eq!(verdicts(&judged)[..3], ["holds", "undecided", "violated"]);
    assert_eq!(
        [0, 1, 2].map(|i| judged.json()["cells"][i]["note"].clone()),
        ["", "heavy tail", "infinite mean"]
    );
    assert_eq!(verdicts(&sandbox.ok("check out --bound 1e9 --metric rounds --json")), ["holds"; 6]);
}
