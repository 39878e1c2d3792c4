//! No upper end rests on a guess about the tail of a user's algorithm.

use crate::support::{Finished, Sandbox};

fn faulty(sandbox: &Sandbox, flaw: &str, arguments: &str) -> Finished {
    sandbox.example("faulty", flaw, arguments)
}

/// The expected ratio of Baston and Gal's two robots. From the first round whose reach covers `d / 2`, each is the
/// last with the chance 1/2. In that they meet on the way out, or as often two reaches later.
fn baston_gal(r: f64, d: f64) -> f64 {
    let reach = (0..).map(|round| r.powi(round)).find(|reach| 2.0 * reach >= d).unwrap();
    let last_reach = reach / (2.0 - r);
    (4.0 * (last_reach - 1.0) / (r - 1.0) + last_reach + d / 2.0) / (d / 2.0)
}

/// Each cell has trials of its own, so a thousand values of `d` serve as a thousand seeds. The tail's index is 2.06
/// at r = 1.4, and 2.5 at 1.32.
#[test]
fn the_intervals_of_a_declared_light_tail_cover_the_closed_form() {
    for trials in [100, 1000, 5000] {
        let grid =
            "algorithm = 'baston-gal', n = 2, r = [1.32, 1.4], d = { from = 94, to = 95, count = 1000 }";
        let sandbox = Sandbox::with(&format!("trials = {trials}\ngrid = {{ {grid} }}"));
        sandbox.example("baston_gal", "", "run x.toml --out out --no-report").exits(0);
        for metric in ["distance_ratio", "time_ratio"] {
            sandbox.ok(&format!("plot out --x d --metric {metric} --out a.csv"));
            let points = sandbox.table("a.csv");
            for r in [1.32, 1.4] {
                let points = || points.iter().filter(|point| point.number("r") == r);
                let truth = |point: &crate::support::Row| baston_gal(r, point.number("d"));
                let too_low = points().filter(|point| point.number("high") < truth(point)).count();
                let too_high = points().filter(|point| point.number("low") > truth(point)).count();
                let is_tight =
                    points().filter(|point| point.number("high") < 3.0 * truth(point)).count() > 900;
                assert!(
                    too_low <= 25 && too_high <= 25 && is_tight,
                    "{too_low}, {too_high} at {r}, {trials}"
                );
            }
        }
    }
}

#[test]
fn an_undeclared_tail_has_a_lower_end_alone_in_every_output_and_is_told_once_what_to_declare() {
    let grid = "algorithm = ['msr', 'faulty'], n = 4, d = { from = 50, to = 82, count = 9, log = true }";
    let sandbox = Sandbox::with(&format!("trials = 5000\ngrid = {{ {grid} }}"));
    let search = "worst --algorithm faulty --n 4 --d 5..6 --effort 0.01 --metric worst_robot_ratio";
    for command in ["run x.toml --out out", "check out", "compare out", "plot out --x d --out a.csv", search]
    {
        let said = faulty(&sandbox, "", command).exits(0);
        assert_eq!((said.stdout + &said.stderr).matches("has_heavy_tail").count(), 1, "{command}");
    }
    assert_eq!(sandbox.read("out/report.html").matches("has_heavy_tail").count(), 1);
    assert!(sandbox.read("out/figures/comparison.svg").contains("undeclared tail"));
    let last = sandbox.summary("out").pop().unwrap();
    assert_eq!([last.text("tail"), last.text("heavy_tail")], ["undeclared", "false"]);

    for reduction in ["--x d", "--x n --max-over period", "--x n --mean-over period"] {
        sandbox.ok(&format!("plot out {reduction} --out a.csv"));
        for point in sandbox.table("a.csv") {
            assert_eq!(point.text("high").is_empty(), point.text("algorithm") == "faulty");
            assert!((0.8..1.0).contains(&(point.number("low") / point.number("value"))));
        }
    }
    let found = faulty(&sandbox, "", &format!("{search} --json")).json()["results"][0].clone();
    assert!(
        found["high"].is_null() && found["low"].as_f64() < found["mean"].as_f64() && found["low"].is_f64()
    );

    let cell =
        |bound: &str| sandbox.run(&format!("check out --bound {bound} --json")).json()["cells"][17].clone();
    assert!(
        cell("1e9")["verdict"] == "undecided"
            && cell("1e9")["high"].is_null()
            && cell("2")["verdict"] == "violated"
    );
    let verdicts = |baseline: &str| {
        let rows = sandbox.ok(&format!("compare out --baseline {baseline} --json")).json()["rows"].clone();
        rows.as_array()
            .unwrap()
            .iter()
            .map(|row| row["verdict"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!([&verdicts("msr")[1], &verdicts("faulty")[1]], ["worse", "better"]);
}

/// Two robots waste a step with the chance 1/2, so a growth of 2.1 has an infinite mean. Most samples do not show it.
#[test]
fn no_sample_of_an_undeclared_infinite_mean_is_within_a_bound() {
    let grid = "algorithm = 'faulty', n = 2, growth = 2.1, d = { from = 94, to = 95, count = 200 }";
    let sandbox = Sandbox::with(&format!("trials = 300\ngrid = {{ {grid} }}"));
    faulty(&sandbox, "", "run x.toml --out out --no-report").exits(0);
    let cells = sandbox.ok("check out --bound 200 --json").json()["cells"].clone();
    assert!(cells.as_array().unwrap().iter().all(|cell| cell["verdict"] == "undecided"));
}

#[test]
fn a_heavy_tail_violates_a_bound_below_its_lower_end_and_never_holds() {
    let sandbox = Sandbox::with("trials = 20_000\ngrid = { positions = [0, 0.001, 20.181], r = 1.47 }");
    sandbox.ok("run x.toml --out out --no-report");
    let exact = sandbox.ok("exact --positions 0,0.001,20.181 --r 1.47 --json").json();
    let truth = exact["robot_distance"].as_f64().unwrap();
    for (share, verdict, status) in [(0.8, "violated", 1), (1.0, "undecided", 0), (100.0, "undecided", 0)] {
        let check = format!("check out --metric robot_distance --bound {} --json", share * truth);
        assert_eq!(sandbox.run(&check).exits(status).json()["cells"][0]["verdict"], verdict);
    }
}

/// Two robots waste a step with chance 1/2, so their variance is infinite from a growth of 1.41.
#[test]
fn a_declared_light_tail_that_many_trials_contradict_is_warned_of() {
    for (growth, trials, is_warned) in [(1.9, 20_000, true), (1.9, 2000, false), (1.1, 20_000, false)] {
        let spans = "{ from = 50, to = 90, count = 20 }";
        let grid = format!("{{ algorithm = ['msr', 'faulty'], n = 2, d = {spans}, growth = {growth} }}");
        let figure = "{ name = 'a', dpi = 36, panel.x = 'd' }";
        let sandbox = Sandbox::with(&format!("trials = {trials}\ngrid = {grid}\nfigure = {figure}"));
        let said = faulty(&sandbox, "light", "run x.toml --out out").exits(0).stderr;
        for text in [said, sandbox.ok("compare out").stderr, sandbox.read("out/report.html")] {
            assert_eq!(text.matches("declares a light tail").count(), usize::from(is_warned), "{text}");
        }
    }
    let search = "worst --algorithm faulty --n 2 --d 75 --growth 1.9,1.1 --effort 0.2";
    let said = faulty(&Sandbox::new(), "light", search).exits(0).stderr;
    assert!(said.contains("declares a light tail, but at n = 2, r = 1.28, growth = 1.9"), "{said}");
}
