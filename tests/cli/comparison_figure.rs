//! The ratio over `n`, with a line for each algorithm at its best setting.

use std::fs;
use std::path::Path;

use crate::drawing::{Drawing, legend};
use crate::support::{Row, Sandbox};

const GRID: &str = "trials = 100
[[grid]]
algorithm = ['msr', 'async']
n = [8, 12, 16]
d = { from = 50, to = 130, count = 20, log = true }
r = [1.28, 1.6]
";

/// Checks that each frame has a line for each algorithm, through that column of the rows of that criterion.
fn assert_shows(svg: &str, rows: &[Row], panels: &[(&str, &str)]) {
    let drawing = Drawing::read(svg);
    let frames = drawing.frames();
    assert_eq!(frames.len(), panels.len());
    let entries = legend(svg);
    assert_eq!(entries.iter().map(|entry| &entry.0).collect::<Vec<_>>(), ["msr", "async, delay = 0"]);
    for (label, look) in entries {
        let algorithm = label.split(',').next().unwrap();
        let lines =
            drawing.strokes.iter().filter(|stroke| stroke.colour == look.colour && stroke.width == 3.0);
        for ((line, (x, y)), (by, column)) in lines.zip(&frames).zip(panels) {
            let is_shown = |row: &&Row| row.text("algorithm") == algorithm && row.text("by") == *by;
            let shown: Vec<&Row> = rows.iter().filter(is_shown).collect();
            assert_eq!((line.points.len(), shown.len()), (3, 3));
            for (point, row) in line.points.iter().zip(shown) {
                let right = (x.place_of(row.number("n"), f64::ln), y.place_of(row.number(column), |it| it));
                assert!(
                    (point.0 - right.0).abs() <= 2.0 && (point.1 - right.1).abs() <= 2.0,
                    "{by} {column}"
                );
            }
        }
    }
}

#[test]
fn it_comes_first_and_has_the_rows_of_the_comparison() {
    let sandbox = Sandbox::with(&format!("figure = {{ name = 'a', dpi = 36, panel.x = 'r' }}\n{GRID}"));
    sandbox.ok("run x.toml --out out");
    let page = sandbox.read("out/report.html");
    assert!(page.split_once("<h3>").unwrap().1.starts_with("Each algorithm at its best setting"));
    let rows = sandbox.table("out/comparison.csv");
    let panels = [
        ("worst", "distance_ratio"),
        ("worst", "time_ratio"),
        ("mean", "distance_ratio"),
        ("mean", "time_ratio"),
    ];
    assert_shows(&sandbox.read("out/figures/comparison.svg"), &rows, &panels);

    let flags = "--table comparison --mean-over period --plain --size 7x2.5in";
    assert!(!sandbox.ok(&format!("plot out {flags} --out a.svg")).stderr.contains("warning"));
    assert!(sandbox.read("a.svg").contains(r#"width="7in" height="2.5in""#));
    assert_shows(&sandbox.read("a.svg"), &rows, &panels[2..]);

    // The settings are then the best for the time, as with `compare --metric`.
    let flags = "--table comparison --max-over period --metric time_ratio";
    sandbox.ok(&format!("plot out {flags} --out a.svg"));
    sandbox.ok(&format!("plot out {flags} --out a.csv"));
    let rows = sandbox.table("a.csv");
    assert_shows(&sandbox.read("a.svg"), &rows, &[("worst", "ratio")]);
    let compared = sandbox.ok("compare out --metric time_ratio --json").json();
    let worst = compared["rows"].as_array().unwrap().iter().filter(|row| row["by"] == "worst");
    assert!(worst.map(|row| row["ratio"].as_f64().unwrap()).eq(rows.iter().map(|row| row.number("ratio"))));
}

#[test]
fn it_says_what_it_cannot_draw_and_where_the_homes_differ() {
    let sandbox = Sandbox::with(&format!("{GRID}[[grid]]\nn = 8\nd = 75\nplacement = 'equidistant'"));
    sandbox.ok("run x.toml --out out --no-report");
    let plot = |flags: &str| sandbox.run(&format!("plot out --out a.svg --table {flags}"));
    assert!(plot("comparison").exits(0).stderr.contains("do not all rest on the same homes"));
    assert!(!plot("comparison --fixed placement=uniform").exits(0).stderr.contains("warning"));
    for flags in ["--x r", "--facet r", "--bound", "--x time_ratio", "--distribution tail", "--max-over r"] {
        plot(&format!("comparison {flags}")).refuses(&["over n"]);
    }
    plot("comparison --metric rounds").refuses(&["time_ratio"]);
    plot("summary").refuses(&["--x"]);
}

#[test]
fn it_names_a_single_delay_and_thins_the_lines_of_many() {
    for (delays, text) in
        [("1000", "delay = 1000"), ("{ from = 1, to = 30, step = 1 }", "of 31 lines are shown")]
    {
        let grid = format!("{{ algorithm = ['msr', 'async'], n = [4, 8], d = 75, delay = {delays} }}");
        let sandbox = Sandbox::with(&format!("trials = 20\ngrid = {grid}"));
        sandbox.ok("run x.toml --out out --no-report");
        sandbox.ok("plot out --table comparison --out a.svg");
        assert!(sandbox.read("a.svg").contains(text), "{text}");
    }
}

#[test]
fn a_users_figure_or_file_of_that_name_is_kept() {
    let figure = "figure = { name = 'comparison', title = 'Mine', dpi = 36, panel.x = 'r' }";
    let sandbox = Sandbox::with(&format!("{figure}\n{GRID}"));
    sandbox.ok("run x.toml --out out");
    assert!(sandbox.read("out/figures/comparison.svg").contains("Mine"));
    assert!(sandbox.read("out/figures/comparison_.svg").contains("at its best setting"));

    // The release's `plot` left no mark on its files.
    let sandbox = Sandbox::with(&format!("{}\n{GRID}", figure.replace("comparison", "a")));
    let plotted =
        fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/unmarked-figures/plot.png"));
    let plotted = plotted.unwrap();
    sandbox.write("out/figures/comparison.png", &plotted);
    sandbox.ok("run x.toml --out out");
    assert!(fs::read(sandbox.path("out/figures/comparison_.png")).unwrap() == plotted);
    // Our own PNG is known without its SVG, which people leave out of git.
    fs::remove_file(sandbox.path("out/figures/comparison.svg")).unwrap();
    assert!(!sandbox.ok("report out").stderr.contains("set aside"));
}
