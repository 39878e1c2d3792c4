//! The scans over numbers. Each takes one vector through the first (`HALF` = 0) or second phase.
//!
//! The two main scans leave out what a vector has no use for. `TURNS` is false if no boundary robot walks
//! toward a single, and `FOLLOWERS` if every slot still holds one searching robot.

use fearless_simd::prelude::*;

use super::batch::{Marks, SlotMasks, Vector};
use super::lanes::{Masks, Window};
use crate::sim::phase::Phase;

/// Plays the first `PHASES` of a round in which nobody can meet. It rounds exactly as the other scans would.
#[inline(always)]
pub fn walk_apart<S: Simd, const V: usize, const PHASES: usize>(
    w: Window<S, V>,
    vector: &mut Vector<S>,
    masks: &[SlotMasks<V>],
    round: &[Phase; 2],
) {
    let steps = [w.splat(round[0].reach), w.splat(-round[1].reach)];
    let mut walked = [w.splat(0.0); PHASES];
    for (slot, masks) in vector.slots[..masks.len()].iter_mut().zip(masks).rev() {
        let mut at = slot.at[0];
        let mut most = slot.most[0];
        for (walked, step) in walked.iter_mut().zip(steps) {
            let goal = slot.home + w.signed(&masks.rightward, step);
            let walk = (goal - at).abs();
            at = goal;
            most += walk;
            *walked += walk;
        }
        slot.at[PHASES % 2] = at;
        slot.most[PHASES % 2] = most;
    }
    let mut total = vector.total[0];
    for walked in walked {
        total += walked;
    }
    vector.total[PHASES % 2] = total;
}

/// Left to right: finds how far right each leader ends, judged by the leaders on its left alone. That limit,
/// and the point where it meets them, are left for `settle` in the fields that will hold its results.
#[inline(always)]
pub fn advance<S: Simd, const V: usize, const HALF: usize, const TURNS: bool, const FOLLOWERS: bool>(
    w: Window<S, V>,
    vector: &mut Vector<S>,
    masks: &[SlotMasks<V>],
    phase: &Phase,
) {
    let ([first, slots @ ..], [first_masks, masks @ ..]) = (&mut vector.slots[..masks.len()], masks) else {
        return;
    };
    // The first leader is never internal, and nobody is on its left.
    let reach = w.splat(phase.reach);
    let goal = first.home + w.signed(&first_masks.rightward, reach);
    first.at[1 - HALF] = goal;
    if TURNS {
        first.most[1 - HALF] = goal;
    }
    // The last leader that blocks. One that goes left ends before the midpoint, so it is met where it stands.
    let mut blocker_start = first.at[HALF];
    let mut blocker_end = w.mask(&first_masks.blocks).select(goal, w.splat(f64::NEG_INFINITY));

    for (slot, masks) in slots.iter_mut().zip(masks) {
        let start = slot.at[HALF];
        let blocks = w.mask(&masks.blocks);
        let goal = slot.home + w.signed(&masks.rightward, reach);
        let goal = if FOLLOWERS { w.mask(&masks.moves).select(goal, start) } else { goal };
        let meeting = goal.max(((start + blocker_start) * 0.5).min(blocker_end));
        blocker_start = blocks.select(start, blocker_start);
        blocker_end = blocks.select(meeting, blocker_end);
        slot.at[1 - HALF] = meeting.max(blocker_end);
        if TURNS {
            slot.most[1 - HALF] = meeting;
        }
    }
}

/// Right to left: caps each end point by the leaders on the right, and adds the walks to the odometers.
#[inline(always)]
pub fn settle<S: Simd, const V: usize, const HALF: usize, const TURNS: bool, const FOLLOWERS: bool>(
    w: Window<S, V>,
    vector: &mut Vector<S>,
    masks: &[SlotMasks<V>],
    marks: &mut [Marks<V>],
    phase: &Phase,
) {
    let ([slots @ .., last], [all_masks @ .., masks]) = (&mut vector.slots[..masks.len()], masks) else {
        return;
    };
    // Nobody is on the right of the last slot.
    let tie = w.splat(phase.tie);
    let never = w.splat(f64::INFINITY);
    let start = last.at[HALF];
    let limit = last.at[1 - HALF];
    let alive = w.mask(&masks.alive);
    let turn = last.most[1 - HALF];
    let walk = w.only_abs(&masks.alive, if TURNS { (turn - start) + (turn - limit) } else { limit - start });
    last.most[1 - HALF] = last.most[HALF] + walk;
    let mut end = alive.select(limit, never);
    let mut walked = if FOLLOWERS { last.robots * walk } else { walk };
    // What the dead slots on the right hand on to their leader.
    let [mut carried_most, mut carried] =
        [w.except(&masks.alive, last.most[HALF]), w.except(&masks.alive, last.robots)];
    // The start of the nearest leader on the right that does not yield.
    let mut ahead = w.mask(&masks.yields).select(never, start);

    for ((slot, masks), Marks { touches, .. }) in slots.iter_mut().zip(all_masks).zip(marks).rev() {
        let start = slot.at[HALF];
        let limit = slot.at[1 - HALF];
        let alive = w.mask(&masks.alive);
        w.put(touches, (limit + tie).simd_ge(end));
        end = if FOLLOWERS { alive.select(end.min(limit), end) } else { end.min(limit) };
        ahead = w.mask(&masks.yields).select(ahead, start);
        let turn = ((start + ahead) * 0.5).max(end).min(slot.most[1 - HALF]);
        let walk = if TURNS { (turn - start) + (turn - end) } else { end - start };
        let walk = if FOLLOWERS { w.only_abs(&masks.alive, walk) } else { walk.abs() };
        let most = if FOLLOWERS { slot.most[HALF].max(carried_most) } else { slot.most[HALF] };
        slot.at[1 - HALF] = end;
        slot.most[1 - HALF] = most + walk;
        let robots = slot.robots + carried;
        walked += if FOLLOWERS { robots * walk } else { walk };
        carried_most = w.except(&masks.alive, most);
        carried = w.except(&masks.alive, robots);
    }
    vector.total[1 - HALF] = vector.total[HALF] + walked;
}

/// Finds the leaders that began a second phase to the right of where they ended it.
#[inline(always)]
pub fn look_back<S: Simd, const V: usize>(
    w: Window<S, V>,
    vector: &Vector<S>,
    marks: &mut [Marks<V>],
    phase: &Phase,
) {
    for (slot, mark) in vector.slots[..marks.len()].iter().zip(marks) {
        w.put(&mut mark.beyond, slot.at[1].simd_gt(slot.at[0] + phase.tie));
    }
}

/// Right to left: brings each new leader's home to its leftmost slot.
#[inline(always)]
pub fn merge<S: Simd, const V: usize>(w: Window<S, V>, vector: &mut Vector<S>, masks: &[SlotMasks<V>]) {
    let mut home = w.splat(0.0);
    for (slot, masks) in vector.slots[..masks.len()].iter_mut().zip(masks).rev() {
        // Homes rise to the right, so an inherited one is the larger.
        home = slot.home.max(w.only(&masks.inherits, home));
        slot.home = home;
    }
}

/// Records the outcomes of the lanes that `gathered` in this phase.
#[inline(always)]
pub fn measure<S: Simd, const V: usize, const HALF: usize>(
    w: Window<S, V>,
    vector: &mut Vector<S>,
    masks: &[SlotMasks<V>],
    phase: &Phase,
    n: f64,
    gathered: &Masks<V>,
) {
    let mut most = w.splat(0.0);
    let mut last_arrival = w.splat(0.0);
    for (slot, masks) in vector.slots[..masks.len()].iter().zip(masks) {
        most = most.max(slot.most[1 - HALF]);
        last_arrival = last_arrival.max(w.only(&masks.alive, (slot.at[1 - HALF] - slot.at[HALF]).abs()));
    }
    let values =
        [most, vector.total[1 - HALF] / n, last_arrival + phase.start, w.splat(phase.rounds_begun().into())];
    for (noted, value) in vector.outcome.iter_mut().zip(values) {
        *noted = w.overwrite(gathered, value, *noted);
    }
}
