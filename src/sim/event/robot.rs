//! All that an algorithm sees of a robot and of one that it meets.

use super::random::Random;

/// One robot's view of itself.
#[derive(Clone, Default)]
pub struct Robot<M> {
    /// What the robot remembers.
    pub memory: M,
    pub(super) place: f64,
    pub(super) clock: f64,
    pub(super) followers: u32,
    pub(super) rounds_begun: u32,
    pub(super) random: Random,
}

impl<M> Robot<M> {
    /// Returns the robot's place, measured from its home. Its right is positive.
    pub fn place(&self) -> f64 {
        self.place
    }

    /// Returns the time since the robot started.
    pub fn clock(&self) -> f64 {
        self.clock
    }

    /// Returns the number of robots that follow this one.
    pub fn followers(&self) -> usize {
        self.followers as usize
    }

    /// Flips the robot's next fair coin, and returns it as a direction: 1 for right, or -1 for left.
    #[inline(always)]
    pub fn flip_coin(&mut self) -> f64 {
        self.flip_coin_if(true, 0.0)
    }

    /// Flips the robot's next coin if `flips`, and else returns `otherwise`. This is faster than an `if`
    /// around [`Self::flip_coin`]: trials are played in turns, so the processor cannot predict which kind of
    /// step comes next.
    #[inline(always)]
    pub fn flip_coin_if(&mut self, flips: bool, otherwise: f64) -> f64 {
        self.random.flip_coin_if(flips, otherwise)
    }

    /// Draws the robot's next random number, uniform from 0 up to 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.random.uniform()
    }

    /// Declares that the robot is in this round, counted from 0. The metric `rounds` is the most that any
    /// robot has begun.
    #[inline(always)]
    pub fn begin_round(&mut self, round: u32) {
        self.rounds_begun = self.rounds_begun.max(round.saturating_add(1));
    }
}

/// The other robot of a meeting, as it was just before the meeting.
#[non_exhaustive]
pub struct Neighbour<'a, M> {
    /// What the other robot remembers.
    pub memory: &'a M,
    /// The number of robots that follow the other robot.
    pub followers: usize,
    /// The side on which the other robot is, as seen by the robot that is asked.
    pub side: Side,
}

/// A side of a robot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Toward negative places.
    Left,
    /// Toward positive places.
    Right,
}
