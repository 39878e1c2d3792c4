//! Baston and Gal's strategy for two robots, as we reconstruct it from its competitive ratio. In round `i` a
//! robot flips a coin, walks `r^i` that way from home, then as far the other way, and then home.

use rendezvous::{Algorithm, Cell, Neighbour, Parameters, Program, Reaction, Robot, Step};

/// The rules, with the growth of the reach.
pub struct BastonGal {
    r: f64,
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
pub struct Memory {
    round: u32,
    next_leg: Leg,
    /// Where the first walk of this round went, measured from home.
    first: f64,
}

impl Algorithm for BastonGal {
    const NAME: &'static str = "baston-gal";
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        if parameters.n() == 2 {
            Ok(Self { r: parameters.r() })
        } else {
            Err("it is for n = 2 robots only".into())
        }
    }

    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        let Memory { round, next_leg, first } = robot.memory;
        match next_leg {
            Leg::Out => {
                robot.begin_round(round);
                let reach = if round == 0 { 1.0 } else { first.abs() * self.r };
                robot.memory.first = robot.flip_coin() * reach;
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

    /// Never asked: when two robots touch, all have met.
    fn meet(&self, _robot: &mut Robot<Memory>, _other: &Neighbour<Memory>) -> Reaction {
        Reaction::GoOn
    }

    /// The supremum of the expected ratio over all `d` beyond the first reaches.
    fn bound(cell: &Cell) -> Option<f64> {
        let r = cell.r();
        if r >= 2.0 || cell.d() < 2.0 {
            return None;
        }
        Some(1.0 + r * (r + 3.0) / ((r - 1.0) * (2.0 - r)))
    }

    /// Half of all late rounds are wasted, and the next costs `r` times as much.
    fn has_heavy_tail(cell: &Cell) -> Option<bool> {
        Some(cell.r() * cell.r() >= 2.0)
    }

    fn has_infinite_mean(cell: &Cell) -> bool {
        cell.r() >= 2.0
    }
}

fn main() -> std::process::ExitCode {
    Program::new().with::<BastonGal>().run()
}
