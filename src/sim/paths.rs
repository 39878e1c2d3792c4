//! How the robots of a trace moved, for drawing.

use std::cell::Cell;
use std::ops::Range;

use serde::Serialize;

use super::phase::{TIE, Timetable};
use super::reference::{self, Effect, State};

pub const MOST_WAYPOINTS: usize = 200_000;
/// The names of MSR's states.
pub const MSR_STATES: [&str; 4] = ["single", "boundary L", "boundary R", "internal"];
pub const FOLLOWER: &str = "follower";

#[derive(Clone, Debug, PartialEq)]
pub struct Paths {
    /// Each round's number, and the clock while it is the latest begun.
    pub rounds: Vec<(u32, Range<f64>)>,
    /// For each robot, until it follows another: `(time, place, state from then on)`.
    /// From one to the next it first walks at unit speed and then waits.
    pub waypoints: Vec<Vec<(f64, f64, &'static str)>>,
    pub steps: Vec<RobotStep>,
    /// All robots begin each round together.
    pub has_timetable: bool,
}

/// A step that a robot has begun. A meeting may cut it short.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct RobotStep {
    pub time: f64,
    pub robot: usize,
    pub state: &'static str,
    /// Where on the line it begins and would end: one place for a wait.
    pub from: f64,
    pub to: f64,
    /// When it would end. Nothing for a robot that stays.
    pub until: Option<f64>,
}

impl Paths {
    /// Plays a trial of MSR again, which ends at `time`. Returns nothing if it has too many waypoints.
    pub(super) fn of_msr(homes: &[f64], r: f64, coins: &[String], time: f64) -> Option<Self> {
        let name = |state: State| MSR_STATES.get(state as usize).copied().unwrap_or(FOLLOWER);
        let mut waypoints: Vec<_> =
            homes.iter().map(|&home| vec![(0.0, home, name(State::Single))]).collect();
        let count = Cell::new(0);
        let mut add = |robot: usize, (time, place, state)| {
            waypoints[robot].push((time, place, name(state)));
            count.set(count.get() + 1);
        };
        let flips = coins.iter().map(|round| round.chars().map(|coin| coin == 'R').collect());
        let mut timetable = Timetable::new(*homes.last()?, r);
        reference::play(
            homes,
            &mut timetable,
            flips.take_while(|_| count.get() <= MOST_WAYPOINTS),
            |phase, line, contacts| {
                for contact in contacts {
                    let changes: &[(usize, State)] = match contact.effect {
                        Effect::Follow { follower, .. } => &[(follower, State::Follower)],
                        Effect::Internal => {
                            &[(contact.left, State::Internal), (contact.right, State::Follower)]
                        }
                        Effect::Pair | Effect::Wait => {
                            &[(contact.left, State::Left), (contact.right, State::Right)]
                        }
                    };
                    for &(robot, state) in changes {
                        add(robot, (phase.start + contact.time, contact.at, state));
                    }
                }
                for (j, robot) in line.leaders() {
                    add(j, (phase.end.min(time), robot.goal, robot.state));
                }
            },
        )?;
        let rounds = (0..coins.len()).map(|round| {
            (round as u32, timetable.phase(2 * round).start..timetable.phase(2 * round + 1).end)
        });
        Some(Self {
            rounds: rounds.collect(),
            steps: steps_between(&waypoints),
            waypoints,
            has_timetable: true,
        })
    }
}

/// The walk and the wait from each waypoint to the next.
fn steps_between(waypoints: &[Vec<(f64, f64, &'static str)>]) -> Vec<RobotStep> {
    let mut steps = Vec::new();
    for (robot, path) in waypoints.iter().enumerate() {
        for &[(time, from, state), (end, to, _)] in path.array_windows() {
            let arrival = (time + (to - from).abs()).min(end);
            let walk = RobotStep { time, robot, state, from, to, until: Some(arrival) };
            let wait = RobotStep { time: arrival, from: to, until: Some(end), ..walk };
            steps.extend([walk, wait].into_iter().filter(|step| step.until > Some(step.time + TIE * end)));
        }
    }
    steps
}
