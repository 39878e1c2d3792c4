//! Runs that do not belong together, in one folder.

use crate::support::{Finished, GRIDS, Sandbox, signal};

#[test]
fn of_two_seeds_started_at_once_exactly_one_is_refused() {
    let sandbox = Sandbox::with(&format!("trials = 2000\nkeep_trials = 10\n{GRIDS}"));
    for out in 0..20 {
        let start =
            |seed| sandbox.command(&format!("run x.toml --no-report --out {out} --seed {seed}")).spawn();
        let runs = [1, 2].map(start).map(|run| Finished::of(run.unwrap().wait_with_output().unwrap()));
        let winner = usize::from(runs[1].status == Some(0));
        assert_eq!([runs[winner].status, runs[1 - winner].status], [Some(0), Some(2)], "{}", runs[0].stderr);
        assert!(runs[1 - winner].stderr.contains(&format!("made with seed {}", winner + 1)));
        assert_eq!(sandbox.trials_done(&out.to_string()), 10_000);
    }
}

#[test]
fn a_run_gives_way_to_a_fresh_one() {
    for seed in [0, 9] {
        let sandbox = Sandbox::with(&format!("seed = {seed}\ntrials = 2000\nkeep_trials = 10\n{GRIDS}"));
        sandbox.write("old.toml", format!("trials = 1e12\nkeep_trials = 1000\n{GRIDS}"));
        let old = sandbox.start("run old.toml --threads 1", "out");
        sandbox.ok("run x.toml --out out --fresh --no-report");
        // It would notice at its next save, which this brings forward.
        signal(&old, "TERM");
        Finished::of(old.wait_with_output().unwrap()).refuses(&["gives way"]);
        sandbox.ok("report out");
        sandbox.assert_is_like_a_clean_run("out");
    }
}

#[test]
fn a_claim_that_does_not_fit_the_work_is_replaced() {
    let sandbox = Sandbox::with(&format!("trials = 2000\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --no-report --trials 1000");
    sandbox.ok("run x.toml --out other --no-report --seed 4");
    std::fs::copy(sandbox.path("other/state/claim"), sandbox.path("out/state/claim")).unwrap();
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn fresh_is_advised_only_where_it_can_be_given() {
    let sandbox = Sandbox::with(&format!("trials = 100\n{GRIDS}"));
    sandbox.ok("run x.toml --out out --no-report");
    for command in ["run x.toml --shard 0/2", "submit x.toml --shards 2 --dry-run"] {
        for change in ["--seed 1", "--trials 50"] {
            let said = sandbox.run(&format!("{command} {change} --out out")).exits(2).stderr;
            assert!(
                said.contains("--out") && !said.replace("`run --fresh", "").contains("--fresh"),
                "{said}"
            );
        }
    }
}

#[test]
fn the_remedy_for_a_mixed_folder_keeps_the_work_of_both() {
    for other in ["--seed 2", "--kernel reference"] {
        let sandbox = Sandbox::with(&format!("trials = 2000\nkeep_trials = 10\n{GRIDS}"));
        sandbox.ok("run x.toml --out out --no-report");
        sandbox.ok(&format!("run x.toml --out other --no-report {other}"));
        let work = sandbox.files("other/state/work").remove(0);
        std::fs::copy(&work, sandbox.path("out/state/work").join(work.file_name().unwrap())).unwrap();

        let said = sandbox.run("report out").exits(2).stderr;
        let commands: Vec<&str> =
            said.lines().filter_map(|line| line.strip_prefix("  rendezvous ")).collect();
        assert_eq!(commands.len(), 2, "{said}");
        for command in &commands {
            drop(sandbox.ok(command));
        }
        let [ours, theirs] = [0, 1].map(|i| commands[i].rsplit(' ').next().unwrap());
        sandbox.assert_is_like_a_clean_run(ours);
        assert_eq!(sandbox.read(&format!("{theirs}/summary.csv")), sandbox.read("other/summary.csv"));
    }
}

#[test]
fn a_study_that_drops_cells_warns_and_the_last_one_can_be_brought_back() {
    let sandbox = Sandbox::with("trials = 100\nkeep_trials = 7\ngrid = { n = [4, 5, 6], d = 75 }");
    sandbox.write("other/x.toml", "trials = 100\ngrid = { n = [6, 7], d = 75 }");
    sandbox.ok("run x.toml --no-report");
    let said = sandbox.ok("run other/x.toml --no-report --quiet").stderr;
    assert!(
        ["drops 2 stored cells", "work is kept", "14 kept trials"].iter().all(|part| said.contains(part)),
        "{said}"
    );
    assert_eq!(sandbox.ok("run other/x.toml --no-report --quiet").stderr, "");

    sandbox.ok(said.lines().find_map(|line| line.strip_prefix("  rendezvous ")).unwrap());
    sandbox.assert_is_like_a_clean_run("results/x");
    assert_eq!(sandbox.trials_simulated("results/x"), 400);
}

#[test]
fn a_summary_that_is_the_only_record_of_dropped_cells_is_kept() {
    let sandbox = Sandbox::with("trials = 100\ngrid = { n = [4, 5], d = 75 }");
    sandbox.ok("run x.toml --out out --no-report");
    let csv = sandbox.read("out/summary.csv");
    std::fs::remove_dir_all(sandbox.path("out/state")).unwrap();
    sandbox.write("out/experiment.toml", "trials = 100\ngrid = { n = 4, d = 75 }");
    assert!(sandbox.ok("report out").stderr.contains("drops 1 stored cell "));
    assert_eq!(std::fs::read_to_string(&sandbox.files("out/state/replaced")[0]).unwrap(), csv);
}
