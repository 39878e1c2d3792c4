//! MSR as one robot's state machine, to copy and change. By default it follows `docs/model.md`, and
//! `from_meeting` gives another reading of the paper.

use rendezvous::{
    Algorithm, Cell, Neighbour, ParameterSpec, Parameters, Program, Reaction, Robot, Side, Step,
};

/// The rules, with the parameters of one cell.
pub struct MyMsr {
    r: f64,
    from_meeting: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Single,
    Left,
    Right,
    Internal,
}

/// What one robot remembers.
#[derive(Clone, Default)]
pub struct Memory {
    state: State,
    phases_begun: u32,
    /// Of the current phase: its reach, its direction, and the clock at its end.
    reach: f64,
    direction: f64,
    end: f64,
    /// The place from which reaches are measured.
    centre: f64,
    /// It has walked, and has yet to wait out the phase.
    must_wait: bool,
}

impl Algorithm for MyMsr {
    const NAME: &'static str = "my-msr";
    const PARAMETERS: &'static [ParameterSpec] =
        &[ParameterSpec::switch("from_meeting").label("a pair measures its reaches from where it formed")];
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        let from_meeting = parameters.get("from_meeting")? == 1.0;
        Ok(Self { r: parameters.r(), from_meeting })
    }

    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        if robot.memory.state == State::Internal {
            return Step::Stay;
        }
        if robot.memory.must_wait {
            robot.memory.must_wait = false;
            return Step::WaitUntil(robot.memory.end);
        }
        let phase = robot.memory.phases_begun;
        let is_first = phase.is_multiple_of(2);
        robot.begin_round(phase / 2);
        let direction = match robot.memory.state {
            State::Single if is_first => robot.flip_coin(),
            State::Left if is_first => -1.0,
            State::Right if is_first => 1.0,
            _ => -robot.memory.direction,
        };
        let last_reach = robot.memory.reach;
        let reach = if phase == 0 { 1.0 } else { last_reach * self.r };
        let memory = &mut robot.memory;
        memory.phases_begun = phase + 1;
        memory.reach = reach;
        memory.direction = direction;
        memory.end += reach + last_reach;
        memory.must_wait = true;
        Step::WalkTo(memory.centre + direction * reach)
    }

    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        use State::{Internal, Left, Right, Single};

        let place = robot.place();
        let memory = &mut robot.memory;
        match (memory.state, other.memory.state, other.side) {
            (Single, Single, side) => {
                memory.state = if side == Side::Right { Left } else { Right };
                memory.centre = if self.from_meeting { place } else { 0.0 };
            }
            // An L and its R wait together.
            (Left, Right, Side::Right) | (Right, Left, Side::Left) => {}
            // Both turn internal, and the left one stands for the two.
            (Right, Left, Side::Right) => memory.state = Internal,
            (Left, Right, Side::Left) | (Single | Internal, ..) => return Reaction::Follow,
            (Left | Right, ..) => return Reaction::GoOn,
        }
        memory.must_wait = true;
        Reaction::NewStep
    }

    /// A round is wasted when all coins agree, and the next costs `r²` times as much.
    fn has_heavy_tail(cell: &Cell) -> Option<bool> {
        Some(cell.r().powi(4) * all_agree(cell) >= 1.0)
    }

    fn has_infinite_mean(cell: &Cell) -> bool {
        cell.r().powi(2) * all_agree(cell) >= 1.0
    }

    fn state(memory: &Memory) -> &'static str {
        match memory.state {
            State::Single => "single",
            State::Left => "boundary L",
            State::Right => "boundary R",
            State::Internal => "internal",
        }
    }

    fn phase(memory: &Memory) -> u8 {
        if memory.phases_begun % 2 == 1 { 1 } else { 2 }
    }
}

/// The chance that all coins of a round agree.
fn all_agree(cell: &Cell) -> f64 {
    0.5f64.powi(cell.n() as i32 - 1)
}

fn main() -> std::process::ExitCode {
    Program::new().with::<MyMsr>().run()
}
