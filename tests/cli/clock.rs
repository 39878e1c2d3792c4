//! The clock of `time`, which starts with the first robot.

use rendezvous::{
    Algorithm, Cell, DELAY, Kernel, Neighbour, ParameterSpec, Parameters, Reaction, Robot, Step, Trace,
    register, simulate,
};

use crate::support::Sandbox;

/// Each robot sleeps, and then walks ever farther to random sides.
struct Sleeper<const FROM_FIRST_MOVE: bool>;

const SLEEP: f64 = 1000.0;

impl<const FROM_FIRST_MOVE: bool> Algorithm for Sleeper<FROM_FIRST_MOVE> {
    const NAME: &'static str = if FROM_FIRST_MOVE { "early-sleeper" } else { "sleeper" };
    const PARAMETERS: &'static [ParameterSpec] = &[DELAY];
    const TIME_FROM_FIRST_MOVE: bool = FROM_FIRST_MOVE;
    type Memory = u32;

    fn new(_: &Parameters) -> Result<Self, String> {
        Ok(Self)
    }

    fn next(&self, robot: &mut Robot<u32>) -> Step {
        robot.memory += 1;
        match robot.memory {
            1 => Step::WaitUntil(SLEEP),
            2 => Step::WalkTo(robot.flip_coin() * 50.0),
            _ => Step::WalkTo(robot.flip_coin() * (robot.place().abs() + 1.0)),
        }
    }

    fn meet(&self, _: &mut Robot<u32>, _: &Neighbour<u32>) -> Reaction {
        Reaction::GoOn
    }
}

fn cell(algorithm: &str) -> Cell {
    register::<Sleeper<false>>().unwrap();
    register::<Sleeper<true>>().unwrap();
    Cell::explicit(&[0.0, 20.0], 2.0).unwrap().with_algorithm(algorithm, &[]).unwrap()
}

#[test]
fn waiting_before_the_first_move_counts_unless_the_algorithm_asks_for_the_older_clock() {
    for (algorithm, counted_sleep) in [("sleeper", SLEEP), ("early-sleeper", 0.0)] {
        let cell = cell(algorithm);
        // The two start 4 apart in time, and walk toward each other: 12 and 8.
        let trace = Trace::with_starts(&cell, &["RL"], &[70.0, 74.0]).unwrap();
        assert_eq!((trace.time, trace.outcome().time), (counted_sleep + 12.0, counted_sleep + 12.0));
        assert_eq!(trace.distances, [12.0, 8.0]);
        // Without a delay, a robot is never at rest once it has slept.
        for outcome in simulate(&cell, 1, 0..200, Kernel::Auto).unwrap() {
            assert!((outcome.time - outcome.distance - counted_sleep).abs() < 1e-9, "{outcome:?}");
        }
    }
}

#[test]
fn a_trace_gives_the_starts_on_the_clock_of_its_steps_and_meetings() {
    let sandbox = Sandbox::new();
    let given = "trace --algorithm async --positions 0,1,3 --r 2 --coins RLL,RRR --starts 100,105,102";
    assert!(sandbox.ok(given).stdout.contains("starts: 0, 5, 2\n"));
    for trial in 0..10 {
        // No robot is reached before it starts.
        let trace =
            format!("trace --algorithm async --positions 0,500,1000 --delay 100 --trial {trial} --steps");
        let said = sandbox.ok(&trace).stdout;
        let starts = said.lines().find_map(|line| line.strip_prefix("starts: ")).unwrap().split(", ");
        let steps = sandbox.ok(&format!("{trace} --json")).json()["steps"].clone();
        for (robot, start) in starts.enumerate() {
            let first = steps.as_array().unwrap().iter().find(|step| step["robot"] == robot).unwrap();
            assert!((first["time"].as_f64().unwrap() - start.parse::<f64>().unwrap()).abs() < 1e-4, "{said}");
        }
    }
}

const LINE: &str = "const TIME_FROM_FIRST_MOVE: bool = true;";
const NEW: &str = "from the start";
const OLD: &str = "from the first move";
const MORE: &str = "run old/experiment.toml --out old --trials 400 --no-report";

/// The parts of a folder that a user may have lost, as in a clone.
const LOSSES: [&[&str]; 3] = [&[], &["state"], &["state", "trials"]];

fn lose(sandbox: &Sandbox, parts: &[&str]) {
    for part in parts {
        std::fs::remove_dir_all(sandbox.path("old").join(part)).unwrap();
    }
}

/// Release 0.1.5 wrote the folder `first-move-clock`, and the table of that name with twice its trials.
#[test]
fn a_folder_with_the_earlier_clock_opens_and_is_continued_only_with_that_clock() {
    for losses in LOSSES {
        let sandbox = Sandbox::with_stored("first-move-clock");
        lose(&sandbox, losses);
        let summary = sandbox.read("old/summary.csv");
        // A report writes the summary anew, which must not pass it off as one with the new clock.
        for _ in 0..2 {
            sandbox.example("faulty", NEW, MORE).refuses(&[LINE]);
            assert!(sandbox.example("faulty", NEW, "report old").exits(0).stderr.contains(LINE));
            assert_eq!(sandbox.ok("report old").stderr, "");
            assert_eq!(sandbox.read("old/summary.csv"), summary);
        }
        assert_eq!(sandbox.example("faulty", OLD, "status old").exits(0).stderr, "");
        sandbox.example("faulty", OLD, MORE).exits(0);
        assert_eq!(sandbox.read("old/summary.csv"), include_str!("../data/first-move-clock.csv"));
    }
}

#[test]
fn a_new_folder_is_continued_only_with_the_clock_that_began_it() {
    for (first, other) in [(NEW, OLD), (OLD, NEW)] {
        for losses in LOSSES {
            let sandbox = Sandbox::with_stored("first-move-clock");
            sandbox
                .example("faulty", first, "run old/experiment.toml --out old --fresh --no-report")
                .exits(0);
            lose(&sandbox, losses);
            let said = sandbox.example("faulty", other, MORE).exits(2).stderr;
            assert!(said.contains("another version") && said.contains(LINE) == (first == OLD), "{said}");
            sandbox.example("faulty", first, MORE).exits(0);
        }
    }
}

#[test]
fn folders_with_the_two_clocks_are_not_merged() {
    let sandbox = Sandbox::with_stored("first-move-clock");
    sandbox.write("x.toml", sandbox.read("old/experiment.toml").replace("d = 75", "d = 80"));
    sandbox.example("faulty", NEW, "run x.toml --out new --no-report").exits(0);
    for clock in [NEW, OLD] {
        sandbox.example("faulty", clock, "merge old new --out both").refuses(&["another version"]);
    }
}
