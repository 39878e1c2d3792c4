//! MSR's rules: all robots of a trial, and what a contact does to them.

use std::iter::successors;

use super::arithmetic::{Arithmetic, Floats};
use super::contact_queue::ContactQueue;
use super::robot::{MsrRobot, State};
use crate::sim::phase::Phase;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Two singles become L and R, and wait.
    Pair,
    /// An L and its R wait.
    Wait,
    /// An R and an L turn internal. The left one stands for both.
    Internal,
    /// One robot follows the other from here on.
    Follow { carrier: usize, follower: usize },
}

#[derive(Clone, Copy, Debug)]
pub struct Contact<T = f64> {
    /// The time since the phase began.
    pub time: T,
    pub at: T,
    pub left: usize,
    pub right: usize,
    pub effect: Effect,
}

/// A leader's neighbours among the leaders, the robots that follow nobody.
#[derive(Clone, Copy, Default)]
struct Link {
    left: Option<usize>,
    right: Option<usize>,
    /// Whether this is an L that has met its R in this phase, so that both wait at one spot.
    waits_with_right: bool,
}

/// One robot following another. The two move as one, so their odometers keep the difference that they had on
/// meeting.
struct Ride<T> {
    follower: usize,
    carrier: usize,
    lead: T,
}

pub struct Line<R: Arithmetic = Floats> {
    arithmetic: R,
    robots: Vec<MsrRobot<R::Length>>,
    links: Vec<Link>,
    first: usize,
    leader_count: usize,
    rides: Vec<Ride<R::Length>>,
}

impl<R: Arithmetic> Line<R> {
    pub fn new(arithmetic: R, robots: impl Iterator<Item = MsrRobot<R::Length>>) -> Self {
        let robots: Vec<_> = robots.collect();
        let n = robots.len();
        let link = |j: usize| Link {
            left: j.checked_sub(1),
            right: (j + 1 < n).then_some(j + 1),
            ..Link::default()
        };
        Self {
            arithmetic,
            robots,
            links: (0..n).map(link).collect(),
            first: 0,
            leader_count: n,
            rides: Vec::with_capacity(n),
        }
    }

    /// The robots that follow nobody, left to right.
    pub fn leaders(&self) -> impl Iterator<Item = (usize, &MsrRobot<R::Length>)> {
        successors(Some(self.first), |&j| self.links[j].right).map(|j| (j, &self.robots[j]))
    }

    /// Tells each leader whether it goes right in the coming phase.
    pub fn steer(&mut self, goes_right: impl Fn(usize, &MsrRobot<R::Length>) -> bool) {
        self.for_each_leader(|line, j| line.robots[j].goes_right = goes_right(j, &line.robots[j]));
    }

    /// Plays one phase to its end and returns its contacts, in order.
    pub fn play(&mut self, phase: &Phase) -> Vec<Contact<R::Length>> {
        let mut queue = ContactQueue::new(self.arithmetic, phase.tie, self.leader_count);
        let mut contacts = Vec::<Contact<_>>::with_capacity(self.leader_count);
        self.for_each_leader(|line, j| {
            line.robots[j].set_out(phase.reach, line.arithmetic);
            line.links[j].waits_with_right = false;
        });
        for (j, _) in self.leaders() {
            self.expect(j, &mut queue, phase);
        }
        while let Some(left) = queue.take() {
            let Some((right, time, at)) = self.next_contact(left, phase) else { continue };
            if queue.is_due(time) {
                let time = self.arithmetic.max(contacts.last().map_or(0.0.into(), |last| last.time), time);
                let leader = self.meet(left, right, time, at, &mut contacts);
                let Link { left, right, .. } = self.links[leader];
                if let Some(left) = left {
                    self.expect(left, &mut queue, phase);
                }
                self.expect(leader, &mut queue, phase);
                if let Some(right) = right {
                    self.expect(right, &mut queue, phase);
                }
            }
        }
        contacts
    }

    /// Whether all robots are at one point: only an L and an R are left, and they have met.
    pub fn is_gathered(&self) -> bool {
        self.leader_count == 2 && self.links[self.first].waits_with_right
    }

    /// What each robot has walked.
    pub fn distances(&self) -> Vec<R::Length> {
        let own = self.robots.iter().map(|robot| robot.odometer(robot.goal, self.arithmetic));
        self.pass_down(own.collect(), |carried, lead| carried + lead)
    }

    /// Returns each robot's leader: itself, or the robot that it moves with.
    pub fn carriers(&self) -> Vec<usize> {
        self.pass_down((0..self.robots.len()).collect(), |leader, _| leader)
    }

    /// Derives each follower's value from its carrier's. The latest ride goes first, as a carrier may be
    /// carried later.
    fn pass_down<T: Copy>(&self, mut values: Vec<T>, derive: impl Fn(T, R::Length) -> T) -> Vec<T> {
        for ride in self.rides.iter().rev() {
            values[ride.follower] = derive(values[ride.carrier], ride.lead);
        }
        values
    }

    fn for_each_leader(&mut self, mut visit: impl FnMut(&mut Self, usize)) {
        let mut next = Some(self.first);
        while let Some(j) = next {
            visit(self, j);
            next = self.links[j].right;
        }
    }

    #[inline(always)]
    fn next_contact(&self, left: usize, phase: &Phase) -> Option<(usize, R::Length, R::Length)> {
        let right = self.links[left].right?;
        let (time, at) = self.robots[left].touches(&self.robots[right], phase.tie, self.arithmetic)?;
        Some((right, time, at))
    }

    #[inline(always)]
    fn expect(&self, left: usize, queue: &mut ContactQueue<R>, phase: &Phase) {
        if let Some((_, time, _)) = self.next_contact(left, phase) {
            queue.add(time, left);
        }
    }

    /// Applies the table of contacts. Returns the leftmost leader that is left at the spot.
    fn meet(
        &mut self,
        left: usize,
        right: usize,
        time: R::Length,
        at: R::Length,
        contacts: &mut Vec<Contact<R::Length>>,
    ) -> usize {
        let effect = match (self.robots[left].state, self.robots[right].state) {
            (State::Single, State::Single) => Effect::Pair,
            (State::Left, State::Right) => Effect::Wait,
            (State::Right, State::Left) => Effect::Internal,
            (State::Left | State::Right, _) => Effect::Follow { carrier: left, follower: right },
            _ => Effect::Follow { carrier: right, follower: left },
        };
        contacts.push(Contact { time, at, left, right, effect });
        match effect {
            Effect::Pair | Effect::Wait => {
                for (j, state) in [(left, State::Left), (right, State::Right)] {
                    self.robots[j].state = state;
                    self.robots[j].stop(at);
                }
                self.links[left].waits_with_right = true;
                left
            }
            Effect::Follow { carrier, follower } => {
                self.follow(carrier, follower, at);
                carrier
            }
            Effect::Internal => {
                let partner_on_left = self.links[left].left.filter(|&j| self.links[j].waits_with_right);
                let partner_on_right = self.links[right].right.filter(|_| self.links[right].waits_with_right);
                self.robots[left].state = State::Internal;
                self.robots[left].stop(at);
                self.follow(left, right, at);
                // A boundary robot that waits at this very spot takes them along.
                match (partner_on_left, partner_on_right) {
                    (Some(partner), _) => {
                        self.links[partner].waits_with_right = false;
                        self.meet(partner, left, time, at, contacts)
                    }
                    (None, Some(partner)) => self.meet(left, partner, time, at, contacts),
                    (None, None) => left,
                }
            }
        }
    }

    fn follow(&mut self, carrier: usize, follower: usize, at: R::Length) {
        let lead = self.robots[follower].odometer(at, self.arithmetic)
            - self.robots[carrier].odometer(at, self.arithmetic);
        self.rides.push(Ride { follower, carrier, lead });
        self.robots[follower].state = State::Follower;
        let Link { left, right, .. } = std::mem::take(&mut self.links[follower]);
        match left {
            Some(left) => self.links[left].right = right,
            None => self.first = carrier,
        }
        if let Some(right) = right {
            self.links[right].left = left;
        }
        self.leader_count -= 1;
    }
}
