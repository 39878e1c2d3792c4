//! Wrong files and flags are refused before anything is written. `src/experiment/tests.rs` has more.

use std::process::{Command, Stdio};

use crate::support::{BINARY, Finished, Sandbox};

const GOOD: &str = "trials = 10\n[[grid]]\nn = 4\nd = 75\n";

#[test]
fn a_wrong_file_is_quoted_and_nothing_is_written() {
    let sandbox = Sandbox::with(&GOOD.replace("n = 4", "n = 1"));
    sandbox.run("run x.toml").refuses(&["x.toml, line 3", "3 | n = 1", "`n`", "from 2 to 100000"]);
    assert!(!sandbox.path("results").exists());
}

#[test]
fn flags_have_the_limits_of_the_file() {
    let sandbox = Sandbox::with(GOOD);
    for (arguments, cause) in [
        ("run x.toml --trials 0", "from 1 to 1e15"),
        ("run x.toml --trials 1e16", "from 1 to 1e15"),
        ("run x.toml --seed -1", "`seed`"),
        ("run x.toml --threads 0", "`threads`"),
        ("run x.toml --shard 4/4", "I/N"),
        ("run x.toml --shard 0/2 --fresh", "--fresh"),
        ("run x.toml --max-time soon", "8h"),
        ("run absent.toml", "absent.toml"),
        ("trace --n 100001 --d 75", "100000"),
        ("trace --n 4 --d nan", "`d`"),
        ("worst --n 3 --r 1", "1.001"),
        ("submit x.toml --shards 0", "`shards`"),
    ] {
        sandbox.run(arguments).refuses(&[cause]);
    }
    assert_eq!(sandbox.files("").len(), 1);
}

#[test]
fn huge_grids_and_deep_nesting_are_refused_in_little_memory() {
    let huge =
        "trials = 1\n[[grid]]\nn = { from = 2, to = 1e5, step = 1 }\nd = { from = 1, to = 1e10, step = 1 }";
    for (text, cause) in
        [(huge.to_owned(), "1,000,000"), (format!("grid = {}", "[".repeat(1 << 20)), "nested too deeply")]
    {
        let (sandbox, mut shell) = (Sandbox::with(&text), Command::new("sh"));
        shell.args(["-c", "ulimit -v 1048576; exec \"$0\" run x.toml", BINARY]).current_dir(sandbox.path(""));
        Finished::of(shell.output().unwrap()).refuses(&[cause]);
    }
}

#[test]
fn a_file_saved_on_windows_under_an_awkward_name_gives_the_same_result() {
    let sandbox = Sandbox::with(GOOD);
    sandbox.write("mes données/é x.toml", format!("\u{feff}{}", GOOD.replace('\n', "\r\n")));
    sandbox.ok("run 'mes données/é x.toml' --no-report");
    sandbox.assert_is_like_a_clean_run("results/é x");
}

#[test]
fn the_corners_of_the_limits_run() {
    let sandbox = Sandbox::with(
        "trials = 1\ngrid = [{ n = 100000, d = 75 }, { n = 2, d = [1e-6, 1e12], r = [1.001, 16] }]",
    );
    sandbox.ok("run x.toml");
    let rows = sandbox.summary("results/x");
    assert_eq!(rows.len(), 5);
    assert!(
        rows.iter()
            .all(|row| row.number("distance_ratio_mean") >= 1.0 && row.text("distance_ratio_se").is_empty())
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::with(GOOD);
    for arguments in
        ["run x.toml --no-report", "check results/x", "trace --n 500 --d 75", "completions bash", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Finished::of(sandbox.command(arguments).stdout(Stdio::from(writer)).output().unwrap()).exits(0);
    }
}

#[test]
fn somebody_elses_files_are_never_overwritten() {
    let sandbox = Sandbox::with(GOOD);
    for flags in ["--out a", "--out b --fresh"] {
        let dir = &flags[6..7];
        for name in ["summary.csv", "summary.parquet"] {
            sandbox.write(&format!("{dir}/{name}"), "mine");
        }
        sandbox.ok(&format!("run x.toml --no-report {flags}"));
        for name in ["summary_.csv", "state/damaged/summary.parquet"] {
            assert_eq!(sandbox.read(&format!("{dir}/{name}")), "mine");
        }
    }
}

#[test]
fn values_that_differ_by_rounding_stay_apart_and_are_named_in_full() {
    let grids = "{ n = 4, d = 75, r = 1.2 }, { n = 8, d = 75, r = 1.2000000000000002 }, \
        { positions = [0, 0.3, 9] }, { positions = [0, 0.30000000000000004, 9] }";
    let sandbox = Sandbox::with(&format!("trials = 10\ngrid = [{grids}]"));
    for command in [
        "run x.toml --dry-run",
        "run x.toml --out out --no-report",
        "plot out --x n --fixed r=1.2 --out a.csv",
        "merge out --out other",
    ] {
        let said = sandbox.ok(&format!("{command} --quiet")).stderr;
        assert_eq!(said.matches("r = 1.2 and r = 1.2000000000000002").count(), 1, "{said}");
        assert!(said.contains("[0,0.30000000000000004,9]"), "{said}");
    }
    assert_eq!(sandbox.summary("out").len(), 4);
}

#[test]
fn a_file_in_place_of_a_folder_and_the_reverse_are_answered_with_the_right_one() {
    let sandbox = Sandbox::with(GOOD);
    sandbox.run("check x.toml").refuses(&["give a results folder, such as `rendezvous run` writes"]);
    sandbox.ok("run x.toml --no-report");
    sandbox.ok("run x.toml --no-report --out other");
    for command in [
        "check",
        "compare",
        "report",
        "status",
        "trace",
        "merge --out m",
        "merge other --out",
        "run x.toml --out",
        "worst --n 3 --out",
        "plot --x n --out a.csv",
    ] {
        for (file, folder) in
            [("x.toml", "results/x"), ("other/summary.csv", "other"), ("other/state/plan", "other")]
        {
            let wanted = format!("give the results folder, {folder}\n");
            sandbox.run(&format!("{command} {file}")).refuses(&[&wanted]);
        }
    }
    for command in ["run", "submit --shards 2", "report other --experiment"] {
        sandbox.run(&format!("{command} results/x/")).refuses(&["give the experiment file, x.toml"]);
        sandbox.run(&format!("{command} other")).refuses(&["other/experiment.toml", "--out other"]);
        sandbox.run(&format!("{command} results")).refuses(&["rendezvous init"]);
    }
}

#[test]
fn cells_on_the_command_line_of_a_run_are_pointed_to_a_file() {
    let sandbox = Sandbox::with(GOOD);
    for arguments in ["run --n 4 --d 50", "-q run x.toml --r=1.5", "submit --algorithm async"] {
        let said = sandbox.run(arguments).exits(2).stderr;
        assert!(said.contains("rendezvous init") && !said.contains("--no-report"), "{said}");
    }
    sandbox.run("run x.toml --no-reprot").refuses(&["--no-report"]);
}

#[test]
fn a_metric_up_the_side_is_offered_as_a_metric() {
    let sandbox = Sandbox::with(GOOD);
    sandbox.ok("run x.toml --no-report --out out");
    sandbox.run("plot out --x n --y time --out a.png").refuses(&["write --metric time"]);
    sandbox.run("plot out --x n --y nonsense --out a.png").refuses(&["must be one of n, d, r"]);
    sandbox
        .write("x.toml", format!("figure = {{ name = 'a', panel = {{ x = 'n', y = 'rounds' }} }}\n{GOOD}"));
    sandbox.run("run x.toml").refuses(&["`metric = \"rounds\"`"]);
}
