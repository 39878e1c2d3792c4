//! Damaged files, full disks and folders that cannot be written.

use std::fs;
use std::process::Command;

use crate::support::{BINARY, Finished, GRIDS, Sandbox};

fn finished_run() -> Sandbox {
    let sandbox = Sandbox::with(&format!("trials = 20_000\nkeep_trials = 5000\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --no-report");
    sandbox
}

#[test]
fn a_cut_or_corrupt_file_is_named_set_aside_and_recomputed() {
    let cut = |bytes: &mut Vec<u8>| bytes.truncate(bytes.len() / 2);
    let flip = |bytes: &mut Vec<u8>| *bytes.iter_mut().nth_back(2).unwrap() ^= 1;
    for harm in [cut, flip, Vec::clear] {
        let sandbox = finished_run();
        let files = [&sandbox.files("out/state/work")[0], &sandbox.files("out/trials")[0]].map(Clone::clone);
        for path in
            files.into_iter().chain([sandbox.path("out/state/plan"), sandbox.path("out/summary.parquet")])
        {
            let mut bytes = fs::read(&path).unwrap();
            harm(&mut bytes);
            fs::write(&path, &bytes).unwrap();
            let name = path.file_name().unwrap().to_str().unwrap();
            assert!(
                sandbox.ok("run x.toml --out out --no-report").stderr.contains(&format!("{name} is damaged"))
            );
            assert_eq!(fs::read(sandbox.path("out/state/damaged").join(name)).unwrap(), bytes);
            sandbox.assert_is_like_a_clean_run("out");
        }
    }
}

#[test]
fn a_newer_format_is_refused_by_name_and_left_alone() {
    let sandbox = finished_run();
    let path = &sandbox.files("out/state/work")[0];
    fs::write(path, "rendezvous state, format 3, whatever it may hold\n").unwrap();
    for command in ["run x.toml --out out", "report out", "status out", "merge out --out other"] {
        sandbox.run(command).refuses(&["format version 3", "newer"]);
    }
    assert!(path.exists());
}

/// A limit on the size of files stands in for a full disk, which would need root.
#[test]
fn a_failed_write_is_a_clear_error_and_leaves_the_folder_usable() {
    for blocks in [0, 2, 40] {
        let sandbox = finished_run();
        sandbox.write("x.toml", sandbox.read("x.toml").replace("20_000", "60_000").replace("5000", "30_000"));
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -f {blocks}; exec \"$0\" run x.toml --out out"), BINARY]);
        Finished::of(shell.current_dir(sandbox.path("")).output().unwrap())
            .refuses(&["cannot write", "too large"]);
        assert!(sandbox.trials_done("out") >= 100_000);
        sandbox.ok("run x.toml --out out --no-report");
        sandbox.assert_is_like_a_clean_run("out");
    }
}

#[test]
fn a_figure_beyond_the_limit_on_file_size_is_a_clear_error_and_leaves_no_file() {
    let sandbox = finished_run();
    let before = sandbox.files("");
    for command in ["plot out --x n --out a.png", "trace --n 4 --d 9 --plot a.png"] {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -f 2; exec \"$0\" {command}"), BINARY]);
        Finished::of(shell.current_dir(sandbox.path("")).output().unwrap())
            .refuses(&["cannot write", "too large"]);
    }
    assert_eq!(sandbox.files(""), before);
}

#[test]
fn a_folder_that_cannot_be_written_is_found_before_simulating() {
    let sandbox = Sandbox::with(&format!("trials = 1e15\n{GRIDS}"));
    sandbox.run("run x.toml --out x.toml/out").refuses(&["cannot create", "x.toml/out"]);
}

/// Reading the start of `/proc/self/mem` gives EIO, and reading a folder fails too.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_read_is_not_damage_and_changes_nothing() {
    let sandbox = finished_run();
    fs::remove_dir_all(sandbox.path("out/state")).unwrap();
    let (csv, kept) = (sandbox.read("out/summary.csv"), sandbox.files("out/trials").remove(0));
    for (path, target) in [(sandbox.path("out/summary.parquet"), "/proc/self/mem"), (kept, "/")] {
        fs::rename(&path, sandbox.path("good")).unwrap();
        std::os::unix::fs::symlink(target, &path).unwrap();
        sandbox.run("report out").refuses(&["cannot read", path.file_name().unwrap().to_str().unwrap()]);
        assert!(path.is_symlink() && sandbox.read("out/summary.csv") == csv);
        fs::rename(sandbox.path("good"), &path).unwrap();
    }
}

/// Flips a bit among the rows, and returns the file's name.
fn flip_a_bit(path: &std::path::Path) -> String {
    let mut bytes = fs::read(path).unwrap();
    let among_the_rows = bytes.len() / 3;
    bytes[among_the_rows] ^= 4;
    fs::write(path, bytes).unwrap();
    path.file_name().unwrap().display().to_string()
}

#[test]
fn a_flipped_bit_in_kept_trials_is_named_and_computed_again() {
    for (command, dir) in
        [("run x.toml --out out --no-report", "out"), ("report out", "out"), ("merge out --out new", "new")]
    {
        let sandbox = finished_run();
        let name = flip_a_bit(&sandbox.files("out/trials")[0]);
        let finished = sandbox.ok(command);
        assert!(
            finished.stderr.contains(&format!("{name} is damaged")) && !finished.stdout.contains("missing")
        );
        sandbox.assert_is_like_a_clean_run(dir);
    }
}

#[test]
fn a_shard_verifies_its_own_kept_trials_and_no_others() {
    let sandbox = Sandbox::with(&format!("trials = 20_000\nkeep_trials = 5000\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --shard 0/2");
    let name = flip_a_bit(&sandbox.files("out/trials")[0]);
    assert!(!sandbox.ok("run x.toml --out out --shard 1/2").stderr.contains(&name));
    assert!(sandbox.ok("run x.toml --out out --shard 0/2").stderr.contains(&name));
    assert!(!sandbox.ok("report out").stderr.contains("damaged"));
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn a_flipped_bit_in_the_summary_is_rebuilt_from_state_and_refused_without() {
    let sandbox = finished_run();
    let (csv, path) = (sandbox.read("out/summary.csv"), sandbox.path("out/summary.parquet"));
    flip_a_bit(&path);
    assert!(sandbox.ok("report out").stderr.contains("summary.parquet is damaged"));

    flip_a_bit(&path);
    fs::remove_dir_all(sandbox.path("out/state")).unwrap();
    let remedy = "run out/experiment.toml --out out";
    for command in ["check out", "report out", "status out"] {
        sandbox.run(command).refuses(&["summary.parquet is damaged", remedy]);
        assert_eq!(sandbox.read("out/summary.csv"), csv);
    }
    sandbox.ok(remedy);
    sandbox.assert_is_like_a_clean_run("out");
}
