//! Folders as people keep them: copied, synced, linked and reused.

use std::fs;

use crate::support::{GRIDS, Sandbox, has_extension, wait_until};

fn finished_run() -> Sandbox {
    let sandbox = Sandbox::with(&format!("trials = 2000\nkeep_trials = 500\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --no-report");
    sandbox
}

#[test]
fn the_twins_that_macos_leaves_are_ignored() {
    let sandbox = finished_run();
    for path in sandbox.files("out") {
        let twin = format!("._{}", path.file_name().unwrap().display());
        fs::write(path.with_file_name(twin), b"\0\x05\x16\x07").unwrap();
    }
    for command in ["status out", "check out", "run x.toml --out out --no-report", "merge out --out other"] {
        assert_eq!(sandbox.ok(&format!("{command} --quiet")).stderr, "");
    }
    sandbox.assert_is_like_a_clean_run("other");
}

#[cfg(unix)]
#[test]
fn a_link_to_a_purged_folder_is_named_with_its_target() {
    let sandbox = finished_run();
    std::os::unix::fs::symlink("scratch/purged", sandbox.path("link")).unwrap();
    for command in
        ["run x.toml --out link", "run x.toml --out link/a", "merge out --out link/", "report link"]
    {
        sandbox.run(command).refuses(&["link is a symbolic link to scratch/purged"]);
    }
}

#[test]
fn a_conflicted_copy_is_named_and_moved_aside_even_if_it_is_the_only_one() {
    for only_one in [false, true] {
        let sandbox = finished_run();
        let original = sandbox.files("out/trials").remove(0);
        let name = format!("{} (conflicted copy).parquet", original.file_stem().unwrap().display());
        fs::copy(&original, original.with_file_name(&name)).unwrap();
        if only_one {
            fs::remove_file(original).unwrap();
        }
        assert!(sandbox.ok("report out --quiet").stderr.contains(&name));
        assert!(sandbox.path("out/state/strays").join(name).exists());
        sandbox.assert_is_like_a_clean_run("out");
    }
}

#[test]
fn a_kill_leaves_nothing_unfinished_among_the_kept_trials() {
    let sandbox = Sandbox::with("trials = 1e12\nkeep_trials = true\ngrid = { n = 4, d = 75 }");
    let mut child = sandbox.start("run x.toml --threads 1", "out");
    let is_large = |path: &std::path::PathBuf| fs::metadata(path).is_ok_and(|file| file.len() > 1 << 20);
    wait_until("rows are written", || sandbox.files("out/state/partial").iter().any(is_large));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(sandbox.files("out/trials").iter().all(|path| has_extension(path, "parquet")));
    sandbox.ok("run x.toml --out out --fresh --trials 10 --no-report");
    assert!(sandbox.files("out/state/partial").is_empty());
}

#[test]
fn what_a_killed_first_release_left_among_the_kept_trials_is_cleared() {
    let sandbox = finished_run();
    sandbox.write("out/trials/.rendezvous-partial-AbCdEf", "PAR1");
    sandbox.ok("report out");
    assert_eq!(sandbox.files("out/trials").len(), 1);
}

#[cfg(unix)]
#[test]
fn files_are_written_through_links_and_into_pipes_and_keep_their_modes() {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    let sandbox = finished_run();
    sandbox.ok("report out");
    for (command, link) in [
        ("plot out --x n --out a.svg", "a.svg"),
        ("trace --n 4 --d 9 --plot b.svg", "b.svg"),
        ("report out", "out/report.html"),
        ("run x.toml --out out --trials 2001", "out/report.html"),
    ] {
        let target = sandbox.path("paper/figure");
        sandbox.write("paper/figure", sandbox.read("out/report.html"));
        fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
        if !sandbox.path(link).is_symlink() {
            let _ = fs::remove_file(sandbox.path(link));
            symlink(&target, sandbox.path(link)).unwrap();
        }
        sandbox.ok(command);
        assert!(sandbox.path(link).is_symlink() && sandbox.read("paper/figure").contains("<svg"));
        assert_eq!(sandbox.read("paper/figure").contains("<html"), link.ends_with("html"));
        assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
    let figure = sandbox.path("out/figures/fig5.pdf");
    fs::set_permissions(&figure, fs::Permissions::from_mode(0o640)).unwrap();
    sandbox.ok("run x.toml --out out --trials 2002");
    assert_eq!(figure.metadata().unwrap().permissions().mode() & 0o777, 0o640);

    symlink("new.csv", sandbox.path("paper/dangling.csv")).unwrap();
    sandbox.ok("plot out --x n --out paper/dangling.csv");

    let pipe = sandbox.path("pipe.csv");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let writer = sandbox.command("plot out --x n --out pipe.csv").spawn().unwrap();
    assert_eq!(sandbox.read("pipe.csv"), sandbox.read("paper/new.csv"));
    assert!(
        writer.wait_with_output().unwrap().status.success() && pipe.metadata().unwrap().file_type().is_fifo()
    );
}

#[cfg(unix)]
#[test]
fn a_link_to_a_read_only_file_is_not_written_through_even_by_root() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    for name in ["summary.parquet", "summary.csv"] {
        let sandbox = finished_run();
        let link = sandbox.path("out").join(name);
        let stored = sandbox.path("annex");
        fs::rename(&link, &stored).unwrap();
        fs::set_permissions(&stored, fs::Permissions::from_mode(0o444)).unwrap();
        symlink(&stored, &link).unwrap();
        let before = fs::read(&stored).unwrap();
        sandbox.run("run x.toml --out out --no-report --trials 2001").refuses(&[name, "read-only"]);
        assert!(fs::read(&stored).unwrap() == before);
    }
}

#[test]
fn a_pointer_of_git_lfs_is_named_and_left_in_place() {
    let pointer =
        format!("version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9\n", "0".repeat(64));
    let kept = |sandbox: &Sandbox| sandbox.files("out/trials");
    let summaries =
        |sandbox: &Sandbox| ["out/summary.parquet", "out/summary.csv"].map(|name| sandbox.path(name)).into();
    for files in [kept, summaries] {
        let sandbox = finished_run();
        fs::remove_dir_all(sandbox.path("out/state")).unwrap();
        for path in files(&sandbox) {
            fs::write(path, &pointer).unwrap();
        }
        let before = sandbox.contents("out");
        for command in ["check out", "report out", "run x.toml --out out"] {
            sandbox.run(command).refuses(&["git lfs pull"]);
        }
        assert!(sandbox.contents("out") == before);
    }
}

#[test]
fn a_suggested_command_works_for_a_folder_whose_name_begins_with_a_dash() {
    let sandbox = Sandbox::with("trials = 100\ngrid = { n = [4, 8], d = 75 }");
    let follow = |said: &str| {
        let command = said.split("rendezvous ").last().unwrap().split(['`', '\n']).next().unwrap();
        sandbox.ok(command)
    };
    sandbox.ok("run x.toml --out=-out --shard 0/1");
    follow(&sandbox.ok("status -- -out").stdout);
    follow(&sandbox.ok("run x.toml --out=-out --no-report --trials 101").stderr);
    sandbox.write("x.toml", "trials = 101\ngrid = { n = 4, d = 75 }");
    follow(&sandbox.ok("run x.toml --out=-out").stderr);
    assert_eq!(sandbox.summary("-out").len(), 2);
}

#[test]
fn a_folder_that_does_not_exist_is_called_so() {
    let sandbox = finished_run();
    for command in ["merge out uot --out both", "report uot", "status uot"] {
        sandbox.run(command).refuses(&["uot", "there is no such folder"]);
    }
    assert!(!sandbox.path("both").exists() && !sandbox.path("uot").exists());
}

#[cfg(unix)]
#[test]
fn a_run_under_a_strict_umask_leaves_shared_results_readable() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = Sandbox::with("trials = 100\nkeep_trials = 20\ngrid = { n = 4, d = 75 }");
    for (umask, flags) in [("002", ""), ("077", "--trials 50000"), ("077", "--trials 90000")] {
        let script = format!("umask {umask}; exec \"$0\" run x.toml --out out {flags}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, crate::support::BINARY]).current_dir(sandbox.path(""));
        assert!(shell.output().unwrap().status.success());
        // The records of a run and of its files are new, and so are their writer's own.
        let is_record = |path: &std::path::PathBuf| {
            ["runs", "written"].iter().any(|dir| path.starts_with(sandbox.path("out/state").join(dir)))
        };
        for path in sandbox.files("out").iter().filter(|path| !is_record(path)) {
            assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o664, "{}", path.display());
        }
    }
}

/// Root may give a file to any group, and another user to the last of their own.
#[cfg(unix)]
#[test]
fn a_file_that_replaces_others_keeps_their_group() {
    use std::os::unix::fs::{MetadataExt, chown};

    let groups = std::process::Command::new("id").arg("-G").output().unwrap().stdout;
    let own: u32 = String::from_utf8(groups).unwrap().split_whitespace().last().unwrap().parse().unwrap();
    let group = if own == 0 { 4242 } else { own };
    let sandbox = Sandbox::with(
        "trials = 9\ngrid = { n = 3, d = 9 }\nfigure = { name = 'a', dpi = 36, panel.x = 'n' }",
    );
    sandbox.ok("run x.toml --out out");
    for path in sandbox.files("out") {
        chown(path, None, Some(group)).unwrap();
    }
    sandbox.ok("run x.toml --out out --trials 20");
    let mut files = [sandbox.files("out/state/work"), sandbox.files("out/figures")].concat();
    files.extend(["out/summary.csv", "out/report.html"].map(|name| sandbox.path(name)));
    assert!(files.iter().all(|path| path.metadata().unwrap().gid() == group));
}
