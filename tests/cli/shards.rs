//! Shards, in one folder or their own, and merging.

use crate::support::{GRIDS, MODES, Sandbox};

fn sandbox(mode: &str) -> Sandbox {
    Sandbox::with(&format!("trials = 100_001\n{mode}\n{GRIDS}"))
}

#[test]
fn merged_shards_give_the_bytes_of_a_clean_run_in_any_order_and_with_overlaps() {
    for mode in MODES {
        let sandbox = sandbox(mode);
        for (shard, dir) in [("0/3", "a"), ("1/3", "b"), ("2/3", "c"), ("1/2", "d")] {
            sandbox.ok(&format!("run x.toml --shard {shard} --out {dir}"));
        }
        sandbox.ok("merge c d a b a --out out");
        sandbox.assert_is_like_a_clean_run("out");
    }
}

#[test]
fn shards_share_a_folder_and_their_number_may_change() {
    for mode in MODES {
        let sandbox = sandbox(mode);
        sandbox.ok("run x.toml --shard 2/5 --out out");
        assert!(!sandbox.path("out/summary.csv").exists());
        let shards =
            [0, 1].map(|i| sandbox.command(&format!("run x.toml --shard {i}/2 --out out")).spawn().unwrap());
        assert!(shards.into_iter().all(|shard| shard.wait_with_output().unwrap().status.success()));
        sandbox.ok("report out");
        sandbox.assert_is_like_a_clean_run("out");
        assert_eq!(sandbox.trials_simulated("out"), sandbox.trials_done("out"));
    }
}

#[test]
fn missing_work_is_named_and_can_be_added_later() {
    let sandbox = sandbox(MODES[1]);
    for i in 0..4 {
        drop(sandbox.ok(&format!("run x.toml --shard {i}/4 --out {i}")));
    }
    assert!(sandbox.ok("merge 3 0 --out out").stdout.contains("Of 4 shards, these are missing: 1-2."));
    let status = sandbox.ok("status out --json").json();
    assert_eq!((&status["missing_shards"], &status["trials_planned"]), (&[1, 2].into(), &500_005.into()));
    sandbox.ok("merge 1 --out out");
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn another_seed_is_not_merged() {
    let sandbox = sandbox("");
    sandbox.ok("run x.toml --shard 0/2 --out a");
    sandbox.ok("run x.toml --shard 1/2 --out b --seed 8");
    sandbox.run("merge a b --out out").refuses(&["seed 8", "seed 0"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn every_reader_sees_the_work_of_shards_before_it_is_reported() {
    let sandbox = Sandbox::with("trials = 100\ngrid = { n = [4, 8], d = 75 }");
    sandbox.ok("run x.toml --out out --no-report");
    assert!(!sandbox.ok("status out").stdout.contains("behind"));
    sandbox.write("x.toml", "trials = 10000\ngrid = { n = [4, 8, 16], d = 75 }");
    for i in 0..2 {
        drop(sandbox.ok(&format!("run x.toml --out out --shard {i}/2")));
    }
    assert!(
        sandbox.ok("status out").stdout.contains("summary.csv is behind this work: `rendezvous report out`")
    );
    sandbox.ok("plot out --x n --out a.csv");
    let read = rendezvous::Summary::read(sandbox.path("out")).unwrap();

    sandbox.ok("report out");
    assert_eq!(sandbox.ok("status out --json").json()["summary_behind"], false);
    let column =
        |file: &str, name: &str| sandbox.table(file).iter().map(|row| row.number(name)).collect::<Vec<_>>();
    assert_eq!(column("a.csv", "value"), column("out/summary.csv", "distance_ratio_mean"));
    assert_eq!(read.rows().iter().map(|row| row.trials()).collect::<Vec<_>>(), [10_000; 3]);

    sandbox.write("out/experiment.toml", "trials = ");
    assert!(sandbox.ok("plot out --x n --out a.csv").stderr.contains("as it was last run"));
    assert_eq!(rendezvous::Summary::read(sandbox.path("out")).unwrap(), read);
}

#[test]
fn a_figure_that_no_longer_fits_is_adapted_or_left_out_and_never_costs_the_data() {
    let grid = |n: &str| format!("trials = 50\ngrid = {{ n = {n}, d = [50, 75], r = [1.2, 1.3] }}\n");
    let map = "[[figure]]\nname = 'map'\n[[figure.panel]]\nx = 'd'\ny = 'r'\nfixed.r = [1.2, 1.3]";
    let facets = "figure = { name = 'map', panel = { x = 'd', facet = 'n' } }";
    for (first, second, cells, fate) in [
        (grid("4") + map, grid("8"), 8, "now shows only n = 4"),
        (grid("4") + map, grid("[8, 9]"), 12, "now shows only n = 4"),
        (grid("[4, 5]") + facets, grid("{ from = 6, to = 30, step = 1 }"), 108, "is left out"),
    ] {
        let sandbox = Sandbox::new();
        for (name, text) in [("a", first), ("b", second)] {
            sandbox.write("x.toml", text);
            sandbox.ok(&format!("run x.toml --out {name} --no-report"));
        }
        let said = sandbox.ok("merge a b --out out --quiet").stderr;
        assert!(said.contains("figure map") && said.contains(fate), "{said}");
        assert_eq!(sandbox.summary("out").len(), cells);
        assert_eq!(sandbox.path("out/figures/map.png").exists(), fate != "is left out");
        sandbox.ok("status out");
    }
}
