//! The sweeps over numbers. Each takes vector `v` through the first (`HALF` = 0) or second phase.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::batch::{Marks, Vector};
use super::lanes::WIDTH;
use crate::sim::phase::Phase;

/// A whole phase in which nobody can meet. It rounds exactly as the other sweeps would.
#[inline(always)]
pub fn wander<S: Simd, const HALF: usize>(
    simd: S,
    vector: &mut Vector,
    marks: &[Marks],
    v: usize,
    phase: &Phase,
) {
    let step = f64x8::splat(simd, if HALF == 0 { phase.reach } else { -phase.reach });
    let mut total = vector.total.load(simd);
    for (slot, mark) in vector.slots.iter_mut().zip(marks).rev() {
        let goal = slot.home.load(simd) + mark.kind.right_first.mask(simd, v).select(step, -step);
        let walk = (goal - slot.at[HALF].load(simd)).abs();
        slot.at[1 - HALF].store(goal);
        slot.most.store(slot.most.load(simd) + walk);
        total += walk;
    }
    vector.total.store(total);
}

/// Left to right: how far right each head ends, judged by the heads on its left alone.
#[inline(always)]
pub fn advance<S: Simd, const HALF: usize>(
    simd: S,
    vector: &mut Vector,
    marks: &[Marks],
    v: usize,
    phase: &Phase,
) {
    let (reach, never) = (f64x8::splat(simd, phase.reach), f64x8::splat(simd, f64::INFINITY));
    // The last head that leads. One that has stopped is met where it stands, as if it began at infinity.
    let (mut leader_start, mut leader_end) = (never, -never);
    for (slot, mark) in vector.slots.iter_mut().zip(marks) {
        let (home, start) = (slot.home.load(simd), slot.at[HALF].load(simd));
        let rightward = mark.rightward.mask(simd, v);
        let goal = rightward.select(home + reach, mark.leftward.mask(simd, v).select(home - reach, start));
        let meeting = goal.max(((start + leader_start) * 0.5).min(leader_end));
        let limit = mark.stops.mask(simd, v).select(meeting, goal.max(leader_end));
        slot.walk.store(rightward.select(start, meeting));
        slot.at[1 - HALF].store(limit);

        let leads = mark.leads.mask(simd, v);
        leader_start = leads.select(rightward.select(start, never), leader_start);
        leader_end = leads.select(limit, leader_end);
    }
}

/// Right to left: caps each end point by the heads on the right, and measures the walks.
#[inline(always)]
pub fn settle<S: Simd, const HALF: usize>(
    simd: S,
    vector: &mut Vector,
    marks: &mut [Marks],
    v: usize,
    phase: &Phase,
) {
    let tie = f64x8::splat(simd, phase.tie);
    // `ahead` is the start of the nearest head on the right that does not yield.
    let (mut end, mut ahead) = (f64x8::splat(simd, f64::INFINITY), f64x8::splat(simd, f64::INFINITY));
    for (slot, mark) in vector.slots.iter_mut().zip(marks).rev() {
        let (start, limit) = (slot.at[HALF].load(simd), slot.at[1 - HALF].load(simd));
        let (alive, yields) = (mark.kind.alive.mask(simd, v), mark.yields.mask(simd, v));
        mark.touches.store(v, (limit + tie).simd_ge(end));
        end = alive.select(end.min(limit), end);
        let turn = yields.select(((start + ahead) * 0.5).max(end).min(limit), slot.walk.load(simd));
        slot.walk.store(((turn - start) + (turn - end)).abs());
        slot.at[1 - HALF].store(end);
        ahead = (alive ^ yields).select(start, ahead);
        if HALF == 1 {
            mark.beyond.store(v, start.simd_gt(end + tie));
        }
    }
}

/// Right to left: adds the walks to the odometers, and gathers each new head in its leftmost slot.
#[inline(always)]
pub fn merge<S: Simd>(simd: S, vector: &mut Vector, marks: &[Marks], v: usize) {
    let zero = f64x8::splat(simd, 0.0);
    let (mut total, mut next_home, mut next_most, mut next_size) =
        (vector.total.load(simd), zero, zero, zero);
    for (slot, mark) in vector.slots.iter_mut().zip(marks).rev() {
        let (alive, joins) = (mark.kind.alive.mask(simd, v), mark.joins.mask(simd, v));
        let (walk, size) = (slot.walk.load(simd), slot.size.load(simd));
        total = alive.select(total + size * walk, total);
        let most = slot.most.load(simd) + walk;
        let most = joins.select(most.max(next_most), most);
        let size = joins.select(size + next_size, size);
        let home = mark.inherits.mask(simd, v).select(next_home, slot.home.load(simd));
        slot.most.store(most);
        slot.size.store(size);
        slot.home.store(home);
        next_most = alive.select(most, next_most);
        next_size = alive.select(size, next_size);
        next_home = alive.select(home, next_home);
    }
    vector.total.store(total);
}

/// Distance, mean distance and time, for the lanes that gathered in this phase.
#[inline(always)]
pub fn measure<S: Simd, const HALF: usize>(
    simd: S,
    vector: &Vector,
    marks: &[Marks],
    v: usize,
    phase: &Phase,
    n: usize,
) -> [[f64; WIDTH]; 3] {
    let (mut most, mut last_arrival) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
    for (slot, mark) in vector.slots.iter().zip(marks) {
        let alive = mark.kind.alive.mask(simd, v);
        let arrival = (slot.at[1 - HALF].load(simd) - slot.at[HALF].load(simd)).abs();
        most = alive.select(most.max(slot.most.load(simd)), most);
        last_arrival = alive.select(last_arrival.max(arrival), last_arrival);
    }
    [
        most.to_array(),
        (vector.total.load(simd) / n as f64).to_array(),
        (last_arrival + phase.start).to_array(),
    ]
}
