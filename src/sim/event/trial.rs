//! One trial, from event to event.
//!
//! An event's time and place follow from the steps of its own robots alone. The queue only orders events, so
//! a better one changes no bit.

use std::hint::select_unpredictable;

use super::algorithm::Algorithm;
use super::fault::{Fault, Faulty, fail};
use super::leader::{Approach, Leader};
use super::queue::{Due, EventQueue, NEVER, max, min};
use super::setup::{Setup, start_clock};
use crate::model::Outcome;
use crate::sim::phase::TIE;

/// The most sweeps without the queue. Endless steps of no length must reach the queue, which counts its
/// events.
const MOST_EARLY_SWEEPS: usize = 1 << 15;
const EARLY_SHARE: usize = 8;

/// A receiver of what happens in a trial.
pub trait Watcher<M> {
    /// A robot has begun a step.
    fn step(&mut self, _robot: usize, _leader: &Leader<M>, _now: f64) -> Faulty {
        Ok(())
    }

    /// Two robots touch. `followed` and `met` come next, unless that ends the trial.
    fn contact(&mut self, _robots: [usize; 2], _leaders: &[Leader<M>], _now: f64) {}

    fn followed(&mut self, _carrier: usize, _follower: usize, _leaders: &[Leader<M>], _now: f64) {}

    fn met(&mut self, _robots: [usize; 2], _leaders: &[Leader<M>], _now: f64) -> Faulty {
        Ok(())
    }
}

/// The watcher that ignores everything.
impl<M> Watcher<M> for () {}

pub struct Trial<M> {
    /// All robots, by index. Those that follow another have left the ring.
    pub leaders: Vec<Leader<M>>,
    pub(super) queue: EventQueue,
    pub(super) leader_count: usize,
    /// The time of the current event.
    pub now: f64,
    pub(super) tie: f64,
    pub event: Due,
}

/// How a trial ended: when, and one of the robots that then followed nobody.
#[derive(Clone, Copy)]
pub struct End {
    pub time: f64,
    pub leader: usize,
}

impl<M> Trial<M> {
    pub fn new(n: usize) -> Self {
        Self {
            leaders: Vec::with_capacity(n),
            queue: EventQueue::new(n),
            leader_count: n,
            now: 0.0,
            tie: 0.0,
            event: Due::new(0, false, false),
        }
    }

    /// Begins with the robots that have been put into `leaders`.
    #[inline(always)]
    pub fn begin<A: Algorithm<Memory = M>>(
        &mut self,
        setup: &Setup<A>,
        watcher: &mut impl Watcher<M>,
    ) -> Faulty {
        start_clock(&mut self.leaders);
        self.leader_count = self.leaders.len();
        self.now = 0.0;
        self.tie = setup.tie(0.0);
        self.pass_early_steps(setup, watcher)?;
        for j in 0..self.leaders.len() {
            self.schedule(j);
        }
        Ok(())
    }

    /// Replaces steps robot by robot, without the queue, for as long as no two robots can touch: each is
    /// still on its side of the midpoints between the homes.
    #[inline(always)]
    fn pass_early_steps<A: Algorithm<Memory = M>>(
        &mut self,
        setup: &Setup<A>,
        watcher: &mut impl Watcher<M>,
    ) -> Faulty {
        let n = self.leaders.len();
        let mut safe_until = 0.0;
        for _ in 0..MOST_EARLY_SWEEPS {
            let mut stepped = 0;
            let mut first_crossing = setup.horizon;
            for (j, leader) in self.leaders.iter_mut().enumerate() {
                if leader.end <= safe_until {
                    let now = leader.end;
                    leader.robot.place = leader.target;
                    leader.take_step(j, &setup.algorithm, now, setup.tie(now))?;
                    watcher.step(j, leader, now)?;
                    stepped += 1;
                }
                let room = min(leader.target - leader.midpoints[0], leader.midpoints[1] - leader.target);
                first_crossing = min(first_crossing, leader.end + room);
            }
            // A sweep for a few robots costs more than the queue.
            if EARLY_SHARE * stepped < n {
                break;
            }
            safe_until = first_crossing - 4.0 * setup.tie(first_crossing);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn take_event(&mut self) -> Due {
        (self.now, self.event) = self.queue.earliest();
        self.event
    }

    /// Replaces the step that has ended. The robot must then be scheduled.
    #[inline(always)]
    pub fn end_step<A: Algorithm<Memory = M>>(
        &mut self,
        setup: &Setup<A>,
        watcher: &mut impl Watcher<M>,
    ) -> Faulty {
        let j = self.event.robot();
        let leader = &mut self.leaders[j];
        let now = leader.end;
        let tie = setup.tie(now);
        if now == NEVER {
            return fail(Fault::AllAtRest);
        }
        self.now = now;
        self.tie = tie;
        leader.robot.place = leader.target;
        leader.take_step(j, &setup.algorithm, now, tie)?;
        if now > setup.horizon {
            check_late_step(j, leader, now, setup)?;
        }
        watcher.step(j, leader, now)
    }

    /// Queues a leader's next event, after its step has changed. That may make its neighbours' events stale.
    ///
    /// A contact comes just before the steps that end at the same instant. But if it arises only at that
    /// instant, those steps are replaced first.
    #[inline(always)]
    pub fn schedule(&mut self, j: usize) {
        let own = &self.leaders[j];
        let tie = self.tie;
        let left = &self.leaders[own.left as usize];
        let right = &self.leaders[own.right as usize];
        let contact = |pair: Approach, latest: f64| {
            let time = max(pair.time() - tie, self.now + tie);
            // A contact after the end of the neighbour's step is found again when that step is replaced.
            select_unpredictable(min(pair.speed, latest - time) > 0.0, time, NEVER)
        };
        let on_left = contact(left.approach(own), left.end);
        let on_right = contact(own.approach(right), right.end);
        let contact = min(on_left, on_right);
        self.queue.set(min(contact, own.end), Due::new(j, contact < own.end, on_left < on_right));
    }

    /// The robots that follow nobody, each once.
    pub fn ring(&self, from: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(from), |&j| Some(self.leaders[j].right as usize)).take(self.leader_count)
    }

    #[inline(always)]
    pub fn outcome(&self, End { time, leader }: End) -> Outcome {
        let groups = self.ring(leader).map(|j| self.leaders[j].distances(time));
        let (distance, total) = groups.fold((0.0, 0.0), |all, one| (max(all.0, one.0), all.1 + one.1));
        Outcome {
            distance,
            robot_distance: total / self.leaders.len() as f64,
            time,
            rounds: self.leaders.iter().map(|leader| leader.robot.rounds_begun).max().unwrap_or(0),
        }
    }
}

/// Checks a step that robot `j` has begun beyond the horizon, where it may be lost in rounding.
#[cold]
fn check_late_step<A: Algorithm>(j: usize, leader: &Leader<A::Memory>, now: f64, setup: &Setup<A>) -> Faulty {
    let length = (leader.target - leader.robot.place).abs();
    // The algorithm's own rounding may leave a step that is meant to have no length.
    let is_meant = length > TIE * leader.target.abs();
    let is_lost = is_meant && setup.loses(length, now);
    let has_only_waited = setup.loses(leader.odometer(now), now);
    match (is_lost, setup.has_heavy_tail) {
        (false, true) => Ok(()),
        (false, false) if !has_only_waited => fail(Fault::NeverMeet(setup.horizon)),
        _ => fail(Fault::LostInRounding { robot: j, time: now }),
    }
}
