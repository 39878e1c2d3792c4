//! Figures and the page.

use std::fs;

use crate::support::Sandbox;

const FIGURE: &str = "[[figure]]\nname = 'mine'\ntitle = 'a <b> & c'\npanel = { x = 'n', lines = 'd' }";

#[test]
fn the_papers_figures_come_in_three_formats() {
    let sandbox = Sandbox::new();
    sandbox.ok("init paper");
    assert!(
        sandbox.ok("run paper.toml --trials 200").stdout.contains("The paper's bound holds in all 45 cells.")
    );
    assert!(sandbox.read("results/paper/report.html").contains("jumps as r falls, first at r = 1.272"));
    for number in 5..=9 {
        for (format, start) in [("svg", &b"<svg"[..]), ("png", b"\x89PNG"), ("pdf", b"%PDF")] {
            assert!(
                fs::read(sandbox.path(&format!("results/paper/figures/fig{number}.{format}")))
                    .unwrap()
                    .starts_with(start)
            );
        }
    }
    let figure = sandbox.read("results/paper/figures/fig5.svg");
    assert!(["54.732", "34.154", "d = 125", "r = 1.28"].iter().all(|label| figure.contains(label)));
}

#[test]
fn a_report_is_rebuilt_from_the_summary_alone() {
    let sandbox = Sandbox::with("trials = 100\ngrid = { n = [4, 8], d = 75 }");
    sandbox.ok("run x.toml --out out");
    let page = sandbox.read("out/report.html");
    fs::remove_dir_all(sandbox.path("out/state")).unwrap();
    fs::remove_file(sandbox.path("out/report.html")).unwrap();
    sandbox.ok("report out");
    assert!(sandbox.read("out/report.html") == page);
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn edited_figures_are_redrawn_and_titles_stay_text() {
    let sandbox = Sandbox::with("trials = 100\ngrid = { n = [4, 8], d = 75 }");
    sandbox.ok("run x.toml --out out");
    sandbox.write("edited.toml", format!("title = '<script>alert(1)</script>'\n{FIGURE}"));
    sandbox.ok("report out --experiment edited.toml");
    assert_eq!(sandbox.files("out/figures").len(), 3);
    let (page, figure) = (sandbox.read("out/report.html"), sandbox.read("out/figures/mine.svg"));
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("src="));
    assert!(figure.contains("a &lt;b&gt; &amp; c"));
}

#[test]
fn a_figure_with_too_many_lines_says_what_it_left_out() {
    let sandbox = Sandbox::with(&format!(
        "trials = 5\ngrid = {{ n = [4, 8], d = {{ from = 1, to = 30, step = 1 }} }}\n{FIGURE}"
    ));
    sandbox.ok("run x.toml --out out");
    assert!(sandbox.read("out/figures/mine.svg").contains("8 of 30 lines"));
}

#[test]
fn the_bound_gets_no_axis_of_its_own_above_data_that_exceeds_it() {
    let grid = "{ n = 4, d = { from = 0.01, to = 100, count = 9, log = true } }";
    let sandbox =
        Sandbox::with(&format!("trials = 100\ngrid = {grid}\nfigure = {{ name = 'a', panel.x = 'd' }}"));
    sandbox.ok("run x.toml --out out");
    let figure = sandbox.read("out/figures/a.svg");
    assert!(figure.contains("\nbound\n") && !figure.contains("54.732"));
}

#[test]
fn characters_that_the_font_lacks_are_named() {
    let sandbox = Sandbox::with(&format!(
        "trials = 10\ngrid = {{ n = 4, d = 75 }}\n{}",
        FIGURE.replace("a <b>", "é 距离 क")
    ));
    let said = sandbox.ok("run x.toml --quiet").stderr;
    assert!(said.contains("figure mine") && said.contains("lacks: क 离 距."), "{said}");
}

#[test]
fn nine_lines_are_all_drawn_with_short_labels() {
    let grid = "{ n = [4, 8], d = { from = 50, to = 200, count = 9, log = true } }";
    let sandbox = Sandbox::with(&format!("trials = 5\ngrid = {grid}\n{FIGURE}"));
    sandbox.ok("run x.toml --out out");
    let figure = sandbox.read("out/figures/mine.svg");
    assert!(
        figure.matches("\nd = ").count() == 9
            && figure.contains("\nd = 59\n")
            && !figure.contains("are shown")
    );
}

#[test]
fn a_sweep_too_wide_for_the_papers_figures_gets_an_overview() {
    let sandbox = Sandbox::with("trials = 20\ngrid = { n = [4, 8], d = [50, 75], r = [1.28, 1.5] }");
    let note = "leave out 2 of the 8 cells";
    assert!(
        sandbox.ok("run x.toml --out out").stdout.contains(note)
            && sandbox.read("out/report.html").contains(note)
    );
    assert!(sandbox.read("out/figures/overview.svg").contains("worst over d"));
    assert!(sandbox.read("out/figures/overview-map.svg").contains("n = 8"));
    assert!(!sandbox.read("out/figures/overview.svg").contains("average"));

    sandbox.write("x.toml", sandbox.read("x.toml").replace("[50, 75]", "{ from = 50, to = 150, step = 5 }"));
    sandbox.ok("run x.toml --out out");
    assert!(sandbox.read("out/figures/overview.svg").contains("average over d"));
}

#[test]
fn the_page_explains_itself_before_its_verdicts_and_quotes_nobody() {
    let sandbox = Sandbox::new();
    sandbox.ok("init paper");
    sandbox.ok("run paper.toml --trials 20000 --out out");
    let page = sandbox.read("out/report.html");
    let top = page.split("<h2").next().unwrap();
    let parts = ["one reading", "does not work as printed", "grid of cells is ours", "d/2"];
    assert!(parts.iter().all(|part| top.contains(part)) && !page.contains('“'));
    assert!(page.contains("(Fig. 9, right) fails in 1 and") && page.contains("fails only at n = 4, d = 75"));
}

#[test]
fn no_figure_or_page_outlives_its_summary_or_a_failure_to_draw_it() {
    let sandbox = Sandbox::with(&format!("trials = 100\ngrid = {{ n = [4, 8], d = 75 }}\n{FIGURE}"));
    sandbox.write("out/figures/theirs.svg", "<svg/>");
    let files = || sandbox.files("out/figures").len() + usize::from(sandbox.path("out/report.html").exists());
    sandbox.ok("run x.toml --out out");
    sandbox.ok("run x.toml --out out --no-report");
    assert_eq!(files(), 5);
    let old = sandbox.read("out/report.html");
    assert!(
        sandbox.ok("run x.toml --out out --no-report --trials 200").stderr.contains("rendezvous report out")
    );
    assert_eq!(files(), 1);

    sandbox.ok("report out");
    sandbox.write("out/report.html", old);
    assert!(sandbox.ok("status out").stdout.contains("show another summary"));
    sandbox.ok("report out");
    sandbox.write("small.toml", FIGURE.replace("panel", "size = '1x0.5in'\npanel"));
    assert!(sandbox.ok("report out --experiment small.toml").stderr.contains("figure mine is not drawn"));
    assert_eq!(files(), 2);
}

#[test]
fn the_page_has_its_figures_right_after_the_conclusion_and_names_every_version() {
    let grid = "{ algorithm = ['msr', 'async'], n = [4, 8], d = 75 }";
    let sandbox = Sandbox::with(&format!("trials = 20\ngrid = {grid}\n{FIGURE}"));
    sandbox.ok("run x.toml --out out");
    let page = sandbox.read("out/report.html");
    let sections: Vec<&str> =
        page.split("<h2 id=\"").skip(1).map(|it| it.split('"').next().unwrap()).collect();
    assert_eq!(sections[..3], ["conclusion", "figures", "comparison"]);
    let version = env!("CARGO_PKG_VERSION");
    assert!(page.contains(&format!("rendezvous {version}, with async (version 0) and msr (version 0)")));
    let parquet =
        String::from_utf8_lossy(&fs::read(sandbox.path("out/summary.parquet")).unwrap()).into_owned();
    let (_, after_key) = parquet.rsplit_once("rendezvous.version").unwrap();
    assert!(after_key.chars().take(12).collect::<String>().contains(version));
    assert!(parquet.contains(r#"{"async":0,"msr":0}"#));
}
