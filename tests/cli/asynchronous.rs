//! Asynchronous MSR, and the algorithm as an axis of the grid.

use serde_json::json;

use crate::support::{MODES, Sandbox};

const MSR: &str = "[[grid]]\nn = [4, 16]\nd = 75\n";
const BOTH: &str = "[[grid]]\nalgorithm = ['msr', 'async']\nn = [4, 16]\nd = 75\ndelay = [0, 100]\n";

#[test]
fn the_worked_trials_come_out_as_worked() {
    let sandbox = Sandbox::new();
    let keys = |trace: &serde_json::Value| trace.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let of_msr = sandbox.ok("trace --n 4 --d 9 --json").json();
    let long = 97.6640625;
    for (flags, want) in [
        ("0,1,3 --r 2 --coins RLL,RRR", json!([[42.5, 42.5, 42.5], 42.5, 3])),
        ("0,1,3 --r 2 --coins RLL,RRR --starts 0,5,2", json!([[10.0, 9.0, 8.0], 10.0, 2])),
        ("0,2,5,9 --r 1.5 --coins RLRL,RLRL,RLRL,RLRL,RLRL", json!([[long, long, long, long], long, 5])),
    ] {
        let trace =
            sandbox.ok(&format!("trace --algorithm async --positions {flags} --json --plot a.svg")).json();
        assert_eq!(json!([trace["distances"], trace["time"], trace["rounds"]]), want);
        assert_eq!((keys(&trace), keys(&trace["events"][0])), (keys(&of_msr), keys(&of_msr["events"][0])));
        assert!(trace["events"][0]["kind"] == "pair" && sandbox.read("a.svg").contains("singles pair up"));
    }
}

/// The expected values are from `benches/baseline/async.c`, and agree with a simulator in exact arithmetic.
#[test]
fn means_are_within_five_standard_errors_of_the_baseline() {
    let sandbox = Sandbox::with(
        "trials = 3e5\ngrid = [{ algorithm = 'async', n = 4, d = 75, delay = 100 }, { algorithm = 'async', n \
         = 8, d = 75 }]",
    );
    sandbox.ok("run x.toml --out out --no-report");
    let expected = [
        [(469.14, 0.10), (431.77, 0.10), (471.78, 0.11), (9.5893, 0.0004)],
        [(396.83, 0.15), (355.80, 0.14), (396.83, 0.15), (8.9636, 0.0006)],
    ];
    for (row, expected) in sandbox.summary("out").iter().zip(expected) {
        for (metric, (mean, error)) in ["distance", "robot_distance", "time", "rounds"].iter().zip(expected) {
            let gap = row.number(&format!("{metric}_mean")) - mean;
            assert!(
                gap.abs() < 5.0 * row.number(&format!("{metric}_se")).hypot(error),
                "{metric} is off by {gap}"
            );
        }
    }
}

#[test]
fn adding_async_to_a_folder_of_msr_keeps_its_work_and_its_rows() {
    let sandbox = Sandbox::with(&format!("trials = 32768\nkeep_trials = 20_000\n{MSR}"));
    sandbox.ok("run x.toml --out out --no-report");
    let before = sandbox.read("out/summary.csv");
    assert!(
        std::fs::read(sandbox.path("out/state/plan")).unwrap().starts_with(b"rendezvous state, format 1,")
    );

    sandbox.write("x.toml", sandbox.read("x.toml").replace(MSR, BOTH));
    sandbox.ok("run x.toml --out out --no-report");
    let after = sandbox.read("out/summary.csv");
    for ((old, new), gained) in before.lines().zip(after.lines()).zip([",algorithm,delay", ",msr,", ",msr,"])
    {
        assert_eq!(format!("{old}{gained}"), new);
    }
    assert_eq!((sandbox.summary("out").len(), sandbox.trials_simulated("out")), (6, 6 * 32768));
    assert!(
        std::fs::read(sandbox.path("out/state/plan")).unwrap().starts_with(b"rendezvous state, format 2,")
    );
    assert_eq!(sandbox.kept_columns("out").len(), 1);
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn kills_during_that_upgrade_lose_nothing() {
    let sandbox = Sandbox::with(&format!("trials = 150_000\nkeep_trials = true\n{MSR}"));
    for i in 0..4 {
        drop(sandbox.ok(&format!("run x.toml --out out --shard {i}/4")));
    }
    sandbox.write(
        "x.toml",
        sandbox.read("x.toml") + "[[grid]]\nalgorithm = 'async'\nn = 4\nd = 75\ntrials = 100",
    );
    for pause in [0, 10, 30, 60, 100, 200] {
        let mut child = sandbox.start("run x.toml --no-report", "out");
        std::thread::sleep(std::time::Duration::from_millis(pause));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(!sandbox.ok("run x.toml --out out --no-report").stderr.contains("damaged"));
    assert!(sandbox.trials_simulated("out") <= 300_700 && sandbox.kept_columns("out").len() == 1);
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn shards_threads_and_folders_of_both_formats_give_the_bytes_of_a_clean_run() {
    for mode in MODES {
        let sandbox = Sandbox::with(&format!("trials = 20_001\n{mode}\n{BOTH}"));
        sandbox.write("msr.toml", format!("trials = 17_000\n{mode}\n{MSR}"));
        sandbox.ok("run msr.toml --out old --no-report");
        for i in 0..2 {
            drop(sandbox.ok(&format!("run x.toml --shard {i}/2 --threads {} --out {i}", 1 + 2 * i)));
        }
        let old = sandbox.kept_columns("old");
        sandbox.ok("merge old 1 0 --out out");
        sandbox.assert_is_like_a_clean_run("out");
        assert_eq!(sandbox.kept_columns("old"), old);
    }
}

#[test]
fn the_theorem_is_not_applied_to_it_and_both_keys_work_in_figures() {
    let sandbox = Sandbox::with(&format!("trials = 2000\n{BOTH}"));
    sandbox.ok("run x.toml --out out");
    let verdicts = |flags: &str| {
        let cells = sandbox.ok(&format!("check out --json {flags}")).json()["cells"].clone();
        [0, 3].map(|i| json!([cells[i]["algorithm"], cells[i]["delay"], cells[i]["verdict"]]))
    };
    assert_eq!(
        verdicts("--exact"),
        [json!(["msr", null, "holds"]), json!(["async", 100.0, "not_applicable"])]
    );
    assert_eq!(verdicts("--bound 20")[1][2], "holds");

    let svg = |flags: &str| {
        sandbox.ok(&format!("plot out {flags} --out a.svg"));
        sandbox.read("a.svg")
    };
    assert!(!svg("--x n --fixed algorithm=async").contains("bound"));
    assert!(["\nmsr\n", "async, delay = 100", "bound of msr"].iter().all(|part| svg("--x n").contains(part)));
    assert!(svg("--x delay --lines algorithm --facet n").contains("\nmsr\n"));
    assert!(svg("--x delay --y n --facet algorithm").contains("largest start delay"));
    sandbox.ok("plot out --x n --fixed delay=100 --out a.csv");
    let points = sandbox.table("a.csv");
    assert_eq!(
        points.iter().map(|point| point.text("delay")).collect::<Vec<_>>(),
        ["", "", "100.0", "100.0"]
    );

    let worst = sandbox.ok("trace out --n 4 --delay 100 --trial worst").stdout;
    let ratio: f64 = worst.rsplit(' ').next().unwrap().trim().parse().unwrap();
    assert!((ratio / sandbox.summary("out")[3].number("distance_ratio_max") - 1.0).abs() < 1e-6);
}

#[test]
fn what_cannot_be_is_refused_by_its_cause() {
    let sandbox = Sandbox::new();
    for (grid, cause) in [
        ("delay = 5", "no algorithm of this grid (msr) takes `delay`"),
        (
            "algorithm = 'asink'\nspeed = 2",
            "no algorithm `asink`, and so cannot simulate it. It has: msr, async",
        ),
        ("algorithm = 'async'\ndelay = -1", "`delay` must be a number from 0"),
        ("algorithm = 'async'\ndelay = { from = 0, to = 9, factor = 2 }", "must start above 0"),
    ] {
        sandbox.write("x.toml", format!("trials = 1\n[grid]\nn = 4\nd = 75\n{grid}"));
        sandbox.run("run x.toml").refuses(&[cause]);
    }
    for (command, cause) in [
        ("exact --algorithm async --n 3 --d 5", "msr alone"),
        ("trace --n 3 --d 5 --delay 1", "`msr` has no parameter `delay`"),
        ("trace --positions 0,1 --coins RL --starts 0,1", "start together"),
        ("trace --algorithm async --positions 0,1 --coins RL --starts 0", "2 times"),
        ("trace --algorithm async --positions 0,9 --coins RL", "too few coins"),
    ] {
        sandbox.run(command).refuses(&[cause]);
    }
}

#[test]
fn its_worst_homes_paste_into_a_file() {
    let sandbox = Sandbox::new();
    let found =
        sandbox.ok("worst --algorithm async --delay 5 --n 3 --d 9..10 --json --out out").json()["results"][0]
            .clone();
    let grid = format!("{{ algorithm = 'async', delay = 5, positions = {} }}", found["positions"]);
    sandbox.write("x.toml", format!("trials = {}\ngrid = {grid}", found["trials"]));
    sandbox.ok("run x.toml --no-report");
    sandbox.assert_extends("out/worst.csv", "results/x/summary.csv");
}

#[test]
fn the_limit_on_events_of_one_experiment_does_not_reach_the_cells_of_another() {
    let figure = "figure = { name = 'a', panel.x = 'n' }";
    let sandbox =
        Sandbox::with(&format!("trials = 9\n{figure}\ngrid = {{ algorithm = 'async', n = 500, d = 75 }}"));
    sandbox.write("small.toml", format!("max_events = 300\n{}", sandbox.read("x.toml").replace("500", "3")));
    sandbox.ok("run x.toml --out large --no-report");
    sandbox.ok("run small.toml --out small --no-report");
    for (inputs, out) in [("large small", "a"), ("small large", "b")] {
        sandbox.ok(&format!("merge {inputs} --out {out}"));
        sandbox.ok(&format!("run {out}/experiment.toml --out {out} --trials 20 --no-report"));
    }
    sandbox.ok("run small.toml --out large --no-report");
}

#[test]
fn kept_trials_of_one_name_and_two_schemas_are_merged_into_one() {
    let grid = "grid = { algorithm = ['msr'], n = 4, d = 75 }\nfigure = { name = 'a', panel.x = 'n' }";
    let sandbox = Sandbox::with(&format!("trials = 50\nkeep_trials = true\n{grid}"));
    sandbox.ok("run x.toml --out a --no-report");
    sandbox.ok("run x.toml --out b --no-report");
    sandbox.write("x.toml", sandbox.read("x.toml").replace("'msr'", "'msr', 'async'"));
    sandbox.ok("run x.toml --out b --no-report");
    for (inputs, out) in [("a b", "ab"), ("b a", "ba")] {
        sandbox.ok(&format!("merge {inputs} --out {out}"));
        assert_eq!(sandbox.kept_columns(out), sandbox.kept_columns("b"));
        sandbox.assert_is_like_a_clean_run(out);
    }
}
