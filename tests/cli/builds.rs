//! Work of two builds of a user's algorithm is never joined, unless the user says that they play alike.
//!
//! `faulty` plays as its variable says, and `faulty-2` and `faulty-3` are other builds of it.

use std::fs;

use crate::support::{Finished, Sandbox};

const RUN: &str = "run x.toml --out out --no-report";
const BOTH_REMEDIES: [&str; 3] = ["another build of `faulty`", "--unchanged faulty", "--fresh"];

fn sandbox() -> Sandbox {
    let figure = "figure = { name = 'a', dpi = 36, panel = { x = 'growth', lines = 'n' } }";
    let grid = "grid = { algorithm = ['faulty', 'async'], n = [4, 5], d = 75, growth = [1.1, 1.2] }";
    Sandbox::with(&format!("trials = 200\nkeep_trials = 50\n{figure}\n{grid}"))
}

fn first(sandbox: &Sandbox, arguments: &str) -> Finished {
    sandbox.example("faulty", "", arguments)
}

fn second(sandbox: &Sandbox, flaw: &str, arguments: &str) -> Finished {
    sandbox.example("faulty-2", flaw, arguments)
}

fn remove(sandbox: &Sandbox, names: &[&str]) {
    for path in names.iter().map(|name| sandbox.path(name)) {
        fs::remove_dir_all(&path).or_else(|_| fs::remove_file(&path)).unwrap();
    }
}

#[test]
fn whatever_is_left_of_a_folder_shows_its_build() {
    let summary = ["out/summary.parquet", "out/summary.csv"];
    let only_kept = [&summary[..], &["out/state"]].concat();
    let only_state = [&summary[..], &["out/trials"]].concat();
    for losses in [&[][..], &["out/state", "out/trials"], &only_kept, &only_state] {
        let sandbox = sandbox();
        first(&sandbox, RUN).exits(0);
        remove(&sandbox, losses);
        let before = sandbox.contents("out");
        for flags in ["", "--dry-run", "--shard 1/2"] {
            second(&sandbox, "", &format!("{RUN} {flags}")).refuses(&BOTH_REMEDIES);
        }
        second(&sandbox, "", "submit x.toml --out out --shards 2 --dry-run").refuses(&BOTH_REMEDIES);
        second(&sandbox, "", &format!("{RUN} --dry-run --unchanged faulty")).exits(0);
        assert!(sandbox.contents("out") == before);
        second(&sandbox, "edit", &format!("{RUN} --fresh")).exits(0);
    }
}

#[test]
fn a_run_of_other_algorithms_is_refused_too_but_not_by_a_program_that_lacks_the_edited_one() {
    let sandbox = sandbox();
    first(&sandbox, RUN).exits(0);
    sandbox.write("y.toml", "trials = 200\ngrid = { algorithm = 'async', n = 6, d = 75 }");
    second(&sandbox, "", "run y.toml --out out --no-report").refuses(&BOTH_REMEDIES);
    sandbox.ok("run y.toml --out out --no-report");
    let simulated = sandbox.trials_simulated("out");
    first(&sandbox, RUN).exits(0);
    assert_eq!(sandbox.trials_simulated("out"), simulated);

    first(&sandbox, "run y.toml --out built-in --no-report").exits(0);
    assert_eq!(
        second(&sandbox, "", "run y.toml --out built-in --no-report --trials 300 --quiet").exits(0).stderr,
        ""
    );
}

#[test]
fn unchanged_is_needed_once_for_each_build_and_gives_the_files_of_one_run() {
    let sandbox = sandbox();
    let run = "run x.toml --quiet --out";
    first(&sandbox, &format!("{run} out")).exits(0);
    second(&sandbox, "", &format!("{run} out --trials 300 --unchanged Faulty")).exits(0);
    second(&sandbox, "", &format!("{run} out --trials 400")).exits(0);
    // The summary carries the user's word into a clone.
    remove(&sandbox, &["out/state"]);
    first(&sandbox, &format!("{run} out --trials 500 --shard 0/2")).exits(0);
    remove(&sandbox, &["out/summary.parquet", "out/summary.csv"]);
    assert!(!second(&sandbox, "", &format!("{run} out --trials 500")).exits(0).stderr.contains("build"));
    sandbox.example("faulty-3", "", &format!("{run} out --trials 500")).refuses(&BOTH_REMEDIES);
    sandbox.example("faulty-3", "", &format!("{run} clean --trials 500")).exits(0);
    for name in ["summary.csv", "comparison.csv", "report.html", "figures/a.svg"] {
        assert!(sandbox.read(&format!("out/{name}")) == sandbox.read(&format!("clean/{name}")), "{name}");
    }
    assert!(sandbox.kept("out") == sandbox.kept("clean"));
}

#[test]
fn unchanged_is_refused_with_its_cause_if_the_algorithm_has_changed() {
    let sandbox = sandbox();
    first(&sandbox, RUN).exits(0);
    let before = sandbox.contents("out");
    for (flaw, cause) in [
        ("edit", "n = 5, d = 75"),
        ("version", "VERSION has changed from 0 to 1"),
        ("default", "the default of `growth` has changed from 1.1 to 1.2"),
        ("nan", "WalkTo(NaN)"),
    ] {
        for command in [RUN, "report out", "merge out --out both"] {
            second(&sandbox, flaw, &format!("{command} --unchanged faulty")).refuses(&[cause]);
        }
    }
    second(&sandbox, "", &format!("{RUN} --unchanged fawlty")).refuses(&["no algorithm `fawlty`"]);
    assert!(sandbox.contents("out") == before && !sandbox.path("both").exists());
}

#[test]
fn unchanged_stores_a_new_bound_and_tail_with_no_trials_to_add() {
    for command in [RUN, "report out", &format!("{RUN} --shard 0/2")] {
        let sandbox = sandbox();
        first(&sandbox, RUN).exits(0);
        let bound = || sandbox.ok("check out --json").json()["cells"][0]["bound"].as_f64();
        let read = second(&sandbox, "light", "check out --json").exits(0);
        assert!(read.json()["cells"][0]["bound"].is_null() && bound().is_none());
        second(&sandbox, "light", &format!("{command} --unchanged faulty")).exits(0);
        assert_eq!(bound(), Some(500.0));
        sandbox.ok("report out");
        remove(&sandbox, &["out/state"]);
        sandbox.ok("report out");
        assert_eq!(sandbox.summary("out")[0].number("bound"), 500.0);
    }
}

#[test]
fn a_command_that_only_reads_says_so_in_one_line_whose_remedy_works() {
    let sandbox = sandbox();
    first(&sandbox, RUN).exits(0);
    let summary = sandbox.read("out/summary.csv");
    let mut said = String::new();
    for command in ["check out", "status out", "compare out", "plot out --x n --out a.csv", "report out"] {
        // This build would fail in any replay.
        said = second(&sandbox, "nan", &format!("{command} --quiet")).exits(0).stderr;
        assert_eq!(said.matches("another build").count(), 1, "{said}");
        assert!(!first(&sandbox, command).exits(0).stderr.contains("build"));
    }
    assert_eq!(sandbox.read("out/summary.csv"), summary);
    let remedy = said.split("faulty-2 ").nth(1).unwrap().split('`').next().unwrap();
    second(&sandbox, "", remedy).exits(0);
    assert_eq!(second(&sandbox, "", "status out").exits(0).stderr, "");
}

#[test]
fn a_trace_from_a_folder_needs_the_witness_of_its_own_cell_alone() {
    let sandbox = sandbox();
    first(&sandbox, RUN).exits(0);
    let trace = |n: u32| format!("trace out --n {n} --growth 1.1 --trial worst");
    assert_eq!(second(&sandbox, "edit", &trace(4)).exits(0).stdout, first(&sandbox, &trace(4)).stdout);
    second(&sandbox, "edit", &trace(5))
        .refuses(&["does not give the trials", "trace --algorithm faulty --n 5"]);
}

#[test]
fn shards_of_two_builds_are_joined_by_no_program_without_the_users_word() {
    let sandbox = sandbox();
    first(&sandbox, "run x.toml --out one --shard 0/2").exits(0);
    second(&sandbox, "", "run x.toml --out two --shard 1/2").exits(0);
    let causes = ["two builds of the algorithm `faulty`", "--unchanged faulty"];
    first(&sandbox, "merge one two --out both").refuses(&causes);
    sandbox.run("merge one two --out both").refuses(&causes);
    sandbox.run("merge one --out two").refuses(&causes);
    assert!(!sandbox.path("both").exists());
    sandbox.ok("merge one two --out both --unchanged faulty");
    first(&sandbox, "run x.toml --out clean --no-report").exits(0);
    assert_eq!(sandbox.read("both/summary.csv"), sandbox.read("clean/summary.csv"));
    second(&sandbox, "", "run x.toml --out both --no-report --trials 300").exits(0);
}

#[test]
fn a_folder_with_two_builds_is_refused_with_commands_that_keep_either() {
    for kept in ["first", "second"] {
        let sandbox = sandbox();
        first(&sandbox, RUN).exits(0);
        second(&sandbox, "edit", "run x.toml --out theirs --no-report").exits(0);
        let wanted = sandbox.read(if kept == "first" { "out/summary.csv" } else { "theirs/summary.csv" });
        for name in ["summary.parquet", "summary.csv"] {
            fs::copy(sandbox.path("theirs").join(name), sandbox.path("out").join(name)).unwrap();
        }
        let said = sandbox.run("report out").exits(2).stderr;
        let removal = said.lines().find(|line| line.contains(&format!("keep the {kept}"))).unwrap();
        remove(&sandbox, &removal.split(" rm ").nth(1).unwrap().split(' ').collect::<Vec<_>>());
        sandbox.ok("report out");
        assert_eq!(sandbox.read("out/summary.csv"), wanted);
    }
}

#[test]
fn a_new_parameter_keeps_the_work_of_older_cells() {
    let sandbox = sandbox();
    first(&sandbox, RUN).exits(0);
    sandbox.write("x.toml", sandbox.read("x.toml").replace("d = 75", "d = 75, spare = [7, -1]"));
    for dir in &["out", "clean"] {
        second(&sandbox, "parameter", &format!("run x.toml --out {dir} --unchanged faulty")).exits(0);
    }
    assert_eq!(sandbox.trials_simulated("out"), 2000);
    assert!(sandbox.read("out/summary.csv") == sandbox.read("clean/summary.csv"));
    assert!(sandbox.kept("out") == sandbox.kept("clean"));
    sandbox.ok("plot out --x spare --out a.svg");
    first(&sandbox, "run x.toml --out out").exits(2);
}

#[test]
fn within_one_build_a_cell_whose_witness_differs_gains_no_trials() {
    for (mode, flags, losses) in
        [("", "", &[][..]), ("", "--shard 0/1", &["out/state"]), ("precision = 0.01\n", "", &[])]
    {
        let sandbox = Sandbox::with("trials = 200\ngrid = { algorithm = 'faulty', n = 5, d = 75 }");
        first(&sandbox, RUN).exits(0);
        remove(&sandbox, losses);
        sandbox.write("x.toml", format!("{mode}{}", sandbox.read("x.toml")));
        let more = format!("{RUN} --trials 40000 {flags}");
        sandbox.example("faulty", "edit", &more).refuses(&["a file or a variable", "gains no trials"]);
        assert_eq!(sandbox.trials_done("out"), 200);
    }
}

#[test]
fn within_one_build_records_that_contradict_each_other_are_refused() {
    let sandbox = sandbox();
    first(&sandbox, RUN).exits(0);
    sandbox.example("faulty", "edit", "run x.toml --out theirs --no-report").exits(0);
    sandbox.run("merge out theirs --out both --unchanged faulty").refuses(&["another version"]);
    for name in ["summary.parquet", "summary.csv"] {
        fs::copy(sandbox.path("theirs").join(name), sandbox.path("out").join(name)).unwrap();
    }
    for command in ["report out", "status out"] {
        sandbox.run(command).refuses(&["two versions", "rm -r out/summary.parquet", "rm -r out/state"]);
    }
}

/// The folder's model relies on this edit.
#[test]
fn an_edit_that_no_witness_shows_is_kept_apart_by_its_build() {
    let sandbox = Sandbox::with("trials = 40\ngrid = { algorithm = 'faulty', n = 200, d = 75 }");
    first(&sandbox, RUN).exits(0);
    second(&sandbox, "rare edit", "run x.toml --out edited --no-report").exits(0);
    assert_ne!(sandbox.read("out/summary.csv"), sandbox.read("edited/summary.csv"));
    second(&sandbox, "rare edit", RUN).refuses(&BOTH_REMEDIES);
    second(&sandbox, "rare edit", &format!("{RUN} --dry-run --unchanged faulty")).exits(0);
}
