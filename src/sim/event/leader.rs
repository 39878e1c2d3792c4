//! A robot that follows nobody, with those that follow it, and its current step.

use super::algorithm::{Algorithm, Step};
use super::fault::{Fault, Faulty, fail};
use super::queue::{NEVER, max, min};
use super::robot::Robot;

/// The latest time at which a step may end, so that sums of squared times and distances stay finite.
const LATEST: f64 = 1e120;

#[derive(Clone, Default)]
pub struct Leader<M> {
    pub robot: Robot<M>,
    pub home: f64,
    /// The midpoints between the robot's home and its neighbours' homes, measured from its own.
    pub midpoints: [f64; 2],
    /// The time at which the robot's own clock shows 0.
    pub start: f64,
    /// During this step, the robot is at `origin + velocity · time`.
    pub origin: f64,
    pub velocity: f64,
    /// The time at which the step ends. `target` is where, measured from home.
    pub end: f64,
    pub target: f64,
    /// The distance that the robot will have walked when the step ends.
    walked: f64,
    /// The most that any robot of the group has walked beyond the leader.
    most_extra: f64,
    /// The sum, over the group, of what each robot has walked beyond the leader.
    total_extra: f64,
    /// The index of the leader on the left. The leaders form a ring.
    pub left: u32,
    pub right: u32,
    /// A factor that is 0 for the rightmost leader, whose next in the ring is no neighbour on the line, and
    /// else 1.
    pub has_right: f64,
}

/// How two neighbours move toward each other.
#[derive(Clone, Copy)]
pub struct Approach {
    gap_at_zero: f64,
    /// The speed at which the gap shrinks.
    pub speed: f64,
}

impl Approach {
    /// Returns the time at which the two touch, provided that they close in.
    #[inline(always)]
    pub fn time(self) -> f64 {
        self.gap_at_zero / self.speed
    }
}

impl<M: Default> Leader<M> {
    /// Returns robot `j`, which stands at home until `start`.
    #[inline(always)]
    pub fn new(j: usize, homes: &[f64], robot: Robot<M>, start: f64) -> Self {
        let home = homes[j];
        let last = homes.len() - 1;
        let left = if j == 0 { last } else { j - 1 };
        let right = if j == last { 0 } else { j + 1 };
        let midpoint = |other: usize, is_there: bool, beyond: f64| {
            if is_there { (homes[other] - home) / 2.0 } else { beyond }
        };
        Self {
            robot,
            home,
            midpoints: [midpoint(left, j > 0, -NEVER), midpoint(right, j < last, NEVER)],
            start,
            origin: home,
            left: left as u32,
            right: right as u32,
            has_right: f64::from(j < last),
            ..Self::default()
        }
    }
}

impl<M> Leader<M> {
    #[inline(always)]
    pub fn position(&self, time: f64) -> f64 {
        self.origin + self.velocity * time
    }

    #[inline(always)]
    pub fn odometer(&self, time: f64) -> f64 {
        self.walked - self.velocity.abs() * (self.end - time)
    }

    /// Cuts the robot's step short. A robot that had not started does so now.
    #[inline(always)]
    pub fn interrupt(&mut self, now: f64) {
        self.walked = self.odometer(now);
        self.start = min(self.start, now);
    }

    #[inline(always)]
    pub fn approach(&self, right: &Self) -> Approach {
        Approach {
            gap_at_zero: right.origin - self.origin,
            speed: (self.velocity - right.velocity) * self.has_right,
        }
    }

    /// Asks the algorithm for the robot's next step, and begins it. `j` is the robot's index.
    #[inline(always)]
    pub fn take_step<A: Algorithm<Memory = M>>(
        &mut self,
        j: usize,
        algorithm: &A,
        now: f64,
        tie: f64,
    ) -> Faulty {
        let place = self.robot.place;
        let clock = now - self.start;
        self.robot.clock = clock;
        let step = self.robot.ask::<A, _>(|robot| algorithm.next(robot));
        let (velocity, end, target) = match step {
            Step::WalkTo(target) if (self.robot.mirror::<A>(target) - place).abs() < LATEST => {
                let target = self.robot.mirror::<A>(target);
                let length = (target - place).abs();
                self.walked += length;
                // Rounding must not give a direction to a step of no length.
                (if length > tie { 1f64.copysign(target - place) } else { 0.0 }, now + length, target)
            }
            Step::WaitUntil(time) if time >= clock - tie && time < LATEST => {
                (0.0, max(self.start + time, now), place)
            }
            Step::Stay => (0.0, NEVER, place),
            _ => return fail(Fault::BadStep { robot: j, step, clock }),
        };
        self.origin = self.home + place - velocity * now;
        self.velocity = velocity;
        self.end = end;
        self.target = target;
        Ok(())
    }

    /// Adds another leader's group to this one's.
    #[inline(always)]
    pub fn carry(&mut self, follower: &Self, now: f64) {
        let extra = follower.odometer(now) - self.odometer(now);
        let size = follower.robot.followers + 1;
        self.most_extra = max(self.most_extra, follower.most_extra + extra);
        self.total_extra += follower.total_extra + extra * f64::from(size);
        self.robot.followers += size;
    }

    /// Returns the longest distance that a robot of the group has walked, and the sum over all of them.
    #[inline(always)]
    pub fn distances(&self, now: f64) -> (f64, f64) {
        let own = self.odometer(now);
        (own + self.most_extra, own * f64::from(self.robot.followers + 1) + self.total_extra)
    }
}
