//! An algorithm that takes 20 ms a trial loses no work. With another flaw, the same program plays the same trials
//! at once.

use std::time::Duration;

use crate::support::{Finished, Sandbox, signal, wait_until};

const RUN: &str = "run x.toml --out out --no-report";

fn with(keys: &str) -> Sandbox {
    Sandbox::with(&format!("{keys}\ngrid = {{ algorithm = 'faulty', n = 5, d = 3 }}"))
}

/// Ends the run at full speed, and returns how many trials were left.
#[track_caller]
fn assert_ends_like_a_clean_run(sandbox: &Sandbox) -> u64 {
    let before = sandbox.trials_simulated("out");
    for dir in ["out", "clean"] {
        sandbox.example("faulty", "", &format!("run x.toml --out {dir} --no-report")).exits(0);
    }
    for name in ["summary.csv", "summary.parquet"] {
        let [ours, clean] = ["out", "clean"].map(|dir| std::fs::read(sandbox.path(dir).join(name)).unwrap());
        assert!(ours == clean, "{name} differs");
    }
    assert!(sandbox.kept("out") == sandbox.kept("clean"));
    sandbox.trials_simulated("out") - before
}

/// A chunk has 16,384 trials and a witness 512, which would take minutes and ten seconds.
#[test]
fn each_short_run_gets_on_within_a_chunk() {
    let sandbox = with("trials = 20_000\nkeep_trials = 100");
    let mut done = 0;
    for _ in 0..4 {
        sandbox.example("faulty", "very slow", &format!("{RUN} --max-time 0.1s")).exits(3);
        let earlier = std::mem::replace(&mut done, sandbox.trials_done("out"));
        assert!(earlier < done && done < 512, "{done} after {earlier}");
    }
    assert_eq!(assert_ends_like_a_clean_run(&sandbox), 20_000 - done);
}

#[test]
fn a_long_witness_is_checked_by_its_first_trial() {
    let sandbox = with("trials = 1000");
    sandbox.example("faulty", "", RUN).exits(0);
    sandbox.example("faulty", "very slow, edited", &format!("{RUN} --trials 2000")).refuses(&["differently"]);
    sandbox.example("faulty", "very slow", &format!("{RUN} --trials 2000 --max-time 0.1s")).exits(3);
    assert!((1001..1100).contains(&sandbox.trials_done("out")));
}

#[test]
fn a_signal_and_a_kill_keep_the_beginning_of_a_chunk() {
    for name in ["TERM", "KILL"] {
        let sandbox = with("trials = 20_000");
        let child = sandbox.start_command(sandbox.example_command("faulty", "very slow", RUN), "out");
        wait_until("work is saved", || !sandbox.files("out/state/work").is_empty());
        std::thread::sleep(Duration::from_millis(100));
        signal(&child, name);
        Finished::of(child.wait_with_output().unwrap());
        let done = sandbox.trials_done("out");
        assert!(done > 0 && assert_ends_like_a_clean_run(&sandbox) == 20_000 - done);
    }
}

#[test]
fn a_pilot_goes_on_where_it_was_stopped() {
    let sandbox = with("trials = 100_000\nprecision = 0.01");
    for _ in 0..3 {
        sandbox.example("faulty", "very slow", &format!("{RUN} --max-time 0.1s")).exits(3);
    }
    assert!(sandbox.trials_simulated("out") >= 3);
    assert_ends_like_a_clean_run(&sandbox);
    assert_eq!(sandbox.trials_simulated("out"), sandbox.trials_simulated("clean"));
}
