//! A run continues whatever its folder holds.

use crate::support::{GRIDS, MODES, Sandbox};

#[test]
fn more_trials_and_cells_give_the_bytes_of_a_clean_run() {
    for mode in MODES {
        let sandbox = Sandbox::with(&format!("trials = 90_001\n{mode}\n{GRIDS}"));
        sandbox.write("first.toml", format!("trials = 17_000\n{mode}\ngrid = {{ n = [4, 9], d = 75 }}"));
        sandbox.ok("run first.toml --out out --no-report");
        sandbox.ok("run x.toml --out out --no-report --trials 40000");
        sandbox.write("x.toml", sandbox.read("x.toml") + "[[grid]]\nn = 9\nd = 75");
        sandbox.ok("run x.toml --out out --no-report");
        sandbox.assert_is_like_a_clean_run("out");
    }
}

#[test]
fn only_new_work_is_done_and_a_removed_cell_stays_stored() {
    let sandbox = Sandbox::new();
    for (n, trials, rows, simulated) in
        [("[4, 5]", 32_768, 2, 65_536), ("4", 49_152, 1, 81_920), ("5", 32_768, 1, 81_920)]
    {
        sandbox.write("x.toml", format!("trials = {trials}\ngrid = {{ n = {n}, d = 75 }}"));
        sandbox.ok("run x.toml --out out --no-report");
        assert_eq!((sandbox.summary("out").len(), sandbox.trials_simulated("out")), (rows, simulated));
    }
}

#[test]
fn another_seed_or_fewer_trials_is_refused_with_or_without_state() {
    let sandbox = Sandbox::with(&format!("trials = 100\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --no-report");
    for _ in 0..2 {
        sandbox.run("run x.toml --out out --seed 1").refuses(&["seed 1", "--out", "--fresh"]);
        sandbox.run("run x.toml --out out --trials 99").refuses(&["100 trials", "--out", "--fresh"]);
        std::fs::remove_dir_all(sandbox.path("out/state")).unwrap();
    }
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn fresh_discards_our_files_and_no_others() {
    let sandbox = Sandbox::with(&format!("trials = 100\nkeep_trials = 5\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --seed 3 --trials 200");
    let theirs = ["out/notes.txt", "out/figures/mine.svg", "out/trials/readme", "out/state/work/todo"];
    for name in &theirs {
        sandbox.write(name, "mine");
    }
    sandbox.ok("run x.toml --out out --fresh --no-report");
    sandbox.assert_is_like_a_clean_run("out");
    assert!(
        theirs.iter().all(|name| sandbox.read(name) == "mine")
            && !sandbox.path("out/figures/fig5.png").exists()
    );
}

#[test]
fn a_dry_run_counts_what_is_left_and_writes_nothing() {
    let sandbox = Sandbox::with("trials = 32768\ngrid = { n = [4, 5], d = 75 }");
    assert!(sandbox.ok("run x.toml --dry-run").stdout.contains("65,536, with 65,536 to do"));
    assert!(!sandbox.path("results").exists());
    sandbox.ok("run x.toml --no-report --trials 16384");
    assert!(sandbox.ok("run x.toml --dry-run").stdout.contains("65,536, with 32,768 to do"));
}
