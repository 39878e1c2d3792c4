//! A robot that follows nobody, with those that follow it, and its current step.

use super::algorithm::{Algorithm, Step};
use super::fault::{Fault, Faulty, fail};
use super::queue::{NEVER, max, min};
use super::robot::Robot;

/// No step may end later, so that the squares of times and distances still add up.
const LATEST: f64 = 1e120;

#[derive(Clone, Default)]
pub struct Leader<M> {
    pub robot: Robot<M>,
    pub home: f64,
    /// Those between its home and its neighbours', measured from home.
    pub midpoints: [f64; 2],
    /// When its own clock shows 0.
    pub start: f64,
    /// During this step it is at `origin + velocity · time`.
    pub origin: f64,
    pub velocity: f64,
    /// When the step ends, and where, measured from home.
    pub end: f64,
    pub target: f64,
    /// What it will have walked by then.
    walked: f64,
    /// The largest and the sum, over its group, of what a robot has walked beyond this one.
    most_extra: f64,
    total_extra: f64,
    /// The neighbouring leaders, in a ring.
    pub left: u32,
    pub right: u32,
    /// 0 for the last leader, whose right neighbour in the ring is no neighbour on the line. Else 1.
    pub has_right: f64,
}

/// How two neighbours move toward each other.
#[derive(Clone, Copy)]
pub struct Approach {
    gap_at_zero: f64,
    /// Above 0 if they close in.
    pub speed: f64,
}

impl Approach {
    /// When they touch, if they close in.
    #[inline(always)]
    pub fn time(self) -> f64 {
        self.gap_at_zero / self.speed
    }
}

impl<M: Default> Leader<M> {
    /// Robot `j`, which stands at home until `start`.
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

    /// Cuts its step short. A robot that had not started does so now.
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

    /// Asks for the next step, from the robot's place. `j` is its number.
    #[inline(always)]
    pub fn take_step<A: Algorithm<Memory = M>>(
        &mut self,
        j: usize,
        algorithm: &A,
        now: f64,
        tie: f64,
        first_move: &mut f64,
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
        if now < *first_move && velocity != 0.0 {
            *first_move = now;
        }
        Ok(())
    }

    /// Takes along the group of another.
    #[inline(always)]
    pub fn carry(&mut self, follower: &Self, now: f64) {
        let extra = follower.odometer(now) - self.odometer(now);
        let size = follower.robot.followers + 1;
        self.most_extra = max(self.most_extra, follower.most_extra + extra);
        self.total_extra += follower.total_extra + extra * f64::from(size);
        self.robot.followers += size;
    }

    /// The longest distance in its group, and the sum of all.
    #[inline(always)]
    pub fn distances(&self, now: f64) -> (f64, f64) {
        let own = self.odometer(now);
        (own + self.most_extra, own * f64::from(self.robot.followers + 1) + self.total_extra)
    }
}
