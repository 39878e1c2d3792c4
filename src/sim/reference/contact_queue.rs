//! The order of contacts: by time, and left to right within one instant.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::arithmetic::Arithmetic;

/// The expected contacts, each named by its left robot. An entry can go stale, so whoever takes one must
/// check it.
pub struct ContactQueue<R: Arithmetic> {
    arithmetic: R,
    now: R::Length,
    tie: f64,
    due: BinaryHeap<Reverse<usize>>,
    later: BinaryHeap<Later<R>>,
}

impl<R: Arithmetic> ContactQueue<R> {
    pub fn new(arithmetic: R, tie: f64, leaders: usize) -> Self {
        let due = BinaryHeap::with_capacity(leaders);
        let later = BinaryHeap::with_capacity(leaders);
        Self { arithmetic, now: 0.0.into(), tie, due, later }
    }

    pub fn is_due(&self, time: R::Length) -> bool {
        self.arithmetic.compare(time, self.now + self.tie.into()).is_le()
    }

    #[inline(always)]
    pub fn add(&mut self, time: R::Length, robot: usize) {
        if self.is_due(time) {
            self.due.push(Reverse(robot));
        } else {
            self.later.push(Later { time, robot, arithmetic: self.arithmetic });
        }
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<usize> {
        if self.due.is_empty() {
            let first = self.later.pop()?;
            self.now = first.time;
            // Most instants have one contact.
            if !self.later.peek().is_some_and(|next| self.is_due(next.time)) {
                return Some(first.robot);
            }
            self.due.push(Reverse(first.robot));
            while let Some(&Later { time, robot, .. }) = self.later.peek()
                && self.is_due(time)
            {
                self.later.pop();
                self.due.push(Reverse(robot));
            }
        }
        self.due.pop().map(|Reverse(robot)| robot)
    }
}

/// A contact that is not due yet. The earlier of two is the greater. Equal times need no order, as they fall
/// due together.
struct Later<R: Arithmetic> {
    time: R::Length,
    robot: usize,
    arithmetic: R,
}

impl<R: Arithmetic> Ord for Later<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.arithmetic.compare(other.time, self.time)
    }
}

impl<R: Arithmetic> PartialOrd for Later<R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R: Arithmetic> PartialEq for Later<R> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<R: Arithmetic> Eq for Later<R> {}
