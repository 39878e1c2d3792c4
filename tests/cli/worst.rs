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
