//! Submitting to the Slurm of `tests/local-slurm.sh`.

use std::fs;
use std::process::Command;

use crate::submit::AWKWARD;
use crate::support::{Finished, GRIDS, Sandbox, has_extension, wait_until};

fn slurm(command: &str, arguments: &[&str]) -> String {
    Finished::of(Command::new(command).args(arguments).output().unwrap()).exits(0).stdout
}

/// Returns the ids of the array and the report, with a comma between them.
fn submit(sandbox: &Sandbox, arguments: &str) -> String {
    let said = sandbox.ok(&format!("submit x.toml {arguments}")).stdout;
    said.split_whitespace().skip_while(|&word| word != "--jobs").nth(1).unwrap().to_owned()
}

fn wait_for(jobs: &str) {
    wait_until("the jobs end", || slurm("squeue", &["--noheader", "--jobs", jobs]).is_empty());
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn two_tasks_share_a_node_that_schedules_memory() {
    assert!(slurm("scontrol", &["show", "config"]).contains("CR_CPU_MEMORY"));
    let sandbox = Sandbox::with(&format!("trials = 1e12\n{GRIDS}"));
    let jobs = submit(&sandbox, "--shards 2 -- -c 1");
    let running = || slurm("squeue", &["--noheader", "--jobs", &jobs, "--states=running"]).lines().count();
    let room = std::thread::available_parallelism().unwrap().get().min(2);
    wait_until("both tasks run", || running() == room);
    slurm("scancel", &jobs.split(',').collect::<Vec<_>>());
    wait_for(&jobs);
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn our_memory_is_enough_where_the_users_smaller_request_is_enforced() {
    let sandbox =
        Sandbox::with("trials = 1000\ngrid = { n = 4, d = { from = 50, to = 99, count = 60_000 } }");
    wait_for(&submit(&sandbox, "--shards 1 --out small -- -c 1 --mem-per-cpu=20M --quiet"));
    let logs: String =
        sandbox.files("small/state/logs").iter().map(|log| fs::read_to_string(log).unwrap()).collect();
    assert!(logs.contains("memory limit"), "{logs}");

    wait_for(&submit(&sandbox, "--shards 2 --out out -- -c 1 --part=main"));
    assert_eq!(sandbox.summary("out").iter().map(|row| row.number("trials")).sum::<f64>(), 6e7);
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn a_cancelled_task_is_submitted_again_on_a_real_slurm() {
    let sandbox = Sandbox::with(&format!("trials = 2e7\nkeep_trials = 1000\n{GRIDS}"));
    let out = shlex::try_quote(AWKWARD).unwrap();
    let submit = || submit(&sandbox, &format!("--shards 3 --out {out} -- --cpus-per-task=1"));

    let jobs = submit();
    let records = || {
        sandbox.files(&format!("{AWKWARD}/state/runs")).into_iter().filter(|path| has_extension(path, "json"))
    };
    wait_until("task 0 runs", || records().any(|path| fs::read_to_string(path).unwrap().contains("\"0/3\"")));
    slurm("scancel", &[&format!("{}_0", jobs.split(',').next().unwrap())]);
    wait_for(&jobs);
    assert_eq!(sandbox.ok(&format!("status {out} --json")).json()["missing_shards"], serde_json::json!([0]));
    let report = slurm("scontrol", &["show", "job", jobs.split(',').nth(1).unwrap()]);
    assert!(report.contains("JobState=FAILED") && report.contains("ExitCode=3:0"), "{report}");
    let log = sandbox.files(&format!("{AWKWARD}/state/logs")).remove(0);
    assert!(fs::read_to_string(log).unwrap().contains("these are missing: 0."));

    wait_for(&submit());
    sandbox.assert_is_like_a_clean_run(AWKWARD);
    assert_eq!(sandbox.trials_simulated(AWKWARD), 100_000_000);
}

fn small() -> Sandbox {
    Sandbox::with("trials = 100\ngrid = { n = [3, 5], d = 75 }\nfigure = { name = 'a', panel.x = 'n' }")
}

fn job_ids(finished: &Finished) -> Vec<&str> {
    finished
        .stdout
        .split_whitespace()
        .skip_while(|&word| word != "--jobs")
        .nth(1)
        .unwrap()
        .split(',')
        .collect()
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn a_plain_submission_runs_to_its_report_within_the_limits_of_its_partition() {
    for partition in ["", "short", "narrow"] {
        let sandbox = small();
        let mut command =
            sandbox.command("submit x.toml --shards 2 --out out -- --wait --output=logs/%A_%a.out");
        if !partition.is_empty() {
            command.env("SBATCH_PARTITION", partition);
        }
        let finished = Finished::of(command.output().unwrap()).exits(0);
        assert!(!finished.stderr.contains("warning"), "{}", finished.stderr);
        assert!(sandbox.path("out/report.html").exists() && sandbox.files("logs").len() == 2);
    }
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn cpus_and_memory_are_those_that_the_nodes_can_give() {
    for (arguments, cpus, asks_for_memory) in [
        ("-p large", 4, true),
        ("-p bare", 2, false),
        ("-p large,narrow", 1, true),
        ("-p large --exclusive=user", 4, true),
    ] {
        let sandbox = small();
        let finished = sandbox.ok(&format!("submit x.toml --shards 2 --out out -- --hold {arguments}"));
        slurm("scancel", &job_ids(&finished));
        assert!(sandbox.read("out/state/slurm/shard.sbatch").contains(&format!("--cpus-per-task={cpus}\n")));
        assert_eq!(sandbox.read("out/state/slurm/report.sbatch").contains("--mem="), asks_for_memory);
    }
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn what_cannot_start_or_finish_is_said_at_once() {
    for (arguments, parts) in [
        ("-- -p short --time=60", ["job array", "reason is Partition", "--time"]),
        (
            "--report-args=--time=60 -- -p short --hold",
            ["reporting job", "reason is Partition", "--report-args"],
        ),
        ("--trials 1e13 -- -p short --hold", ["may not fit", "gets 25m", "--shards"]),
    ] {
        let finished = small().ok(&format!("submit x.toml --shards 2 {arguments}"));
        slurm("scancel", &job_ids(&finished));
        assert!(parts.iter().all(|part| finished.stderr.contains(part)), "{}", finished.stderr);
    }
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn a_refused_submission_leaves_the_earlier_one_whole() {
    let sandbox = small();
    let jobs = submit(&sandbox, "--shards 2 --out out -- --hold");
    let contents = || sandbox.contents("out");
    let before = contents();
    for refused in ["-- -p nosuch", "--report-args='-p nosuch' -- --hold"] {
        sandbox
            .run(&format!("submit x.toml --shards 5 --trials 900 --out out {refused}"))
            .refuses(&["nosuch"]);
        assert!(contents() == before && slurm("squeue", &["--noheader"]).lines().count() == 2);
    }
    slurm("scontrol", &["release", jobs.split(',').next().unwrap()]);
    wait_for(&jobs);
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn a_whole_node_is_used_whatever_the_submitting_job_had() {
    let sandbox = small();
    let mut command = sandbox.command("submit x.toml --shards 1 --out out -- --exclusive --wait");
    Finished::of(command.env("SLURM_CPUS_PER_TASK", "1").output().unwrap()).exits(0);
    let record: serde_json::Value =
        serde_json::from_slice(&fs::read(&sandbox.files("out/state/runs")[0]).unwrap()).unwrap();
    assert_eq!(record["threads"], std::thread::available_parallelism().unwrap().get());
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn a_users_own_program_is_frozen_and_runs_to_its_report() {
    let sandbox =
        Sandbox::with("trials = 40_000\ngrid = { algorithm = ['msr', 'async', 'my-msr'], n = 4, d = 75 }");
    sandbox.example("my_msr", "", "submit x.toml --shards 2 --out out -- -c 1 --wait").exits(0);
    sandbox.example("my_msr", "", "run x.toml --out clean --no-report").exits(0);
    assert_eq!(sandbox.read("out/summary.csv"), sandbox.read("clean/summary.csv"));
}

#[test]
#[ignore = "needs a Slurm: see tests/local-slurm.sh"]
fn a_limit_on_memory_for_each_cpu_is_met_with_more_cpus() {
    let sandbox = small();
    let finished = sandbox.ok("submit x.toml --shards 1 --out out -- -p lean -c 1 --wait");
    let has_a_second_cpu = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(sandbox.read("out/state/slurm/shard.sbatch").contains("--mem=300M"), has_a_second_cpu);
    assert_eq!(finished.stderr.contains("may need"), !has_a_second_cpu, "{}", finished.stderr);
}
