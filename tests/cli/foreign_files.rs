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

/// That release marked its figures without a checksum, so nothing shows that they are as it left them.
#[test]
fn a_figure_of_an_earlier_release_is_set_aside_once() {
    let sandbox = Sandbox::with(&with_figure("report"));
    for path in files_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/unmarked-figures")) {
        sandbox
            .write(&format!("out/figures/{}", path.file_name().unwrap().display()), fs::read(&path).unwrap());
    }
    assert_eq!(sandbox.ok("run x.toml --out out").stderr.matches("set aside").count(), 3);
    assert_eq!(sandbox.ok("run x.toml --out out --trials 60 --quiet").stderr, "");
    assert_eq!(figures(&sandbox).len(), 9);
}

/// Each file in the folder's root is edited, and then replaced or taken away by each kind of command.
#[test]
fn any_changed_file_is_set_aside_and_an_unchanged_one_is_not() {
    let spans = "d = { from = 50, to = 120, count = 12, log = true }";
    let grid = format!("{{ algorithm = ['msr', 'async'], n = 8, r = [1.28, 1.5], {spans} }}");
    let sandbox =
        Sandbox::with(&format!("grid = {grid}\nfigure = {{ name = 'a', dpi = 36, panel.x = 'r' }}"));
    let commands = |turn: u32, flags: &str| {
        let run = format!("run x.toml --out out --trials {} {flags}", 20 + turn);
        let worst = format!("worst --n 2 --r 1.1..1.3 -e 0.01 --seed {turn} --out out --append");
        let exact = format!("exact --worst --n 2 --r 1.2{turn} --d 2..5 --out out --append");
        [run, worst, exact]
            .map(|command| sandbox.ok(&command).stderr.matches("set aside").count())
            .iter()
            .sum::<usize>()
    };
    let names = [
        "experiment.toml",
        "summary.csv",
        "best-r.csv",
        "comparison.csv",
        "report.html",
        "worst.csv",
        "tuning.csv",
        "worst.html",
        "homes-msr.toml",
        "exact.csv",
    ];
    assert_eq!(commands(0, ""), 0);
    for (turn, flags) in [(1, ""), (2, "--fresh"), (3, "--no-report")] {
        let edited = names.map(|name| sandbox.read(&format!("out/{name}")) + &format!("# mine {turn}\n"));
        for (name, text) in names.iter().zip(&edited) {
            sandbox.write(&format!("out/{name}"), text);
        }
        assert_eq!(commands(turn, flags), names.len());
        for (name, text) in names.iter().zip(&edited) {
            let aside = name.replace('.', &format!("{}.", "_".repeat(turn as usize)));
            assert_eq!(&sandbox.read(&format!("out/{aside}")), text);
        }
    }
    assert_eq!(commands(4, ""), 0);
}

#[test]
fn the_file_that_is_run_stays_and_a_report_does_not_adopt_an_edit() {
    let sandbox = Sandbox::with(GRID);
    let mine = format!("# Mine\r\n{}", with_figure("a"));
    sandbox.write("dot/experiment.toml", &mine);
    for command in
        ["run dot/experiment.toml --out dot --trials 40", "run dot/experiment.toml --out dot", "report dot"]
    {
        assert!(!sandbox.ok(command).stderr.contains("set aside"));
        assert_eq!(sandbox.read("dot/experiment.toml"), mine);
        assert_eq!(sandbox.ok("status dot --json").json()["complete"], true);
    }
    assert!(sandbox.ok("run x.toml --out dot").stderr.contains("set aside as dot/experiment_.toml"));
    assert_eq!(sandbox.read("dot/experiment_.toml"), mine);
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
}
