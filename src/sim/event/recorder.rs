//! Turns what happens in a trial into its trace.

use std::collections::BTreeMap;

use super::algorithm::Algorithm;
use super::fault::{Fault, Faulty, fail};
use super::leader::Leader;
use super::queue::NEVER;
use super::rides::Rides;
use super::trial::{End, Trial, Watcher};
use crate::model::DELAY;
use crate::sim::paths::{FOLLOWER, MOST_WAYPOINTS, Paths, RobotStep, Waypoint};
use crate::sim::trace::{Event, Meeting, Trace};

pub struct Recorder<A: Algorithm> {
    now: f64,
    given_coins: Option<usize>,
    starts: Vec<f64>,
    events: Vec<Event>,
    states: Vec<[[&'static str; 2]; 2]>,
    rides: Rides,
    is_follower: Vec<bool>,
    /// When each round was first begun.
    round_starts: Vec<(u32, f64)>,
    /// The number of rounds that each robot has begun.
    rounds_begun: Vec<u32>,
    /// For each number of rounds, the time at which the first robot had begun that many.
    timetable: BTreeMap<u32, f64>,
    is_in_step: bool,
    waypoints: Vec<Vec<Waypoint>>,
    waypoint_count: usize,
    steps: Vec<RobotStep>,
    algorithm: std::marker::PhantomData<A>,
}

impl<A: Algorithm> Watcher<A::Memory> for Recorder<A> {
    fn step(&mut self, j: usize, leader: &Leader<A::Memory>, now: f64) -> Faulty {
        if self.steps.len() <= MOST_WAYPOINTS {
            let rounds = leader.robot.rounds_begun;
            if self.rounds_begun[j] != rounds {
                self.rounds_begun[j] = rounds;
                let first = *self.timetable.entry(rounds).or_insert(now);
                self.is_in_step &= (now - first).abs() <= 1e-9 * now;
            }
            self.steps.push(RobotStep {
                time: now,
                robot: j,
                state: A::state(&leader.robot.memory),
                from: leader.home + leader.robot.place,
                to: leader.home + leader.target,
                until: (leader.end < NEVER).then_some(leader.end),
            });
        }
        self.note(j, leader, now)
    }

    fn contact(&mut self, [left, right]: [usize; 2], leaders: &[Leader<A::Memory>], now: f64) {
        let robots = [&leaders[left].robot, &leaders[right].robot];
        let (rounds, phase) = robots
            .map(|robot| (robot.rounds_begun, A::phase(&robot.memory)))
            .into_iter()
            .max()
            .unwrap_or_default();
        let round = rounds.saturating_sub(1);
        let point = leaders[left].position(now);
        self.events.push(Event { time: now, round, phase, point, left, right, kind: Meeting::Wait });
        self.states.push([robots.map(|robot| A::state(&robot.memory)); 2]);
        self.now = self.now.max(now);
    }

    fn followed(&mut self, carrier: usize, follower: usize, leaders: &[Leader<A::Memory>], now: f64) {
        self.rides.followed(carrier, follower, leaders, now);
        self.is_follower[follower] = true;
    }

    fn met(&mut self, robots: [usize; 2], leaders: &[Leader<A::Memory>], now: f64) -> Faulty {
        let after = robots.map(|j| self.state(j, &leaders[j]));
        if let (Some(event), Some([before, later])) = (self.events.last_mut(), self.states.last_mut()) {
            let has_stopped = |side: usize| leaders[robots[side]].end == NEVER && before[side] != after[side];
            event.kind = match after.map(|state| state == FOLLOWER) {
                [true, _] if !has_stopped(1) => Meeting::LeftFollows,
                [_, true] if !has_stopped(0) => Meeting::RightFollows,
                [true, _] | [_, true] => Meeting::Internal,
                _ if before[0] != after[0] && before[1] != after[1] => Meeting::Pair,
                _ => Meeting::Wait,
            };
            *later = after;
        }
        for j in robots {
            self.note(j, &leaders[j], now)?;
        }
        Ok(())
    }
}

impl<A: Algorithm> Recorder<A> {
    pub fn new(leaders: &[Leader<A::Memory>], given_coins: Option<usize>) -> Self {
        Self {
            now: 0.0,
            given_coins,
            starts: leaders.iter().map(|leader| leader.start).collect(),
            events: Vec::new(),
            states: Vec::new(),
            rides: Rides::default(),
            is_follower: vec![false; leaders.len()],
            round_starts: Vec::new(),
            rounds_begun: vec![0; leaders.len()],
            timetable: BTreeMap::new(),
            // Robots that may start late have no common clock, even in a trial in which they keep in step.
            is_in_step: !A::PARAMETERS.contains(&DELAY),
            waypoints: vec![Vec::new(); leaders.len()],
            waypoint_count: 0,
            steps: Vec::new(),
            algorithm: std::marker::PhantomData,
        }
    }

    fn state(&self, j: usize, leader: &Leader<A::Memory>) -> &'static str {
        if self.is_follower[j] { FOLLOWER } else { A::state(&leader.robot.memory) }
    }

    fn note(&mut self, j: usize, leader: &Leader<A::Memory>, now: f64) -> Faulty {
        self.now = self.now.max(now);
        self.waypoint_count += 1;
        if self.waypoint_count <= MOST_WAYPOINTS {
            if self.waypoints[j].is_empty() {
                let state = A::state(&A::Memory::default());
                self.waypoints[j].push(Waypoint { time: 0.0, place: leader.home, state });
            }
            let state = self.state(j, leader);
            self.waypoints[j].push(Waypoint { time: now, place: leader.position(now), state });
            self.round_starts.push((leader.robot.rounds_begun.max(1) - 1, now));
        }
        match self.given_coins {
            Some(given) if leader.robot.random.flipped as usize > given => fail(Fault::TooFewCoins(j)),
            _ => Ok(()),
        }
    }

    /// Returns the end of a trial that has gone wrong: the point that it got to.
    pub fn so_far(&self) -> End {
        End { time: self.now, leader: self.is_follower.iter().position(|follows| !follows).unwrap_or(0) }
    }

    pub fn finish(mut self, trial: &Trial<A::Memory>, end: End, r: f64) -> Trace {
        let leaders = &trial.leaders;
        let distances = self.rides.distances(leaders, end.time);
        let flips = leaders.iter().map(|leader| leader.robot.random.flipped).max().unwrap_or(0);
        let letter =
            |leader: &Leader<A::Memory>, flip| if leader.robot.random.coin(flip) { 'R' } else { 'L' };
        let facing = |leader: &Leader<A::Memory>| if leader.robot.random.is_mirrored() { 'L' } else { 'R' };
        let outcome = trial.outcome(end);
        Trace {
            r,
            positions: leaders.iter().map(|leader| leader.home).collect(),
            coins: (0..flips)
                .map(|flip| leaders.iter().map(|leader| letter(leader, flip)).collect())
                .collect(),
            rounds: outcome.rounds,
            phase: self.events.last().map_or(1, |event| event.phase),
            time: end.time,
            point: leaders[end.leader].position(end.time),
            distances,
            recorded_paths: Some(self.paths(leaders, end.time)),
            events: self.events,
            facing: A::PRIVATE_DIRECTIONS.then(|| leaders.iter().map(facing).collect()),
            outcome,
            states: self.states,
            starts: self.starts,
            has_other_draws: leaders.iter().any(|leader| leader.robot.random.drawn > 0),
            fault: None,
        }
    }

    fn paths(&mut self, leaders: &[Leader<A::Memory>], end: f64) -> Paths {
        let mut waypoints = std::mem::take(&mut self.waypoints);
        for (j, path) in waypoints.iter_mut().enumerate().filter(|&(j, _)| !self.is_follower[j]) {
            let state = path.last().map_or(FOLLOWER, |last| last.state);
            path.push(Waypoint { time: end, place: leaders[j].position(end), state });
        }
        self.round_starts.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut starts = vec![(0, 0.0)];
        for &(round, time) in &self.round_starts {
            if starts.last().is_some_and(|last| round > last.0 && time > last.1 && time < end) {
                starts.push((round, time));
            }
        }
        let ends = starts.iter().skip(1).map(|start| start.1).chain([end.max(f64::MIN_POSITIVE)]);
        let rounds = starts.iter().zip(ends).map(|(&(round, start), end)| (round, start..end)).collect();
        let steps = std::mem::take(&mut self.steps);
        let has_timetable = self.is_in_step && !self.timetable.is_empty();
        Paths { rounds, waypoints, steps, has_timetable, is_whole: self.waypoint_count <= MOST_WAYPOINTS }
    }
}
