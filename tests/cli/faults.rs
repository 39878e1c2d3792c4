//! System calls that fail, by way of `tests/faults.c`.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::process::Command;

use libc::{EAGAIN, EINVAL, EIO, ENOSPC, ENOSYS, EOPNOTSUPP, ESTALE};

use crate::support::{Finished, GRIDS, Sandbox};

const ALWAYS: u32 = 1_000_000;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(&format!("trials = 40_000\nkeep_trials = true\n{GRIDS}"));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults.c");
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", source, "-ldl", "-o"]).arg(sandbox.path("faults.so"));
    Finished::of(compiler.output().unwrap()).exits(0);
    sandbox
}

fn run(sandbox: &Sandbox, arguments: &str, fault: &str) -> Finished {
    let mut command = sandbox.command(arguments);
    Finished::of(command.env("LD_PRELOAD", sandbox.path("faults.so")).env("FAULT", fault).output().unwrap())
}

#[test]
fn a_read_that_fails_once_is_tried_again() {
    let sandbox = sandbox();
    sandbox.ok("run x.toml --out out --no-report");
    for file in ["summary.parquet", "summary.csv", "part-", ".work", "state/plan"] {
        let finished = run(&sandbox, "run x.toml --out out --no-report", &format!("read {EIO} 1 0 {file}"));
        assert_eq!(finished.exits(0).stderr, "");
    }
    assert_eq!(sandbox.trials_simulated("out"), 200_000);
}

#[test]
fn no_more_threads_start_than_are_asked_for_and_one_that_cannot_is_an_error() {
    let (sandbox, allowing) = (sandbox(), |threads: u32| format!("thread {EAGAIN} {ALWAYS} {threads}"));
    run(&sandbox, "run x.toml --out out --threads 1", &allowing(1)).exits(0);
    for command in ["report out", "check out", "status out", "merge out --out other"] {
        run(&sandbox, command, &allowing(0)).exits(0);
    }
    run(&sandbox, "run x.toml --out new --threads 3", &allowing(2)).refuses(&[
        "cannot start 3 threads",
        "ulimit -u",
        "ulimit -v",
    ]);
}

#[test]
fn report_and_merge_keep_to_their_threads_when_they_simulate() {
    let sandbox = sandbox();
    sandbox.ok("run x.toml --out out --no-report");
    for command in ["merge out --out other", "report out"] {
        std::fs::write(&sandbox.files("out/trials")[0], "cut").unwrap();
        run(&sandbox, &format!("{command} --threads 1"), &format!("thread {EAGAIN} {ALWAYS} 1")).exits(0);
    }
    for dir in ["out", "other"] {
        sandbox.assert_is_like_a_clean_run(dir);
    }
}

#[test]
fn a_shard_goes_on_when_anothers_file_has_gone_stale() {
    for (call, count) in [("open", 1), ("read", ALWAYS)] {
        let sandbox = sandbox();
        sandbox.ok("run x.toml --out out --shard 0/2");
        run(&sandbox, "run x.toml --out out --shard 1/2", &format!("{call} {ESTALE} {count} 0 shard-0-of-2"))
            .exits(0);
        sandbox.ok("report out");
        sandbox.assert_is_like_a_clean_run("out");
    }
}

#[test]
fn a_shard_whose_open_file_goes_stale_keeps_its_trials_again() {
    let sandbox = sandbox();
    // The thirteenth write is within the first row group.
    run(&sandbox, "run x.toml --out out --shard 0/1", &format!("write {ESTALE} 1 12 state/partial")).exits(0);
    assert!(sandbox.trials_simulated("out") > 200_000);
    sandbox.ok("report out");
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn a_file_system_that_cannot_sync_is_used_and_one_that_fails_to_is_not() {
    let sandbox = sandbox();
    for code in [EINVAL, ENOSYS, EOPNOTSUPP] {
        for command in
            [format!("run x.toml --no-report --out {code}"), format!("plot {code} --x n --out {code}.csv")]
        {
            run(&sandbox, &command, &format!("fsync {code} {ALWAYS} 0")).exits(0);
        }
        sandbox.assert_is_like_a_clean_run(&code.to_string());
    }
    for code in [EIO, ENOSPC] {
        run(&sandbox, "run x.toml --out out", &format!("fsync {code} {ALWAYS} 0")).refuses(&["cannot write"]);
    }
}

#[test]
fn a_binary_that_cannot_be_executed_from_the_folder_is_not_submitted() {
    let sandbox = sandbox();
    let mut command = crate::submit::submit_command("echo 41 | tee calls", &sandbox, "--shards 2 --out out");
    command
        .env("LD_PRELOAD", sandbox.path("faults.so"))
        .env("FAULT", format!("spawn {} 1 0 state/slurm", libc::EACCES));
    Finished::of(command.output().unwrap()).refuses(&["could not execute", "noexec", "--out"]);
    assert!(!sandbox.path("out").exists() && !sandbox.path("calls").exists());
}

#[test]
fn a_disk_that_fills_at_any_write_is_named_as_the_cause() {
    let sandbox = sandbox();
    // The histograms of many cells make a footer that takes several writes.
    sandbox.write("x.toml", "trials = 200\ngrid = { n = 4, d = { from = 50, to = 150, step = 1 } }");
    for skip in 0.. {
        let command = format!("run x.toml --no-report --out {skip}");
        let finished = run(&sandbox, &command, &format!("write {ENOSPC} {ALWAYS} {skip} state/partial"));
        if finished.status == Some(0) {
            assert!(skip > 8);
            break;
        }
        finished.refuses(&["No space left on device"]);
    }
}

/// A command that stops at any of its writes, as after a signal, leaves only files that the whole command
/// would have left.
#[test]
fn nothing_of_an_old_table_stands_beside_the_new_one() {
    let sandbox = sandbox();
    let spans = "d = { from = 50, to = 120, count = 12, log = true }";
    let grid = format!("{{ algorithm = ['msr', 'async'], n = 8, r = [1.28, 1.5], {spans} }}");
    sandbox.write(
        "x.toml",
        format!("trials = 20\ngrid = {grid}\nfigure = {{ name = 'a', dpi = 36, panel.x = 'r' }}"),
    );
    let exact = "exact --worst --n 2 --d 2..5 --out DIR --r";
    let shard = "run x.toml --out DIR --trials 40 --shard 0/1";
    for (name, before, command, table) in [
        ("a", vec!["run x.toml --out DIR".to_owned(), shard.to_owned()], "report DIR".to_owned(), "summary"),
        ("b", vec![format!("{exact} 1.2")], format!("{exact} 1.3"), "exact"),
    ] {
        let results = |dir: &str| {
            let is_result = |name: &&std::path::Path| !name.starts_with("state");
            let named = sandbox.contents(dir).into_iter().filter_map(|(path, bytes)| {
                Some((path.strip_prefix(sandbox.path(dir)).ok().filter(is_result)?.to_owned(), bytes))
            });
            named.collect::<Vec<_>>()
        };
        for earlier in &before {
            sandbox.ok(&earlier.replace("DIR", name));
        }
        let mut stopped = Vec::new();
        let whole = loop {
            let dir = format!("{name}{}", stopped.len());
            assert!(
                Command::new("cp")
                    .arg("-r")
                    .args([sandbox.path(name), sandbox.path(&dir)])
                    .status()
                    .unwrap()
                    .success()
            );
            let fault = format!("write {ENOSPC} {ALWAYS} {} .rendezvous-partial", stopped.len());
            if run(&sandbox, &command.replace("DIR", &dir), &fault).status == Some(0) {
                break results(&dir);
            }
            stopped.push(results(&dir));
        };
        let is_table = |path: &std::path::Path| path.file_stem().is_some_and(|stem| stem == table);
        stopped.retain(|files| files.iter().any(|file| is_table(&file.0) && whole.contains(file)));
        assert!(stopped.len() > 3);
        for (path, bytes) in stopped.concat() {
            assert!(whole.contains(&(path.clone(), bytes)), "{} is stale", path.display());
        }
    }
}
