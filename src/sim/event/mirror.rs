//! Translates between the line's directions and a robot's own, for an algorithm whose directions are private.

use std::hint::select_unpredictable;

use super::algorithm::Algorithm;
use super::robot::{Robot, Side};

impl<M> Robot<M> {
    /// Turns a place as the line has it into one as the robot has it, or back.
    #[inline(always)]
    pub(super) fn mirror<A: Algorithm>(&self, place: f64) -> f64 {
        if A::PRIVATE_DIRECTIONS {
            select_unpredictable(self.random.is_mirrored(), -place, place)
        } else {
            place
        }
    }

    /// Asks the algorithm a question about this robot, which sees its place as it faces.
    #[inline(always)]
    pub(super) fn ask<A: Algorithm, T>(&mut self, question: impl FnOnce(&mut Self) -> T) -> T {
        self.place = self.mirror::<A>(self.place);
        let answer = question(self);
        self.place = self.mirror::<A>(self.place);
        answer
    }

    /// A side of the line, as the robot calls it.
    #[inline(always)]
    pub(super) fn own_side<A: Algorithm>(&self, side: Side) -> Side {
        match side {
            _ if !(A::PRIVATE_DIRECTIONS && self.random.is_mirrored()) => side,
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}
