//! `worst` with ranges. `src/tuning/tests.rs` has the optimiser alone.

use crate::support::{Finished, Sandbox, wait_until};

const FAULTY: &str = "worst --algorithm faulty --d 5..6 --effort 0.01";

/// The flags of each tuned setting.
fn tuned(finished: &Finished) -> Vec<String> {
    let json = finished.json();
    json["tuned"].as_array().unwrap().iter().map(|flags| flags.as_str().unwrap().to_owned()).collect()
}

fn value(flags: &str, name: &str) -> f64 {
    flags.split(' ').skip_while(|word| *word != format!("--{name}")).nth(1).unwrap().parse().unwrap()
}

#[test]
fn the_tuned_radius_of_three_robots_is_within_a_percent_of_the_exact_best() {
    let sandbox = Sandbox::new();
    let found = sandbox.ok("worst --n 3 --metric worst_robot_ratio --d 10..1000 --r 1.1..1.9 --json");
    let r = value(&tuned(&found)[0], "r");
    sandbox.ok(&format!("exact --worst --n 3 --d 10..1000 --r {r} --out exact"));
    let truth = sandbox.table("exact/exact.csv")[0].number("worst_robot_ratio");
    let reported = found.json()["results"][0]["mean"].as_f64().unwrap();
    // The least supremum over all radii is 11.796.
    assert!(truth < 1.01 * 11.796, "{truth} at {r}");
    assert!((0.99 * truth..=1.000001 * truth).contains(&reported), "{reported} for {truth}");
}

#[test]
fn the_printed_flags_give_the_printed_rows_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    let command = "worst --n 4,5 --delay 0,30 --effort 0.01 --d 10..40 --json";
    let [one, three] = [1, 3].map(|threads| {
        sandbox.ok(&format!("{command} --algorithm async --r 1.1..1.9 --threads {threads} --out t{threads}"))
    });
    assert_eq!(one.stdout, three.stdout);
    assert_eq!(sandbox.read("t1/tuning.csv"), sandbox.read("t3/tuning.csv"));

    // One setting serves both lists, and each of its rows is the largest of four ordinary searches.
    let [flags] = &tuned(&one)[..] else { panic!("{}", one.stdout) };
    assert_eq!(sandbox.files("t1/state/searches").len(), 4 * 4);
    let rows = one.json()["results"].as_array().unwrap().clone();
    assert_eq!(rows.len(), 4);
    for (index, row) in rows.iter().enumerate() {
        let plain = sandbox.ok(&format!("{command} {flags} --seed {}", row["seed"]));
        assert_eq!(&plain.json()["results"][index], row);
    }
    assert!(sandbox.table("t1/worst.csv").iter().all(|row| row.number("r") == value(flags, "r")));
    let candidates = sandbox.table("t1/tuning.csv");
    assert!(candidates.len() > 10 && candidates.iter().all(|row| (1.1..=1.9).contains(&row.number("r"))));
}

/// Two robots have an infinite mean from `r = √2`, where sixteen are still far from their best.
#[test]
fn the_worst_n_decides() {
    let sandbox = Sandbox::new();
    let radius = |n| value(&tuned(&sandbox.ok(&format!("worst --n {n} --r 1.05..2 -e 0.1 --json")))[0], "r");
    assert!(radius("16") > 1.4);
    assert!(radius("2,16") < 1.3 && radius("16,2") < 1.3);
}

#[test]
fn whole_numbers_stay_whole_and_another_list_gives_a_tuning_for_each_value() {
    let sandbox = Sandbox::new();
    let flags = "--n 3 --spare -3..4 --growth 1.1,1.2 --json --out out";
    let found = sandbox.example("faulty", "parameter", &format!("{FAULTY} {flags}")).exits(0);
    assert_eq!(tuned(&found).iter().map(|flags| value(flags, "growth")).collect::<Vec<_>>(), [1.1, 1.2]);
    let spares: Vec<f64> = sandbox.table("out/tuning.csv").iter().map(|row| row.number("spare")).collect();
    assert!(spares.iter().all(|spare| spare.fract() == 0.0 && (-3.0..=4.0).contains(spare)));
    assert!(spares.contains(&-3.0) && spares.contains(&4.0));
}

#[test]
fn a_range_that_cannot_be_tuned_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("worst --n 3 --algorithm async --delay 0..10").refuses(&["delay", "is not tuned"]);
    sandbox.run("worst --n 3 --r 1.5..1.5").refuses(&["the range is empty"]);
    sandbox.run("worst --n 3 --r 1.5..1.2").refuses(&["the range is empty"]);
    sandbox.run("worst --n 3 --r 0.5..2").refuses(&["--r", "0.5"]);
    sandbox.example("faulty", "", "worst --n 3 --algorithm faulty --growth 2..5").refuses(&["growth", "4"]);
    let switch = "worst --n 3 --algorithm my-msr --from-meeting 0..1";
    sandbox.example("my_msr", "", switch).refuses(&["from_meeting", "is a switch"]);
}

#[test]
fn a_refused_or_infinite_setting_only_loses_and_a_bug_stops_the_command() {
    let sandbox = Sandbox::new();
    let faulty = |flaw, flags| sandbox.example("faulty", flaw, &format!("{FAULTY} --n 5 {flags}"));
    let found = faulty("refuses", "--growth 1.05..1.3 --json --out out").exits(0);
    assert!(value(&tuned(&found)[0], "growth") >= 1.2);
    let candidates = sandbox.table("out/tuning.csv");
    assert!(candidates.iter().any(|row| row.text("score").is_empty()));
    assert!(candidates.iter().all(|row| row.text("score").is_empty() == (row.number("growth") < 1.2)));

    faulty("refuses", "--growth 1.05..1.15").refuses(&["settings that were tried", "it grows too slowly"]);
    sandbox.run("worst --n 2 --r 1.5..3").refuses(&["settings that were tried", "infinite"]);
    faulty("nan", "--growth 1.05..1.3").refuses(&["n = 5", "trace --"]);
}

#[test]
fn a_setting_whose_robots_do_not_meet_only_loses() {
    let sandbox = Sandbox::new();
    let faulty = |flags| {
        sandbox.example("faulty", "slow growth", &format!("{FAULTY} --n 3 --max-events 5000 {flags}"))
    };
    let found = faulty("--growth 1.02..1.4 --json --out out").exits(0);
    assert!(value(&tuned(&found)[0], "growth") >= 1.2);
    let candidates = sandbox.table("out/tuning.csv");
    assert!(candidates.iter().any(|row| row.number("growth") < 1.1));
    assert!(candidates.iter().all(|row| row.text("score").is_empty() == (row.number("growth") < 1.2)));
    faulty("--growth 1.11..1.19").refuses(&["all lose", "have not met after 5,000 events"]);
    faulty("--growth 1.15").refuses(&["have not met", "trace --"]);
}

/// The mean is infinite from r = 1.414 for two robots, and from 2 for three. Two do best at 1.184.
#[test]
fn the_ends_of_a_range_are_tried_and_only_a_real_end_is_named() {
    let sandbox = Sandbox::new();
    for (flags, best, is_end) in [
        ("--n 2 --r 1.35..16", 1.35, true),
        ("--n 2 --r 1.413..16", 1.413, true),
        ("--n 3 --r 1.9..16", 1.9, true),
        ("--n 4 --r 1.1..1.25", 1.25, true),
        ("--n 2 --r 1.1..16", 1.184, false),
    ] {
        let found = sandbox.ok(&format!("worst --metric worst_robot_ratio -e 0.3 --json {flags}"));
        assert!((value(&tuned(&found)[0], "r") - best).abs() < 0.02, "{}", found.stdout);
        assert_eq!(found.stderr.contains("an end of its range"), is_end, "{}", found.stderr);
    }
}

/// A scale cannot lower the competitive ratio, but it can move the worst case out of any narrow range of `d`.
#[test]
fn a_tuning_with_a_scale_gives_the_closed_form() {
    let closed_form = |r: f64| 1.0 + r * (r + 3.0) / ((r - 1.0) * (2.0 - r));
    for ranges in ["--first-reach 1..1000", "--r 1.1..1.4 --first-reach 0.001..1000"] {
        let command =
            format!("worst --algorithm my-search --n 2 --metric worst_robot_ratio -e 0.1 --json {ranges}");
        let found = Sandbox::new().example("template", "", &command).exits(0);
        let truth = closed_form(value(&tuned(&found)[0], "r"));
        let reported = found.json()["results"][0]["mean"].as_f64().unwrap();
        assert!((reported / truth - 1.0).abs() < 0.03 && truth < 28.5, "{reported} for {truth}");
    }
}

#[test]
fn a_tuning_is_stored_at_once_and_the_table_keeps_all() {
    let sandbox = Sandbox::new();
    let first = "worst --algorithm faulty --d 5..6 --n 5 --growth 1.05..1.3 --out out --append";
    let said = sandbox.example("faulty", "", first).exits(0).stdout;
    let flags = said.lines().next().unwrap().strip_prefix("Tuned to ").unwrap();
    let candidates = sandbox.table("out/tuning.csv").len();
    let stored = || std::fs::metadata(&sandbox.files("out/state/tunings")[0]).unwrap().modified().unwrap();
    let time = stored();
    sandbox.ok("worst --n 3 --r 1.1..1.9 -e 0.01 --out out --append");
    let all = sandbox.table("out/tuning.csv");
    assert!(all.len() > candidates && all[candidates].text("tuning").starts_with("msr; n = 3; r = 1.1..1.9"));
    assert_eq!(all.iter().filter(|row| row.text("algorithm") == "faulty").count(), candidates);

    // The bug is too rare for a witness, and would stop a tuning that ran again.
    std::fs::remove_dir_all(sandbox.path("out/state/searches")).unwrap();
    std::fs::remove_file(sandbox.path("out/worst.parquet")).unwrap();
    let failed = sandbox.example("faulty", "panic", first).exits(2).stdout;
    assert!(failed.contains(flags) && !failed.contains("at its worst") && stored() == time, "{failed}");

    // A clone has the table alone.
    let table = sandbox.read("out/tuning.csv");
    sandbox.write("clone/tuning.csv", &table);
    assert!(sandbox.ok("worst --n 2 --r 1.1..1.3 -e 0.01 --out clone").stderr.contains("set aside"));
    assert_eq!(sandbox.read("clone/tuning_.csv"), table);
}

#[test]
fn a_tuning_keeps_the_promises_of_a_folder() {
    let sandbox = Sandbox::new();
    let command = format!("{FAULTY} --n 5 --growth 1.05..1.3 --append --out");
    let start = |dir| sandbox.example_command("faulty", "", &format!("{command} {dir}")).spawn().unwrap();
    let tables = |dir| ["worst.csv", "tuning.csv"].map(|name| sandbox.read(&format!("{dir}/{name}")));
    sandbox.example("faulty", "", &format!("{command} clean")).exits(0);

    let mut killed = start("out");
    wait_until("a search is stored", || !sandbox.files("out/state/searches").is_empty());
    killed.kill().unwrap();
    killed.wait().unwrap();
    for child in [start("out"), start("out")] {
        Finished::of(child.wait_with_output().unwrap()).exits(0);
    }
    assert_eq!(tables("out"), tables("clean"));

    sandbox.example("faulty", "edit", &format!("{command} out")).exits(2);
    assert_eq!(tables("out"), tables("clean"));
    sandbox.example("faulty", "edit", &format!("{FAULTY} --n 5 --out out --fresh")).exits(0);
    assert!(!sandbox.path("out/tuning.csv").exists());
}
