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

/// Puts a file under the name of a figure, where it must outlast both a removal of the figures and a report.
#[track_caller]
fn assert_is_kept(sandbox: &Sandbox, format: &str, file: &[u8]) {
    sandbox.write(&format!("out/figures/a.{format}"), file);
    sandbox.ok("run x.toml --out out --no-report --fresh");
    assert!(sandbox.ok("run x.toml --out out").stderr.contains("set aside"));
    let aside = sandbox.path(&format!("out/figures/a_.{format}"));
    assert!(fs::read(&aside).unwrap() == file);
    fs::remove_file(aside).unwrap();
}

#[test]
fn a_figure_without_our_mark_or_changed_since_is_the_users() {
    let earlier = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/unmarked-figures");
    let sandbox = Sandbox::with(&with_figure("a"));
    sandbox.ok("run x.toml --out out");
    for format in ["svg", "png", "pdf"] {
        let ours = fs::read(sandbox.path(&format!("out/figures/a.{format}"))).unwrap();
        sandbox.ok(&format!("plot out --x n --dpi 36 --out mine.{format}"));
        assert_is_kept(&sandbox, format, &fs::read(sandbox.path(&format!("mine.{format}"))).unwrap());
        assert_is_kept(&sandbox, format, &fs::read(earlier.join(format!("plot.{format}"))).unwrap());
        assert_is_kept(&sandbox, format, &[ours.as_slice(), b"an annotation"].concat());
        let mut edited = ours.clone();
        edited[ours.len() / 2] ^= 1;
        assert_is_kept(&sandbox, format, &edited);
    }
    assert_eq!(sandbox.ok("run x.toml --out out --trials 60 --quiet").stderr, "");
    assert_eq!(figures(&sandbox), ["a.pdf", "a.png", "a.svg"]);
}

/// In that release, only the SVG of a report bore a mark.
#[test]
fn a_mark_of_an_earlier_release_counts_for_its_own_file() {
    let sandbox = Sandbox::with(&with_figure("a"));
    for path in files_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/unmarked-figures")) {
        sandbox
            .write(&format!("out/figures/{}", path.file_name().unwrap().display()), fs::read(&path).unwrap());
    }
    sandbox.ok("run x.toml --out out");
    assert_eq!(
        figures(&sandbox),
        ["a.pdf", "a.png", "a.svg", "plot.pdf", "plot.png", "plot.svg", "report.pdf", "report.png"]
    );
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
