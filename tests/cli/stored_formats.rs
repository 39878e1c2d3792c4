//! Folders written by released versions must open for good, and their seeds give the same trials.
//!
//! The folders `tests/data/format-N` are never regenerated. Each is shards 0 and 2 of 3, reported.
//! `format-N.csv` is the summary of the whole run. Format 2 has an algorithm that only the example `my_msr`
//! has.

use std::fs;

use crate::support::{Sandbox, with_spaced_homes};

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
        let summary = with_spaced_homes(&sandbox.read("old/summary.csv"));
        fs::rename(sandbox.path(removed), sandbox.path("removed")).unwrap();
        sandbox.ok("check old");
        // The CSV differs by its spaces, and nothing shows that the earlier one is unedited.
        assert_eq!(sandbox.ok("report old").stderr.lines().count(), 1);
        assert_eq!(sandbox.ok("report old").stderr, "");
        assert_eq!(sandbox.read("old/summary.csv"), summary);
    }
}

#[test]
fn format_1_is_continued_to_the_same_bits() {
    let sandbox = stored(1);
    assert_eq!(sandbox.ok("status old --json").json()["missing_shards"], serde_json::json!([1]));
    sandbox.ok("run x.toml --out old --no-report");
    assert_eq!(sandbox.read("old/summary.csv"), with_spaced_homes(include_str!("../data/format-1.csv")));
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
        drop(
            sandbox
                .example("my_msr", "", &format!("run x.toml --out {dir} --no-report --unchanged my-msr"))
                .exits(0),
        );
    }
    assert_eq!(sandbox.read("old/summary.csv"), with_spaced_homes(include_str!("../data/format-2.csv")));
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
    let summary = with_spaced_homes(&sandbox.read("old/summary.csv"));
    assert!(
        summary
            .lines()
            .zip(with_spaced_homes(include_str!("../data/format-1.csv")).lines())
            .all(|(new, old)| new.starts_with(old))
    );
    sandbox.assert_is_like_a_clean_run("old");
}

/// Release 0.1.6 wrote the folder `unknown-build`: shards 0 and 2 of 3, reported, and two searches. The folder
/// `equal-builds` is the same, continued by two builds that were vouched for. `unknown-build.csv` is the release's
/// summary of the whole run.
#[test]
fn work_of_an_unknown_build_opens_merges_alone_and_goes_on_after_one_word() {
    let run = "run old/experiment.toml --out old --no-report";
    for name in ["unknown-build", "equal-builds"] {
        let sandbox = Sandbox::with_stored(name);
        let summary = with_spaced_homes(&sandbox.read("old/summary.csv"));
        assert!(!sandbox.ok("report old --quiet").stderr.contains("build"));
        sandbox.example("zipper", "", "merge old old --out merged").exits(0);
        assert!(sandbox.read("old/summary.csv") == summary && sandbox.read("merged/summary.csv") == summary);
        sandbox.example("zipper", "", run).refuses(&["--unchanged zipper"]);
        sandbox.example("zipper", "", &format!("{run} --unchanged zipper")).exits(0);
        assert_eq!(
            sandbox.read("old/summary.csv"),
            with_spaced_homes(include_str!("../data/unknown-build.csv"))
        );
        sandbox.example("zipper", "", "worst --n 3 --d 5..6 --effort 0.01 --out old --append").exits(0);
        assert_eq!(sandbox.table("old/worst.csv").len(), 3);
    }
}

#[test]
fn the_unknown_builds_of_two_folders_are_two_builds() {
    let sandbox = Sandbox::with_stored("unknown-build");
    sandbox.ok("merge old --out copy");
    sandbox.run("merge old copy --out both").refuses(&["two builds", "--unchanged zipper"]);
    // The word that was given for one folder's unknown build does not pass to another's that takes its place.
    sandbox.example("zipper", "", "report copy --unchanged zipper").exits(0);
    sandbox.write("x.toml", "seed = 3\ntrials = 9\ngrid = { n = 3, d = 9 }");
    sandbox.ok("run x.toml --out copy --fresh --no-report");
    sandbox.run("merge old --out copy").refuses(&["two builds"]);
    sandbox.ok("merge old --out copy --unchanged zipper");
}

/// Version 0.1.7 wrote the folders `open-chunk` and `open-pilot`, each by a run of a slow algorithm that was stopped.
#[test]
fn a_begun_chunk_and_a_begun_pilot_are_continued_to_the_same_bits() {
    for name in ["open-chunk", "open-pilot"] {
        let sandbox = Sandbox::with_stored(name);
        for dir in ["old", "clean"] {
            let run = format!("run old/experiment.toml --out {dir} --no-report --unchanged faulty");
            sandbox.example("faulty", "", &run).exits(0);
        }
        assert_eq!(sandbox.read("old/summary.csv"), sandbox.read("clean/summary.csv"));
        assert!(sandbox.trials_simulated("old") < sandbox.trials_simulated("clean"));
    }
}

/// Version 0.1.7 wrote the folder `answers`: a tuning with its searches, a search for another metric, and a supremum.
#[test]
fn stored_answers_give_their_tables_again() {
    let sandbox = Sandbox::with_stored("answers");
    sandbox.ok("merge old --out new");
    for name in ["worst.csv", "tuning.csv", "exact.csv"] {
        let [old, new] = ["old", "new"].map(|dir| sandbox.read(&format!("{dir}/{name}")));
        assert!(
            old.lines().count() == new.lines().count()
                && old.lines().zip(new.lines()).all(|(old, new)| new.starts_with(old))
        );
    }
}
