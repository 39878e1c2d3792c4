//! Expectations without sampling.

use serde_json::Value;

use crate::support::{Finished, Sandbox};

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
    for (key, want) in &want {
        assert_near(&got[key], *want, 1e-11);
    }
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

#[test]
fn the_supremum_is_the_same_on_any_threads_and_its_homes_paste_into_a_file() {
    let sandbox = Sandbox::new();
    let [one, five] = [1, 5].map(|threads| {
        sandbox
            .ok(&format!("exact --worst --n 3 --r 1.47,1.28 --d 5..130 --json --out out --threads {threads}"))
    });
    assert_eq!(one.stdout, five.stdout);
    let (found, stored) = (&one.json()["results"][1], sandbox.table("out/exact.csv"));
    assert_near(&found["worst_robot_ratio"], 15.614467589, 1e-10);
    assert_near(&found["time_ratio"], stored[1].number("time_ratio"), 0.0);
    assert!(sandbox.read("out/figures/exact.svg").contains("bound"));
    assert!(sandbox.read("out/figures/gaps.svg").contains("r = 1.47"));

    let own = sandbox.ok(&format!("exact --positions {} --json", found["positions"])).json();
    assert_near(&own["worst_robot_ratio"], 15.614467589, 1e-4);
    sandbox.write("x.toml", format!("trials = 100\ngrid.positions = {}", found["positions"]));
    sandbox.ok("run x.toml --no-report");
}

#[test]
fn no_search_beats_the_supremum() {
    let sandbox = Sandbox::new();
    let first = |command: &str| {
        sandbox.ok(&format!("{command} --n 3 --r 1.2 --d 9..13 --json")).json()["results"][0].clone()
    };
    let exact = first("exact --worst");
    for metric in ["robot_distance_ratio", "time_ratio"] {
        let found = first(&format!("worst --metric {metric}"));
        let [mean, error, supremum] =
            [&found["mean"], &found["se"], &exact[metric]].map(|it| it.as_f64().unwrap());
        assert!(0.98 * supremum < mean && mean < supremum + 4.0 * error, "{found} against {exact}");
    }
}

#[test]
fn questions_without_an_answer_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("exact --worst --n 4").refuses(&["2 or 3 robots", "rendezvous worst"]);
    sandbox.run("exact --worst --n 3 --r 1.28,2").refuses(&["infinite"]);
    sandbox.run("exact --n 3 --d 5..9").refuses(&["--worst"]);
    sandbox.run("exact --n 3 --d 5 --r 1.2,1.3").refuses(&["--worst"]);
}

#[test]
fn a_refused_radius_and_a_full_output_cost_no_other_radius() {
    let sandbox = Sandbox::new();
    let radii = |dir: &str| {
        sandbox.table(&format!("{dir}/exact.csv")).iter().map(|row| row.number("r")).collect::<Vec<_>>()
    };
    let finished = sandbox.run("exact --worst --n 3 --r 1.8,1.001,1.7 --d 50..60 --out a --json").exits(2);
    assert!(finished.stderr.contains("at r = 1.001") && finished.json()["results"][1]["r"] == 1.7);
    assert_eq!(radii("a"), [1.8, 1.7]);

    // Only Linux has a device that is always full.
    if cfg!(target_os = "linux") {
        let mut command = sandbox.command("exact --worst --n 3 --r 1.8,1.7 --d 50..60 --out b");
        command.stdout(std::fs::File::create("/dev/full").unwrap());
        Finished::of(command.output().unwrap()).refuses(&["standard output"]);
        assert_eq!(radii("b"), [1.8, 1.7]);
    }
}

#[test]
fn the_bound_on_distance_is_not_set_against_the_time() {
    let sandbox = Sandbox::new();
    sandbox.ok("exact --worst --n 3 --r 1.8,1.7 --d 50..60 --out a");
    assert!(sandbox.read("a/figures/exact.svg").contains("bound on distance"));
    for (metric, has_bound) in [("robot_distance_ratio", true), ("time_ratio", false)] {
        sandbox.ok(&format!("plot a --x r --metric {metric} --out a.svg"));
        assert_eq!(sandbox.read("a.svg").contains("bound"), has_bound);
    }
    sandbox.run("plot a --x r --metric time_ratio --bound --out a.svg").refuses(&["two distance ratios"]);
}
