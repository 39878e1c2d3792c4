//! The order of contacts: by time, and left to right within one instant.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::arithmetic::Arithmetic;

/// Expected contacts, each named by its left robot. Entries can go stale, so the taker checks them.
pub struct ContactQueue<R: Arithmetic> {
    arithmetic: R,
    now: R::Length,
    tie: f64,
    due: BinaryHeap<Reverse<usize>>,
    later: BinaryHeap<Reverse<(Time<R>, usize)>>,
}

impl<R: Arithmetic> ContactQueue<R> {
    pub fn new(arithmetic: R, tie: f64) -> Self {
        Self { arithmetic, now: 0.0.into(), tie, due: BinaryHeap::new(), later: BinaryHeap::new() }
    }

    pub fn is_due(&self, time: R::Length) -> bool {
        self.arithmetic.compare(time, self.now + self.tie.into()).is_le()
    }

    pub fn add(&mut self, time: R::Length, robot: usize) {
        if self.is_due(time) {
            self.due.push(Reverse(robot));
        } else {
            self.later.push(Reverse((Time(time, self.arithmetic), robot)));
        }
    }

    pub fn take(&mut self) -> Option<usize> {
        if self.due.is_empty() {
            let Reverse((Time(time, _), _)) = self.later.peek()?;
            self.now = *time;
            while let Some(&Reverse((Time(time, _), robot))) = self.later.peek()
                && self.is_due(time)
            {
                self.later.pop();
                self.due.push(Reverse(robot));
            }
        }
        self.due.pop().map(|Reverse(robot)| robot)
    }
}

/// A time with the arithmetic that orders it.
struct Time<R: Arithmetic>(R::Length, R);

impl<R: Arithmetic> Ord for Time<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.1.compare(self.0, other.0)
    }
}

impl<R: Arithmetic> PartialOrd for Time<R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R: Arithmetic> PartialEq for Time<R> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<R: Arithmetic> Eq for Time<R> {}
