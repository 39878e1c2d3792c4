//! What the commands print for people.

use crate::support::{Finished, Row, Sandbox};

const TWO_ALGORITHMS: &str = "trials = 200
[[grid]]
n = [4, 8]
d = { from = 50, to = 150, count = 24, log = true }
r = [1.28, 1.5]
[[grid]]
algorithm = 'async'
delay = [0, 1000]
n = [4, 8]
d = { from = 50, to = 150, count = 24, log = true }
r = [1.28, 1.5]
";

fn within(columns: usize, sandbox: &Sandbox, arguments: &str) -> String {
    let output = sandbox.command(arguments).env("COLUMNS", columns.to_string()).output().unwrap();
    Finished::of(output).exits(0).stdout
}

#[test]
fn a_generated_d_is_shown_short_and_can_be_named_so() {
    let sandbox = Sandbox::with(
        "trials = 10\n[[grid]]\nn = 4\nd = { from = 50, to = 100, count = 5, log = true }\n[[grid]]\nn = 4\n\
         d = 84.125",
    );
    let said = sandbox.ok("run x.toml --out out --no-report").stdout;
    let words: Vec<&str> = said.split_whitespace().collect();
    assert!(["50", "59", "71", "84.09", "84.125", "100"].iter().all(|d| words.contains(d)), "{said}");
    assert!(sandbox.ok("trace out --d 59").stderr.contains("--d 59.4603557"));
}

#[test]
fn tables_and_help_keep_within_the_width_and_json_stays_as_it_is() {
    let sandbox = Sandbox::with(TWO_ALGORITHMS);
    let commands = "init run report plot check compare trace worst exact status merge submit completions";
    let mut all: Vec<String> = commands.split(' ').map(|command| format!("{command} --help")).collect();
    all.extend(
        [
            "--help",
            "run x.toml --out out --no-report",
            "check out",
            "compare out",
            "status out",
            "trace --n 12 --d 50",
            "exact --positions 0,1,3",
            "exact --worst --n 3 --r 1.5 --d 1..30",
        ]
        .map(str::to_owned),
    );
    for columns in [60, 80, 100] {
        for arguments in &all {
            let said = within(columns, &sandbox, arguments);
            // The coins are one word, to be copied. clap never breaks the line of usage.
            let can_break = |line: &str| line.trim().contains(' ') && !line.starts_with("Usage:");
            let is_too_long = |line: &&str| line.chars().count() > columns && can_break(line);
            assert_eq!(said.lines().find(is_too_long), None, "{arguments} in {columns} columns");
        }
    }
    assert_eq!(within(40, &sandbox, "check out --json"), sandbox.ok("check out --json").stdout);
}

#[test]
fn a_run_says_only_what_concerns_its_cells() {
    let said = |grid: &str| {
        let sandbox = Sandbox::with(&format!(
            "trials = 100\nfigure = {{ name = 'a', panel.x = 'n' }}\ngrid = {{ {grid} }}"
        ));
        sandbox.ok("run x.toml --out out").stdout
    };
    let paper = said("n = [4, 8], d = 75");
    assert!(["54.732", "34.154", "15 claims", "--n 3"].iter().all(|part| paper.contains(part)), "{paper}");
    assert!(!said("n = [3, 8], d = 75").contains("--n 3"));
    let elsewhere = said("n = [4, 8], d = 1000, r = 1.3");
    assert!(!elsewhere.contains("54.732") && !elsewhere.contains("claims"), "{elsewhere}");
    assert!(!said("n = [4, 8], d = 75, algorithm = ['msr', 'async']").contains("claims"));
    let unbounded = said("n = [4, 8], d = 75, algorithm = 'async'");
    assert!(unbounded.contains("No bound is known for these cells of async."));
    assert!(["Theorem", "paper", "verdict"].iter().all(|part| !unbounded.contains(part)), "{unbounded}");
}

#[test]
fn status_names_the_algorithm_and_the_parameters_of_unfinished_cells() {
    let sandbox = Sandbox::with(TWO_ALGORITHMS);
    sandbox.ok("run x.toml --out out --shard 0/50");
    let said = sandbox.ok("status out").stdout;
    assert!(
        said.contains("  msr, n = ") && said.contains("  async, n = ") && said.contains("uniform, delay = "),
        "{said}"
    );
}

#[test]
fn one_short_warning_serves_for_all_rankings() {
    let grid = TWO_ALGORITHMS.rsplit_once("[[grid]]").unwrap().1.replace("[0, 1000]", "[0, 1, 2, 3, 4, 5]");
    let sandbox = Sandbox::with(&format!("trials = 200\n[[grid]]{grid}"));
    let said = sandbox.ok("run x.toml --out out --no-report").stdout;
    let warnings: Vec<&str> =
        said.lines().filter(|line| line.contains("at the edge of its values")).collect();
    assert!(warnings.len() == 1 && warnings[0].len() < 140, "{warnings:?}");
}

#[test]
fn warnings_and_errors_keep_within_the_width() {
    let sandbox = Sandbox::with(TWO_ALGORITHMS);
    sandbox.ok("run x.toml --out out --no-report");
    for arguments in ["plot out --x r --mean-over d --out a.csv", "plot out --x n --y r --out a.svg"] {
        let said = Finished::of(sandbox.command(arguments).env("COLUMNS", "50").output().unwrap()).stderr;
        assert!(said.len() > 100 && said.lines().all(|line| line.chars().count() <= 50), "{said}");
    }
}

#[test]
fn the_papers_grid_is_printed_whole_and_ends_in_its_conclusion() {
    let sandbox = Sandbox::new();
    sandbox.ok("init paper");
    let said = sandbox.ok("run paper.toml --trials 20000 --out out").stdout;
    assert_eq!(said.lines().filter(|line| line.ends_with("  holds")).count(), 45);
    let paragraphs: Vec<&str> = said.trim().split("\n\n").collect();
    let [_, bound, claims, last] = paragraphs[..] else { panic!("{said}") };

    let summary = sandbox.summary("out");
    let ratio = |row: &Row| row.number("distance_ratio_mean");
    let at_paper_r = || summary.iter().filter(|row| row.number("r") == 1.28);
    let highest = at_paper_r().map(ratio).fold(0.0, f64::max);
    let start =
        format!("The paper's bound holds in all 45 cells.\nAt r = 1.28 the highest ratio is {highest:.2}.");
    assert!(bound.starts_with(&start), "{bound}");

    let at = |n| ratio(at_paper_r().find(|row| row.number("n") == n && row.number("d") == 100.0).unwrap());
    let numbers = format!("{:.3} at n = 8, but {:.2} at n = 64 (d = 100)", at(8.0), at(64.0));
    let first = claims.lines().nth(1).unwrap();
    assert!(
        first.starts_with("  fails     \"the ratio is flat in n\"") && first.ends_with(&numbers),
        "{claims}"
    );
    assert_eq!(last, "Figures and evidence: out/report.html");
}

#[test]
fn a_wide_sweep_shows_its_best_settings_and_says_where_the_rest_is() {
    let sandbox = Sandbox::with(
        "trials = 200\ngrid = { n = [8, 16], d = 75, r = { from = 1.1, to = 1.7, step = 0.02 } }",
    );
    let said = sandbox.ok("run x.toml --out out --no-report").stdout;
    assert!(said.contains("62 cells. out/summary.csv has them all") && said.lines().count() < 20, "{said}");
    let summary = sandbox.summary("out");
    for n in [8.0, 16.0] {
        let rows = summary.iter().filter(|row| row.number("n") == n);
        let best = rows.min_by_key(|row| row.number("distance_ratio_mean").to_bits()).unwrap();
        let is_its_row = |line: &str| line.split_whitespace().take(2).eq([&n.to_string(), best.text("r")]);
        assert!(said.lines().any(is_its_row), "{said}");
    }
}
