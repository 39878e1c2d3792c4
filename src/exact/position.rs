//! The state of all robots between two phases. Distances walked are no part of it, since expectations add.

use std::iter::repeat_n;

use crate::model::Fingerprint;
use crate::sim::{Arithmetic, Length, Line, MsrRobot, Phase, State};

/// A robot that follows nobody, with all who follow it.
#[derive(Clone, Copy)]
struct Group<T> {
    state: State,
    goes_right: bool,
    /// The index of the robot from whose home the group searches.
    home: u8,
    robots: u8,
    at: T,
}

/// The leaders, left to right.
#[derive(Clone)]
pub struct Position<T>(Vec<Group<T>>);

/// What one phase makes of a position.
pub struct Transition<T> {
    /// The distance walked by each leader that began the phase.
    pub walks: Vec<T>,
    pub time: T,
    /// The position after the phase, or `None` once all robots have met.
    pub next: Option<Position<T>>,
}

impl<T: Length> Position<T> {
    /// Returns the position of singles that stand `reach` from their homes: to the right where a bit of
    /// `sides` is set.
    pub fn of_singles(homes: &[T], reach: f64, sides: u64) -> Self {
        let single = |(j, &home): (usize, &T)| Group {
            state: State::Single,
            goes_right: false,
            home: j as u8,
            robots: 1,
            at: home + if sides >> j & 1 == 1 { reach } else { -reach }.into(),
        };
        Self(homes.iter().enumerate().map(single).collect())
    }

    pub fn singles(&self) -> usize {
        self.0.iter().filter(|leader| leader.state == State::Single).count()
    }

    /// Returns the index of each robot's leader.
    pub fn carriers(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(j, leader)| repeat_n(j, leader.robots.into()))
    }

    /// Begins a round, with a bit of `coins` for each single.
    pub fn flip(&mut self, mut coins: u64) {
        for leader in &mut self.0 {
            leader.goes_right = leader.state == State::Right;
            if leader.state == State::Single {
                leader.goes_right = coins & 1 == 1;
                coins >>= 1;
            }
        }
    }

    /// Returns a key that is equal for positions with the same future. `place` must extend a key alike for
    /// equal places.
    pub fn key(&self, place: impl Fn(Fingerprint, T) -> Fingerprint) -> Fingerprint {
        self.0.iter().fold(Fingerprint::default(), |key, leader| {
            let kind = u32::from_le_bytes([
                leader.state as u8,
                leader.goes_right.into(),
                leader.home,
                leader.robots,
            ]);
            place(key.with(kind.into()), leader.at)
        })
    }

    /// Plays a phase by the rules of the reference simulator.
    pub fn play(&self, homes: &[T], phase: &Phase, arithmetic: impl Arithmetic<Length = T>) -> Transition<T> {
        let robot = |leader: &Group<T>| {
            MsrRobot::new(homes[usize::from(leader.home)], leader.at, leader.state, leader.goes_right)
        };
        let mut line = Line::new(arithmetic, self.0.iter().map(robot));
        let contacts = line.play(phase);
        let walks = line.distances();
        if let Some(last) = contacts.last()
            && line.is_gathered()
        {
            return Transition { walks, time: last.time, next: None };
        }
        let mut leaders = self.0.clone();
        if !contacts.is_empty() {
            for (follower, carrier) in line.carriers().into_iter().enumerate() {
                leaders[carrier].robots += std::mem::take(&mut leaders[follower].robots);
            }
        }
        for (j, robot) in line.leaders() {
            // The home of a robot that no longer searches is cleared, so that more positions are equal.
            let searches = robot.state != State::Internal;
            leaders[j] = Group {
                state: robot.state,
                goes_right: searches && !phase.is_second() && !robot.goes_right,
                home: if searches { leaders[j].home } else { 0 },
                at: robot.goal,
                ..leaders[j]
            };
        }
        leaders.retain(|leader| leader.robots > 0);
        Transition { walks, time: (phase.end - phase.start).into(), next: Some(Self(leaders)) }
    }
}
