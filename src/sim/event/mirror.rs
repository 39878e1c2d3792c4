//! Translates between the line's directions and a robot's own, for an algorithm whose directions are private.

use std::hint::select_unpredictable;

use super::algorithm::Algorithm;
use super::robot::{Robot, Side};

impl<M> Robot<M> {
    /// Converts a place from the line's direction to the robot's own, or back.
    #[inline(always)]
    pub(super) fn mirror<A: Algorithm>(&self, place: f64) -> f64 {
        if A::PRIVATE_DIRECTIONS {
            select_unpredictable(self.random.is_mirrored(), -place, place)
        } else {
            place
        }
    }

    /// Asks the algorithm a question about this robot, with its place in the robot's own direction.
    #[inline(always)]
    pub(super) fn ask<A: Algorithm, T>(&mut self, question: impl FnOnce(&mut Self) -> T) -> T {
        self.place = self.mirror::<A>(self.place);
        let answer = question(self);
        self.place = self.mirror::<A>(self.place);
        answer
    }

    /// Converts a side of the line to the robot's own.
    #[inline(always)]
    pub(super) fn own_side<A: Algorithm>(&self, side: Side) -> Side {
        match side {
            _ if !(A::PRIVATE_DIRECTIONS && self.random.is_mirrored()) => side,
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}
