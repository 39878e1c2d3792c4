//! The search for the worst homes.

use std::collections::BTreeSet;

use crate::drawing::legend;
use crate::support::Sandbox;

#[test]
fn the_peak_for_three_robots_is_found_and_its_homes_paste_into_a_file() {
    let sandbox = Sandbox::new();
    let found = sandbox.ok("worst --n 3 --r 1.28 --json --out out").json()["results"][0].clone();
    // An independent, cruder search reached 15.3.
    assert!(found["mean"].as_f64().unwrap() > 15.3);
    assert!(sandbox.read("out/figures/worst.svg").contains("a lower bound"));

    sandbox.write("x.toml", format!("trials = {}\ngrid.positions = {}", found["trials"], found["positions"]));
    sandbox.ok("run x.toml --no-report");
    sandbox.assert_extends("out/worst.csv", "results/x/summary.csv");
}

#[test]
fn a_seed_gives_one_answer_on_any_number_of_threads_and_heavy_tails_are_marked() {
    let [one, five] = [1, 5].map(|threads| {
        Sandbox::new().ok(&format!("worst --n 4 --r 1.7 --d 9..10 --threads {threads}")).stdout
    });
    assert_eq!(one, five);
    assert!(one.contains("heavy tail") && one.contains("lower bound"), "{one}");
}

#[test]
fn an_infinite_mean_makes_its_setting_infinite_and_the_other_rows_go_on() {
    let finished = Sandbox::new().run("worst --n 3,8 --r 1.1,2.5 --d 9..10 --effort 0.02 --json").exits(2);
    let rows: Vec<_> =
        finished.json()["results"].as_array().unwrap().iter().map(|it| it["mean"].clone()).collect();
    // For eight robots alone, r = 2.5 would be the lowest.
    assert!(rows.len() == 3 && rows[2].as_f64() < rows[1].as_f64(), "{rows:?}");
    let parts = [
        "at n = 3 and r = 2.5 the expected ratio is infinite",
        "The lowest is msr, r = 1.1,",
        "some n: r = 2.5.",
    ];
    assert!(parts.iter().all(|part| finished.stderr.contains(part)), "{}", finished.stderr);
}

#[test]
fn a_radius_is_stored_by_the_time_that_it_is_shown() {
    use std::io::{BufRead, BufReader};

    let sandbox = Sandbox::new();
    let mut child = sandbox.command("worst --n 3,64,63,62,61 --r 1.3 --out out").spawn().unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().nth(3).unwrap().unwrap();
    child.kill().unwrap();
    assert!(line.contains(" 1.3 ") && !child.wait().unwrap().success());
    assert_eq!(sandbox.table("out/worst.csv")[0].number("r"), 1.3);
}

#[test]
fn the_worst_robot_of_three_comes_within_two_percent_of_the_exact_supremum() {
    let sandbox = Sandbox::new();
    let first = |command: &str| {
        sandbox.ok(&format!("{command} --n 3 --r 1.2 --d 9..13 --json")).json()["results"][0].clone()
    };
    let supremum = first("exact --worst")["worst_robot_ratio"].as_f64().unwrap();
    let found = first("worst --metric worst_robot_ratio --out out");
    let number = |key: &str| found[key].as_f64().unwrap();
    assert!(0.98 * supremum < number("mean") && number("low") < supremum, "{found} against {supremum}");
    let rising = ["robot_distance_ratio", "worst_robot_ratio", "distance_ratio", "time_ratio"].map(number);
    assert!(rising.is_sorted() && rising[1] == number("mean"));

    sandbox.ok("plot out --x r --out a.csv");
    assert_eq!(sandbox.table("a.csv")[0].number("high"), number("high"));
    assert_eq!(sandbox.table("out/worst.csv")[0].number("worst_robot_ratio"), number("mean"));
    assert!(sandbox.read("out/figures/worst.svg").contains("worst robot"));
}

#[test]
fn under_a_heavy_tail_the_answer_is_exact_and_reaches_the_supremum() {
    let sandbox = Sandbox::new();
    let first = |command: &str| {
        sandbox.ok(&format!("{command} --n 3 --r 1.75 --d 30..100 --json")).json()["results"][0].clone()
    };
    let supremum = first("exact --worst")["worst_robot_ratio"].as_f64().unwrap();
    let found = first("worst --metric worst_robot_ratio");
    assert!((supremum - 17.72).abs() < 0.01, "{supremum}");
    assert!((found["mean"].as_f64().unwrap() / supremum - 1.0).abs() < 0.002, "{found}");
    assert_eq!(found["exact"], true);
    assert!(found.as_object().unwrap().values().all(|value| !value.is_null()), "{found}");
}

/// At r = 1.75, sampled means do not settle.
#[test]
fn under_a_heavy_tail_the_other_ratios_are_those_of_the_exact_sum_too() {
    let sandbox = Sandbox::new();
    for metric in ["time_ratio", "distance_ratio"] {
        let search = format!("worst --n 3 --r 1.75 --d 30..100 --effort 0.1 --metric {metric} --json");
        let found = sandbox.ok(&search).json()["results"][0].clone();
        let homes: Vec<String> =
            found["positions"].as_array().unwrap().iter().map(ToString::to_string).collect();
        let exact = sandbox.ok(&format!("exact --r 1.75 --positions {} --json", homes.join(","))).json();
        for ratio in ["time_ratio", "robot_distance_ratio", "worst_robot_ratio"] {
            let quotient = found[ratio].as_f64().unwrap() / exact[ratio].as_f64().unwrap();
            assert!((quotient - 1.0).abs() < 1e-9, "{ratio}: {found} against {exact}");
        }
    }
}

#[test]
fn lists_give_a_row_for_each_combination_which_is_that_of_a_search_of_its_own() {
    let sandbox = Sandbox::new();
    let common = "worst --algorithm async --d 9..20 --seed 7 --effort 0.02 --metric time_ratio";
    let said = sandbox.ok(&format!("{common} --n 3,4 --r 1.2,1.3 --delay 0,5 --out all")).stdout;
    assert!(said.contains("The lowest is async, r = "), "{said}");
    let rows = sandbox.table("all/worst.csv");
    let keys: Vec<String> =
        rows.iter().map(|row| ["n", "r", "delay"].map(|key| row.number(key).to_string()).join(" ")).collect();
    assert_eq!(
        keys,
        ["3 1.2 0", "3 1.2 5", "3 1.3 0", "3 1.3 5", "4 1.2 0", "4 1.2 5", "4 1.3 0", "4 1.3 5"]
    );
    for row in &rows {
        assert_eq!(["d_from", "d_to", "effort"].map(|key| row.number(key)), [9.0, 20.0, 0.02]);
        assert_eq!(row.text("metric"), "time_ratio");
    }

    sandbox.ok(&format!("{common} --n 4 --r 1.3 --delay 5 --out one")
        .replace(" 7 ", &format!(" {} ", rows[7].text("seed"))));
    assert_eq!(sandbox.read("one/worst.csv").lines().last(), sandbox.read("all/worst.csv").lines().last());
    sandbox.ok("plot all --x delay --out a.csv");
    assert_eq!(sandbox.table("a.csv").len(), 8);
}

#[test]
fn the_figure_has_every_row_within_its_axis() {
    let sandbox = Sandbox::new();
    sandbox.ok("worst --n 3 --r 1.28,1.5 --effort 0.1 --out out");
    let svg = sandbox.read("out/figures/worst.svg");
    let texts = svg.split("</text>").filter_map(|part| part.rsplit('>').next()?.trim().parse::<f64>().ok());
    // The ticks of r are below 2, and the ratios are about 12 and 15.6.
    let ticks: Vec<f64> = texts.filter(|tick| !(1.0..2.0).contains(tick)).collect();
    assert!(ticks.iter().any(|&tick| tick <= 13.0) && ticks.iter().any(|&tick| tick >= 15.0), "{ticks:?}");
}

#[test]
fn more_effort_takes_more_trials_and_a_parameter_of_that_name_keeps_its_flag() {
    let sandbox = Sandbox::new();
    let found = |flags: &str| {
        let command = format!("worst --algorithm faulty --n 2 --d 9..10 --json {flags}");
        sandbox.example("faulty", "names", &command).exits(0).json()["results"][0].clone()
    };
    let [quick, longer] = ["-e 0.01 --effort 7", "-e 1"].map(found);
    assert_eq!([&quick["effort"], &longer["effort"]], [7.0, 6.0]);
    assert!(quick["trials"].as_u64() < longer["trials"].as_u64());
    sandbox.run("worst --n 3 --effort 0").refuses(&["effort"]);
}

/// The seeds that challenge a setting, from the line that announces them.
fn challenging_seeds(said: &str) -> &str {
    said.split_once("from the seeds ").unwrap().1.split_once('.').unwrap().0
}

#[test]
fn the_lowest_setting_is_searched_from_more_seeds_until_it_stays_the_lowest() {
    let sandbox = Sandbox::new();
    let common = "worst --algorithm async --n 8 --delay 100 --effort 0.01";
    let radii = [1.5, 1.52, 1.54, 1.56];
    let mut overturned = 0;
    for seed in 0..3 {
        let finished = sandbox.ok(&format!("{common} --r 1.5,1.52,1.54,1.56 --seed {seed} --json"));
        let more = challenging_seeds(&finished.stderr).replace(' ', "");
        let alone = |r: f64, seeds: &str| {
            let each = seeds.split(',').map(|seed| {
                let found = sandbox.ok(&format!("{common} --r {r} --seed {seed} --json")).json();
                let [mean, score] = ["mean", "score"].map(|key| found["results"][0][key].as_f64().unwrap());
                (score, (mean, seed.parse::<u64>().unwrap()))
            });
            each.reduce(|a, b| if b.0 > a.0 { b } else { a }).unwrap().1
        };
        let mut want = radii.map(|r| alone(r, &seed.to_string()));
        let mut challenged = BTreeSet::new();
        let lowest = loop {
            let lowest = (0..radii.len()).min_by(|&a, &b| want[a].0.total_cmp(&want[b].0)).unwrap();
            if !challenged.insert(lowest) {
                break radii[lowest];
            }
            want[lowest] = alone(radii[lowest], &format!("{seed},{more}"));
        };
        let results = finished.json()["results"].as_array().unwrap().clone();
        let got: Vec<_> =
            results.iter().map(|it| (it["mean"].as_f64().unwrap(), it["seed"].as_u64().unwrap())).collect();
        assert_eq!(got, want);
        assert!(
            finished.stderr.contains(&format!("The lowest is async, r = {lowest},")),
            "{}",
            finished.stderr
        );
        overturned += challenged.len() - 1;
    }
    assert!(overturned > 0);
}

#[test]
fn seeds_that_disagree_are_named_and_those_that_agree_are_not() {
    let sandbox = Sandbox::new();
    let said =
        sandbox.ok("worst --algorithm async --n 16 --r 1.5 --delay 100 --effort 0.01 --seed 1,2,3,4").stdout;
    assert!(said.contains("not settled: 4 seeds find from") && said.contains("More seeds"), "{said}");
    assert!(!sandbox.ok("worst --n 3 --effort 0.1 --seed 1,2,3,4").stdout.contains("settled"));
}

#[test]
fn the_conclusion_is_about_the_whole_table_and_only_about_settings_with_all_its_rows() {
    let sandbox = Sandbox::new();
    let append = |flags: &str| {
        sandbox
            .ok(&format!("worst --effort 0.05 --metric worst_robot_ratio --out out --append {flags}"))
            .stdout
    };
    append("--n 3 --r 1.3,1.4");
    // The exact suprema are 12.7 at r = 1.4, about 15 at 1.3, and more below.
    let said = append("--n 3 --r 1.1,1.2");
    assert!(
        said.contains("The lowest is msr, r = 1.4, with 12.") && said.contains("Its r is at the edge"),
        "{said}"
    );
    let said = append("--n 4 --r 1.2,1.3");
    assert!(
        said.contains("The lowest is msr, r = 1.3,") && said.contains("n or delay: r = 1.1, 1.4."),
        "{said}"
    );

    let said = sandbox.ok("worst --n 8 --r 1.4,1.401,1.402,1.1 --effort 0.01").stdout;
    let ties = said.lines().find(|line| line.starts_with("The trials do not tell it from r = 1.4")).unwrap();
    assert!(ties.matches("1.4").count() == 2 && !ties.contains("1.1"), "{said}");
}

#[test]
fn every_algorithm_of_a_table_is_in_its_figure_with_its_delay() {
    let sandbox = Sandbox::new();
    sandbox.ok("worst --n 4 --effort 0.01 --out out");
    sandbox.ok("worst --algorithm async --delay 1000 --n 4 --effort 0.01 --out out --append");
    let svg = sandbox.read("out/figures/worst.svg");
    let labels: Vec<String> = legend(&svg).into_iter().map(|entry| entry.0).collect();
    assert!(labels.starts_with(&["msr".into(), "async, delay = 1000".into()]), "{labels:?}");

    let said = sandbox.ok("plot out --x r --plain --out a.svg").stderr;
    assert!(said.contains("a search has found") && !said.contains("delay"), "{said}");
    assert!(sandbox.read("a.svg").contains("worst homes"));
}

#[test]
fn exact_rows_are_named_and_have_no_sampling_interval() {
    let sandbox = Sandbox::new();
    sandbox.ok("worst --n 3,16 --metric time_ratio --effort 0.01 --out out");
    sandbox.ok("plot out --x n --out a.csv");
    let widths: Vec<f64> =
        sandbox.table("a.csv").iter().map(|it| it.number("high") - it.number("low")).collect();
    assert!(widths[0] == 0.0 && widths[1] > 0.0, "{widths:?}");
    let caption = sandbox.ok("plot out --x n --plain --out a.svg").stderr;
    assert!(caption.contains("For n = 3, the ratio is summed over all coins"), "{caption}");
    assert!(!sandbox.ok("plot out --x n --metric distance --plain --out a.svg").stderr.contains("exact"));
}
