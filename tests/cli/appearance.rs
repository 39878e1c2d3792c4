//! The size, the axes and the words of a figure.

use std::fs;

use crate::drawing::without_mark;
use crate::support::Sandbox;

/// `n = 4` has a heavy tail at `r = 2.5`.
fn sweep() -> Sandbox {
    let sandbox = Sandbox::with("trials = 3000\ngrid = { n = [4, 16], d = 75, r = [1.28, 1.5, 2.5] }");
    sandbox.ok("run x.toml --out out --no-report");
    sandbox
}

fn svg(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.ok(&format!("plot {flags} --out a.svg"));
    sandbox.read("a.svg")
}

#[test]
fn a_page_has_its_exact_size_in_every_format_and_a_png_records_its_resolution() {
    let sandbox = sweep();
    for (flags, pixels, per_metre) in
        [("--size 3.5x2.5in", [1050, 750], 11_812), ("--size 88.9x63.5mm --dpi 600", [2100, 1500], 23_623)]
    {
        for format in &["png", "pdf"] {
            drop(sandbox.ok(&format!("plot out --x r {flags} --out a.{format}")));
        }
        let png = fs::read(sandbox.path("a.png")).unwrap();
        let number = |at: usize| u32::from_be_bytes(png[at..at + 4].try_into().unwrap());
        assert_eq!(([number(16), number(20)], &png[37..41], number(41)), (pixels, &b"pHYs"[..], per_metre));
        assert!(
            String::from_utf8_lossy(&fs::read(sandbox.path("a.pdf")).unwrap())
                .contains("/MediaBox [0 0 252 180]")
        );
        assert!(svg(&sandbox, &format!("out --x r {flags}")).contains(r#"width="3.5in" height="2.5in""#));
    }
    // Text has one size in the drawing's units, so their number to the inch gives its size on paper.
    for (flags, units) in [("--size 7x5in", "0 0 2000 1428"), ("--size 7x5in --font-size 15", "0 0 1000 714")]
    {
        assert!(svg(&sandbox, &format!("out --x r {flags}")).contains(units));
    }
}

#[test]
fn flags_and_keys_set_ranges_labels_and_the_legend_alike() {
    let sandbox = sweep();
    let flags =
        "--x-range 1.2.. --y-range 5..12 --x-label across --y-label up --legend top-left --size 12x9cm";
    let figure = svg(&sandbox, &format!("out --x r --plain {flags}"));
    assert!(
        ["\nacross\n", "\nup\n", "\n12\n", "off the top"].iter().all(|part| figure.contains(part))
            && !figure.contains("\n14\n")
    );
    let keys =
        "x_range = '1.2..', y_range = [5, 12], x_label = 'across', y_label = 'up', legend = 'top-left'";
    sandbox.write(
        "keys.toml",
        format!("figure = {{ name = 'a', plain = true, size = '12x9cm', panel = {{ x = 'r', {keys} }} }}"),
    );
    sandbox.ok("report out --experiment keys.toml");
    assert!(without_mark(&sandbox.read("out/figures/a.svg")) == figure);
    assert!(!svg(&sandbox, "out --x r --legend none").contains("n = 16"));
    assert!(svg(&sandbox, "out --x r --y n --color-range 0..50").contains("\n50\n"));
}

#[test]
fn a_wild_mean_leaves_the_frame_and_one_entry_stands_for_all_bounds() {
    let figure = svg(&sweep(), "out --x r --plain");
    assert!(figure.contains("off the top") && figure.matches("bound").count() == 1);
}

#[test]
fn a_title_keeps_its_line_breaks_and_a_cut_is_warned_of() {
    let sandbox = sweep();
    let figure = svg(&sandbox, "out --x r --title 'One\nTwo'");
    assert!(figure.contains(">\nOne\n<") && figure.contains(">\nTwo\n<"));
    assert!(
        sandbox
            .ok(&format!("plot out --x r --title '{}' --out a.svg", "long ".repeat(90)))
            .stderr
            .contains("cut short")
    );
}

#[test]
fn bad_values_are_refused() {
    let sandbox = sweep();
    for (flags, cause) in [
        ("--x r --size 3x2", "3.5x2.5in"),
        ("--x r --size 1x0.5in", "too small for its text"),
        ("--x r --y-range 12..5", "rising range"),
        ("--x r --x-range 7..9", "holds no value of r"),
        ("--x n --x-range 0..9", "above 0 on a log scale"),
        ("--x r --colour-range 1..2", "heat map"),
        ("--x r --dpi 0", "from 36 to 2400"),
        ("--x r --legend left", "top-left"),
        ("--x r --limit --metric time", "distance_ratio of msr"),
    ] {
        sandbox.run(&format!("plot out {flags} --out a.png")).refuses(&[cause]);
    }
    sandbox.write("keys.toml", "[[figure]]\nname = 'a'\npanel.x = 'r'\nfont_size = 0");
    sandbox
        .run("report out --experiment keys.toml")
        .refuses(&["line 4", "`font_size` must be a number from 3"]);
}

#[test]
fn the_limit_for_many_robots_is_a_curve_and_a_column() {
    let sandbox = sweep();
    assert!(svg(&sandbox, "out --x r --limit").contains("limit for many robots"));
    sandbox.ok("plot out --x r --limit --out a.csv");
    // At r = 1.5 the first inward reach that covers d/2 is r⁹.
    assert!(
        (sandbox.table("a.csv")[1].number("limit") - (1.0 + 4.0 * 1.5f64.powi(9) / (0.5 * 75.0))).abs()
            < 1e-12
    );
}

#[test]
fn the_folders_of_worst_and_exact_are_drawn_with_the_same_options() {
    let sandbox = Sandbox::new();
    sandbox.ok("exact --worst --n 3 --r 1.5,1.6 --d 5..20 --out both");
    assert!(svg(&sandbox, "both --x r --plain --y-label up --size 3.5x2.5in").contains("worst robot"));
    sandbox.ok("plot both --x r --metric time_ratio --fixed r=1.6,1.5 --out a.csv");
    assert_eq!(
        sandbox.table("a.csv")[1].number("value"),
        sandbox.table("both/exact.csv")[1].number("time_ratio")
    );
    sandbox.run("plot both --x d --out a.svg").refuses(&["--x r"]);

    sandbox.ok("worst --n 3 --r 1.2 --d 5..6 --metric time_ratio --out both");
    assert!(svg(&sandbox, "both --x r").contains("mean time ratio"));
    assert!(svg(&sandbox, "both --x r --table exact").contains("supremum"));
}

#[test]
fn a_heat_map_labels_the_values_that_were_run_and_no_others() {
    let sandbox = Sandbox::with(
        "trials = 20\ngrid = { algorithm = 'async', n = [4, 8], d = 75, delay = [0, 100, 1000] }",
    );
    sandbox.ok("run x.toml --out out --no-report");
    for axes in ["--x n --y delay", "--x delay --y n"] {
        let figure = svg(&sandbox, &format!("out {axes} --plain --size 3.5x2.5in"));
        assert!(
            ["\n0\n", "\n100\n", "\n1000\n"].iter().all(|tick| figure.contains(tick))
                && !figure.contains("\n500\n")
        );
    }
}

#[test]
fn one_outlying_ratio_leaves_the_frame() {
    let sandbox =
        Sandbox::with("trials = 2000\ngrid = { n = 16, d = [0.01, { from = 50, to = 70, step = 1 }] }");
    sandbox.ok("run x.toml --out out --no-report");
    assert!(svg(&sandbox, "out --x d --no-bound").contains("off the top"));
    for flags in ["--y-range ..1000", "--y-scale log"] {
        assert!(!svg(&sandbox, &format!("out --x d --no-bound {flags}")).contains("off the top"));
    }
}

#[test]
fn a_second_panels_size_is_warned_of_unless_it_is_the_same() {
    let sandbox = sweep();
    for (size, is_warned) in [("7x3in", false), ("7x4in", true)] {
        let panels = format!("[{{ x = 'r', size = '7x3in' }}, {{ x = 'n', size = '{size}' }}]");
        sandbox.write("keys.toml", format!("figure = {{ name = 'a', plain = true, panel = {panels} }}"));
        let said = sandbox.ok("report out --experiment keys.toml").stderr;
        assert_eq!(said.contains("`size` is the whole page's"), is_warned, "{said}");
    }
}

#[test]
fn a_pdf_has_neither_the_version_nor_the_page_group_that_pdflatex_warns_of() {
    let sandbox = sweep();
    sandbox.ok("plot out --x r --out a.pdf");
    let pdf = fs::read(sandbox.path("a.pdf")).unwrap();
    let text = String::from_utf8_lossy(&pdf);
    assert!(text.starts_with("%PDF-1.5\n") && !text.contains("/Group"));
    let table: usize =
        text.rsplit("startxref").next().unwrap().split_whitespace().next().unwrap().parse().unwrap();
    assert!(pdf[table..].starts_with(b"xref"));
}
