//! What happens when robots touch.

use std::hint::select_unpredictable;

use super::algorithm::{Algorithm, Reaction};
use super::fault::{Fault, Faulty, fail};
use super::leader::Leader;
use super::queue::{Due, NEVER, max, min};
use super::robot::{Neighbour, Side};
use super::setup::Setup;
use super::trial::{End, Trial, Watcher};

impl<M: Clone> Trial<M> {
    /// Plays the contact that is due, unless it has gone stale. Returns the end, if all have met.
    #[inline(always)]
    pub fn contact<A: Algorithm<Memory = M>>(
        &mut self,
        setup: &Setup<A>,
        watcher: &mut impl Watcher<M>,
    ) -> Faulty<Option<End>> {
        let owner = self.event.robot();
        let j = select_unpredictable(self.event.is_on_left(), self.leaders[owner].left as usize, owner);
        let left = &self.leaders[j];
        let k = left.right as usize;
        let right = &self.leaders[k];
        let pair = left.approach(right);
        let now = pair.time();
        let tie = setup.tie(self.now);
        self.tie = tie;
        if pair.speed <= 0.0 || now > self.now + 1.5 * tie {
            self.schedule(owner);
            return Ok(None);
        }
        self.now = now;
        if now > setup.horizon && setup.loses(max(left.odometer(now), right.odometer(now)), now) {
            return fail(Fault::LostInRounding { robot: j, time: now });
        }
        if self.leader_count == 2 {
            watcher.contact([j, k], &self.leaders, now);
            return Ok(Some(End { time: now, leader: j }));
        }
        let distance = |other: u32| (self.leaders[other as usize].position(now) - left.position(now)).abs();
        if min(distance(left.left), distance(right.right)) <= 2.0 * tie {
            return self.crowded_contact(j, now, setup, watcher);
        }
        match self.meet([j, k], now, setup, watcher)? {
            Some(carrier) => self.schedule(carrier),
            None => {
                self.schedule(j);
                self.schedule(k);
            }
        }
        Ok(None)
    }

    /// Plays all contacts of one instant on a spot with three leaders or more, from left to right.
    #[cold]
    fn crowded_contact<A: Algorithm<Memory = M>>(
        &mut self,
        j: usize,
        now: f64,
        setup: &Setup<A>,
        watcher: &mut impl Watcher<M>,
    ) -> Faulty<Option<End>> {
        let spot = self.leaders[j].position(now);
        let tie = setup.tie(now);
        let here = |leaders: &[Leader<M>], j: u32| {
            Some(j as usize).filter(|&j| (leaders[j].position(now) - spot).abs() <= 2.0 * tie)
        };
        let on_left =
            |leaders: &[Leader<M>], j: usize| here(leaders, leaders[j].left).filter(|&left| left < j);
        let on_right =
            |leaders: &[Leader<M>], j: usize| here(leaders, leaders[j].right).filter(|&right| right > j);
        let first = |leaders: &[Leader<M>], j| {
            std::iter::successors(Some(j), |&j| on_left(leaders, j)).last().unwrap_or(j)
        };

        let mut left = first(&self.leaders, j);
        if std::iter::successors(Some(left), |&j| on_right(&self.leaders, j)).count() == self.leader_count {
            watcher.contact([j, self.leaders[j].right as usize], &self.leaders, now);
            return Ok(Some(End { time: now, leader: left }));
        }
        // A robot that has just taken on a follower must also meet each neighbour that is not parting from
        // it. `owed` has the left robot of each of those two pairs.
        let mut owed = [None; 2];
        let mut meetings = 0;
        while let Some(right) = on_right(&self.leaders, left) {
            let closing = self.leaders[left].velocity - self.leaders[right].velocity;
            let is_owed = owed.iter_mut().any(|pair| pair.take_if(|pair| *pair == left).is_some());
            if closing < 0.0 || closing == 0.0 && !is_owed {
                left = right;
                continue;
            }
            meetings += 1;
            if meetings > setup.event_limit {
                return fail(Fault::TooManyEvents { limit: setup.event_limit, is_stalled: true });
            }
            let velocity = self.leaders[left].velocity;
            left = match self.meet([left, right], now, setup, watcher)? {
                Some(carrier) => {
                    owed = [on_left(&self.leaders, carrier), Some(carrier)];
                    owed[0].unwrap_or(carrier)
                }
                // A new course may lead into the robot on its left.
                None if self.leaders[left].velocity != velocity => {
                    on_left(&self.leaders, left).unwrap_or(right)
                }
                None => right,
            };
        }
        let mut next = Some(first(&self.leaders, left));
        while let Some(j) = next {
            self.schedule(j);
            next = on_right(&self.leaders, j);
        }
        Ok(None)
    }

    /// Asks two neighbours for their reactions, and applies them. Returns the carrier, if one now follows the
    /// other.
    #[inline(always)]
    fn meet<A: Algorithm<Memory = M>>(
        &mut self,
        [j, k]: [usize; 2],
        now: f64,
        setup: &Setup<A>,
        watcher: &mut impl Watcher<M>,
    ) -> Faulty<Option<usize>> {
        watcher.contact([j, k], &self.leaders, now);
        let [left, right] = self.two([j, k]);
        for leader in [&mut *left, &mut *right] {
            leader.robot.place = leader.position(now) - leader.home;
            leader.robot.clock = max(now - leader.start, 0.0);
        }
        let memory_before = left.robot.memory.clone();
        let side = left.robot.own_side::<A>(Side::Right);
        let other = Neighbour { memory: &right.robot.memory, followers: right.robot.followers(), side };
        let of_left = left.robot.ask::<A, _>(|robot| setup.algorithm.meet(robot, &other));
        let side = right.robot.own_side::<A>(Side::Left);
        let other = Neighbour { memory: &memory_before, followers: left.robot.followers(), side };
        let of_right = right.robot.ask::<A, _>(|robot| setup.algorithm.meet(robot, &other));

        let carrier = match (of_left, of_right) {
            (Reaction::Follow, Reaction::Follow) => return fail(Fault::BothFollow { left: j, right: k }),
            (Reaction::Follow, _) => Some(self.follow(k, j, now, watcher)),
            (_, Reaction::Follow) => Some(self.follow(j, k, now, watcher)),
            _ => None,
        };
        for (either, reaction) in [(j, of_left), (k, of_right)] {
            if reaction == Reaction::NewStep {
                let leader = &mut self.leaders[either];
                leader.interrupt(now);
                leader.take_step(either, &setup.algorithm, now, self.tie)?;
                watcher.step(either, leader, now)?;
            }
        }
        watcher.met([j, k], &self.leaders, now)?;
        let left = &self.leaders[j];
        let right = &self.leaders[k];
        // A step that ends at this instant may yet be replaced by one that parts them.
        if carrier.is_none()
            && left.velocity > right.velocity
            && min(left.end, right.end) > now + setup.tie(now)
        {
            return fail(Fault::Passing { left: j, right: k });
        }
        Ok(carrier)
    }

    /// Takes the follower out of the ring, and returns the carrier.
    #[inline(always)]
    fn follow(&mut self, carrier: usize, follower: usize, now: f64, watcher: &mut impl Watcher<M>) -> usize {
        watcher.followed(carrier, follower, &self.leaders, now);
        let [leader, gone] = self.two([carrier, follower]);
        leader.carry(gone, now);
        leader.has_right = min(leader.has_right, gone.has_right);
        let left = gone.left;
        let right = gone.right;
        self.leaders[left as usize].right = right;
        self.leaders[right as usize].left = left;
        self.queue.set(NEVER, Due::new(follower, false, false));
        self.leader_count -= 1;
        carrier
    }

    #[inline(always)]
    fn two(&mut self, robots: [usize; 2]) -> [&mut Leader<M>; 2] {
        self.leaders.get_disjoint_mut(robots).expect("neighbours are two different robots")
    }
}
