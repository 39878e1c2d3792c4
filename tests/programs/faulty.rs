//! A program whose algorithm goes wrong, or has been edited, as the variable `FLAW` says.

#[allow(dead_code, reason = "it has a `main` of its own")]
#[path = "../../examples/random_pause.rs"]
mod random_pause;

use std::sync::atomic::{AtomicU32, Ordering};

use random_pause::{Memory, RandomPause};
use rendezvous::{
    Algorithm, Cell, Neighbour, ParameterSpec, Parameters, Program, Reaction, Robot, Side, Step,
};

/// Its forms: 0 is the first, 1 has a new version, 2 a new parameter, 3 one with a name that we refuse,
/// 4 some with names that we use but must allow, and 5 another default.
struct Faulty<const FORM: usize> {
    growth: f64,
    flaw: String,
    /// Only cells of five robots go wrong.
    is_hit: bool,
    robots: usize,
}

const GROWTH: ParameterSpec = ParameterSpec::number("growth", 1.1, 1.01..=4.0);

impl<const FORM: usize> Algorithm for Faulty<FORM> {
    const NAME: &'static str = "faulty";
    const VERSION: u32 = (FORM == 1) as u32;
    const PARAMETERS: &'static [ParameterSpec] = match FORM {
        2 => &[GROWTH, ParameterSpec::whole("spare", 7, -9..=9)],
        3 => &[ParameterSpec::switch("seed")],
        4 => &[
            GROWTH,
            ParameterSpec::whole("period", 1, 1..=9),
            ParameterSpec::whole("steps", 1, 1..=9),
            ParameterSpec::whole("baseline", 2, 1..=9),
            ParameterSpec::whole("quotient", 3, 1..=9),
            ParameterSpec::whole("worst_robot_ratio", 4, 1..=9),
            ParameterSpec::whole("size", 5, 1..=9),
            ParameterSpec::whole("effort", 6, 1..=9),
            ParameterSpec::number("lean", 0.0, -1.0..=1.0),
        ],
        5 => &[ParameterSpec::number("growth", 1.2, 1.01..=4.0)],
        _ => &[GROWTH],
    };
    type Memory = (u32, f64);

    fn new(parameters: &Parameters) -> Result<Self, String> {
        let flaw = std::env::var("FLAW").unwrap_or_default();
        let growth = parameters.get("growth")?;
        if flaw == "refuses" && growth < 1.2 {
            return Err("it grows too slowly".into());
        }
        Ok(Self { growth, flaw, is_hit: parameters.n() == 5, robots: parameters.n() })
    }

    fn next(&self, robot: &mut Robot<(u32, f64)>) -> Step {
        static CALLS: AtomicU32 = AtomicU32::new(0);
        let (steps, reach) = robot.memory;
        robot.memory = (steps + 1, (reach * self.growth).max(1.0));
        if self.flaw == "no coins" {
            return Step::WalkTo((robot.uniform() - 0.5) * reach);
        }
        let (coin, is_rare) = (robot.flip_coin(), steps == 3 && robot.uniform() < 2e-5);
        match self.flaw.as_str() {
            // With many robots a witness has few trials, and this edit touches none of those.
            "rare edit" if self.robots > 100 && robot.clock() > 1200.0 => {
                return Step::WalkTo(1.001 * coin * reach);
            }
            "slow growth" if self.growth < 1.1 => return Step::Stay,
            "slow growth" if self.growth < 1.2 => return Step::WalkTo(1e-6 * coin),
            _ if !self.is_hit => {}
            "panic" if is_rare => panic!("a rare bug"),
            "endless" if is_rare => {
                std::fs::write("stuck", "").expect("the tests give it a folder of its own");
                loop {
                    std::thread::park();
                }
            }
            "slow" if steps == 0 => std::thread::sleep(std::time::Duration::from_millis(1)),
            "very slow" | "very slow, edited" if steps == 0 => {
                std::thread::sleep(std::time::Duration::from_millis(4));
            }
            "very slow, edited" => return Step::WalkTo(1.001 * coin * reach),
            "nan" if steps == 3 => return Step::WalkTo(f64::NAN),
            "infinity" => return Step::WaitUntil(f64::INFINITY),
            "past" if steps == 3 => return Step::WaitUntil(0.0),
            "late" | "late, heavy" | "late, far" if steps == 0 => return Step::WaitUntil(1e18),
            "late, far" => return Step::WalkTo(1e9 * coin * reach),
            "stall" => return Step::WalkTo(robot.place()),
            "rest" if steps > 0 => return Step::Stay,
            "parallel" => return Step::WalkTo(if steps % 2 == 0 { reach } else { -reach }),
            "circle" => return Step::WalkTo(1e-6 * coin * f64::from(steps % 2)),
            flaw if flaw.starts_with("bound ") && robot.uniform() < 0.5 => {
                return Step::WaitUntil(robot.clock() + reach);
            }
            "edit" => return Step::WalkTo(1.001 * coin * reach),
            "counter" => {
                return Step::WalkTo(
                    (coin + 1e-9 * f64::from(CALLS.fetch_add(1, Ordering::Relaxed))) * reach,
                );
            }
            _ => {}
        }
        Step::WalkTo(coin * reach)
    }

    fn meet(&self, _robot: &mut Robot<(u32, f64)>, other: &Neighbour<(u32, f64)>) -> Reaction {
        match (self.flaw.as_str(), other.side) {
            ("pass", _) if self.is_hit => Reaction::GoOn,
            ("follow", _) if self.is_hit => Reaction::Follow,
            (_, Side::Left) => Reaction::Follow,
            (_, Side::Right) => Reaction::GoOn,
        }
    }

    fn has_heavy_tail(_cell: &Cell) -> Option<bool> {
        let flaw = std::env::var("FLAW").ok()?;
        if flaw == "light" || flaw.starts_with("bound ") {
            Some(false)
        } else {
            flaw.starts_with("late, ").then_some(true)
        }
    }

    fn bound(_cell: &Cell) -> Option<f64> {
        let flaw = std::env::var("FLAW").ok()?;
        if flaw == "light" { Some(500.0) } else { flaw.strip_prefix("bound ")?.parse().ok() }
    }
}

/// The example `random-pause` as a user would have it, whose `VERSION` has stayed 0 since release 0.1.5.
struct Copied(RandomPause);

impl Algorithm for Copied {
    const NAME: &'static str = RandomPause::NAME;
    const PARAMETERS: &'static [ParameterSpec] = RandomPause::PARAMETERS;
    const PRIVATE_DIRECTIONS: bool = true;
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        RandomPause::new(parameters).map(Self)
    }

    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        self.0.next(robot)
    }

    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        self.0.meet(robot, other)
    }

    fn has_heavy_tail(cell: &Cell) -> Option<bool> {
        RandomPause::has_heavy_tail(cell)
    }

    fn period(cell: &Cell) -> f64 {
        RandomPause::period(cell)
    }
}

fn main() -> std::process::ExitCode {
    match std::env::var("FLAW").as_deref() {
        Ok("version") => Program::new().with::<Faulty<1>>(),
        Ok("parameter") => Program::new().with::<Faulty<2>>(),
        Ok("clash") => Program::new().with::<Faulty<3>>(),
        Ok("names") => Program::new().with::<Faulty<4>>(),
        Ok("default") => Program::new().with::<Faulty<5>>(),
        Ok("copied") => Program::new().with::<Copied>(),
        _ => Program::new().with::<Faulty<0>>(),
    }
    .run()
}
