//! Random pauses: each robot searches as a lost cow does, and waits at home for a random time before each
//! trip. The pauses break the symmetry, so no round is wasted on coins that agree, and `r` can be large. The
//! rules are ours.

use rendezvous::{
    Algorithm, Cell, DELAY, Neighbour, ParameterSpec, Parameters, Program, Reaction, Robot, Step, pow,
};

/// The rules, with the parameters of one cell.
pub struct RandomPause {
    r: f64,
    pause: f64,
}

/// What a robot does when it is next asked.
#[derive(Clone, Copy, Default)]
enum Stage {
    #[default]
    Start,
    Pause,
    Out,
    Back,
}

/// What one robot remembers.
#[derive(Clone, Default)]
pub struct Memory {
    stage: Stage,
    trips: u32,
    /// Where this trip turns, measured from home: its reach, to its side.
    turn: f64,
    /// Of two robots that meet, the higher leads. One that has not started has 0.
    rank: f64,
}

impl Algorithm for RandomPause {
    const NAME: &'static str = "random-pause";
    const VERSION: u32 = 1;
    const PARAMETERS: &'static [ParameterSpec] =
        &[ParameterSpec::number("pause", 1.0, 1e-6..=1e6).label("longest pause, in reaches"), DELAY];
    const PRIVATE_DIRECTIONS: bool = true;
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        Ok(Self { r: parameters.r(), pause: parameters.get("pause")? })
    }

    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        match robot.memory.stage {
            Stage::Start => {
                // A random first reach spreads the robots evenly over the period of the ratio.
                let reach = pow(self.r, robot.uniform() - 1.0);
                robot.memory.turn = robot.flip_coin() * reach;
                robot.memory.rank = robot.uniform();
                robot.memory.stage = Stage::Pause;
                self.next(robot)
            }
            Stage::Pause => {
                robot.begin_round(robot.memory.trips);
                robot.memory.stage = Stage::Out;
                let wait = robot.uniform() * self.pause * robot.memory.turn.abs();
                Step::WaitUntil(robot.clock() + wait)
            }
            Stage::Out => {
                robot.memory.stage = Stage::Back;
                Step::WalkTo(robot.memory.turn)
            }
            Stage::Back => {
                robot.memory.trips += 1;
                robot.memory.turn *= -self.r;
                robot.memory.stage = Stage::Pause;
                Step::WalkTo(0.0)
            }
        }
    }

    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        if robot.memory.rank < other.memory.rank {
            return Reaction::Follow;
        }
        if robot.memory.rank > other.memory.rank {
            return Reaction::GoOn;
        }
        // Equal ranks are all but impossible. Both draw again and go home, which parts them.
        robot.memory.rank = robot.uniform();
        robot.memory.stage = Stage::Back;
        Reaction::NewStep
    }

    /// Once the reaches dwarf `d`, two robots miss each other only if their timing agrees to within about
    /// `d`. That gets less likely with every trip.
    fn has_heavy_tail(_cell: &Cell) -> Option<bool> {
        Some(false)
    }

    /// The random first reach leaves no sawtooth.
    fn period(_cell: &Cell) -> f64 {
        1.0
    }
}

fn main() -> std::process::ExitCode {
    Program::new().with::<RandomPause>().run()
}
