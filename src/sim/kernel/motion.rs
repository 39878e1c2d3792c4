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
    let (reach, never) = (w.splat(phase.reach), w.splat(f64::INFINITY));
    // The last head that leads. One that goes left ends before the midpoint, so it is met where it stands.
    let (mut leader_start, mut leader_end) = (never, -never);
    for (slot, mark) in vector.slots[..marks.len()].iter_mut().zip(marks) {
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
    let (tie, mut walked, mut next_first) = (w.splat(phase.tie), w.splat(0.0), w.splat(n as f64));
    // `ahead` is the start of the nearest head on the right that does not yield.
    let (mut end, mut ahead) = (w.splat(f64::INFINITY), w.splat(f64::INFINITY));
    for (slot, mark) in vector.slots[..marks.len()].iter_mut().zip(marks).rev() {
        let (start, limit, meeting) = (slot.at[HALF], slot.at[1 - HALF], slot.most[1 - HALF]);
        let alive = w.mask(&mark.masks.alive);
        w.put(&mut mark.touches, (limit + tie).simd_ge(end));
        end = alive.select(end.min(limit), end);
        ahead = w.mask(&mark.masks.yields).select(ahead, start);
        let turn = ((start + ahead) * 0.5).max(end).min(meeting);
        let walk = w.only_abs(&mark.masks.alive, (turn - start) + (turn - end));
        (slot.at[1 - HALF], slot.most[1 - HALF]) = (end, slot.most[HALF] + walk);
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
pub fn merge<S: Simd, const HALF: usize>(w: Window<S>, vector: &mut Vector<S>, marks: &[Marks]) {
    let (mut home, mut most) = (w.splat(0.0), w.splat(0.0));
    for (slot, mark) in vector.slots[..marks.len()].iter_mut().zip(marks).rev() {
        most = slot.most[1 - HALF].max(w.only(&mark.masks.joins, most));
        home = w.overwrite(&mark.masks.inherits, home, slot.home);
        (slot.home, slot.most[1 - HALF]) = (home, most);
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
        most = most.max(w.only(&mark.masks.alive, slot.most[1 - HALF]));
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
