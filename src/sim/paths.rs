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
    /// Each round's number, and the times during which it is the latest that has begun.
    pub rounds: Vec<(u32, Range<f64>)>,
    /// The waypoints of each robot, until it follows another.
    pub waypoints: Vec<Vec<Waypoint>>,
    pub steps: Vec<RobotStep>,
    /// Whether all robots begin each round together.
    pub has_timetable: bool,
    /// Whether the paths go on to the trial's end. Recording stops after about `MOST_WAYPOINTS`.
    pub is_whole: bool,
}

/// A point of a robot's path. From one waypoint to the next, the robot first walks at unit speed and then
/// waits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    pub time: f64,
    pub place: f64,
    /// The robot's state from this waypoint on.
    pub state: &'static str,
}

impl Waypoint {
    /// Returns the time at which the walk to the next waypoint ends.
    pub fn arrival_at(self, next: Self) -> f64 {
        (self.time + (next.place - self.place).abs()).min(next.time)
    }
}

/// A step that a robot has begun. A meeting may cut it short.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct RobotStep {
    pub time: f64,
    pub robot: usize,
    pub state: &'static str,
    /// The place on the line where the step begins. `to` is where it would end, which is the same for a wait.
    pub from: f64,
    pub to: f64,
    /// The time at which the step would end, or `None` for a robot that stays.
    pub until: Option<f64>,
}

impl Paths {
    /// Replays a trial of MSR that ends at `time`.
    pub(super) fn of_msr(homes: &[f64], r: f64, coins: &[String], time: f64) -> Self {
        let name = |state: State| MSR_STATES.get(state as usize).copied().unwrap_or(FOLLOWER);
        let mut waypoints: Vec<_> = homes
            .iter()
            .map(|&home| vec![Waypoint { time: 0.0, place: home, state: name(State::Single) }])
            .collect();
        let count = Cell::new(0);
        let mut add = |robot: usize, time: f64, place: f64, state: State| {
            waypoints[robot].push(Waypoint { time, place, state: name(state) });
            count.set(count.get() + 1);
        };
        let flips = coins.iter().map(|round| round.chars().map(|coin| coin == 'R').collect());
        let mut timetable = Timetable::new(homes[homes.len() - 1], r);
        let rendezvous = reference::play(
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
                        add(robot, phase.start + contact.time, contact.at, state);
                    }
                }
                for (j, robot) in line.leaders() {
                    add(j, phase.end.min(time), robot.goal, robot.state);
                }
            },
        );
        let rounds = (0..coins.len()).map(|round| {
            (round as u32, timetable.phase(2 * round).start..timetable.phase(2 * round + 1).end)
        });
        Self {
            rounds: rounds.collect(),
            steps: steps_between(&waypoints),
            waypoints,
            has_timetable: true,
            is_whole: rendezvous.is_some(),
        }
    }
}

/// The walk and the wait from each waypoint to the next.
fn steps_between(waypoints: &[Vec<Waypoint>]) -> Vec<RobotStep> {
    let mut steps = Vec::new();
    for (robot, path) in waypoints.iter().enumerate() {
        for &[start, next] in path.array_windows() {
            let Waypoint { time, place: from, state } = start;
            let Waypoint { time: end, place: to, .. } = next;
            let arrival = start.arrival_at(next);
            let walk = RobotStep { time, robot, state, from, to, until: Some(arrival) };
            let wait = RobotStep { time: arrival, from: to, until: Some(end), ..walk };
            steps.extend([walk, wait].into_iter().filter(|step| step.until > Some(step.time + TIE * end)));
        }
    }
    steps
}
