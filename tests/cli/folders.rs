//! Folders as people keep them: copied, synced, linked and reused.

use std::fs;

use crate::support::{GRIDS, Sandbox};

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
