//! The sweeps over numbers. Each takes one vector through the first (`HALF` = 0) or second phase.

use fearless_simd::prelude::*;

use super::batch::{Marks, Vector};
use super::lanes::{Bits, Masks, Window};
use crate::sim::phase::Phase;

/// A whole phase in which nobody can meet. It rounds exactly as the other sweeps would.
#[inline(always)]
pub fn wander<S: Simd, const HALF: usize>(
    w: Window<S>,
    vector: &mut Vector<S>,
    marks: &[Marks],
    phase: &Phase,
) {
    let (step, mut walked) = (w.splat(if HALF == 0 { phase.reach } else { -phase.reach }), w.splat(0.0));
    for (slot, mark) in vector.slots[..marks.len()].iter_mut().zip(marks).rev() {
        let goal = slot.home + w.signed(&mark.masks.right_first, step);
        let walk = (goal - slot.at[HALF]).abs();
        slot.at[1 - HALF] = goal;
        slot.most[1 - HALF] = slot.most[HALF] + walk;
        walked += walk;
    }
    vector.total[1 - HALF] = vector.total[HALF] + walked;
}

/// Left to right: how far right each head ends, judged by the heads on its left alone.
/// That limit and the point where it is turned round wait for `settle` in the places of its results.
#[inline(always)]
pub fn advance<S: Simd, const HALF: usize>(
    w: Window<S>,
    vector: &mut Vector<S>,
    marks: &[Marks],
    phase: &Phase,
) {
    let reach = w.splat(phase.reach);
    let ([first, slots @ ..], [first_mark, marks @ ..]) = (&mut vector.slots[..marks.len()], marks) else {
        return;
    };
    // The leftmost head is never internal, and has nobody to meet on its left.
    let goal = first.home + w.signed(&first_mark.masks.rightward, reach);
    (first.at[1 - HALF], first.most[1 - HALF]) = (goal, goal);
    // The last head that leads. One that goes left ends before the midpoint, so it is met where it stands.
    let mut leader_start = first.at[HALF];
    let mut leader_end = w.mask(&first_mark.masks.leads).select(goal, w.splat(f64::NEG_INFINITY));
    for (slot, mark) in slots.iter_mut().zip(marks) {
        let start = slot.at[HALF];
        let goal =
            w.mask(&mark.masks.moves).select(slot.home + w.signed(&mark.masks.rightward, reach), start);
        let meeting = goal.max(((start + leader_start) * 0.5).min(leader_end));
        let leads = w.mask(&mark.masks.leads);
        (leader_start, leader_end) = (leads.select(start, leader_start), leads.select(meeting, leader_end));
        (slot.at[1 - HALF], slot.most[1 - HALF]) = (meeting.max(leader_end), meeting);
    }
}

/// Right to left: caps each end point by the heads on the right, and adds the walks to the odometers.
#[inline(always)]
pub fn settle<S: Simd, const HALF: usize>(
    w: Window<S>,
    vector: &mut Vector<S>,
    marks: &mut [Marks],
    phase: &Phase,
    n: usize,
) {
    let (tie, never) = (w.splat(phase.tie), w.splat(f64::INFINITY));
    let ([slots @ .., last], [marks @ .., last_mark]) = (&mut vector.slots[..marks.len()], marks) else {
        return;
    };
    // Nobody caps the last slot.
    let (start, limit, turn) = (last.at[HALF], last.at[1 - HALF], last.most[1 - HALF]);
    let (alive, walk) =
        (w.mask(&last_mark.masks.alive), w.only_abs(&last_mark.masks.alive, (turn - start) + (turn - limit)));
    let (mut end, mut next_first) = (alive.select(limit, never), alive.select(last.first, w.splat(n as f64)));
    last.most[1 - HALF] = last.most[HALF] + walk;
    let mut carried = w.except(&last_mark.masks.alive, last.most[HALF]);
    let mut walked = (w.splat(n as f64) - last.first) * walk;
    // The start of the nearest head on the right that does not yield.
    let mut ahead = w.mask(&last_mark.masks.yields).select(never, start);
    for (slot, mark) in slots.iter_mut().zip(marks).rev() {
        let (start, limit, meeting) = (slot.at[HALF], slot.at[1 - HALF], slot.most[1 - HALF]);
        let alive = w.mask(&mark.masks.alive);
        w.put(&mut mark.touches, (limit + tie).simd_ge(end));
        end = alive.select(end.min(limit), end);
        ahead = w.mask(&mark.masks.yields).select(ahead, start);
        let turn = ((start + ahead) * 0.5).max(end).min(meeting);
        let walk = w.only_abs(&mark.masks.alive, (turn - start) + (turn - end));
        let most = slot.most[HALF].max(carried);
        (slot.at[1 - HALF], slot.most[1 - HALF]) = (end, most + walk);
        carried = w.except(&mark.masks.alive, most);
        walked += (next_first - slot.first) * walk;
        next_first = alive.select(slot.first, next_first);

        if HALF == 1 {
            w.put(&mut mark.beyond, start.simd_gt(end + tie));
        }
    }
    vector.total[1 - HALF] = vector.total[HALF] + walked;
}

/// Right to left: gathers each new head in its leftmost slot.
/// A dead slot's `most` is never above that of the two heads around it, so it does no harm.
#[inline(always)]
pub fn merge<S: Simd>(w: Window<S>, vector: &mut Vector<S>, marks: &[Marks]) {
    let mut home = w.splat(0.0);
    for (slot, mark) in vector.slots[..marks.len()].iter_mut().zip(marks).rev() {
        // Homes rise to the right, so an inherited one is the larger.
        home = slot.home.max(w.only(&mark.masks.inherits, home));
        slot.home = home;
    }
}

/// Notes the outcomes of the lanes that `gathered` in this phase.
#[inline(always)]
pub fn measure<S: Simd, const HALF: usize>(
    w: Window<S>,
    vector: &mut Vector<S>,
    marks: &[Marks],
    phase: &Phase,
    n: usize,
    gathered: Bits,
) {
    let (mut most, mut last_arrival) = (w.splat(0.0), w.splat(0.0));
    for (slot, mark) in vector.slots[..marks.len()].iter().zip(marks) {
        most = most.max(slot.most[1 - HALF]);
        last_arrival = last_arrival.max(w.only(&mark.masks.alive, (slot.at[1 - HALF] - slot.at[HALF]).abs()));
    }
    let values = [
        most,
        vector.total[1 - HALF] / n as f64,
        last_arrival + phase.start,
        w.splat(phase.rounds_begun().into()),
    ];
    for (noted, value) in vector.outcome.iter_mut().zip(values) {
        *noted = w.overwrite(&Masks::of::<S>(gathered), value, *noted);
    }
}
