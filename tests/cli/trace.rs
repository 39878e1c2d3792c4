//! Replaying one trial.

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn the_worked_example_comes_out_as_worked() {
    let trace = Sandbox::new().ok("trace --positions 0,1,3 --r 2 --coins RLL,RRR --json").json();
    let got = ["time", "point", "rounds", "phase", "distances"].map(|key| &trace[key]);
    assert_eq!(json!(got), json!([16.5, 0.5, 2, 2, [9.5, 9.5, 12.5]]));
    assert_eq!(trace["events"][0]["kind"], "pair");
}

#[test]
fn the_worst_trial_of_a_run_is_replayed() {
    let sandbox =
        Sandbox::with("seed = 4\ntrials = 20_000\ngrid = [{ n = 8, d = 75 }, { positions = [0, 5, 75] }]");
    sandbox.ok("run x.toml --no-report");
    for (row, cell) in sandbox.summary("results/x").iter().zip(["--n 8 --d 75", "--positions 0,5,75"]) {
        let trace =
            sandbox.ok(&format!("trace --seed 4 {cell} --trial {} --json", row.text("worst_trial"))).json();
        let longest =
            trace["distances"].as_array().unwrap().iter().map(|d| d.as_f64().unwrap()).fold(0.0, f64::max);
        assert!((longest / 37.5 / row.number("distance_ratio_max") - 1.0).abs() < 1e-12);
    }
}

#[test]
fn wrong_coins_and_plot_names_are_bad_input() {
    let sandbox = Sandbox::new();
    sandbox.run("trace --positions 0,1,3 --r 2 --coins RLL").refuses(&["too few coins"]);
    sandbox.run("trace --positions 0,1,3 --coins RL").refuses(&["3 letters"]);
    sandbox.run("trace --n 4 --d 9 --plot x.gif").refuses(&[".svg, .png or .pdf"]);
}

#[test]
fn a_plot_shows_states_meetings_and_rounds() {
    let sandbox = Sandbox::new();
    sandbox.ok("trace --n 6 --d 50 --plot trial.svg");
    let plot = sandbox.read("trial.svg");
    assert!(["boundary L", "singles pair up", "round", "position"].iter().all(|label| plot.contains(label)));
}

#[test]
fn a_folder_gives_the_seed_and_the_cell_and_flags_narrow_the_choice() {
    let grids = "[{ n = [4, 8], d = 75, r = 1.5 }, { n = 4, d = 50 }, { positions = [0, 5, 75] }]";
    let sandbox = Sandbox::with(&format!("seed = 4\ntrials = 2000\ngrid = {grids}"));
    sandbox.ok("run x.toml --out out --no-report");
    let worst = sandbox.summary("out")[1].text("worst_trial").to_owned();
    for (ours, in_full) in [
        ("--n 8 --trial worst", format!("--n 8 --d 75 --r 1.5 --trial {worst}")),
        ("--placement explicit --trial 7", "--positions 0,5,75 --trial 7".to_owned()),
    ] {
        let want = sandbox.ok(&format!("trace --seed 4 {in_full} --json")).stdout;
        assert_eq!(sandbox.ok(&format!("trace out {ours} --json --plot a.svg")).stdout, want);
    }
    sandbox.run("trace out --n 4").refuses(&[
        "2 of out fit",
        "--n 4 --d 75 --r 1.5",
        "--n 4 --d 50 --r 1.28",
    ]);
    sandbox.run("trace out --n 5").refuses(&["no cell", "--n 8 --d 75"]);
    sandbox.run("trace out --n 8 --seed 0").refuses(&["seed 4"]);
    sandbox.run("trace --n 8 --d 75 --trial worst").refuses(&["results folder"]);
}

#[test]
fn the_steps_of_each_robot_are_listed_on_request() {
    let sandbox = Sandbox::new();
    let trace = "trace --positions 0,1,3 --r 2 --coins RLL,RRR,RRR";
    assert!(
        !sandbox.ok(trace).stdout.contains("walks to")
            && sandbox.ok(&format!("{trace} --steps")).stdout.contains("waits until")
    );
    for algorithm in ["msr", "my-msr"] {
        let command = format!("{trace} --algorithm {algorithm} --steps --json");
        let steps = sandbox.example("my_msr", "", &command).exits(0).json()["steps"].clone();
        let of_third =
            steps.as_array().unwrap().iter().filter(|step| step["robot"] == 2 && step["from"] != step["to"]);
        let walks: Vec<_> = of_third.map(|step| [step["time"].clone(), step["to"].clone()]).take(3).collect();
        assert_eq!(json!(walks), json!([[0.0, 2.0], [1.0, 5.0], [4.0, 7.0]]), "{algorithm}");
    }
}

#[test]
fn a_plot_has_the_size_that_is_asked_for_and_rounds_only_under_a_timetable() {
    let sandbox = Sandbox::new();
    for (algorithm, has_timetable) in [("msr", true), ("my-msr", true), ("async", false)] {
        let plot = |flags: &str| {
            let command = format!("trace --algorithm {algorithm} --n 6 --d 50 --plot a.svg {flags}");
            let said = sandbox.example("my_msr", "", &command).exits(0).stderr;
            assert!(!said.contains("warning"), "{said}");
            sandbox.read("a.svg")
        };
        assert!(plot("").contains(&format!("{algorithm}, 6 robots")));
        let small = plot("--size 3.5x3in --plain --font-size 7");
        assert!(small.contains(r#"width="3.5in" height="3in""#) && !small.contains("6 robots"));
        assert_eq!(small.contains("\nround\n"), has_timetable);
    }
}
