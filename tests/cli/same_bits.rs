//! Results depend on the seed, the cell and the trial's number alone.

use rendezvous::Kernel;

use crate::support::{GRIDS, Sandbox};

fn sandbox() -> Sandbox {
    Sandbox::with(&format!("seed = 5\ntrials = 40_001\nkeep_trials = 100\n{GRIDS}"))
}

#[test]
fn threads_and_vector_widths_change_no_byte() {
    let sandbox = sandbox();
    let kernels = [Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon];
    for (kernel, threads) in kernels.into_iter().filter(|kernel| kernel.is_available()).zip([1, 7, 3]) {
        let name = kernel.name();
        sandbox.ok(&format!("run x.toml --no-report --kernel {name} --threads {threads} --out {name}"));
        sandbox.assert_is_like_a_clean_run(name);
    }
}

#[test]
fn a_row_does_not_depend_on_the_other_cells() {
    let sandbox = sandbox();
    sandbox
        .write("one.toml", "seed = 5\ntrials = 40001\ngrid = { n = 20.0, d = 75.0, placement = 'Uniform' }");
    sandbox.ok("run x.toml --no-report");
    sandbox.ok("run one.toml --no-report");
    assert_eq!(
        sandbox.read("results/one/summary.csv").lines().nth(1),
        sandbox.read("results/x/summary.csv").lines().nth(3)
    );
}

#[test]
fn the_stored_experiment_gives_the_folder_again() {
    // A line of this many points gets a band.
    let sandbox =
        Sandbox::with("keep_trials = 9\ngrid = { n = [4, 5], d = { from = 50, to = 90, step = 1 } }");
    sandbox.ok("run x.toml --out a --trials 500 --seed 9");
    sandbox.ok("run a/experiment.toml --out b");
    let contents = |dir: &str| {
        let results = sandbox.files(dir).into_iter().filter(|path| !path.iter().any(|part| part == "state"));
        results.map(|path| std::fs::read(path).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!((sandbox.summary("b")[0].number("seed"), contents("a").len()), (9.0, 20));
    assert!(contents("a") == contents("b"));
}

#[test]
fn the_reference_agrees_up_to_rounding_and_never_shares_a_folder() {
    let sandbox = sandbox();
    sandbox.ok("run x.toml --no-report --trials 2000 --out vector");
    sandbox.ok("run x.toml --no-report --trials 2000 --out plain --kernel reference");
    for (a, b) in sandbox.summary("vector").iter().zip(sandbox.summary("plain")) {
        assert!((a.number("distance_mean") / b.number("distance_mean") - 1.0).abs() < 1e-12);
    }
    sandbox.run("run x.toml --out vector --kernel reference").refuses(&["reference", "--fresh"]);
    sandbox.run("merge vector plain --out both").refuses(&["reference"]);
}

#[test]
fn a_wide_sweep_simulates_and_keeps_each_trial_once() {
    // One thread begins these cells with previews, and many threads do not.
    let grid = "grid = { n = 100, d = [75, 76], r = { from = 1.3, to = 1.6, count = 65 } }";
    let sandbox = Sandbox::with(&format!("trials = 8200\nkeep_trials = 50\n{grid}"));
    sandbox.ok("run x.toml --no-report --threads 1 --out one");
    sandbox.ok("run x.toml --no-report --threads 8 --out many");
    assert_eq!(sandbox.trials_simulated("one"), 130 * 8200);
    assert_eq!(sandbox.read("one/summary.csv"), sandbox.read("many/summary.csv"));
    assert!(sandbox.kept("one") == sandbox.kept("many") && sandbox.kept("one").len() == 130 * 50);
}

/// The file was written by a kernel that scanned every slot in every phase.
#[test]
fn setting_unreached_internals_aside_changes_no_byte() {
    let grid = "{ n = [1100, 2500], d = [75, 1e5], r = [1.2, 2], placement = ['uniform', 'equidistant'] }";
    let sandbox = Sandbox::with(&format!("seed = 3\ntrials = 11\ngrid = {grid}"));
    let kernels = [Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon];
    for name in kernels.into_iter().filter(|kernel| kernel.is_available()).map(Kernel::name) {
        sandbox.ok(&format!("run x.toml --no-report --kernel {name} --out {name}"));
        assert_eq!(sandbox.read(&format!("{name}/summary.csv")), include_str!("../data/many-robots.csv"));
    }
}
