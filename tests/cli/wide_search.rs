//! What `worst` finds over its range of `d`, against values from elsewhere.

use serde_json::Value;

use crate::support::{Finished, Sandbox};

const ZIPPER: &str = "worst --algorithm zipper --r 2.8 --look 0.418 --rest 0.162 --metric time_ratio --json";

fn first(finished: Finished) -> Value {
    finished.exits(0).json()["results"][0].clone()
}

fn mean(found: &Value) -> f64 {
    found["mean"].as_f64().unwrap()
}

/// At 1.47 the peak of three robots lies near `d = 20`, and at 1.28 near 1e6.
#[test]
fn the_default_finds_the_exact_supremum() {
    let sandbox = Sandbox::new();
    for flags in ["--n 2 --r 1.3", "--n 3 --r 1.28", "--n 3 --r 1.47", "--n 3 --r 1.7"] {
        let exact = first(sandbox.run(&format!("exact --worst {flags} --json")));
        let found = first(sandbox.run(&format!("worst {flags} --metric worst_robot_ratio --json")));
        let quotient = mean(&found) / exact["worst_robot_ratio"].as_f64().unwrap();
        assert!((0.995..1.000001).contains(&quotient), "{found} against {exact}");
        assert!(["d_from", "d_to"].iter().all(|&key| found[key] == exact[key]));
    }
}

/// A run of 40,000 trials gives 9.85 at nested homes of 64 robots, and 9.56 for eight at the least `d`.
#[test]
fn nested_homes_and_the_low_end_are_found() {
    let found = |flags| mean(&first(Sandbox::new().example("zipper", "", &format!("{ZIPPER} {flags}"))));
    assert!(found("--n 64 -e 0.3") > 9.6);
    assert!(found("--n 8 -e 0.3") > 0.99 * 9.56);
}

#[test]
fn given_homes_are_a_start_for_any_n_and_part_of_the_question() {
    let sandbox = Sandbox::new();
    // Two reaches just fail to cover the last gap.
    let homes = format!("0,1e-5,2e-5,3e-5,4e-5,5e-5,6e-5,{}", 2.0 * 1.28_f64.powi(41) + 0.01);
    sandbox.write("x.toml", format!("trials = 100000\ngrid.positions = [{homes}]"));
    sandbox.ok("run x.toml --no-report");
    let known = sandbox.summary("results/x")[0].number("distance_ratio_mean");
    for flags in ["--n 8", "--n 20", "--n 8 --d 500..1000"] {
        let found =
            first(sandbox.run(&format!("worst {flags} -e 0.01 --positions {homes} --json --out out -a")));
        assert!(found["high"].as_f64().unwrap() > 0.99 * known, "{found} against {known}");
    }
    sandbox.ok("worst --n 8 -e 0.01 --out out -a");
    assert_eq!(sandbox.files("out/state/searches").len(), 4);
    sandbox.ok("worst --n 2 -e 0.01 --positions -5,0,1,9 --positions 0,3");
    sandbox.run("worst --n 3 --positions 0,1,1").refuses(&["two equal homes"]);
}

/// With one `d`, all searches of two robots measure the same homes. The largest of 20 means would lie 1.9 standard
/// errors too high.
#[test]
fn a_row_is_not_the_luckiest_of_its_seeds() {
    let sandbox = Sandbox::with("trials = 3e6\ngrid = { positions = [0, 75], r = 1.1 }");
    sandbox.ok("run x.toml --no-report");
    let truth = sandbox.summary("results/x")[0].number("distance_ratio_mean");
    let excess = |group: u64| {
        let seeds: Vec<String> = (20 * group..20 * group + 20).map(|seed| seed.to_string()).collect();
        let found = first(
            sandbox.run(&format!("worst --n 2 --r 1.1 --d 75 -e 0.01 --json --seed {}", seeds.join(","))),
        );
        (mean(&found) - truth) / found["se"].as_f64().unwrap()
    };
    let average = (0..16).map(excess).sum::<f64>() / 16.0;
    assert!(average.abs() < 0.8, "{average}");
}

#[test]
fn settings_are_ranked_only_on_the_same_ranges() {
    let sandbox = Sandbox::new();
    let append = |flags| sandbox.ok(&format!("worst --n 3 -e 0.05 --out out --append {flags}")).stdout;
    append("--r 1.47");
    let said = append("--r 1.2 --d 0.8..2");
    assert!(said.contains("none is the lowest") && !said.contains("The lowest is"), "{said}");
    append("--r 1.3");
    // A range within the default adds nothing to it.
    let said = append("--r 1.3 --d 100..200");
    assert!(
        said.contains("The lowest is msr, r = 1.47,") && said.contains("other ranges: r = 1.2."),
        "{said}"
    );
}

#[test]
fn every_output_names_the_algorithm_and_the_range() {
    let sandbox = Sandbox::new();
    let command = "worst --n 4 -e 0.01 --out out";
    let said = sandbox.example("zipper", "", command).exits(0).stdout;
    assert!(said.contains("for msr with d from r to 1e6"), "{said}");
    assert_eq!(first(sandbox.example("zipper", "", &format!("{command} --json")))["algorithm"], "msr");
    let row = &sandbox.table("out/worst.csv")[0];
    assert_eq!([row.text("algorithm"), row.text("ranges")], ["msr", "d from r to 1e6"]);
    assert!([row.number("low"), row.number("distance_ratio_mean"), row.number("high")].is_sorted());
    assert!(sandbox.read("out/figures/worst.svg").contains("msr, n = 4, d from r to 1e6"));
}

#[test]
fn rows_stay_in_their_columns_at_any_d_and_under_any_tail() {
    let said = Sandbox::new().ok("worst --n 3,16 --r 1.1,1.7 -e 0.01").stdout;
    let rows = said.lines().filter_map(|line| Some(line.split_once("positions = ")?.0.chars().count()));
    let starts: Vec<usize> = rows.collect();
    assert!(starts.len() >= 4 && starts.iter().all(|&start| start == starts[0]), "{said}");
}
