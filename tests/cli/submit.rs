//! Submitting to a stand-in for `sbatch`.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Command;

use crate::support::{BINARY, Finished, GRIDS, Sandbox};

pub const AWKWARD: &str = "it's \"$HOME\" 100%j";

/// Notes its arguments, and answers with a job's id.
const TAKES_ALL: &str = "echo \"$@\" >> calls; echo 41";

pub fn submit_command(sbatch: &str, sandbox: &Sandbox, arguments: &str) -> Command {
    stand_in(sandbox, "sbatch", sbatch);
    let mut command = sandbox.command(&format!("submit x.toml {arguments}"));
    command.env_clear().env("PATH", sandbox.path("bin"));
    command
}

fn submit_to(sbatch: &str, sandbox: &Sandbox, arguments: &str) -> Finished {
    Finished::of(submit_command(sbatch, sandbox, arguments).output().unwrap())
}

fn small() -> Sandbox {
    Sandbox::with("trials = 100\ngrid = { n = [3, 5], d = 75 }")
}

/// The arguments of the last array and the last report.
fn calls(sandbox: &Sandbox) -> [String; 2] {
    let calls = sandbox.read("calls");
    [1, 0].map(|back| calls.lines().nth_back(back).unwrap().to_owned())
}

#[test]
fn the_scripts_run_frozen_copies_from_any_path() {
    let (sandbox, out) =
        (Sandbox::with(&format!("trials = 40_000\n{GRIDS}")), shlex::try_quote(AWKWARD).unwrap());
    let arguments = format!("--shards 2 --out {out} -- --account=lab --time=5");
    let said = submit_to(TAKES_ALL, &sandbox, &arguments).exits(0).stdout;
    assert!(said.contains("job array 41") && said.contains("squeue"), "{said}");
    let [array, report] = calls(&sandbox);
    assert!(array.contains("--account=lab --time=5"), "{array}");
    assert!(report.contains("afterany:41 --account=lab") && !report.contains("--time"), "{report}");

    fs::rename(sandbox.path("x.toml"), sandbox.path("moved.toml")).unwrap();
    for (script, task) in [("shard", "1"), ("shard", "0"), ("report", "")] {
        run_script(&sandbox, &format!("{AWKWARD}/state/slurm/{script}.sbatch"), task).exits(0);
    }
    fs::rename(sandbox.path("moved.toml"), sandbox.path("x.toml")).unwrap();
    sandbox.assert_is_like_a_clean_run(AWKWARD);
}

#[test]
fn a_refusal_is_shown_and_a_dry_run_writes_nothing() {
    let (sandbox, refusal) =
        (Sandbox::with(&format!("trials = 10\n{GRIDS}")), "echo 'no such partition' >&2; exit 1");
    assert!(
        submit_to(refusal, &sandbox, "--shards 3 --dry-run").exits(0).stdout.contains("#SBATCH --array=0-2")
    );
    assert!(!sandbox.path("results").exists());
    submit_to(refusal, &sandbox, "--shards 3").refuses(&["no such partition"]);
    assert!(!sandbox.path("results").exists());
}

#[test]
fn abbreviated_options_reach_the_report() {
    let sandbox = small();
    submit_to(TAKES_ALL, &sandbox, "--shards 2 -- --cluster=x --ti=9 --part=short -c 2 --acc lab -Hqhigh")
        .exits(0);
    let [_, report] = calls(&sandbox);
    assert!(report.contains("afterany:41 --cluster=x --part=short --acc lab -qhigh /"), "{report}");
}

#[test]
fn arguments_that_cannot_work_are_refused_before_anything_is_done() {
    let sandbox = small();
    let wrong = [
        ("--test-only", "--dry-run"),
        ("--wrap=ls", "--wrap"),
        ("--array=0-9", "0 to 3"),
        ("-a 4", "task 4"),
    ];
    for (argument, cause) in wrong {
        submit_to(TAKES_ALL, &sandbox, &format!("--shards 4 -- {argument}")).refuses(&[cause]);
    }
    assert!(!sandbox.path("calls").exists() && !sandbox.path("results").exists());
    submit_to(TAKES_ALL, &sandbox, "--shards 4 -- --quiet -HQ --array=0-3%2").exits(0);
    assert!(calls(&sandbox)[0].contains(".log -H --array=0-3%2 /"));
}

#[test]
fn the_report_follows_the_array_to_its_cluster() {
    let sandbox = small();
    let said = submit_to("echo \"$@\" >> calls; echo '41;b'", &sandbox, "--shards 2 -- --clusters=a,b")
        .exits(0)
        .stdout;
    let [array, report] = calls(&sandbox);
    assert!(array.contains("--clusters=a,b") && report.contains("afterany:41 --clusters=b /"), "{report}");
    assert!(said.contains("squeue -M b --jobs 41,41") && said.contains("scancel -M b 41"), "{said}");
}

#[test]
fn the_report_takes_arguments_of_its_own() {
    let sandbox = small();
    submit_to(TAKES_ALL, &sandbox, "--shards 2 --report-args '--time=90 -p short' -- -p long").exits(0);
    let [array, report] = calls(&sandbox);
    assert!(!array.contains("--time") && report.contains("-p long --time=90 -p short /"), "{report}");
    submit_to(TAKES_ALL, &sandbox, "--shards 2 --report-args=--dep=singleton").refuses(&["--dependency"]);
}

#[test]
fn a_dry_run_counts_the_cores_that_will_work() {
    for (arguments, cores) in [("", 80), ("-c 32", 640), ("--cpus-per-t=8 --array=0-19%5", 40)] {
        let said =
            submit_to(TAKES_ALL, &small(), &format!("--shards 20 --dry-run -- {arguments}")).exits(0).stdout;
        assert!(said.contains(&format!("on {cores} cores")), "{said}");
    }
}

/// What the array's script and the report's ask for, in MiB.
fn memory(experiment: &str, arguments: &str, variables: &[(&str, &str)]) -> [Option<u64>; 2] {
    let sandbox = Sandbox::with(experiment);
    let mut command = submit_command(TAKES_ALL, &sandbox, &format!("--shards 2 --dry-run {arguments}"));
    let said = Finished::of(command.envs(variables.iter().copied()).output().unwrap()).exits(0).stdout;
    let scripts: Vec<&str> = said.split("#!/bin/sh").collect();
    [1, 2].map(|i| {
        scripts[i]
            .lines()
            .find_map(|line| line.strip_prefix("#SBATCH --mem=")?.strip_suffix('M')?.parse().ok())
    })
}

#[test]
fn memory_grows_with_the_plan_and_gives_way_to_the_users() {
    let small = "trials = 100\ngrid = { n = 4, d = 75 }";
    let wide = "trials = 100\ngrid = { n = 4, d = { from = 1, to = 1e6, step = 1 } }";
    assert!(memory(small, "", &[]).iter().all(|mib| (200..=500).contains(&mib.unwrap())));
    assert!(memory(wide, "", &[]).iter().all(|mib| (2500..=5000).contains(&mib.unwrap())));
    assert!(memory("trials = 100\ngrid = { n = 1e5, d = 75 }", "-- -c 64", &[])[0].unwrap() > 4000);

    // Drawing this figure takes 430 MB.
    let large = format!("{small}\nfigure = {{ name = 'a', size = '7x5in', dpi = 1200, panel.x = 'n' }}");
    let [task, report] = memory(&large, "", &[]).map(Option::unwrap);
    assert!(task <= 500 && (600..=1000).contains(&report), "{task} and {report}");

    let asks = |arguments, variables| memory(small, arguments, variables).map(|mib| mib.is_some());
    assert_eq!(asks("-- --mem-per-c 1G", &[]), [false, true]);
    assert_eq!(asks("--report-args=--mem=1G", &[]), [true, false]);
    assert_eq!(asks("", &[("SBATCH_MEM_PER_CPU", "1G")]), [false, false]);
}

#[test]
fn variables_that_override_the_scripts_are_shown_and_the_report_is_no_array() {
    let (sandbox, sbatch) = (small(), "echo \"tasks $SBATCH_ARRAY_INX\" >> calls; echo 41");
    let submit = |arguments| {
        Finished::of(
            submit_command(sbatch, &sandbox, arguments).env("SBATCH_ARRAY_INX", "0-2").output().unwrap(),
        )
    };
    assert!(
        submit("--shards 4 --dry-run").stdout.contains("#SBATCH lines of both scripts: SBATCH_ARRAY_INX=0-2")
    );
    submit("--shards 2").refuses(&["task 2"]);
    submit("--shards 4").exits(0);
    assert_eq!(calls(&sandbox), ["tasks 0-2", "tasks "]);
}

#[test]
fn a_run_keeps_to_the_cpus_of_its_task() {
    let sandbox = small();
    let cores = |cpus: &str, flags: &str| {
        let mut command = sandbox.command(&format!("run x.toml --dry-run {flags}"));
        let said = Finished::of(command.env("SLURM_CPUS_PER_TASK", cpus).output().unwrap()).exits(0).stdout;
        said.split(" on ").nth(1).unwrap().split(' ').next().unwrap().parse::<usize>().unwrap()
    };
    let all = std::thread::available_parallelism().unwrap().get();
    assert_eq!(
        [cores("1", ""), cores("4000", ""), cores("many", ""), cores("1", "--threads 3")],
        [1, all, all, 3]
    );
}

fn run_script(sandbox: &Sandbox, script: &str, task: &str) -> Finished {
    Finished::of(
        Command::new("sh").arg(sandbox.path(script)).env("SLURM_ARRAY_TASK_ID", task).output().unwrap(),
    )
}

#[test]
fn a_late_task_leaves_the_newest_plan_standing() {
    let sandbox = small();
    submit_to(TAKES_ALL, &sandbox, "--shards 2 --out out").exits(0);
    sandbox.write("first.sbatch", sandbox.read("out/state/slurm/shard.sbatch"));
    sandbox.write("x.toml", "trials = 200\ngrid = { n = [3, 5, 9], d = 75 }");
    submit_to(TAKES_ALL, &sandbox, "--shards 1 --out out").exits(0);
    for script in ["out/state/slurm/shard.sbatch", "first.sbatch", "out/state/slurm/report.sbatch"] {
        run_script(&sandbox, script, "0").exits(0);
    }
    sandbox.assert_is_like_a_clean_run("out");
}

#[test]
fn the_frozen_binary_honours_the_umask_and_is_then_left_alone() {
    let sandbox = small();
    drop(submit_command(TAKES_ALL, &sandbox, ""));
    let submit = |umask: &str| {
        let script = format!("umask {umask}; PATH=$PWD/bin; exec \"$0\" submit x.toml --shards 2 --out out");
        Finished::of(
            Command::new("sh").args(["-c", &script, BINARY]).current_dir(sandbox.path("")).output().unwrap(),
        )
        .exits(0);
        let binary =
            sandbox.files("out/state/slurm").into_iter().find(|path| path.extension().is_none()).unwrap();
        let file = binary.metadata().unwrap();
        (file.mode() & 0o777, file.ino(), file.ctime(), file.ctime_nsec())
    };
    let first = submit("007");
    assert_eq!((first.0, submit("022")), (0o770, first));
}

#[test]
fn the_reporting_job_fails_if_shards_are_missing_after_writing_what_there_is() {
    let sandbox = small();
    submit_to(TAKES_ALL, &sandbox, "--shards 2 --out out").exits(0);
    run_script(&sandbox, "out/state/slurm/shard.sbatch", "0").exits(0);
    let said = run_script(&sandbox, "out/state/slurm/report.sbatch", "").exits(3).stdout;
    assert!(said.contains("these are missing: 1.") && sandbox.path("out/report.html").exists());
    sandbox.ok("report out");
}

/// Puts a stand-in for another of Slurm's commands beside that for `sbatch`.
fn stand_in(sandbox: &Sandbox, name: &str, script: &str) {
    let path = format!("bin/{name}");
    sandbox.write(&path, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(sandbox.path(&path), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn waiting_succeeds_only_if_the_report_was_written() {
    let sandbox = small();
    let wait = || submit_to(TAKES_ALL, &sandbox, "--shards 1 --out out -- --wait");
    // The jobs run while they are waited for, and the report's is killed after the summary.
    stand_in(&sandbox, "squeue", &format!("'{BINARY}' run x.toml --out out --no-report >&2"));
    assert!(wait().exits(3).stderr.contains("without writing the report"));
    sandbox.ok("report out");
    wait().exits(0);
    sandbox.write("x.toml", sandbox.read("x.toml") + "\nfigure = { name = 'a', panel.x = 'n' }");
    wait().exits(3);
}

#[test]
fn waiting_outlasts_a_report_that_was_cancelled() {
    let sandbox = small();
    // The array is job 41, and runs for three more questions. The report is gone from the start.
    let array_runs = "for i in 1 2 3; do [ -e $i ] || { : > $i; echo 'RUNNING None'; exit; }; done";
    let array_ends = format!("'{BINARY}' run x.toml --out out --shard 0/1 >&2");
    stand_in(&sandbox, "squeue", &format!("case \"$*\" in *jobs=41*) {array_runs}; {array_ends};; esac"));
    let sbatch = "case \"$*\" in *afterany*) echo 42;; *) echo 41;; esac";
    let said = submit_to(sbatch, &sandbox, "--shards 1 --out out -- --wait").exits(3).stderr;
    assert!(said.contains("all trials are done, but job 42 has ended without writing the report"), "{said}");
    assert!(said.contains("left no log"), "{said}");
    sandbox.write("out/state/logs/report-42.log", "");
    let said = submit_to(sbatch, &sandbox, "--shards 1 --out out -- --wait").exits(3).stderr;
    assert!(said.contains("out/state/logs/report-42.log"), "{said}");
}

#[test]
fn a_submission_records_the_word_on_a_build_and_its_tasks_need_none() {
    let sandbox = Sandbox::with("trials = 20\ngrid = { algorithm = 'faulty', n = 4, d = 9 }");
    sandbox.example("faulty", "", "run x.toml --out out --no-report").exits(0);
    stand_in(&sandbox, "sbatch", TAKES_ALL);
    let submit = |flags: &str| {
        let mut command = sandbox.example_command(
            "faulty-2",
            "",
            &format!("submit x.toml --shards 1 --out out --trials 40 {flags}"),
        );
        Finished::of(command.env_clear().env("PATH", sandbox.path("bin")).output().unwrap())
    };
    submit("").refuses(&["--unchanged faulty"]);
    submit("--unchanged faulty").exits(0);
    sandbox.example("faulty-2", "", "run x.toml --out out --trials 40 --shard 0/1").exits(0);
}

#[test]
fn waiting_ends_when_a_job_gets_stuck_later() {
    let sandbox = small();
    let waits = "for i in 1 2 3; do [ -e $i ] || { : > $i; echo 'PENDING main Dependency'; exit; }; done";
    stand_in(&sandbox, "squeue", &format!("{waits}; echo 'PENDING main DependencyNeverSatisfied'"));
    let said = submit_to(TAKES_ALL, &sandbox, "--shards 1 --out out -- --wait -d afterok:7").exits(3).stderr;
    assert!(
        said.contains("job array 41 will never start") && said.contains("another --dependency"),
        "{said}"
    );
}

#[test]
fn a_reason_that_can_clear_is_told_and_waited_out() {
    for reason in ["ReqNodeNotAvail, UnavailableNodes:n[1-2]", "PartitionDown", "InvalidAccount"] {
        let sandbox = small();
        sandbox.ok("run x.toml --out out");
        // Each job is asked about once, and the array again while it is waited for.
        let pends = format!("echo 'PENDING main {reason}'");
        stand_in(
            &sandbox,
            "squeue",
            &format!("for i in 1 2 3; do [ -e $i ] || {{ : > $i; {pends}; exit; }}; done"),
        );
        let said = submit_to(TAKES_ALL, &sandbox, "--shards 1 --out out -- --wait").exits(0).stderr;
        assert!(
            said.matches(reason).count() == 2 && !said.contains("never") && sandbox.path("3").exists(),
            "{said}"
        );
    }
}

#[test]
fn tasks_and_nodes_that_would_stay_idle_are_warned_of() {
    for (arguments, is_idle) in [
        ("-n 4", true),
        ("--ntasks-per-node=2", true),
        ("--tasks-per-node 2", true),
        ("-N2-3", true),
        ("-n1 -N 1", false),
    ] {
        let said =
            submit_to(TAKES_ALL, &small(), &format!("--shards 2 --dry-run -- {arguments}")).exits(0).stderr;
        assert_eq!(said.contains("stay idle"), is_idle, "{arguments}");
    }
}
