//! Signals, kills and time limits cost no finished work and change no bit.

use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use libc::{SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::{BINARY, Finished, GRIDS, MODES, Sandbox, has_extension, signal, wait_until};

#[test]
fn random_kills_end_in_the_bytes_of_a_clean_run() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for mode in MODES {
        let sandbox =
            Sandbox::with(&format!("trials = 600_001\n{}\n{GRIDS}", mode.replace("0.002", "0.0005")));
        for attempt in 0..9 {
            let mut child = sandbox.start("run x.toml --no-report", "out");
            sleep(Duration::from_millis(rng.random_range(0..120)));
            // A kill just after a request to stop is likely to hit the saving.
            if attempt % 3 > 0 {
                signal(&child, "TERM");
                sleep(Duration::from_micros(rng.random_range(0..20_000)));
            }
            if attempt % 3 < 2 {
                child.kill().unwrap();
            }
            let finished = Finished::of(child.wait_with_output().unwrap());
            assert!(
                matches!(finished.status, None | Some(0 | 143)) && !finished.stderr.contains("damaged"),
                "{}",
                finished.stderr
            );
        }
        sandbox.ok("run x.toml --no-report --out out");
        sandbox.assert_is_like_a_clean_run("out");
    }
}

/// `env` sets how signals are handled, whatever the tests inherited.
fn with_signals(sandbox: &Sandbox, handling: &str, arguments: &str) -> Command {
    let mut command = Command::new("env");
    command.args([handling, BINARY]).args(arguments.split(' ')).current_dir(sandbox.path(""));
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let sandbox = Sandbox::with(&format!("trials = 1e12\n{GRIDS}"));
    let command =
        with_signals(&sandbox, "--ignore-signal=INT,TERM", "run x.toml --out out --no-report --max-time 2");
    let child = sandbox.start_command(command, "out");
    for name in &["INT", "TERM"] {
        signal(&child, name);
    }
    Finished::of(child.wait_with_output().unwrap()).exits(3);
}

/// `script` gives the shell a terminal, and types our input there.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_at_a_terminal_saves_and_ends_a_loop() {
    let sandbox = Sandbox::with(&format!("trials = 1e12\n{GRIDS}"));
    sandbox.write(
        "loop",
        format!("for s in 1 2; do '{BINARY}' run x.toml --max-time 20 --seed $s --out $s; done"),
    );
    let mut terminal = Command::new("env");
    terminal
        .args(["--default-signal", "script", "-qec", "exec bash loop", "/dev/null"])
        .current_dir(sandbox.path(""));
    terminal.stdin(Stdio::piped()).stdout(Stdio::null());
    let mut child = sandbox.start_command(terminal, "1");
    let mut keyboard = child.stdin.take().unwrap();
    std::io::Write::write_all(&mut keyboard, b"\x03").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(128 + SIGINT));
    assert!(sandbox.path("1/summary.csv").exists() && !sandbox.path("2").exists());
}

#[test]
fn each_signal_saves_and_gives_its_status() {
    let sandbox = Sandbox::with(&format!("trials = 1e12\n{GRIDS}"));
    let usual = [("INT", SIGINT), ("TERM", SIGTERM), ("USR1", SIGUSR1), ("USR2", SIGUSR2), ("XCPU", SIGXCPU)];
    for (name, number) in usual {
        let child =
            sandbox.start_command(with_signals(&sandbox, "--default-signal", "run x.toml --out out"), "out");
        sleep(Duration::from_millis(200));
        signal(&child, name);
        Finished::of(child.wait_with_output().unwrap()).exits(128 + number);
        let summarised: f64 = sandbox.summary("out").iter().map(|row| row.number("trials")).sum();
        assert_eq!([summarised as u64, sandbox.trials_done("out")], [sandbox.trials_simulated("out"); 2]);
    }
}

#[test]
fn a_time_limit_leaves_a_summary_of_every_cell_and_a_log() {
    let sandbox = Sandbox::with(&format!("trials = 1e12\n{GRIDS}"));
    let log = sandbox.run("run x.toml --out out --max-time 3s --threads 1").exits(3).stderr;
    assert!(log.contains("trials/s") && log.contains("ETA") && !log.contains('\x1b'), "{log}");
    assert!(
        sandbox
            .summary("out")
            .iter()
            .all(|row| row.number("trials") > 0.0 && row.number("trials_planned") == 1e12)
    );
    assert!(sandbox.read("out/report.html").contains("This run is unfinished"));
}

#[test]
fn every_cell_of_a_wide_sweep_has_a_figure_before_any_has_a_whole_chunk() {
    let sandbox = Sandbox::with("trials = 1e9\ngrid = { n = 8, d = { from = 50, to = 99, count = 5000 } }");
    sandbox.run("run x.toml --out out --no-report --max-time 2s --threads 1").exits(3);
    let counts: Vec<f64> = sandbox.summary("out").iter().map(|row| row.number("trials")).collect();
    assert_eq!(counts.len(), 5000);
    assert!(counts.iter().all(|&count| count > 0.0) || counts.iter().all(|&count| count <= 256.0));
}

#[test]
fn a_kill_inside_one_huge_cell_keeps_what_was_saved() {
    let sandbox = Sandbox::with("trials = 1e15\ngrid = { n = 16, d = 75 }");
    let mut child = sandbox.start("run x.toml --threads 1", "out");
    wait_until("work is saved", || {
        sandbox.files("out/state/work").iter().any(|path| has_extension(path, "work"))
    });
    child.kill().unwrap();
    child.wait().unwrap();
    let saved = sandbox.trials_done("out");
    assert!(saved > 0);
    sandbox.ok(&format!("run x.toml --out out --no-report --trials {}", saved + 7));
    assert_eq!(sandbox.trials_simulated("out"), 7);
}

#[test]
fn two_runs_in_one_folder_count_no_trial_twice() {
    let sandbox = Sandbox::with(&format!("trials = 300_000\nkeep_trials = 50_000\n{GRIDS}"));
    let runs =
        [1, 3].map(|threads| sandbox.start(&format!("run x.toml --no-report --threads {threads}"), "out"));
    for run in runs {
        drop(Finished::of(run.wait_with_output().unwrap()).exits(0));
    }
    sandbox.assert_is_like_a_clean_run("out");
    assert_eq!(sandbox.trials_done("out"), 1_500_000);
}

/// /dev/full fails as a lost terminal does.
#[cfg(target_os = "linux")]
#[test]
fn a_hangup_saves_even_without_a_terminal_and_is_ignored_under_nohup() {
    for (handling, status) in
        [("--default-signal=HUP", 128 + libc::SIGHUP), ("--ignore-signal=HUP", 128 + SIGTERM)]
    {
        let sandbox = Sandbox::with(&format!("trials = 1e12\n{GRIDS}"));
        let full = || Stdio::from(std::fs::File::create("/dev/full").unwrap());
        let mut command = with_signals(&sandbox, handling, "run x.toml --out out");
        let mut child = command.stdout(full()).stderr(full()).spawn().unwrap();
        wait_until("the run has begun", || !sandbox.files("out/state/runs").is_empty());
        sleep(Duration::from_millis(200));
        signal(&child, "HUP");
        if status != 128 + libc::SIGHUP {
            sleep(Duration::from_millis(500));
            signal(&child, "TERM");
        }
        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert_eq!(sandbox.trials_done("out"), sandbox.trials_simulated("out"));
    }
}

#[test]
fn a_suspended_shard_recovers_a_file_that_was_cleared_away() {
    let sandbox = Sandbox::with("trials = 1e12\nkeep_trials = true\ngrid = { n = 64, d = 75 }");
    let child = sandbox.start("run x.toml --shard 0/1 --threads 1", "out");
    let is_large = |path: &std::path::PathBuf| path.metadata().is_ok_and(|file| file.len() > 1 << 20);
    wait_until("rows are written", || sandbox.files("out/state/partial").iter().any(is_large));
    signal(&child, "STOP");
    for path in &sandbox.files("out/state/partial") {
        drop(std::fs::remove_file(path));
    }
    for name in &["TERM", "CONT"] {
        signal(&child, name);
    }
    Finished::of(child.wait_with_output().unwrap()).exits(128 + SIGTERM);
    assert_eq!(sandbox.kept("out").len() as u64, sandbox.trials_done("out"));
}
