//! The search for the worst homes.

use crate::support::Sandbox;

#[test]
fn the_peak_for_three_robots_is_found_and_its_homes_paste_into_a_file() {
    let sandbox = Sandbox::new();
    let found = sandbox.ok("worst --n 3 --r 1.28 --json --out out").json()["results"][0].clone();
    // An independent, cruder search reached 15.3.
    assert!(found["mean"].as_f64().unwrap() > 15.3);
    assert!(sandbox.read("out/figures/worst.svg").contains("a lower bound"));

    sandbox.write("x.toml", format!("trials = {}\ngrid.positions = {}", found["trials"], found["positions"]));
    sandbox.ok("run x.toml --no-report");
    assert_eq!(sandbox.read("results/x/summary.csv"), sandbox.read("out/worst.csv"));
}

#[test]
fn a_seed_gives_one_answer_on_any_number_of_threads_and_heavy_tails_are_marked() {
    let [one, five] = [1, 5].map(|threads| {
        Sandbox::new().ok(&format!("worst --n 4 --r 1.7 --d 9..10 --threads {threads}")).stdout
    });
    assert_eq!(one, five);
    assert!(one.contains("heavy tail") && one.contains("lower bound"), "{one}");
}

#[test]
fn an_infinite_mean_is_refused() {
    Sandbox::new().run("worst --n 3 --r 1.28,2").refuses(&["infinite"]);
}

#[test]
fn a_radius_is_stored_by_the_time_that_it_is_shown() {
    use std::io::{BufRead, BufReader};

    let sandbox = Sandbox::new();
    let mut child = sandbox.command("worst --n 3 --r 1.3,1.01,1.02,1.03 --out out").spawn().unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    child.kill().unwrap();
    assert!(line.contains(" 1.3 ") && !child.wait().unwrap().success());
    assert_eq!(sandbox.table("out/worst.csv")[0].number("r"), 1.3);
}

#[test]
fn the_worst_robot_of_three_comes_within_two_percent_of_the_exact_supremum() {
    let sandbox = Sandbox::new();
    let first = |command: &str| {
        sandbox.ok(&format!("{command} --n 3 --r 1.2 --d 9..13 --json")).json()["results"][0].clone()
    };
    let supremum = first("exact --worst")["worst_robot_ratio"].as_f64().unwrap();
    let found = first("worst --metric worst_robot_ratio --out out");
    let number = |key: &str| found[key].as_f64().unwrap();
    assert!(0.98 * supremum < number("mean") && number("low") < supremum, "{found} against {supremum}");
    let rising = ["robot_distance_ratio", "worst_robot_ratio", "distance_ratio", "time_ratio"].map(number);
    assert!(rising.is_sorted() && rising[1] == number("mean"));

    sandbox.ok("plot out --x r --out a.csv");
    assert_eq!(sandbox.table("a.csv")[0].number("high"), number("high"));
    assert_eq!(sandbox.table("out/worst.csv")[0].number("worst_robot_ratio"), number("mean"));
    assert!(sandbox.read("out/figures/worst.svg").contains("worst robot"));
}
