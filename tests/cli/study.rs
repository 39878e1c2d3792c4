//! A folder of searches, through the commands that read a run.

use std::fs;

use crate::drawing::legend;
use crate::support::{Finished, Sandbox, with_spaced_homes};

const ROBOT: &str = "worst --metric worst_robot_ratio -e 0.03 --append --out";
const ZIPPER: &str = "--algorithm zipper --r 2.8 --look 0.418 --rest 0.162";

/// MSR at two radii and `zipper`, with different lists of `n`.
fn study() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{ROBOT} out --n 3,4 --r 1.28,1.47"));
    sandbox.example("zipper", "", &format!("{ROBOT} out --n 3,6 {ZIPPER}")).exits(0);
    sandbox
}

#[test]
fn a_comparison_has_the_best_setting_of_each_n_as_text_csv_and_latex() {
    let sandbox = study();
    let said = sandbox.ok("compare out --out table.csv").stdout;
    assert!(said.contains("at the worst homes found") && said.contains("d from r to 1e6"), "{said}");
    let rows = sandbox.table("table.csv");
    let keys: Vec<String> =
        rows.iter().map(|row| ["n", "algorithm", "verdict"].map(|it| row.text(it)).join(" ")).collect();
    assert_eq!(keys, ["3 msr baseline", "3 zipper better", "4 msr baseline", "6 zipper "]);
    // The exact supremum of three robots at r = 1.47 is 11.803. Its tail is heavy, but the sum is exact.
    let [msr, zipper] = [&rows[0], &rows[1]];
    assert!(msr.number("r") == 1.47 && (11.6..11.804).contains(&msr.number("ratio")));
    assert_eq!(msr.number("low"), msr.number("high"));
    assert_eq!(zipper.number("quotient"), zipper.number("ratio") / msr.number("ratio"));
    assert!(["low", "ratio", "high"].map(|it| zipper.number(it)).is_sorted());

    sandbox.ok("compare out --out table.tex");
    let latex = sandbox.read("table.tex");
    let body: Vec<&str> = latex.lines().filter(|line| !line.starts_with('%')).collect();
    assert!(body[0].starts_with("\\begin{tabular}") && body[body.len() - 1] == "\\end{tabular}");
    assert!(body.iter().all(|line| line.is_ascii() && !line.replace("\\%", "").contains('%')), "{latex}");
    assert_eq!(body.iter().filter(|line| line.contains('&')).count(), 5);
    sandbox.run("compare out --out table.txt").refuses(&[".csv or .tex"]);
    sandbox.run("compare out --out out/worst.csv").refuses(&["own worst.csv"]);
}

#[test]
fn a_run_has_a_latex_table_too_and_a_shared_compass_is_named() {
    let sandbox =
        Sandbox::with("trials = 50\ngrid = { algorithm = ['msr', 'faulty', 'async'], n = 3, d = 9 }");
    sandbox.example("faulty", "names", "run x.toml --out out").exits(0);
    let said = sandbox.ok("compare out --out a.tex").stdout;
    assert_eq!(said.matches("compass").count(), 1);
    let words = "faulty has a shared compass, and msr has none";
    assert!(said.contains(words) && sandbox.read("out/report.html").contains(words), "{said}");
    assert!(sandbox.read("a.tex").contains("& worst\\_robot\\_ratio &"));
    sandbox.run("compare out --metric worst_robot_ratio").refuses(&["a run does not measure"]);
}

#[test]
fn different_ranges_of_d_decide_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{ROBOT} out --n 3 --r 1.47"));
    // At so short a d, these have a far lower ratio, or a far higher one.
    sandbox.ok(&format!("{ROBOT} out --n 3 --r 1.2 --d 0.8..2"));
    sandbox.ok(&format!("{ROBOT} out --n 3 --algorithm async --d 0.01..0.02"));
    let json = sandbox.ok("compare out --json").json();
    assert!(json["rows"][0]["r"] == 1.47 && json["rows"][1]["verdict"] == "", "{json}");
    assert!(json["conclusions"][0].as_str().unwrap().contains("not compared"));
}

#[test]
fn the_page_gives_each_row_again_and_the_homes_file_brackets_it() {
    let sandbox = study();
    let page = sandbox.read("out/worst.html");
    assert!(page.contains("<svg") && page.contains("zipper is better than msr for n = 3"));
    let commands: Vec<&str> =
        page.split("rendezvous worst ").skip(1).filter_map(|it| it.lines().next()).collect();
    let rows = sandbox.table("out/worst.csv");
    assert_eq!(commands.len(), rows.len());
    for (flags, row) in commands.iter().zip(&rows) {
        let again = sandbox.example("zipper", "", &format!("worst {flags} --json")).exits(0).json();
        assert_eq!(again["results"][0]["low"], row.number("low"));
    }

    sandbox.example("zipper", "", "run out/homes-zipper.toml --seed 77 --trials 20000 --out again").exits(0);
    for (row, again) in rows[4..].iter().zip(sandbox.summary("again")) {
        assert_eq!(row.text("positions"), again.text("positions"));
        assert!(0.98 * again.number("robot_distance_ratio_mean") < row.number("high"));
        assert!(row.number("low") < 1.02 * again.number("distance_ratio_mean"));
    }

    let before = sandbox.contents("out");
    fs::remove_file(sandbox.path("out/worst.html")).unwrap();
    fs::remove_file(sandbox.path("out/worst.parquet")).unwrap();
    assert!(sandbox.example("zipper", "", "report out").exits(0).stdout.contains("better"));
    assert!(sandbox.contents("out") == before);
}

#[test]
fn check_trace_and_status_read_the_searches_also_beside_a_run() {
    let sandbox = study();
    let verdicts = |flags: &str, status: i32| -> Vec<String> {
        let json = sandbox.run(&format!("check out --json {flags}")).exits(status).json();
        json["cells"]
            .as_array()
            .unwrap()
            .iter()
            .map(|cell| cell["verdict"].as_str().unwrap().to_owned())
            .collect()
    };
    assert_eq!(
        verdicts("", 0)[..5],
        ["not_violated", "not_violated", "not_violated", "not_violated", "not_applicable"]
    );
    // MSR has 15.7 at r = 1.28, and 11.8 at 1.47.
    assert_eq!(verdicts("--bound 13", 1)[..2], ["violated", "not_violated"]);

    sandbox.write("x.toml", "trials = 9\ngrid = { n = 3, d = 9 }");
    sandbox.ok("run x.toml --out out --no-report");
    assert_eq!(verdicts("", 0).len(), 1);
    assert_eq!(verdicts("--table worst", 0).len(), 6);
    for (index, flags) in ["--n 3 --r 1.28", "--n 3 --r 1.47"].into_iter().enumerate() {
        let row = &sandbox.table("out/worst.csv")[index];
        let trace = sandbox.ok(&format!("trace out --table worst {flags} --trial worst --json")).json();
        let longest =
            trace["distances"].as_array().unwrap().iter().map(|it| it.as_f64().unwrap()).fold(0.0, f64::max);
        assert!((longest / (row.number("d") / 2.0) / row.number("distance_ratio_max") - 1.0).abs() < 1e-9);
    }
    let status = sandbox.ok("status out --json").json();
    assert!(status["trials"] == 9 && status["worst_rows"] == 6);
    assert_eq!(status["searches"], sandbox.files("out/state/searches").len());
}

#[test]
fn one_folder_holds_all_metrics_and_each_shows_only_its_own_searches() {
    let sandbox = Sandbox::new();
    sandbox.ok("worst --n 3,4 -e 0.03 --metric time_ratio --out out");
    sandbox
        .run("plot out --x n --metric distance_ratio --out a.csv")
        .refuses(&["worst homes for time_ratio"]);
    sandbox.ok(&format!("{ROBOT} out --n 3"));
    let rows = sandbox.table("out/worst.csv");
    assert_eq!(
        rows.iter().map(|row| row.text("metric")).collect::<Vec<_>>(),
        ["time_ratio", "time_ratio", "worst_robot_ratio"]
    );
    for (metric, own) in [("time_ratio", &rows[..2]), ("worst_robot_ratio", &rows[2..])] {
        sandbox.ok(&format!("plot out --x n --metric {metric} --out a.csv"));
        sandbox.ok(&format!("compare out --metric {metric} --out b.csv"));
        for table in ["a.csv", "b.csv"].map(|name| sandbox.table(name)) {
            assert!(table.iter().map(|row| row.number("low")).eq(own.iter().map(|row| row.number("low"))));
        }
    }
    let svg = sandbox.read("out/figures/worst.svg");
    assert!(svg.contains("time ratio") && svg.contains("worst robot"));
}

#[test]
fn a_parameter_stands_beside_its_own_algorithm() {
    let sandbox = study();
    let labels: Vec<String> =
        legend(&sandbox.read("out/figures/worst.svg")).into_iter().map(|it| it.0).collect();
    assert!(labels.contains(&"zipper, r = 2.8, look = 0.418, rest = 0.162".to_owned()), "{labels:?}");
    let said = sandbox.ok("plot out --x n --plain --size 2.5x3.5in --out a.svg").stderr;
    let svg = sandbox.read("a.svg");
    assert!(!said.contains("look =") && svg.contains("0.162") && !svg.contains('…'), "{said}");
}

#[test]
fn a_merge_joins_all_answers_of_one_build() {
    let sandbox = Sandbox::with("trials = 9\ngrid = { n = 3, d = 9 }");
    let search = |build: &str, flags: &str| {
        sandbox
            .example(build, "", &format!("worst --algorithm faulty --d 5..6 -e 0.01 --append {flags}"))
            .exits(0);
    };
    for (flags, dir) in [("--n 3 --growth 1.1..1.3", "a"), ("--n 4", "b")] {
        for dir in [dir, "both"] {
            search("faulty", &format!("{flags} --out {dir}"));
        }
    }
    sandbox.ok("run x.toml --out a --no-report");
    sandbox.ok("exact --worst --n 2 --r 1.2 --out b");
    fs::remove_dir_all(sandbox.path("b/state")).unwrap();
    sandbox.ok("merge a b --out all");
    for (name, source) in
        [("worst.csv", "both"), ("tuning.csv", "a"), ("summary.csv", "a"), ("exact.csv", "b")]
    {
        assert_eq!(sandbox.read(&format!("all/{name}")), sandbox.read(&format!("{source}/{name}")));
    }

    search("faulty-2", "--n 5 --out c");
    sandbox.run("merge a c --out none").refuses(&["two builds", "--unchanged faulty"]);
    assert!(!sandbox.path("none").exists());
    sandbox.example("faulty-2", "edit", "merge a c --out none --unchanged faulty").refuses(&["differently"]);
    sandbox.example("faulty-2", "", "merge all c --out all --unchanged faulty").exits(0);
    search("faulty", "--n 6 --out all");
    assert_eq!(sandbox.table("all/worst.csv").len(), 4);
}

#[test]
fn the_remedy_that_a_reader_is_given_works() {
    let sandbox = Sandbox::new();
    sandbox.example("faulty", "", "worst --algorithm faulty --n 3 --d 5..6 -e 0.01 --out out").exits(0);
    let said = sandbox.example("faulty-2", "light", "compare out").exits(0).stderr;
    let remedy = said.split_once(" report ").unwrap().1.split_once('`').unwrap().0;
    sandbox.example("faulty-2", "light", &format!("report {remedy}")).exits(0);
    assert_eq!(sandbox.example("faulty-2", "light", "compare out").exits(0).stderr, "");
    assert!(sandbox.table("out/worst.csv")[0].number("high").is_finite());
}

#[test]
fn suprema_are_stored_and_appended_as_searches_are() {
    let sandbox = Sandbox::new();
    let exact = |flags: &str| sandbox.ok(&format!("exact --worst --n 2 --out out {flags}"));
    let radii = || sandbox.table("out/exact.csv").iter().map(|row| row.number("r")).collect::<Vec<_>>();
    let first = exact("--r 1.2,1.3").stdout;
    assert!(exact("--r 1.25").stderr.contains("loses 2 rows"));
    assert_eq!(radii(), [1.25]);
    assert_eq!(exact("--r 1.2,1.3 --append").stdout, first);
    assert_eq!(radii(), [1.2, 1.25, 1.3]);

    for _ in 0..6 {
        let commands = ["1.2", "1.3"]
            .map(|r| sandbox.command(&format!("exact --worst --n 2 --r {r} --out out")).spawn());
        for child in commands {
            Finished::of(child.unwrap().wait_with_output().unwrap()).exits(0);
        }
        sandbox.ok("plot out --x r --out a.csv");
        assert_eq!(radii(), [sandbox.table("a.csv")[0].number("r")]);
        assert!(sandbox.read("out/figures/gaps.svg").contains(&format!("r = {}", radii()[0])));
    }
}

/// Version 0.1.6 wrote the folder `suprema`.
#[test]
fn the_suprema_of_an_earlier_release_open_and_gain_more() {
    let sandbox = Sandbox::with_stored("suprema");
    let earlier = with_spaced_homes(&sandbox.read("old/exact.csv"));
    sandbox.ok("plot old --x r --out a.png");
    sandbox.ok("exact --worst --n 2 --r 1.2,1.35 --out old --append");
    let table = sandbox.read("old/exact.csv");
    assert!(table.starts_with(&earlier) && table.lines().count() == 4, "{table}");
}
