//! The clock of `time`, which starts with the first robot.

use rendezvous::{
    Algorithm, Cell, DELAY, Kernel, Neighbour, ParameterSpec, Parameters, Reaction, Robot, Step, Trace,
    register, simulate,
};

use crate::support::Sandbox;

/// Each robot sleeps, and then walks ever farther to random sides.
struct Sleeper;

const SLEEP: f64 = 1000.0;

impl Algorithm for Sleeper {
    const NAME: &'static str = "sleeper";
    const PARAMETERS: &'static [ParameterSpec] = &[DELAY];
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

#[test]
fn waiting_before_the_first_move_counts() {
    register::<Sleeper>().unwrap();
    let cell = Cell::explicit(&[0.0, 20.0], 2.0).unwrap().with_algorithm("sleeper", &[]).unwrap();
    // The two start 4 apart in time, and walk toward each other: 12 and 8.
    let trace = Trace::with_starts(&cell, &["RL"], &[70.0, 74.0]).unwrap();
    assert_eq!((trace.time, trace.outcome().time), (SLEEP + 12.0, SLEEP + 12.0));
    assert_eq!(trace.distances, [12.0, 8.0]);
    // Without a delay, a robot is never at rest once it has slept.
    for outcome in simulate(&cell, 1, 0..200, Kernel::Auto).unwrap() {
        assert!((outcome.time - outcome.distance - SLEEP).abs() < 1e-9, "{outcome:?}");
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

/// Release 0.1.5 wrote the folder `first-move-clock`. A user may have lost parts of it, as in a clone.
#[test]
fn a_folder_that_was_timed_from_the_first_move_opens_whole_and_is_never_continued() {
    let more = "run old/experiment.toml --out old --trials 400 --no-report";
    for (losses, cause) in [
        (&[][..], "come out differently"),
        (&["state"], "has no witness"),
        (&["state", "trials"], "has no witness"),
    ] {
        let sandbox = Sandbox::with_stored("first-move-clock");
        for part in losses {
            std::fs::remove_dir_all(sandbox.path("old").join(part)).unwrap();
        }
        let summary = sandbox.read("old/summary.csv");
        sandbox.write("x.toml", sandbox.read("old/experiment.toml").replace("d = 75", "d = 80"));
        sandbox.example("faulty", "copied", "run x.toml --out new --no-report").exits(0);
        // A report writes the summary anew, which must not pass it off as one with today's clock.
        for _ in 0..2 {
            sandbox.example("faulty", "copied", more).refuses(&["another build"]);
            for command in [more, "report old", "merge new --out old"] {
                sandbox
                    .example("faulty", "copied", &format!("{command} --unchanged random-pause"))
                    .refuses(&[cause]);
            }
            sandbox.example("faulty", "copied", "report old").exits(0);
            assert_eq!(sandbox.ok("report old").stderr, "");
            assert_eq!(sandbox.read("old/summary.csv"), summary);
        }
    }
}
