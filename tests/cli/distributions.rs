//! The distribution of the distance ratio over a cell's trials.

use crate::support::Sandbox;

#[test]
fn every_kind_agrees_with_the_kept_trials_also_where_they_tie_with_the_ends_of_bins() {
    let grid = "{ n = [4, 5], d = 12, r = 2, placement = ['uniform', 'equidistant'] }";
    let sandbox = Sandbox::with(&format!("trials = 20_000\nkeep_trials = true\ngrid = {grid}"));
    sandbox.ok("run x.toml --out out --no-report");
    let kept = sandbox.kept("out");
    for kind in ["tail", "cdf", "histogram"] {
        sandbox.ok(&format!("plot out --distribution {kind} --fixed n=4 --out a.svg"));
        sandbox.ok(&format!("plot out --distribution {kind} --fixed n=4 --out a.csv"));
        assert!(sandbox.read("a.csv").starts_with("placement,distance_ratio,share\n"));
        for placement in ["uniform", "equidistant"] {
            let own = kept.iter().filter(|trial| trial.0.starts_with(&format!("4 {placement}")));
            let ratios: Vec<f64> = own.map(|trial| f64::from_bits(trial.2[0]) / 6.0).collect();
            let share_up_to =
                |limit: f64| ratios.iter().filter(|&&ratio| ratio <= limit).count() as f64 / 20_000.0;
            let mut so_far = 0.0;
            for bin in sandbox.table("a.csv").iter().filter(|bin| bin.text("placement") == placement) {
                let (ratio, share) = (bin.number("distance_ratio"), bin.number("share"));
                so_far += share;
                // Rounding puts trials that tie with the end of a bin on either side of it.
                let tied = share_up_to(ratio) - 1e-12..share_up_to(ratio * (1.0 + 2e-9)) + 1e-12;
                let is_right = match kind {
                    "tail" => tied.contains(&(1.0 - share)),
                    "cdf" => tied.contains(&share),
                    _ => (share_up_to(ratio) - 1e-9..share_up_to(1.008 * ratio) + 1e-9).contains(&so_far),
                };
                assert!(is_right, "{kind} at {ratio}: {share}");
            }
            assert!(kind != "histogram" || (so_far - 1.0).abs() < 1e-9);
        }
    }
    sandbox.run("plot out --distribution tail --x n --out a.svg").refuses(&["leave out --x"]);
}

#[test]
fn a_small_sweep_has_them_in_its_summary_and_a_large_one_in_its_state() {
    for (count, without_state) in [(2, 0), (2001, 2)] {
        let sandbox = Sandbox::with(&format!(
            "trials = 20\ngrid = {{ n = 4, d = {{ from = 50, to = 99, count = {count} }} }}"
        ));
        sandbox.ok("run x.toml --out out --no-report");
        let command = "plot out --distribution cdf --fixed d=50 --out a.csv";
        sandbox.ok(command);
        assert_eq!(sandbox.table("a.csv").last().unwrap().number("share"), 1.0);
        std::fs::remove_dir_all(sandbox.path("out/state")).unwrap();
        sandbox.run(command).exits(without_state);
    }
}

#[test]
fn neither_the_bound_nor_the_rarest_trials_stretch_a_histogram() {
    let sandbox = Sandbox::with("trials = 50_000\ngrid = { n = 16, d = 75 }");
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.ok("plot out --distribution histogram --plain --out a.svg");
    let figure = sandbox.read("a.svg");
    let largest = figure.lines().filter_map(|line| line.parse::<f64>().ok()).fold(0.0, f64::max);
    assert!(largest < 1.2 * sandbox.summary("out")[0].number("distance_ratio_p99"), "{largest}");
    assert!(figure.contains("bound on the mean, 34.2: off the axis"));
}
