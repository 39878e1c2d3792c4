//! One robot, and when it touches its neighbour.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Single,
    Left,
    Right,
    Internal,
    Follower,
}

#[derive(Clone, Copy, Debug)]
pub struct Robot {
    pub home: f64,
    pub state: State,
    /// The direction of this phase. It outlasts a stop, as phase 2 goes the other way.
    pub heads_right: bool,
    /// Where this phase's walk begins and ends. A contact moves the goal to where it happens.
    from: f64,
    pub goal: f64,
    /// 1, -1, or 0 once a contact has stopped it. It keeps its sign while waiting at full reach.
    velocity: i8,
    walked_before: f64,
}

impl Robot {
    pub fn new(home: f64, at: f64, state: State, heads_right: bool) -> Self {
        Self { home, state, heads_right, from: at, goal: at, velocity: 0, walked_before: 0.0 }
    }

    pub(super) fn set_out(&mut self, reach: f64) {
        (self.walked_before, self.from) = (self.odometer(self.goal), self.goal);
        if self.state != State::Internal {
            self.velocity = if self.heads_right { 1 } else { -1 };
            self.goal = self.home + f64::from(self.velocity) * reach;
        }
    }

    pub(super) fn stop(&mut self, at: f64) {
        (self.goal, self.velocity) = (at, 0);
    }

    /// Its whole distance when this phase's walk has brought it to `at`.
    pub(super) fn odometer(&self, at: f64) -> f64 {
        self.walked_before + (at - self.from).abs()
    }

    /// When in this phase, and where, it touches its right neighbour if nobody interferes.
    pub(super) fn touches(&self, right: &Self, tie: f64) -> Option<(f64, f64)> {
        // Directions decide, not end points: those round together once the reach dwarfs the gap.
        if self.velocity <= right.velocity || self.goal + tie < right.goal {
            return None;
        }
        Some(match (self.velocity, right.velocity) {
            (_, 0) => (right.goal - self.from, right.goal),
            (0, _) => (right.from - self.goal, self.goal),
            _ => {
                let at = ((self.from + right.from) / 2.0).max(right.goal).min(self.goal);
                ((at - self.from).max(right.from - at), at)
            }
        })
    }
}
