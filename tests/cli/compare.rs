//! Whether an algorithm is better.

use crate::support::Sandbox;

const GRID: &str = "trials = 4000
figure = { name = 'a', panel.x = 'r' }
[grid]
algorithm = ['msr', 'async']
n = [4, 16]
d = { from = 50, to = 200, count = 30, log = true }
r = [1.28, 1.5, 2]
delay = [0, 100]";

#[test]
fn the_comparison_has_the_least_of_the_figures_numbers_and_ends_in_its_verdicts() {
    let sandbox = Sandbox::with(GRID);
    sandbox.ok("run x.toml --out out --no-report");
    for metric in ["distance_ratio", "time_ratio"] {
        let rows = sandbox.ok(&format!("compare out --json --metric {metric}")).json()["rows"].clone();
        assert_eq!(rows.as_array().unwrap().len(), 12);
        sandbox.ok(&format!(
            "plot out --x r --mean-over period --fixed n=16,delay=100 --metric {metric} --out a.csv"
        ));
        let least = |algorithm: &str| {
            let points =
                sandbox.table("a.csv").into_iter().filter(|point| point.text("algorithm") == algorithm);
            points.map(|point| point.number("value")).fold(f64::INFINITY, f64::min)
        };
        let last = &rows[11];
        assert!(last["n"] == 16 && last["by"] == "mean" && last["delay"] == 100.0);
        assert!(last["ratio"] == least("async") && last[metric] == last["ratio"]);
        assert_eq!(last["quotient"], least("async") / least("msr"));
    }
    let verdicts = |flags: &str| {
        let said = sandbox.ok(&format!("compare out {flags}")).stdout;
        let lines = said.lines().skip_while(|line| !line.starts_with("Against"));
        lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>()
    };
    let said = verdicts("");
    assert!(said.len() <= 11 && said.last().unwrap().starts_with("100 mean 4, 16 +"), "{said:?}");
    assert!(said.last().unwrap().ends_with("% worse"));
    let swapped = verdicts("--baseline async");
    assert!(
        swapped.last().unwrap().starts_with("100 mean 4, 16 -")
            && swapped.last().unwrap().ends_with("% better")
    );
    sandbox.run("compare out --baseline mrs").refuses(&["`mrs`", "msr, async"]);
}

#[test]
fn one_algorithm_gets_its_best_parameters_from_the_work_done_so_far() {
    let grid = "{ algorithm = 'faulty', n = 4, d = 75, growth = [1.02, 1.2, 1.201] }";
    let sandbox = Sandbox::with(&format!("trials = 40_000\ngrid = {grid}"));
    for shard in [0, 1] {
        sandbox.example("faulty", "", &format!("run x.toml --out out --shard {shard}/2")).exits(0);
        sandbox.ok("compare out");
    }
    let row = sandbox.ok("compare out --json").json()["rows"][0].clone();
    assert!(row["growth"].as_f64() >= Some(1.2) && row["over_period"] == false);
    assert!(sandbox.ok("compare out").stdout.contains("holds for those homes alone"));
}

#[test]
fn a_run_of_several_algorithms_ends_with_the_verdicts_and_stores_them_while_they_apply() {
    let sandbox = Sandbox::with(GRID);
    let said = sandbox.ok("run x.toml --out out").stdout;
    let compared = sandbox.ok("compare out").stdout;
    let (settings, verdicts) = compared.split_once("\n\n").unwrap();
    let end = format!("{verdicts}\nFigures and evidence: out/report.html\n");
    assert!(said.contains(settings) && said.ends_with(&end), "{said}");
    let page = sandbox.read("out/report.html");
    assert!(page.split("<h2").nth(1).unwrap().contains("async is worse than msr"));
    let rows = sandbox.ok("compare out --json").json()["rows"].clone();
    let stored = sandbox.table("out/comparison.csv");
    assert_eq!(stored.len(), 12);
    for (i, row) in stored.iter().enumerate() {
        for key in
            ["n", "r", "ratio", "low", "high", "quotient", "quotient_low", "quotient_high", "time_ratio"]
        {
            assert_eq!(rows[i][key].as_f64(), Some(row.number(key)));
        }
    }

    sandbox.write("x.toml", GRID.replace("['msr', 'async']", "'async'"));
    sandbox.ok("run x.toml --out out --no-report");
    assert!(!sandbox.path("out/comparison.csv").exists());
    sandbox.write("out/comparison.csv", "mine");
    sandbox.write("x.toml", GRID);
    assert!(sandbox.ok("run x.toml --out out --no-report").stderr.contains("comparison.csv"));
    assert_eq!(sandbox.read("out/comparison_.csv"), "mine");
}

#[test]
fn a_narrowed_question_gets_the_answer_of_a_folder_that_has_no_other_cells() {
    let sandbox = Sandbox::with(&GRID.replace("4000", "200"));
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.write(
        "x.toml",
        sandbox.read("x.toml").replace("[1.28, 1.5, 2]", "[1.28, 1.5]").replace("[0, 100]", "100"),
    );
    sandbox.ok("run x.toml --out narrow --no-report");
    let narrowed = sandbox.ok("compare out --json --fixed r=1.28,1.5,delay=100").stdout;
    assert_eq!(narrowed, sandbox.ok("compare narrow --json").stdout);
    sandbox.run("compare out --fixed r=1.4").refuses(&["no cell with r = 1.4", "--fixed r=1.5"]);
    sandbox.run("compare out --fixed radius=2").refuses(&["`radius` must be one of"]);
    sandbox.run("compare out --fixed algorithm=async --baseline msr").refuses(&["`msr` is not among"]);
}
