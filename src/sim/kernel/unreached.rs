//! Sets aside the internals that no searching robot can reach yet, so that the scans pass them by.
//!
//! Soon only the ends of a long line search, and thousands of internals wait between them. Those leave
//! the slots, and return from either side in the round in which they can first be reached. One slot
//! stands in for them: it never moves, so it adds exactly zero to each sum, as they would.

use std::collections::VecDeque;
use std::iter::repeat_n;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::batch::{Batch, Marks, Slot, States};
use super::compact;
use super::lanes::{Numbers, Window};
use crate::sim::phase::TIE;

/// With fewer rounds left than this, moving the internals costs more than scanning them.
const FEWEST_ROUNDS: usize = 2;
/// The margin of safety on a reach, as a share of `d`. It exceeds the tolerance for ties of any reach that
/// leaves a robot unreached.
const MARGIN: f64 = 4.0 * TIE;

/// An internal's slot, as it is between rounds.
#[derive(Clone, Copy)]
struct Internal<S: Simd> {
    home: Numbers<S>,
    at: Numbers<S>,
    most: Numbers<S>,
    robots: Numbers<S>,
}

impl<S: Simd> Internal<S> {
    #[inline(always)]
    fn of(slot: &Slot<S>) -> Self {
        Self { home: slot.home, at: slot.at[0], most: slot.most[0], robots: slot.robots }
    }

    #[inline(always)]
    fn put(self, slot: &mut Slot<S>) {
        slot.home = self.home;
        slot.at[0] = self.at;
        slot.most[0] = self.most;
        slot.robots = self.robots;
    }
}

/// The internals that are set aside. This is for a batch of one vector, as several would share their marks.
pub struct Unreached<S: Simd> {
    internals: VecDeque<Internal<S>>,
    /// The slot that stands in for those internals. It counts their robots, so that later singles get their
    /// own coins.
    stand_in: usize,
    /// The two places between which no searching robot has its home.
    homes: [Numbers<S>; 2],
}

impl<S: Simd> Unreached<S> {
    pub fn new(simd: S) -> Self {
        Self { internals: VecDeque::new(), stand_in: 0, homes: [Numbers::splat(simd, 0.0); 2] }
    }

    pub fn clear(&mut self) {
        self.internals.clear();
    }

    /// Sets aside or brings back internals, so that the slots have all who can take part in a round that ends
    /// with this `reach`.
    #[inline(always)]
    pub fn prepare<const V: usize>(&mut self, batch: &mut Batch<S, V>, reach: f64, rounds_left: usize) {
        if self.internals.is_empty() && rounds_left >= FEWEST_ROUNDS {
            self.set_aside(batch);
        }
        if self.internals.is_empty() {
            compact::close_up_if_it_pays(batch, rounds_left);
        } else {
            self.drop_dead_slots(batch);
            self.bring_back(batch, reach + MARGIN * batch.d);
        }
    }

    #[inline(always)]
    fn set_aside<const V: usize>(&mut self, batch: &mut Batch<S, V>) {
        let margin = MARGIN * batch.d;
        let running = batch.running;
        let is_still = |kind: &States<V>| !(kind.single | kind.left | kind.right).any();
        if batch.narrowest_gap < margin || 2 * middle(&batch.marks, is_still).len() <= batch.marks.len() {
            return;
        }
        compact::close_up(batch);
        let stretch = middle(&batch.marks, |kind| is_still(kind) && !(running & !kind.alive).any());
        let w = Window::new(batch.simd, 0);
        let vector = &mut batch.vectors[0];
        if stretch.is_empty() {
            return;
        }
        // Two internals that are all but tied may join of their own accord. Neither end slot is in the
        // stretch.
        let mut gap = vector.slots[stretch.end].at[0] - vector.slots[stretch.end - 1].at[0];
        let mut robots = w.splat(0.0);
        self.internals.reserve_exact(stretch.len());
        for [before, slot] in vector.slots[stretch.start - 1..stretch.end].array_windows() {
            gap = gap.min(slot.at[0] - before.at[0]);
            robots += slot.robots;
            self.internals.push_back(Internal::of(slot));
        }
        if (w.lanes(gap.simd_lt(margin)) & running).any() {
            return self.clear();
        }
        self.stand_in = stretch.start;
        self.homes = [stretch.start, stretch.end - 1].map(|j| vector.slots[j].home);
        vector.slots[self.stand_in].robots = robots;
        vector.slots.copy_within(stretch.end..vector.used, self.stand_in + 1);
        batch.marks.drain(self.stand_in + 1..stretch.end);
        vector.used = batch.marks.len();
    }

    /// Removes the slots that are dead in all lanes, and adds their robots to the slot before. Closing up
    /// lane by lane would move the stand-in to another slot in each.
    #[inline(always)]
    fn drop_dead_slots<const V: usize>(&mut self, batch: &mut Batch<S, V>) {
        let vector = &mut batch.vectors[0];
        let marks = &mut batch.marks;
        let stand_in = self.stand_in;
        let mut last = 0;
        for j in 1..vector.used {
            let from = Internal::of(&vector.slots[j]);
            if marks[j].kind.alive.any() {
                last += 1;
                from.put(&mut vector.slots[last]);
                marks[last] = marks[j];
            } else {
                let slot = &mut vector.slots[last];
                slot.most[0] = slot.most[0].max(from.most);
                slot.robots += from.robots;
            }
            if j == stand_in {
                self.stand_in = last;
            }
        }
        marks.truncate(last + 1);
        vector.used = marks.len();
    }

    /// Replaces the stand-in by the internals within `reach` of either side, and one for the rest.
    #[inline(always)]
    fn bring_back<const V: usize>(&mut self, batch: &mut Batch<S, V>, reach: f64) {
        let w = Window::new(batch.simd, 0);
        let running = batch.running;
        let vector = &mut batch.vectors[0];
        let all = self.internals.len();
        let left = self.homes[0] + reach;
        let right = self.homes[1] - reach;
        let from_left = self.internals.partition_point(|one| (w.lanes(one.at.simd_le(left)) & running).any());
        let rest_end =
            self.internals.partition_point(|one| !(w.lanes(one.at.simd_ge(right)) & running).any());
        let rest = rest_end.saturating_sub(from_left);
        let first = self.stand_in;
        let count = all - rest + usize::from(rest > 0);

        let mut robots = vector.slots[first].robots;
        vector.slots.copy_within(first + 1..vector.used, first + count);
        let internal = Marks { kind: States { alive: running, ..States::default() }, ..Marks::default() };
        batch.marks.splice(first..=first, repeat_n(internal, count));
        vector.used = batch.marks.len();
        let (on_left, others) = vector.slots[first..first + count].split_at_mut(from_left);
        for (slot, one) in on_left.iter_mut().zip(self.internals.drain(..from_left)) {
            robots -= one.robots;
            one.put(slot);
        }
        for (slot, one) in others.iter_mut().rev().zip(self.internals.drain(rest..).rev()) {
            robots -= one.robots;
            one.put(slot);
        }
        if let Some(&next) = self.internals.front() {
            Internal { robots, ..next }.put(&mut others[0]);
            self.stand_in = first + from_left;
        }
    }
}

/// Returns the run of slots of some kind around the middle one.
#[inline(always)]
fn middle<const V: usize>(marks: &[Marks<V>], is_of_kind: impl Fn(&States<V>) -> bool) -> Range<usize> {
    let (before, after) = marks.split_at(marks.len() / 2);
    let is_of_kind = |mark: &&Marks<V>| is_of_kind(&mark.kind);
    before.len() - before.iter().rev().take_while(is_of_kind).count()
        ..before.len() + after.iter().take_while(is_of_kind).count()
}
