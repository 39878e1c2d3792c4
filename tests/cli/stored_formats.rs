//! Folders written by released versions must open for good, and their seeds give the same trials.
//!
//! The folders `tests/data/format-N` are never regenerated. Each is shards 0 and 2 of 3, reported.
//! `format-N.csv` is the summary of the whole run. Format 2 has an algorithm that only the example `my_msr`
//! has.

use std::fs;

use crate::support::Sandbox;

fn stored(format: u32) -> Sandbox {
    let sandbox = Sandbox::with_stored(&format!("format-{format}"));
    sandbox.write("x.toml", sandbox.read("old/experiment.toml"));
    sandbox
}

#[test]
fn each_format_opens_whole_from_its_state_and_from_its_summary() {
    for (format, removed) in
        [1, 2].into_iter().flat_map(|format| ["old/summary.parquet", "old/state"].map(|it| (format, it)))
    {
        let sandbox = stored(format);
        let summary = sandbox.read("old/summary.csv");
        fs::rename(sandbox.path(removed), sandbox.path("removed")).unwrap();
        sandbox.ok("check old");
        assert_eq!(sandbox.ok("report old").stderr, "");
        assert_eq!(sandbox.read("old/summary.csv"), summary);
    }
}

#[test]
fn format_1_is_continued_to_the_same_bits() {
    let sandbox = stored(1);
    assert_eq!(sandbox.ok("status old --json").json()["missing_shards"], serde_json::json!([1]));
    sandbox.ok("run x.toml --out old --no-report");
    assert_eq!(sandbox.read("old/summary.csv"), include_str!("../data/format-1.csv"));
    assert_eq!(sandbox.trials_simulated("old") as f64, {
        let before: f64 = stored(1).summary("old").iter().map(|row| row.number("trials")).sum();
        sandbox.trials_done("old") as f64 - before
    });
    sandbox.assert_is_like_a_clean_run("old");
}

#[test]
fn format_2_is_continued_to_the_same_bits() {
    let sandbox = stored(2);
    assert_eq!(sandbox.ok("status old --json").json()["missing_shards"], serde_json::json!([1]));
    let before = sandbox.trials_done("old");
    for dir in &["old", "clean"] {
        drop(sandbox.example("my_msr", "", &format!("run x.toml --out {dir} --no-report")).exits(0));
    }
    assert_eq!(sandbox.read("old/summary.csv"), include_str!("../data/format-2.csv"));
    assert!(
        sandbox.trials_simulated("old") == 100_000 - before && sandbox.kept("old") == sandbox.kept("clean")
    );
}

#[test]
fn format_1_gains_another_algorithm_and_keeps_its_rows() {
    let sandbox = stored(1);
    sandbox.write(
        "x.toml",
        sandbox.read("x.toml") + "\n[[grid]]\nalgorithm = 'async'\nn = 4\nd = 75\ntrials = 99",
    );
    sandbox.ok("run x.toml --out old --no-report");
    let summary = sandbox.read("old/summary.csv");
    assert!(
        summary
            .lines()
            .zip(include_str!("../data/format-1.csv").lines())
            .all(|(new, old)| new.starts_with(old))
    );
    sandbox.assert_is_like_a_clean_run("old");
}
