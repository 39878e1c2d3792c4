//! Private directions, against an algorithm that mirrors itself by hand.

use rendezvous::{
    Algorithm, Cell, Kernel, Neighbour, Parameters, Reaction, Robot, Side, Step, Trace, register, simulate,
};

/// It sets out to its own right, and heeds its place and the other's side. Without `PRIVATE`, its first coin
/// says which way that is.
struct Zigzag<const PRIVATE: bool>;

#[derive(Clone, Default)]
struct Memory {
    /// 1 or -1, once it has started.
    right: f64,
    reach: f64,
    rank: f64,
}

impl<const PRIVATE: bool> Algorithm for Zigzag<PRIVATE> {
    const NAME: &'static str = if PRIVATE { "private" } else { "by-hand" };
    const PRIVATE_DIRECTIONS: bool = PRIVATE;
    type Memory = Memory;

    fn new(_parameters: &Parameters) -> Result<Self, String> {
        Ok(Self)
    }

    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        if robot.memory.right == 0.0 {
            robot.memory.right = if PRIVATE { 1.0 } else { robot.flip_coin() };
            robot.memory.rank = robot.uniform();
        }
        robot.memory.reach = (1.2 + robot.uniform()) * robot.memory.reach + 1.0;
        let Memory { right, reach, .. } = robot.memory;
        Step::WalkTo(if right * robot.place() > 0.0 { -right * reach } else { right * reach })
    }

    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        let right = robot.memory.right;
        let is_on_right = (other.side == Side::Right) == (right > 0.0);
        robot.memory.reach += if is_on_right { 1.0 } else { 0.3 * (right * robot.place()).max(0.0) };
        if robot.memory.rank < other.memory.rank { Reaction::Follow } else { Reaction::GoOn }
    }
}

fn cells() -> [Cell; 2] {
    register::<Zigzag<true>>().unwrap();
    register::<Zigzag<false>>().unwrap();
    let homes = Cell::explicit(&[0.0, 2.0, 9.0, 11.0, 30.0], 2.0).unwrap();
    ["private", "by-hand"].map(|name| homes.with_algorithm(name, &[]).unwrap())
}

#[test]
fn the_engine_mirrors_places_steps_and_sides_as_the_algorithm_would_by_hand() {
    let [private, by_hand] = cells().map(|cell| simulate(&cell, 1, 0..200_000, Kernel::Auto).unwrap());
    let moments = |trials: &[rendezvous::Outcome]| {
        let count = trials.len() as f64;
        let mean = trials.iter().map(|trial| trial.distance).sum::<f64>() / count;
        (mean, trials.iter().map(|trial| (trial.distance - mean).powi(2)).sum::<f64>() / count / count)
    };
    let [ours, theirs] = [moments(&private), moments(&by_hand)];
    assert!((ours.0 - theirs.0).abs() < 5.0 * (ours.1 + theirs.1).sqrt(), "{ours:?} and {theirs:?}");
}

#[test]
fn each_robot_faces_either_way_as_often_and_a_trace_says_which() {
    let [private, by_hand] = cells();
    let mut counts = std::collections::BTreeMap::<String, f64>::new();
    for (trial, outcome) in (0..).zip(simulate(&private, 1, 0..6400, Kernel::Auto).unwrap()) {
        let trace = Trace::replay(&private, 1, trial).unwrap();
        assert_eq!(trace.outcome(), outcome);
        *counts.entry(trace.facing.unwrap()).or_default() += 1.0;
    }
    assert!(counts.len() == 32 && counts.values().all(|count| (count - 200.0).abs() < 5.0 * 200f64.sqrt()));
    assert_eq!(Trace::with_coins(&private, &["LLLLL"]).unwrap().facing.unwrap(), "RRRRR");
    assert_eq!(Trace::replay(&by_hand, 1, 0).unwrap().facing, None);
}
