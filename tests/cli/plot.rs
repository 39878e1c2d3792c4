//! One figure from a stored summary.

use crate::drawing::without_mark;
use crate::support::Sandbox;

/// `n = 3` is heavy-tailed at `r = 1.5`, and `n = 9` has only one cell.
fn sweep() -> Sandbox {
    let wide = "{ n = [3, 6], d = [50, 60, 70], r = [1.2, 1.5], placement = ['uniform', 'equidistant'] }";
    let sandbox = Sandbox::with(&format!("trials = 500\ngrid = [{wide}, {{ n = 9, d = 50, r = 1.2 }}]"));
    sandbox.ok("run x.toml --out out --no-report");
    sandbox
}

#[test]
fn the_csv_has_the_reductions_of_the_summary() {
    let sandbox = sweep();
    let largest: fn(&[f64]) -> f64 = |values| values.iter().copied().fold(0.0, f64::max);
    let average: fn(&[f64]) -> f64 = |values| values.iter().sum::<f64>() / values.len() as f64;
    for (flags, column, reduce) in [
        ("--max-over d,placement", "distance_ratio_mean", largest),
        ("--mean-over d,placement --metric time_ratio", "time_ratio_mean", average),
        ("--max-over d,placement --metric distance_ratio_p99", "distance_ratio_p99", largest),
    ] {
        sandbox.ok(&format!("plot out --x r --lines n {flags} --out a.csv"));
        assert!(sandbox.read("a.csv").starts_with("n,r,value,low,high,cells\n"));
        let (points, summary) = (sandbox.table("a.csv"), sandbox.summary("out"));
        assert_eq!(points.len(), 5);
        for point in points {
            let own = summary
                .iter()
                .filter(|row| ["n", "r"].iter().all(|key| row.number(key) == point.number(key)));
            let values: Vec<f64> = own.map(|row| row.number(column)).collect();
            assert!((point.number("value") / reduce(&values) - 1.0).abs() < 1e-12);
            assert_eq!(point.number("cells"), values.len() as f64);
            if column.ends_with("p99") || [point.number("n"), point.number("r")] == [3.0, 1.5] {
                assert_eq!(point.text("low"), "");
            } else {
                assert!(
                    point.number("low") < point.number("value")
                        && point.number("value") < point.number("high")
                );
            }
        }
    }
}

#[test]
fn figures_say_what_was_reduced_and_mark_what_is_doubtful() {
    let sandbox = sweep();
    let before = sandbox.files("out");
    let svg = |flags: &str| {
        sandbox.ok(&format!("plot out {flags} --out a.svg"));
        sandbox.read("a.svg")
    };
    let lines = svg("--x r --lines n --max-over d,placement --title Mine");
    assert!(["Mine", "worst over d and placement", "Hollow"].iter().all(|part| lines.contains(part)));
    let plain = svg("--x r --lines n --max-over d,placement --plain --no-bound");
    assert!(["against", "trials a cell", "Hollow", "bound"].iter().all(|part| !plain.contains(part)));
    let maps = svg("--x d --y r --facet n --max-over placement");
    assert!(
        ["n = 3", "n = 9", "heavy tail", "no value", "cells or trials lacking"]
            .iter()
            .all(|part| maps.contains(part))
    );
    for (name, start) in [("a.png", &b"\x89PNG"[..]), ("a.pdf", b"%PDF")] {
        sandbox.ok(&format!("plot out --x n --y r --mean-over d --fixed placement=uniform --out {name}"));
        assert!(std::fs::read(sandbox.path(name)).unwrap().starts_with(start));
    }
    assert_eq!(sandbox.files("out"), before);
}

#[test]
fn flags_and_keys_draw_the_same_figure() {
    let sandbox = sweep();
    let panel =
        "{ x = 'd', y = 'r', facet = 'placement', mean_over = 'n', fixed.n = [3, 6], x_scale = 'log' }";
    sandbox.write("keys.toml", format!("figure = {{ name = 'a', plain = true, panel = {panel} }}"));
    sandbox.ok("report out --experiment keys.toml");
    sandbox.ok("plot out --x d --y r --facet placement --mean-over n --fixed n=3,6 --x-scale log --plain \
        --out a.svg");
    assert!(sandbox.read("a.svg") == without_mark(&sandbox.read("out/figures/a.svg")));
}

#[test]
fn wrong_choices_say_what_to_write() {
    let sandbox = sweep();
    for (flags, remedy) in [
        ("--x r --max-over r,d", "either --x r or --max-over r"),
        ("--x r --max-over d --fixed d=50", "two roles"),
        ("--x r --fixed d=50,65", "--fixed d=60 or --fixed d=70"),
        ("--x r --fixed n=9,placement=equidistant", "occur together"),
        ("--x r --fixed 75", "P=V"),
        ("--x n --y r --max-over d", "--mean-over placement, --facet placement or --fixed placement=uniform"),
        ("--x n --y r --lines d", "write --facet d"),
        ("--x r --mean-over period --fixed r=1.5,1.2,d=50,60", "or write --mean-over d"),
        ("--x d --mean-over period", "no other role"),
        ("--x r --mean-over period,d", "no other role"),
        ("--x r --max-over period --mean-over n", "leave out --mean-over"),
        ("--x r --mean-over period --metric time", "is for ratios"),
        ("--x n --metric rounds --bound", "two distance ratios"),
    ] {
        sandbox.run(&format!("plot out {flags} --out a.svg")).refuses(&[remedy]);
    }
    sandbox.run("plot out --x r --out a.gif").refuses(&[".csv"]);
    sandbox.run("plot out --x r --out out/summary.csv").refuses(&["another name"]);
    sandbox.run("plot nowhere --x r --out a.svg").refuses(&["nowhere/summary.parquet"]);
    assert!(!sandbox.path("a.svg").exists());
}

#[test]
fn lists_of_homes_are_cells_and_with_d_they_are_shapes() {
    let grids = "[{ positions = [[0, 1, 5], [0, 3, 10]], d = [50, 0.7, 75] }, { positions = [[0, 1, 75], [0, \
        30, 75]] }]";
    let sandbox = Sandbox::with(&format!("trials = 200\ngrid = {grids}"));
    sandbox.ok("run x.toml --out out");
    let summary = sandbox.summary("out");
    let homes: Vec<&str> = summary.iter().map(|row| row.text("positions")).collect();
    assert_eq!(
        homes,
        ["0 10 50", "0 0.14 0.7", "0 15 75", "0 15 50", "0 0.21 0.7", "0 22.5 75", "0 1 75", "0 30 75"]
    );
    for _ in 0..2 {
        sandbox.ok("plot out --x d --out a.svg");
        assert_eq!(sandbox.read("a.svg").matches("\nshape [0, ").count(), 2);
        sandbox.ok("plot out --x r --max-over d --out a.csv");
        let largest = summary[..3].iter().map(|row| row.number("distance_ratio_mean")).fold(0.0, f64::max);
        let points = sandbox.table("a.csv");
        assert!(
            points.len() == 4
                && points.iter().any(|it| it.number("value") == largest && it.number("cells") == 3.0)
        );
        drop(std::fs::remove_dir_all(sandbox.path("out/state")));
    }
}

#[test]
fn a_reduction_over_algorithms_takes_in_their_own_parameters() {
    let grid = "{ algorithm = ['msr', 'async'], n = [4, 8], d = [50, 75], delay = [0, 100] }";
    let sandbox = Sandbox::with(&format!("trials = 100\ngrid = {grid}"));
    sandbox.ok("run x.toml --out out --no-report");
    let summary = sandbox.summary("out");
    for (flags, points, cells) in [("", 2, 6.0), ("--lines delay", 4, 4.0), ("--fixed delay=100", 2, 4.0)] {
        let said = sandbox.ok(&format!("plot out --x n --max-over d,algorithm {flags} --out a.csv")).stderr;
        let table = sandbox.table("a.csv");
        assert!(table.len() == points && table.iter().all(|point| point.number("cells") == cells), "{flags}");
        assert!(!said.contains("would mark"), "{said}");
        if flags.is_empty() {
            let of_four = summary.iter().filter(|row| row.number("n") == 4.0);
            let largest = of_four.map(|row| row.number("distance_ratio_mean")).fold(0.0, f64::max);
            assert_eq!(table[0].number("value"), largest);
        }
    }
}

#[test]
fn a_trade_off_has_a_line_through_the_settings_of_each_algorithm() {
    let grids = "[{ n = 8, d = 75, r = [1.2, 1.5, 1.8] }, { algorithm = 'faulty', n = 8, d = 75, growth = \
        [1.1, 1.3] }]";
    let sandbox = Sandbox::with(&format!("trials = 100\ngrid = {grids}"));
    sandbox.example("faulty", "", "run x.toml --out out --no-report").exits(0);
    sandbox.ok("plot out --x time_ratio --out a.csv");
    for (point, row) in sandbox.table("a.csv").iter().zip(sandbox.summary("out")) {
        assert_eq!(point.number("time_ratio"), row.number("time_ratio_mean"));
        assert_eq!(point.number("value"), row.number("distance_ratio_mean"));
    }
    sandbox.ok("plot out --x time_ratio --out a.svg");
    let figure = sandbox.read("a.svg");
    let parts = ["msr, labelled by r", "faulty, r = 1.28, labelled by growth", "\n1.2\n", "\n1.1\n"];
    assert!(parts.iter().all(|part| figure.contains(part)), "{figure}");
    sandbox.run("plot out --x time_ratio --y r --out a.svg").refuses(&["two parameters"]);
}

#[test]
fn homes_that_differ_only_in_the_middle_get_labels_of_their_own() {
    let sandbox =
        Sandbox::with("trials = 20\ngrid.positions = [[0, 1, 2, 3, 40, 60, 75], [0, 1, 2, 3, 41, 60, 75]]");
    let said = sandbox.ok("run x.toml --out out").stdout;
    for text in [said, sandbox.read("out/figures/fig5.svg")] {
        assert!(
            text.contains("[0, 1, 2, …, 40, …, 75]") && text.contains("[0, 1, 2, …, 41, …, 75]"),
            "{text}"
        );
    }
}
