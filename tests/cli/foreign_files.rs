//! Files in a results folder that are somebody else's, or another command's.

use std::fs;
use std::path::Path;

use crate::support::{Sandbox, files_below};

const GRID: &str = "trials = 50\ngrid = { n = [4, 8], d = 75 }";
const EXACT: &str = "exact --worst --n 2 --r 1.2 --d 2..5 --out out";

fn with_figure(name: &str) -> String {
    format!("{GRID}\nfigure = {{ name = '{name}', title = 'Of the run', dpi = 36, panel.x = 'n' }}")
}

fn figures(sandbox: &Sandbox) -> Vec<String> {
    sandbox.files("out/figures").iter().map(|path| path.file_name().unwrap().display().to_string()).collect()
}

#[test]
fn a_users_file_under_the_name_of_a_figure_is_set_aside_and_never_removed() {
    for format in ["svg", "png", "pdf"] {
        for is_plotted in [false, true] {
            let sandbox = Sandbox::with(&with_figure("a"));
            sandbox.ok("run x.toml --out out --no-report");
            let mine = format!("out/figures/a.{format}");
            let mut all = Vec::new();
            // First where no report has drawn, and then over a report's file.
            for (turn, aside) in ["a_", "a__"].into_iter().enumerate() {
                sandbox.write(&mine, format!("mine {turn}"));
                if is_plotted {
                    sandbox.ok(&format!("plot out --x n --dpi 36 --title {turn} --out {mine}"));
                }
                let aside = format!("out/figures/{aside}.{format}");
                all.push((sandbox.path(&aside), fs::read(sandbox.path(&mine)).unwrap()));
                assert!(sandbox.ok("run x.toml --out out").stderr.contains(&format!("set aside as {aside}")));
                assert!(sandbox.read("out/figures/a.svg").contains("Of the run"));
            }
            sandbox.write(&mine, "mine too");
            all.insert(0, (sandbox.path(&mine), b"mine too".to_vec()));
            sandbox.ok("run x.toml --out out --no-report --fresh");
            let left = sandbox.contents("out/figures");
            assert!(all.iter().all(|file| left.contains(file)), "{:?}", figures(&sandbox));
        }
    }
}

#[test]
fn a_pdf_that_was_plotted_elsewhere_is_set_aside_too() {
    let sandbox = Sandbox::with(&with_figure("a"));
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.ok("plot out --x n --out mine.pdf");
    let mine = fs::read(sandbox.path("mine.pdf")).unwrap();
    sandbox.write("out/figures/a.pdf", &mine);
    sandbox.ok("run x.toml --out out");
    assert!(fs::read(sandbox.path("out/figures/a_.pdf")).unwrap() == mine);
}

#[test]
fn the_figures_of_earlier_releases_are_replaced_with_or_without_a_mark() {
    let earlier = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/unmarked-figures");
    for formats in [&["svg", "png", "pdf"][..], &["png"]] {
        for stem in ["report", "plot"] {
            let sandbox = Sandbox::with(&with_figure("report"));
            for format in formats {
                let old = fs::read(earlier.join(format!("{stem}.{format}"))).unwrap();
                sandbox.write(&format!("out/figures/report.{format}"), old);
            }
            assert_eq!(sandbox.ok("run x.toml --out out --quiet").stderr, "");
            assert_eq!(figures(&sandbox), ["report.pdf", "report.png", "report.svg"]);
        }
    }

    // Only the SVG of a report bore a mark, and it stands for the other two.
    let sandbox = Sandbox::with(&with_figure("a"));
    for path in files_below(&earlier) {
        sandbox
            .write(&format!("out/figures/{}", path.file_name().unwrap().display()), fs::read(&path).unwrap());
    }
    sandbox.ok("run x.toml --out out");
    assert_eq!(figures(&sandbox), ["a.pdf", "a.png", "a.svg", "plot.pdf", "plot.png", "plot.svg"]);
}

#[test]
fn a_figure_and_a_command_of_one_name_both_keep_their_files() {
    const RUN: &str = "run x.toml --out out";
    for commands in [[RUN, EXACT], [EXACT, RUN]] {
        let sandbox = Sandbox::with(&with_figure("exact"));
        for command in commands.repeat(2) {
            sandbox.ok(command);
        }
        assert!(sandbox.read("out/figures/exact.svg").contains("Of the run"));
        assert!(sandbox.read("out/figures/exact_.svg").contains("worst robot"));
        assert_eq!(figures(&sandbox).len(), 9, "{:?}", figures(&sandbox));
    }
}

#[test]
fn a_plot_may_take_any_name_but_that_of_a_table_which_the_folder_has_or_will_have() {
    let spans = "d = { from = 50, to = 120, count = 12, log = true }";
    let grid = format!("{{ algorithm = ['msr', 'async'], n = 8, r = [1.28, 1.5], {spans} }}");
    let sandbox =
        Sandbox::with(&format!("trials = 20\ngrid = {grid}\nfigure = {{ name = 'a', panel.x = 'r' }}"));
    for flags in ["--shard 0/1", "--no-report", ""] {
        sandbox.ok(&format!("run x.toml --out out {flags}"));
        let before = sandbox.contents("out");
        for name in ["summary.csv", "best-r.csv", "comparison.csv"] {
            sandbox.run(&format!("plot out --x r --out ./out/../out/{name}")).refuses(&["own", name]);
        }
        assert!(sandbox.contents("out") == before);
    }

    sandbox.write("x.toml", GRID);
    sandbox.ok("run x.toml --out plain --no-report");
    for name in ["best-r.csv", "comparison.csv"].repeat(2) {
        sandbox.ok(&format!("plot plain --x n --out plain/{name}"));
    }
}
