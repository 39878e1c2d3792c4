//! A rendezvous algorithm of your own. `cargo doc --open -p rendezvous --no-deps` describes the interface.
//!
//! As it stands, each round is a sweep to both sides and back, in the order of a coin. Robots that meet go on as
//! one group.

use rendezvous::{Algorithm, Neighbour, ParameterSpec, Parameters, Program, Reaction, Robot, Side, Step};

struct Search {
    r: f64,
    first_reach: f64,
}

/// What one robot remembers.
#[derive(Clone, Default)]
struct Memory {
    steps: u32,
    /// Where the first step of this round went, measured from home.
    first: f64,
}

impl Algorithm for Search {
    const NAME: &'static str = "my-search";
    const PARAMETERS: &'static [ParameterSpec] =
        &[ParameterSpec::number("first_reach", 1.0, 0.001..=1000.0).label("reach of the first round")];
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        Ok(Self { r: parameters.r(), first_reach: parameters.get("first_reach")? })
    }

    /// What next? Asked at the start, and whenever the last step has ended.
    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        let (round, step) = (robot.memory.steps / 3, robot.memory.steps % 3);
        robot.memory.steps += 1;
        match step {
            0 => {
                robot.begin_round(round);
                let reach = if round == 0 { self.first_reach } else { robot.memory.first.abs() * self.r };
                robot.memory.first = robot.flip_coin() * reach;
                Step::WalkTo(robot.memory.first)
            }
            1 => Step::WalkTo(-robot.memory.first),
            _ => Step::WalkTo(0.0),
        }
    }

    /// What now? Asked of each of two robots that touch. Here the smaller group joins the larger.
    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        let is_level = robot.followers() == other.followers;
        let gives_way = robot.followers() < other.followers || is_level && other.side == Side::Left;
        if gives_way { Reaction::Follow } else { Reaction::GoOn }
    }
}

fn main() -> std::process::ExitCode {
    Program::new().with::<Search>().run()
}

#[cfg(test)]
mod tests {
    use rendezvous::{Cell, Trace, register};

    use super::*;

    /// The first round brings them no nearer. In the second they walk toward each other, 1.5 each.
    #[test]
    fn two_robots_meet_as_worked_by_hand() -> Result<(), rendezvous::Error> {
        register::<Search>()?;
        let cell = Cell::explicit(&[0.0, 3.0], 2.0)?.with_algorithm(Search::NAME, &[])?;
        let trace = Trace::with_coins(&cell, &["RR", "RL"])?;
        assert_eq!((trace.time, trace.point, trace.rounds), (5.5, 1.5, 2));
        Ok(())
    }
}
