//! A user's algorithm that has bugs, and is shared without its code.

use crate::support::{Finished, Sandbox, signal, wait_until};

fn sandbox() -> Sandbox {
    let figure = "figure = { name = 'a', panel = { x = 'growth', lines = 'n' } }";
    let grid = "grid = { algorithm = 'faulty', n = [4, 5], d = 75, growth = [1.1, 1.2] }";
    Sandbox::with(&format!("trials = 20_000\nkeep_trials = 50\n{figure}\n{grid}"))
}

fn faulty(sandbox: &Sandbox, flaw: &str, arguments: &str) -> Finished {
    sandbox.example("faulty", flaw, arguments)
}

#[test]
fn each_fault_is_named_with_the_command_that_replays_it() {
    for (flaw, cause) in [
        ("panic", "it panics: a rare bug (at tests/programs/faulty.rs"),
        ("nan", "WalkTo(NaN)"),
        ("infinity", "WaitUntil(inf)"),
        ("past", "waits until 0, which is past"),
        ("stall", "steps of no length for ever"),
        ("pass", "would pass each other"),
        ("follow", "each follow the other"),
        ("rest", "all robots are at rest"),
        ("parallel", "never meet"),
        ("late", "no robot may wait so long"),
        ("late, heavy", "no robot may wait so long"),
        ("late, far", "no robot may wait so long"),
        ("circle", "--max-events"),
    ] {
        let sandbox = sandbox();
        let said = faulty(&sandbox, flaw, "run x.toml --out out").exits(2).stderr;
        assert!(
            said.contains(cause) && said.contains("in trial ") && said.contains("faulty, n = 5, d = 75"),
            "{said}"
        );
        let replay = faulty(&sandbox, flaw, &format!("trace {}", said.rsplit(" trace ").next().unwrap()));
        assert!(replay.stdout.contains("Stopped at time"), "{flaw}: {}", replay.stderr);
        replay.refuses(&[cause]);
    }
}

#[test]
fn the_first_steps_of_an_endless_trial_are_listed() {
    let trace = "trace --algorithm faulty --n 5 --d 75 --steps --json";
    let endless = faulty(&sandbox(), "circle", trace).exits(2);
    assert!(endless.stderr.contains("the first 1,000") && endless.stderr.contains("--max-events"));
    let short = faulty(&sandbox(), "circle", &format!("{trace} --max-events 5000")).exits(2).json();
    assert_eq!(endless.json()["steps"].as_array().unwrap()[..], short["steps"].as_array().unwrap()[..1000]);
    let text = faulty(&sandbox(), "circle", &trace.replace(" --json", "")).exits(2).stdout;
    assert!(text.contains("walks to") && text.len() < 100_000);
}

#[test]
fn work_before_a_rare_bug_is_kept_and_continued_once_that_is_mended() {
    let sandbox = sandbox();
    faulty(&sandbox, "panic", "run x.toml --out out --threads 1").exits(2);
    assert!(sandbox.trials_done("out") > 0);
    for dir in &["out", "clean"] {
        sandbox
            .example("faulty-2", "", &format!("run x.toml --out {dir} --no-report --unchanged faulty"))
            .exits(0);
    }
    assert_eq!(sandbox.read("out/summary.csv"), sandbox.read("clean/summary.csv"));
    assert_eq!(sandbox.trials_simulated("out"), 80_000);
}

#[test]
fn the_limit_on_events_can_be_raised_and_changes_no_result() {
    let sandbox = sandbox();
    faulty(&sandbox, "", "run x.toml --out out --max-events 50")
        .refuses(&["after 50 events", "--max-events 50"]);
    faulty(&sandbox, "", "run x.toml --out out --no-report --max-events 1e9").exits(0);
    faulty(&sandbox, "", "run x.toml --out clean --no-report").exits(0);
    assert_eq!(sandbox.read("out/summary.csv"), sandbox.read("clean/summary.csv"));
}

#[test]
fn randomness_from_elsewhere_and_a_name_of_ours_are_refused_at_the_start() {
    let sandbox = sandbox();
    faulty(&sandbox, "counter", "run x.toml --out out").refuses(&["randomness from elsewhere"]);
    sandbox.example("faulty", "counter", "run x.toml --dry-run").refuses(&["randomness from elsewhere"]);
    let rows = sandbox.ok("check out --json").json()["cells"].clone();
    assert!(rows.as_array().unwrap().iter().all(|row| row["n"] == 4 || row["trials"] == 0));
    faulty(&sandbox, "counter", "worst --algorithm faulty --n 5").refuses(&["randomness from elsewhere"]);
    faulty(&sandbox, "clash", "--help").refuses(&["parameter `seed` clashes"]);
}

#[test]
fn our_own_program_reads_the_results_and_refuses_to_simulate() {
    let sandbox = sandbox();
    for i in 0..2 {
        drop(faulty(&sandbox, "", &format!("run x.toml --out {i} --shard {i}/2")).exits(0));
    }
    faulty(&sandbox, "", "run x.toml --out theirs").exits(0);
    assert_eq!(sandbox.ok("merge 0 1 --out ours --quiet").stderr, "");
    for _ in 0..2 {
        for command in
            ["status ours", "check ours", "plot ours --x growth --lines n --out a.svg", "report ours"]
        {
            sandbox.ok(command);
        }
        for file in ["summary.csv", "report.html"] {
            assert!(
                sandbox.read(&format!("ours/{file}")) == sandbox.read(&format!("theirs/{file}")),
                "{file}"
            );
        }
        std::fs::remove_dir_all(sandbox.path("ours/state")).unwrap();
    }
    for command in ["run x.toml --out ours", "trace ours --n 4 --d 75", "worst --algorithm faulty --n 4"] {
        sandbox.run(command).refuses(&["no algorithm `faulty`", "It has: msr, async"]);
    }
}

#[test]
fn a_declared_bound_fails_only_below_a_robots_ratio_and_holds_only_above_the_longest_walk() {
    let sandbox = Sandbox::with("trials = 50_000\ngrid = { algorithm = 'faulty', n = 5, d = 75 }");
    faulty(&sandbox, "bound 1", "run x.toml --out out --no-report").exits(0);
    let row = &sandbox.summary("out")[0];
    let [robot, longest] = ["robot_distance_ratio_mean", "distance_ratio_mean"].map(|name| row.number(name));
    let between = (robot + longest) / 2.0;
    for (bound, flags, verdict, status) in [
        (0.9 * robot, String::new(), "violated", 1),
        (between, String::new(), "undecided", 0),
        (1.1 * longest, String::new(), "holds", 0),
        (between, "--metric distance_ratio".to_owned(), "violated", 1),
        (between, "--metric robot_distance_ratio".to_owned(), "holds", 0),
        (1e9, format!("--bound {between}"), "violated", 1),
    ] {
        let said =
            faulty(&sandbox, &format!("bound {bound}"), &format!("check out {flags}")).exits(status).stdout;
        assert!(said.contains(&format!("{verdict} in the one cell")), "{said}");
        assert_eq!(said.contains("lies between the two"), verdict == "undecided");
    }
}

#[test]
fn a_parameter_keeps_its_meaning_where_we_use_its_name_too() {
    let grid = "{ algorithm = 'faulty', n = 4, d = [50, 75], period = [1, 2, 3] }";
    let figure = "{ name = 'a', panel = { x = 'd', mean_over = 'period' } }";
    let sandbox = Sandbox::with(&format!("trials = 50\ngrid = {grid}\nfigure = {figure}"));
    faulty(&sandbox, "names", "run x.toml --out out").exits(0);
    sandbox.ok("plot out --x d --mean-over period --out a.csv");
    assert_eq!(
        sandbox.table("a.csv").iter().map(|point| point.number("cells")).collect::<Vec<_>>(),
        [3.0; 2]
    );

    let row =
        faulty(&sandbox, "names", "compare out --json --baseline faulty").exits(0).json()["rows"][0].clone();
    assert_eq!(["baseline", "quotient", "quotient_"].map(|key| row[key].clone()), [2.0, 3.0, 1.0]);

    let trace = faulty(&sandbox, "names", "trace --algorithm faulty --n 4 --d 9 --steps 7 --size 8 -s")
        .exits(0)
        .stdout;
    assert!(["steps = 7", "size = 8", "walks to"].iter().all(|part| trace.contains(part)), "{trace}");
}

#[test]
fn given_coins_that_do_not_decide_the_trial_are_warned_of() {
    let coins = ["RR,RR,RR,RR,RL"; 10].join(",");
    let trace = format!("trace --algorithm faulty --positions 0,0.5 --coins {coins}");
    assert!(faulty(&sandbox(), "no coins", &trace).exits(0).stderr.contains("--coins changes nothing"));
    assert!(faulty(&sandbox(), "", &trace).exits(0).stderr.contains("numbers of `uniform`"));
}

#[test]
fn a_repeated_signal_ends_an_endless_loop_with_the_finished_work_saved() {
    let sandbox = sandbox();
    let child =
        sandbox.example_command("faulty", "endless", "run x.toml --out out --threads 1").spawn().unwrap();
    wait_until("a trial is stuck", || sandbox.path("stuck").exists());
    signal(&child, "TERM");
    signal(&child, "USR1");
    let finished = Finished::of(child.wait_with_output().unwrap());
    assert!(finished.status > Some(128) && finished.stderr.contains("a trial of faulty, n = 5, d = 75"));
    assert!(sandbox.trials_done("out") > 0 && !sandbox.kept("out").is_empty());
}

#[test]
fn a_dry_run_times_the_cells_of_the_algorithm_itself() {
    // Each trial of five robots sleeps for 5 ms, so they take at least six days. MSR's take minutes.
    let sandbox = Sandbox::with("trials = 1e8\ngrid = { algorithm = ['msr', 'faulty'], n = [4, 5], d = 75 }");
    let said = faulty(&sandbox, "slow", "run x.toml --dry-run --threads 1").exits(0).stdout;
    let largest_unit = said.split("about ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(largest_unit.ends_with(['d', 'y']), "{said}");
}

#[test]
fn a_shard_of_a_wide_sweep_replays_only_the_cells_that_it_reaches() {
    // One replay of each cell would sleep for far longer than the limit.
    let grid = "algorithm = 'faulty', n = 5, d = { from = 9, to = 90, count = 8100 }";
    let sandbox = Sandbox::with(&format!("trials = 8\ngrid = {{ {grid} }}"));
    let mut done = 0;
    for _ in 0..2 {
        faulty(&sandbox, "slow", "run x.toml --out out --shard 0/2 --max-time 3s").exits(3);
        let now = faulty(&sandbox, "slow", "status out --json").json()["trials"].as_u64().unwrap();
        assert!(now > done);
        done = now;
    }
}

#[test]
fn each_run_adds_trials_however_short_its_time_limit() {
    let sandbox = Sandbox::with("trials = 1e9\ngrid = { algorithm = ['faulty', 'msr'], n = 5, d = 75 }");
    let mut done = 0;
    for _ in 0..3 {
        faulty(&sandbox, "", "run x.toml --out out --no-report --max-time 1ms --threads 1").exits(3);
        assert!(sandbox.trials_done("out") > done);
        done = sandbox.trials_done("out");
    }
}
