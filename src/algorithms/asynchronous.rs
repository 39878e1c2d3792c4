//! Asynchronous MSR: robots neither start together nor wait. `docs/model.md` has the rules.

use super::msr::{all_agree, tail_of};
use crate::model::{Cell, DELAY, ParameterSpec, Tail};
use crate::sim::MSR_STATES;
use crate::sim::event::{Algorithm, Neighbour, Parameters, Reaction, Robot, Side, Step};

pub struct AsyncMsr {
    r: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Single,
    Left,
    Right,
    Internal,
}

#[derive(Clone)]
pub struct Memory {
    state: State,
    /// The index of the next phase. `reach` is that phase's reach.
    phase: u32,
    reach: f64,
    /// The direction of the last phase.
    direction: f64,
}

impl Default for Memory {
    fn default() -> Self {
        Self { state: State::Single, phase: 0, reach: 1.0, direction: 0.0 }
    }
}

/// Returns an upper bound on the chance that a round is wasted. That happens only while all robots are single
/// and their coins agree, so at most as often as in MSR.
pub fn wasted_round(cell: &Cell) -> f64 {
    all_agree(cell.n())
}

impl Algorithm for AsyncMsr {
    const NAME: &'static str = "async";
    const PARAMETERS: &'static [ParameterSpec] = &[DELAY];
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        Ok(Self { r: parameters.r() })
    }

    #[inline(always)]
    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        let Memory { state, phase, reach, direction } = robot.memory;
        if state == State::Internal {
            return Step::Stay;
        }
        let direction = robot.flip_coin_if((state == State::Single) & (phase % 2 == 0), -direction);
        robot.begin_round(phase / 2);
        robot.memory = Memory { state, phase: phase + 1, reach: reach * self.r, direction };
        Step::WalkTo(direction * reach)
    }

    #[inline(always)]
    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        use State::{Internal, Left, Right, Single};

        let memory = &mut robot.memory;
        let (state, direction) = match (memory.state, other.memory.state, other.side) {
            // Each phase reverses the direction, so L sets out to the left.
            (Single, Single, Side::Right) | (Left, Right, Side::Right) => (Left, 1.0),
            (Single, Single, Side::Left) | (Right, Left, Side::Left) => (Right, -1.0),
            (Right, Left, Side::Right) => (Internal, 0.0),
            (Left, Right, Side::Left) | (Single | Internal, ..) => return Reaction::Follow,
            (Left | Right, ..) => return Reaction::GoOn,
        };
        // Both robots skip to the round after the later of their two rounds.
        let later = if other.memory.phase > memory.phase { other.memory } else { &*memory };
        let reach = later.reach * [1.0, self.r][later.phase as usize % 2];
        *memory = Memory { state, phase: later.phase.next_multiple_of(2), reach, direction };
        Reaction::NewStep
    }

    fn has_heavy_tail(cell: &Cell) -> Option<bool> {
        Some(tail_of(cell.r(), wasted_round(cell)) >= Tail::Variance)
    }

    fn has_infinite_mean(cell: &Cell) -> bool {
        tail_of(cell.r(), wasted_round(cell)) == Tail::Mean
    }

    fn state(memory: &Memory) -> &'static str {
        MSR_STATES[memory.state as usize]
    }

    fn phase(memory: &Memory) -> u8 {
        2 - (memory.phase % 2) as u8
    }
}
