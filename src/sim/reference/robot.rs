//! One robot, and when it touches its neighbour.

use std::hint::select_unpredictable;

use super::arithmetic::{Arithmetic, Length};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    Single,
    Left,
    Right,
    Internal,
    Follower,
}

#[derive(Clone, Copy, Debug)]
pub struct MsrRobot<T = f64> {
    pub home: T,
    pub state: State,
    /// The direction of this phase. It is kept after a stop, as the second phase goes the other way.
    pub goes_right: bool,
    /// The place where this phase's walk begins. `goal` is where it ends, which a contact moves to the point
    /// of contact.
    from: T,
    pub goal: T,
    /// The velocity: 1, -1, or 0 once a contact has stopped the robot. It keeps its sign while the robot
    /// waits at full reach.
    velocity: i8,
    walked_before: T,
}

impl<T: Length> MsrRobot<T> {
    pub fn new(home: T, at: T, state: State, goes_right: bool) -> Self {
        Self { home, state, goes_right, from: at, goal: at, velocity: 0, walked_before: 0.0.into() }
    }

    pub(super) fn set_out(&mut self, reach: f64, arithmetic: impl Arithmetic<Length = T>) {
        self.walked_before = self.odometer(self.goal, arithmetic);
        self.from = self.goal;
        let velocity = select_unpredictable(self.goes_right, 1, -1);
        let goal = self.home + (f64::from(velocity) * reach).into();
        let rests = self.state == State::Internal;
        self.velocity = select_unpredictable(rests, self.velocity, velocity);
        self.goal = select_unpredictable(rests, self.goal, goal);
    }

    pub(super) fn stop(&mut self, at: T) {
        self.goal = at;
        self.velocity = 0;
    }

    /// Returns the robot's whole distance once this phase's walk has brought it to `at`.
    pub(super) fn odometer(&self, at: T, arithmetic: impl Arithmetic<Length = T>) -> T {
        self.walked_before + arithmetic.distance(at, self.from)
    }

    /// Returns when in this phase, and where, the robot touches its right neighbour if no other interferes.
    pub(super) fn touches(
        &self,
        right: &Self,
        tie: f64,
        arithmetic: impl Arithmetic<Length = T>,
    ) -> Option<(T, T)> {
        // The directions decide, and not the end points, which round to one value once the reach is far
        // longer than the gap.
        if self.velocity <= right.velocity || arithmetic.compare(self.goal + tie.into(), right.goal).is_lt() {
            return None;
        }
        Some(match (self.velocity, right.velocity) {
            (_, 0) => (right.goal - self.from, right.goal),
            (0, _) => (right.from - self.goal, self.goal),
            _ => {
                let at =
                    arithmetic.min(arithmetic.max((self.from + right.from) * 0.5, right.goal), self.goal);
                (arithmetic.max(at - self.from, right.from - at), at)
            }
        })
    }
}
