//! One phase: the sweeps, in their order.

use fearless_simd::Simd;

use super::batch::Batch;
use super::lanes::Window;
use super::{decide, motion, repair};
use crate::sim::phase::Phase;

/// In place of a number of robots that is known when compiling.
pub const ANY: usize = 0;

/// Beyond this many times `d`, a reach leaves too few digits to tell end points apart.
const LONGEST_REACH: f64 = 1e6;

/// Plays the first (`HALF` = 0) or second phase of a round of `N` robots in every running lane.
#[inline(always)]
pub fn play<S: Simd, const N: usize, const HALF: usize>(batch: &mut Batch<S>, phase: &Phase) {
    let (simd, n) = (batch.simd, batch.n);
    let window = |v: usize| Window::new(simd, v);
    let slots = |used: usize| ..if N == ANY { used } else { N };
    let all = slots(batch.marks.len());

    // Until some gap can close, a vector's robots only need their odometers moved on.
    for v in batch.quiet.vectors() {
        let vector = &mut batch.vectors[v];
        if vector.narrowest_gap > 2.0 * (phase.reach + phase.tie) {
            motion::wander::<S, HALF>(window(v), vector, &batch.marks[all], phase);
        } else {
            batch.quiet &= !window(v).all();
        }
    }
    let busy = batch.running & !batch.quiet;
    if !busy.any() {
        return;
    }

    let turns = decide::steer::<S, HALF>(&mut batch.marks[all]);
    for v in busy.vectors() {
        let vector = &mut batch.vectors[v];
        let marks = &mut batch.marks[slots(vector.used)];
        if (turns & window(v).all()).any() {
            motion::advance::<S, HALF, true>(window(v), vector, marks, phase);
            motion::settle::<S, HALF, true>(window(v), vector, marks, phase, n);
        } else {
            motion::advance::<S, HALF, false>(window(v), vector, marks, phase);
            motion::settle::<S, HALF, false>(window(v), vector, marks, phase, n);
        }
    }
    let clusters = decide::pair::<HALF>(&mut batch.marks[all]);
    for v in (clusters.shared & !clusters.just_one).vectors() {
        let vector = &batch.vectors[v];
        motion::look_back(window(v), vector, &mut batch.marks[slots(vector.used)], phase);
    }
    let blurred =
        if phase.reach > LONGEST_REACH * batch.d { busy } else { batch.gaps_under(2.0 * phase.tie) };
    let unsettled = (clusters.tangled | blurred) & busy;
    for lane in unsettled.lanes() {
        repair::replay(batch, lane, phase);
    }

    let joining = decide::group::<S, HALF>(&mut batch.marks[all]);
    let gathered = clusters.just_one & busy & !unsettled;
    for v in gathered.vectors() {
        let vector = &mut batch.vectors[v];
        motion::measure::<S, HALF>(window(v), vector, &batch.marks[slots(vector.used)], phase, n, gathered);
    }
    for v in (joining & !gathered).vectors() {
        let vector = &mut batch.vectors[v];
        motion::merge(window(v), vector, &batch.marks[slots(vector.used)]);
    }
    batch.running &= !gathered;
    batch.singles = decide::bury(&mut batch.marks[all], batch.running);
}
