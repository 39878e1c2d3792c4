//! What the commands print for people.

use crate::support::{Finished, Sandbox};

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
    assert!(["54.732", "34.154", "The paper's claims"].iter().all(|part| paper.contains(part)), "{paper}");
    assert!(!paper.contains("n = 3"));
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
    let sandbox = Sandbox::with(&TWO_ALGORITHMS.replace("[0, 1000]", "[0, 1, 2, 3, 4, 5]"));
    let said = sandbox.ok("run x.toml --out out --no-report").stdout;
    let warnings: Vec<&str> = said.lines().filter(|line| line.contains("edge of the ranked radii")).collect();
    assert!(warnings.len() == 1 && warnings[0].len() < 140, "{warnings:?}");
}
