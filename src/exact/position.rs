//! All that matters of a trial between two phases. What was walked does not, since expectations add.

use std::iter::repeat_n;

use crate::model::Fingerprint;
use crate::sim::{Length, Line, Phase, Robot, Ruler, State};

/// A robot that follows nobody, with all who follow it.
#[derive(Clone, Copy)]
struct Head<T> {
    state: State,
    heads_right: bool,
    /// The robot whose home it searches from.
    home: u8,
    robots: u8,
    at: T,
}

/// The heads, left to right.
#[derive(Clone)]
pub struct Position<T>(Vec<Head<T>>);

/// What one phase makes of a position.
pub struct Step<T> {
    /// For each head that set out.
    pub walks: Vec<T>,
    pub time: T,
    /// Nothing, once all have met.
    pub next: Option<Position<T>>,
}

impl<T: Length> Position<T> {
    /// Singles that stand `reach` from their homes: to the right where a bit of `sides` is set.
    pub fn of_singles(homes: &[T], reach: f64, sides: u64) -> Self {
        let single = |(j, &home): (usize, &T)| Head {
            state: State::Single,
            heads_right: false,
            home: j as u8,
            robots: 1,
            at: home + if sides >> j & 1 == 1 { reach } else { -reach }.into(),
        };
        Self(homes.iter().enumerate().map(single).collect())
    }

    pub fn singles(&self) -> usize {
        self.0.iter().filter(|head| head.state == State::Single).count()
    }

    /// For each robot, the number of its head.
    pub fn carriers(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(j, head)| repeat_n(j, head.robots.into()))
    }

    /// Begins a round, with a bit of `coins` for each single.
    pub fn flip(&mut self, mut coins: u64) {
        for head in &mut self.0 {
            head.heads_right = head.state == State::Right;
            if head.state == State::Single {
                (head.heads_right, coins) = (coins & 1 == 1, coins >> 1);
            }
        }
    }

    /// Equal for positions with the same future, given a `place` that is equal for the same places.
    pub fn key(&self, place: impl Fn(Fingerprint, T) -> Fingerprint) -> Fingerprint {
        self.0.iter().fold(Fingerprint::default(), |key, head| {
            let kind =
                u32::from_le_bytes([head.state as u8, head.heads_right.into(), head.home, head.robots]);
            place(key.with(kind.into()), head.at)
        })
    }

    /// Plays a phase by the rules of the reference simulator.
    pub fn play(&self, homes: &[T], phase: &Phase, ruler: impl Ruler<Length = T>) -> Step<T> {
        let robot =
            |head: &Head<T>| Robot::new(homes[usize::from(head.home)], head.at, head.state, head.heads_right);
        let mut line = Line::new(ruler, self.0.iter().map(robot));
        let (contacts, walks) = (line.play(phase), line.distances());
        if let Some(last) = contacts.last().filter(|_| line.is_gathered()) {
            return Step { walks, time: last.time, next: None };
        }
        let mut heads = self.0.clone();
        if !contacts.is_empty() {
            for (follower, carrier) in line.carriers().into_iter().enumerate() {
                heads[carrier].robots += std::mem::take(&mut heads[follower].robots);
            }
        }
        for (j, robot) in line.heads() {
            // What can no longer matter is cleared, so that more positions are equal.
            let searches = robot.state != State::Internal;
            heads[j] = Head {
                state: robot.state,
                heads_right: searches && !phase.is_second() && !robot.heads_right,
                home: if searches { heads[j].home } else { 0 },
                at: robot.goal,
                ..heads[j]
            };
        }
        heads.retain(|head| head.robots > 0);
        Step { walks, time: (phase.end - phase.start).into(), next: Some(Self(heads)) }
    }
}
