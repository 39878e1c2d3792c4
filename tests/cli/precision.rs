//! `precision` sets each cell's count of trials.

use crate::support::Sandbox;

#[test]
fn intervals_come_out_near_the_precision_asked_for() {
    let sandbox =
        Sandbox::with("trials = 1e9\nprecision = 0.001\ngrid = { n = [3, 4, 8, 16], d = [50, 75] }");
    assert!(!sandbox.ok("run x.toml --no-report").stdout.contains("Short of"));
    for row in sandbox.summary("results/x") {
        let reached = 1.96 * row.number("distance_ratio_se") / row.number("distance_ratio_mean");
        assert!((0.0007..=0.00105).contains(&reached), "{reached} at n = {}", row.text("n"));
    }
}

#[test]
fn cells_that_reach_the_cap_are_listed() {
    let sandbox =
        Sandbox::with("trials = 50_000\nprecision = 0.001\ngrid = { n = 3, d = 75, r = [1.28, 1.5] }");
    let text = sandbox.ok("run x.toml --no-report").stdout;
    assert!(
        text.contains("r = 1.28, uniform hit the cap") && text.contains("r = 1.5, uniform ran to the cap"),
        "{text}"
    );
    assert!(sandbox.summary("results/x").iter().all(|row| row.number("trials") == 50_000.0));
}
