//! The best `r`, on grids as people grow them.

use crate::support::Sandbox;

const SPANS: &str = "d = { from = 50, to = 400, count = 48, log = true }";

fn base() -> String {
    let figure = "figure = { name = 'a', panel.x = 'r' }";
    format!("trials = 2000\n{figure}\n[[grid]]\nn = 16\n{SPANS}\nr = [1.28, 1.5, 1.9, 2.4]\n")
}

#[test]
fn more_cells_for_other_radii_do_not_take_the_best_one_out_of_the_ranking() {
    let coarse = "{ n = 16, r = [1.28, 1.6, 2.4], d = { from = 100, to = 576, count = 10, log = true } }";
    let fine = "{ n = 16, r = [1.28, 2.4], d = { from = 100, to = 576, count = 53, log = true } }";
    let figure = "{ name = 'a', dpi = 36, panel.x = 'r' }";
    let sandbox = Sandbox::with(&format!("trials = 2000\nfigure = {figure}\ngrid = [{coarse}, {fine}]"));
    let mut answers = 0;
    for shard in [0, 2, 1] {
        sandbox.ok(&format!("run x.toml --out out --shard {shard}/3"));
        sandbox.ok("report out");
        if !sandbox.path("out/best-r.csv").exists() {
            continue;
        }
        let compared = sandbox.ok("compare out --json").json()["rows"].clone();
        for (index, row) in sandbox.table("out/best-r.csv").iter().enumerate() {
            for key in ["r", "ratio", "low", "high", "d_values"] {
                assert_eq!(Some(row.number(key)), compared[index][key].as_f64(), "{key}");
            }
            answers += 1;
        }
    }
    // On a fine grid, the worst is 6.8 at r = 1.6 and 8.0 at 2.4.
    let by_worst = &sandbox.table("out/best-r.csv")[0];
    assert!(answers >= 2 && by_worst.number("r") == 1.6 && by_worst.text("ranked") == "1.28 1.6 2.4");
}

#[test]
fn the_papers_grid_gets_no_ranking_and_no_warning() {
    let sandbox = Sandbox::new();
    sandbox.ok("init paper");
    let finished = sandbox.ok("run paper.toml --trials 200");
    let said = finished.stdout + &finished.stderr;
    let page = sandbox.read("results/paper/report.html");
    assert!(!said.contains("ranked") && !said.to_lowercase().contains("warning:"), "{said}");
    assert!(!page.contains("The best r") && !page.contains("class=\"warning"));
    assert!(page.split_once("id=\"claims\"").unwrap().1.contains("No r is ranked: a fair ranking needs"));
}

#[test]
fn the_table_is_stored_with_the_report_for_as_long_as_it_applies() {
    let sandbox = Sandbox::with(&base());
    sandbox.ok("run x.toml --out out");
    let table = sandbox.table("out/best-r.csv");
    let rows: Vec<_> = table
        .iter()
        .map(|row| (row.text("by"), row.number("r"), (1e3 * row.number("ratio")).round()))
        .collect();
    assert_eq!(rows, [("worst", 1.9, 6718.0), ("mean", 1.9, 5198.0)]);

    for (arguments, stays) in [("--no-report", true), ("--no-report --trials 2001", false)] {
        sandbox.ok(&format!("run x.toml --out out {arguments}"));
        assert_eq!(sandbox.path("out/best-r.csv").exists(), stays);
    }
    sandbox.ok("report out");
    sandbox.write("out/experiment.toml", base().replace("[1.28, 1.5, 1.9, 2.4]", "1.9"));
    sandbox.ok("report out");
    assert!(!sandbox.path("out/best-r.csv").exists());

    sandbox.write("out/best-r.csv", "mine");
    assert!(sandbox.ok("run x.toml --out out --fresh").stderr.contains("best-r.csv"));
    assert_eq!(sandbox.read("out/best-r_.csv"), "mine");
}

#[test]
fn the_best_r_by_the_mean_does_not_depend_on_where_the_range_of_d_starts() {
    for from in [50, 100, 200] {
        let spans = format!("{{ from = {from}, to = {}, count = 40, log = true }}", 10 * from);
        let grid = format!("{{ n = 64, r = [1.8, 2, 2.2, 2.4, 2.7, 3], d = {spans} }}");
        let figure = "{ name = 'a', panel.x = 'r' }";
        let sandbox = Sandbox::with(&format!("seed = 1\ntrials = 3000\ngrid = {grid}\nfigure = {figure}"));
        sandbox.ok("run x.toml --out out");
        let by_mean = &sandbox.table("out/best-r.csv")[1];
        // A fine grid over one period gives 4.89 at r = 2.4, and 4.95 at 2.7.
        let good: Vec<&str> = by_mean.text("as_good").split(' ').chain([by_mean.text("r")]).collect();
        assert!(good.contains(&"2.4") && good.contains(&"2.7") && !good.contains(&"1.8"), "{good:?}");
        assert!((by_mean.number("ratio") - 4.89).abs() < 0.03 && by_mean.number("low") < 4.89);
    }
}

#[test]
fn a_figure_over_a_period_has_the_numbers_of_the_table_on_a_ragged_grid() {
    let grids = "[
        { n = 64, d = { from = 50, to = 500, step = 10 }, r = [1.8, 2, 2.4, 3], placement = ['uniform', 'equidistant'] },
        { n = 64, d = { from = 51, to = 59, step = 1 }, r = [2, 2.4] },
        { n = 64, d = 75, r = 2.2 },
    ]";
    let sandbox =
        Sandbox::with(&format!("trials = 300\ngrid = {grids}\nfigure = {{ name = 'a', panel.x = 'r' }}"));
    sandbox.ok("run x.toml --out out");
    for (best, flag) in sandbox.table("out/best-r.csv").iter().zip(["--max-over", "--mean-over"]) {
        let said = sandbox.ok(&format!("plot out --x r {flag} period,placement --out a.csv")).stderr;
        assert!(said.contains("cover no period there: 1 point") && !said.contains("would mark"), "{said}");
        let points = sandbox.table("a.csv");
        let least = points.iter().min_by(|a, b| a.number("value").total_cmp(&b.number("value"))).unwrap();
        assert_eq!(points.len(), 4);
        assert_eq!([least.number("r"), least.number("value")], [best.number("r"), best.number("ratio")]);
    }
}

#[test]
fn a_plain_mean_over_d_is_warned_of_where_it_compares_radii_or_algorithms() {
    let grid = "{ algorithm = ['msr', 'async'], n = [4, 8], d = [50, 75], r = [1.28, 1.5] }";
    let figure = "{ name = 'a', panel = { x = 'r', mean_over = 'd' } }";
    let sandbox = Sandbox::with(&format!("trials = 20\ngrid = {grid}\nfigure = {figure}"));
    assert!(sandbox.ok("run x.toml --out out").stderr.contains("figure a: A plain average over d"));
    assert!(sandbox.read("out/report.html").contains("A plain average over d"));
    for (flags, is_warned) in [
        ("--x r --fixed algorithm=msr --out a.csv", true),
        ("--x n --fixed r=1.5 --plain --out a.svg", true),
        ("--x n --y r --fixed algorithm=msr --out a.svg", true),
        ("--x n --fixed r=1.5,algorithm=msr --out a.svg", false),
    ] {
        let said = sandbox.ok(&format!("plot out --mean-over d {flags}")).stderr;
        assert_eq!(said.contains("average over `period`"), is_warned, "{flags}");
    }
}

#[test]
fn a_point_takes_in_all_its_homes_and_is_marked_if_others_have_more() {
    let spans = "d = { from = 100, to = 225, count = 20, log = true }";
    for (both, first, lacked) in [
        ("positions = [[0, 1, 2, 3], [0, 1, 2, 3000]]", "positions = [0, 1, 2, 3]", "shape [0, 1, 2, 3000]"),
        ("n = 4, placement = ['uniform', 'equidistant']", "n = 4, placement = 'equidistant'", "uniform"),
    ] {
        // Another n cannot have these shapes, and so lacks nothing.
        let other_n = format!("{{ {}, {spans} }}", both.replace("[0, 1,", "[0, 0.5, 1,").replace('4', "5"));
        let grids = format!("[{{ {both}, {spans} }}, {{ {first}, r = 1.3, {spans} }}, {other_n}]");
        let sandbox = Sandbox::with(&format!("trials = 200\ngrid = {grids}"));
        sandbox.ok("run x.toml --out out --no-report");
        let summary = sandbox.summary("out");
        let at_paper_r = summary.iter().filter(|row| row.number("n") == 4.0 && row.number("r") == 1.28);
        let largest = at_paper_r.map(|row| row.number("distance_ratio_mean")).fold(0.0, f64::max);
        for over in ["period", "d"] {
            let said = sandbox.ok(&format!("plot out --x r --max-over {over},placement --out a.csv")).stderr;
            assert_eq!(sandbox.table("a.csv")[0].number("value"), largest);
            let parts = ["1 of 3 points", "r = 1.3 lacks", lacked, "would mark 1 point: incomplete"];
            assert!(parts.iter().all(|part| said.contains(part)), "{said}");
        }
    }
}

#[test]
fn a_figure_over_a_period_warns_if_the_ratio_does_not_repeat() {
    // Below the first reach, a smaller d costs no less.
    let tiny = "{ n = 8, d = { from = 0.05, to = 1, count = 48, log = true }, r = [1.28, 1.5] }";
    let sandbox =
        Sandbox::with(&format!("trials = 500\ngrid = [{tiny}, {{ n = 16, {SPANS}, r = [1.28, 1.5] }}]"));
    sandbox.ok("run x.toml --out out --no-report");
    for (flags, is_warned) in [
        ("--mean-over period --fixed n=8 --out a.svg", true),
        ("--max-over period --out a.csv", true),
        ("--max-over period --fixed n=16 --out a.svg", false),
        ("--max-over d --out a.csv", false),
    ] {
        let said = sandbox.ok(&format!("plot out --x r {flags}")).stderr;
        assert_eq!(said.contains("does not repeat"), is_warned, "{flags}");
    }
}

#[test]
fn a_long_table_leaves_out_some_n_and_never_a_delay() {
    let grid = "algorithm = 'async', n = { from = 8, to = 33, step = 1 }, r = [1.28, 1.4], delay = [0, 1]";
    let spans = "d = { from = 50, to = 100, count = 16, log = true }";
    let sandbox = Sandbox::with(&format!("trials = 20\ngrid = {{ {grid}, {spans} }}"));
    let said = sandbox.ok("run x.toml --out out --no-report").stdout;
    let table: Vec<&str> = said.lines().skip_while(|line| !line.starts_with("The best r")).collect();
    assert_eq!(table[1], "In each row: algorithm = async");
    let keys = table[3..29].iter().map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join(" "));
    let every_second = (8..=33).step_by(2).flat_map(|n| [format!("{n} 0"), format!("{n} 1")]);
    assert_eq!(keys.collect::<Vec<_>>(), every_second.collect::<Vec<_>>());
    assert!(table[29].starts_with("(26 of 52 lines"), "{said}");
}
