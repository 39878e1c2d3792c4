//! Small figures and the main outputs, pinned whole. After a change that is meant, run these with
//! `INSTA_UPDATE=always`, and look at the files in `snapshots/` that differ.

use insta::{assert_binary_snapshot, assert_snapshot};

use crate::drawing::Drawing;
use crate::support::{Finished, Sandbox};

const SMALL: &str = "--plain --size 3.5x2.5in";

fn folder() -> Sandbox {
    let sandbox = Sandbox::with("trials = 500\ngrid = { n = [4, 8, 16], d = [50, 75], r = [1.28, 1.5] }");
    sandbox.ok("run x.toml --out out --no-report");
    sandbox
}

#[test]
fn figures() {
    let sandbox = folder();
    for (name, arguments) in [
        ("lines", format!("plot out --x n --lines d --fixed r=1.28 {SMALL} --out")),
        ("facets", "plot out --x n --lines d --facet r --metric rounds --size 7x3in --out".to_owned()),
        ("map", format!("plot out --x n --y r --fixed d=75 {SMALL} --out")),
        ("trade-off", format!("plot out --x time_ratio --fixed n=8,d=75 {SMALL} --out")),
        ("histogram", format!("plot out --distribution histogram --fixed n=16,d=75,r=1.28 {SMALL} --out")),
        ("tail", format!("plot out --distribution tail --fixed n=16,d=75,r=1.28 {SMALL} --out")),
        ("trace", format!("trace --positions 0,1,3 --r 2 --coins RLL,RRR {SMALL} --plot")),
    ] {
        sandbox.ok(&format!("{arguments} a.svg"));
        assert_binary_snapshot!(format!("{name}.svg").as_str(), sandbox.read("a.svg").into_bytes());
    }
}

#[test]
fn outputs() {
    let sandbox = folder();
    let grid = "algorithm = ['msr', 'async'], n = 8, d = { from = 50, to = 120, count = 40, log = true }, r \
        = [1.28, 1.5]";
    sandbox.write("two.toml", format!("trials = 500\ngrid = {{ {grid} }}"));
    for (name, arguments) in [
        ("run", "run x.toml --out out"),
        ("check", "check out --metric time_ratio --bound 11"),
        ("status", "status out"),
        ("run-two-algorithms", "run two.toml --out two --no-report"),
        ("compare", "compare two --metric time_ratio"),
        ("trace-steps", "trace --positions 0,1,3 --r 2 --coins RLL,RRR --steps"),
        ("exact", "exact --positions 0,1,3 --r 1.5"),
        ("exact-worst", "exact --worst --n 3 --r 1.5 --d 1..30"),
        ("help", "--help"),
    ] {
        let finished = Finished::of(sandbox.command(arguments).env("COLUMNS", "80").output().unwrap());
        assert_snapshot!(name, finished.stdout, arguments);
    }
}

#[test]
fn each_point_lies_where_its_values_say() {
    let sandbox = folder();
    let linear: fn(f64) -> f64 = |value| value;
    for (metric, flags, scale) in
        [("distance_ratio", "", linear), ("time", "--y-scale log", f64::ln), ("rounds", SMALL, linear)]
    {
        sandbox.ok(&format!("plot out --x n --lines d --fixed r=1.5 --metric {metric} {flags} --out a.svg"));
        let drawing = Drawing::read(&sandbox.read("a.svg"));
        let (x, y) = drawing.frames()[0];
        for (d, colour) in [(50.0, "#0072B2"), (75.0, "#E69F00")] {
            let is_line = |stroke: &&crate::drawing::Stroke| stroke.colour == colour && stroke.width == 3.0;
            let line = &drawing.strokes.iter().find(is_line).unwrap().points;
            let summary = sandbox.summary("out");
            let rows: Vec<_> =
                summary.iter().filter(|row| row.number("d") == d && row.number("r") == 1.5).collect();
            assert_eq!(line.len(), rows.len());
            for (row, point) in rows.iter().zip(line) {
                let right = (
                    x.place_of(row.number("n"), f64::ln),
                    y.place_of(row.number(&format!("{metric}_mean")), scale),
                );
                assert!(
                    (point.0 - right.0).abs() <= 2.0 && (point.1 - right.1).abs() <= 2.0,
                    "{metric}: {point:?}, {right:?}"
                );
            }
        }
    }
}

#[test]
fn a_trace_has_a_path_from_each_home_and_through_each_meeting() {
    let sandbox = Sandbox::new();
    for algorithm in ["msr", "async"] {
        let trace =
            sandbox.ok(&format!("trace --algorithm {algorithm} --n 5 --d 50 --json --plot a.svg")).json();
        let drawing = Drawing::read(&sandbox.read("a.svg"));
        let (x, y) = drawing.frames()[0];
        let paths = drawing.strokes.iter().filter(|stroke| stroke.width >= 3.0);
        let corners: Vec<_> =
            paths.flat_map(|path| &path.points).filter(|point| point.1 < y.ends[1]).collect();
        let is_at = |height: f64, place: &serde_json::Value| {
            (height - y.place_of(place.as_f64().unwrap(), |it| it)).abs() <= 2.0
        };
        for home in trace["positions"].as_array().unwrap() {
            assert!(
                corners.iter().any(|point| (point.0 - x.ticks[0].0).abs() <= 1.0 && is_at(point.1, home)),
                "{home}"
            );
        }
        for event in trace["events"].as_array().unwrap() {
            assert!(corners.iter().any(|point| is_at(point.1, &event["point"])), "{event}");
        }
    }
}
