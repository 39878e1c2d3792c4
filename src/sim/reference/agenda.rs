//! The order of contacts: by time, and left to right within one instant.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Expected contacts, each named by its left robot. Entries can go stale, so the taker checks them.
pub struct Agenda {
    now: f64,
    tie: f64,
    due: BinaryHeap<Reverse<usize>>,
    /// Keyed by the bits of the time, which sort as positive numbers do.
    later: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Agenda {
    pub fn new(tie: f64) -> Self {
        Self { now: 0.0, tie, due: BinaryHeap::new(), later: BinaryHeap::new() }
    }

    pub fn is_due(&self, time: f64) -> bool {
        time <= self.now + self.tie
    }

    pub fn add(&mut self, time: f64, robot: usize) {
        if self.is_due(time) {
            self.due.push(Reverse(robot));
        } else {
            self.later.push(Reverse((time.to_bits(), robot)));
        }
    }

    pub fn take(&mut self) -> Option<usize> {
        if self.due.is_empty() {
            self.now = f64::from_bits(self.later.peek()?.0.0);
            while let Some(&Reverse((time, robot))) = self.later.peek()
                && self.is_due(f64::from_bits(time))
            {
                self.later.pop();
                self.due.push(Reverse(robot));
            }
        }
        self.due.pop().map(|Reverse(robot)| robot)
    }
}
