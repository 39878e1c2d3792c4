//! A rendezvous algorithm of your own. `cargo doc --open -p rendezvous --no-deps` describes the interface.
//!
//! As it stands, each round is a sweep to both sides and back, in the order of a coin. Robots that meet go on
//! as one group.

use rendezvous::{Algorithm, Cell, Neighbour, ParameterSpec, Parameters, Program, Reaction, Robot, Step};

struct Search {
    r: f64,
    first_reach: f64,
}

/// The three walks of a round.
#[derive(Clone, Copy, Default)]
enum Leg {
    #[default]
    Out,
    Across,
    Home,
}

/// What one robot remembers.
#[derive(Clone, Default)]
struct Memory {
    round: u32,
    next_leg: Leg,
    /// Where the first walk of this round went, measured from home.
    first: f64,
    /// A random number, which decides between groups of one size.
    rank: f64,
}

impl Algorithm for Search {
    const NAME: &'static str = "my-search";
    const PARAMETERS: &'static [ParameterSpec] =
        &[ParameterSpec::number("first_reach", 1.0, 0.001..=1000.0).label("reach of the first round")];
    /// Each robot has a left and a right of its own.
    const PRIVATE_DIRECTIONS: bool = true;
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        Ok(Self { r: parameters.r(), first_reach: parameters.get("first_reach")? })
    }

    /// What next? Asked at the start, and whenever the last step has ended.
    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        let Memory { round, next_leg, first, .. } = robot.memory;
        match next_leg {
            Leg::Out => {
                robot.begin_round(round);
                let reach = if round == 0 { self.first_reach } else { first.abs() * self.r };
                robot.memory.first = robot.flip_coin() * reach;
                robot.memory.rank = robot.uniform();
                robot.memory.next_leg = Leg::Across;
                Step::WalkTo(robot.memory.first)
            }
            Leg::Across => {
                robot.memory.next_leg = Leg::Home;
                Step::WalkTo(-first)
            }
            Leg::Home => {
                robot.memory.round += 1;
                robot.memory.next_leg = Leg::Out;
                Step::WalkTo(0.0)
            }
        }
    }

    /// What now? Asked of each of two robots that touch. Here the smaller group joins the larger.
    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        let is_smaller = robot.followers() < other.followers;
        let loses_tie = robot.followers() == other.followers && robot.memory.rank < other.memory.rank;
        if is_smaller || loses_tie { Reaction::Follow } else { Reaction::GoOn }
    }

    /// Whether the variance is infinite. Without an answer, no mean gets an upper end.
    ///
    /// The last two groups waste a round whenever they set out the same way, so with the chance p = 1/2, and each
    /// round costs g = r times the last. The variance is infinite from p·g² = 1.
    ///
    /// Work this out again whenever you change how robots break their symmetry, or how their reaches grow. Until you
    /// know, return `None`.
    fn has_heavy_tail(cell: &Cell) -> Option<bool> {
        Some(0.5 * cell.r() * cell.r() >= 1.0)
    }

    /// By the same argument, the mean is infinite from p·g = 1.
    fn has_infinite_mean(cell: &Cell) -> bool {
        0.5 * cell.r() >= 1.0
    }
}

fn main() -> std::process::ExitCode {
    Program::new().with::<Search>().run()
}

#[cfg(test)]
mod tests {
    use rendezvous::{Trace, register};

    use super::*;

    /// The first round brings them no nearer. In the second they walk toward each other, 1.5 each.
    #[test]
    fn two_robots_meet_as_worked_by_hand() -> Result<(), rendezvous::Error> {
        register::<Search>()?;
        let cell = Cell::explicit(&[0.0, 3.0], 2.0)?.with_algorithm(Search::NAME, &[])?;
        let trace = Trace::with_coins(&cell, &["RR", "RL"])?;
        assert_eq!(trace.time, 5.5);
        assert_eq!(trace.point, 1.5);
        assert_eq!(trace.rounds, 2);
        Ok(())
    }
}
