//! One round: the sweeps, in their order.

use fearless_simd::Simd;

use super::batch::Batch;
use super::lanes::{Bits, Window, has_mask_registers};
use super::{decide, motion, repair};
use crate::sim::phase::Phase;

/// In place of a number of robots that is known when compiling.
pub const ANY: usize = 0;

/// Up to this many slots, `settle` would wait for the `advance` just before it.
const SHORT_SWEEP: usize = 8;

/// The number of slots to sweep, as a constant where there is one.
#[inline(always)]
fn slots<const N: usize>(used: usize) -> usize {
    if N == ANY { used } else { N }
}

/// Plays a round of `N` robots in every running lane.
#[inline(always)]
pub fn play_round<S: Simd, const N: usize>(batch: &mut Batch<S>, round: &[Phase; 2]) {
    // Until some gap can close, a vector's robots only need their odometers moved on.
    let mut quiet_first = Bits::NONE;
    for v in batch.quiet.vectors() {
        let (w, vector) = (Window::new(batch.simd, v), &mut batch.vectors[v]);
        let masks = &batch.masks[..slots::<N>(vector.used)];
        let is_quiet = |phase: &Phase| vector.narrowest_gap > 2.0 * (phase.reach + phase.tie);
        if is_quiet(&round[1]) {
            motion::wander::<S, 2>(w, vector, masks, round);
            continue;
        }
        batch.quiet &= !w.all();
        if is_quiet(&round[0]) {
            motion::wander::<S, 1>(w, vector, masks, round);
            quiet_first |= w.all();
        }
    }
    play_phase::<S, N, 0>(batch, batch.running & !(batch.quiet | quiet_first), &round[0]);
    play_phase::<S, N, 1>(batch, batch.running & !batch.quiet, &round[1]);
}

/// Plays the first (`HALF` = 0) or second phase of a round in the `busy` lanes.
#[inline(always)]
pub fn play_phase<S: Simd, const N: usize, const HALF: usize>(
    batch: &mut Batch<S>,
    busy: Bits,
    phase: &Phase,
) {
    if !busy.any() {
        return;
    }
    let (simd, n, all) = (batch.simd, batch.n, ..slots::<N>(batch.marks.len()));
    let window = |v: usize| Window::new(simd, v);

    let needs = decide::steer::<S, HALF>(&mut batch.marks[all], &mut batch.masks[all]);
    let turns = needs.turns.whole_vectors();
    let followers = if batch.moved { busy } else { (needs.followers & busy).whole_vectors() };
    walk::<S, N, HALF, true, true>(batch, busy & turns & followers, phase);
    walk::<S, N, HALF, false, true>(batch, busy & !turns & followers, phase);
    walk::<S, N, HALF, true, false>(batch, busy & turns & !followers, phase);
    walk::<S, N, HALF, false, false>(batch, busy & !turns & !followers, phase);
    let clusters = decide::pair::<HALF>(&mut batch.marks[all]);
    for v in (clusters.shared & !clusters.just_one).vectors() {
        let vector = &batch.vectors[v];
        motion::look_back(window(v), vector, &mut batch.marks[..slots::<N>(vector.used)], phase);
    }
    let unsettled = (clusters.tangled | repair::blurred(batch, phase)) & busy;
    for lane in unsettled.lanes() {
        repair::replay(batch, lane, phase);
    }

    let moving = decide::group::<S, HALF>(&mut batch.marks[all], &mut batch.masks[all]);
    let gathered = clusters.just_one & busy & !unsettled;
    for v in gathered.vectors() {
        let vector = &mut batch.vectors[v];
        let masks = &batch.masks[..slots::<N>(vector.used)];
        motion::measure::<S, HALF>(window(v), vector, masks, phase, n, gathered);
    }
    for v in (moving & !gathered).vectors() {
        let vector = &mut batch.vectors[v];
        motion::merge(window(v), vector, &batch.masks[..slots::<N>(vector.used)]);
    }
    batch.running &= !gathered;
    batch.singles = decide::bury(&mut batch.marks[all], batch.running);
}

/// Moves the heads of some vectors to where they end the phase.
#[inline(always)]
fn walk<S: Simd, const N: usize, const HALF: usize, const TURNS: bool, const FOLLOWERS: bool>(
    batch: &mut Batch<S>,
    lanes: Bits,
    phase: &Phase,
) {
    let Batch { simd, n, vectors, marks, masks, .. } = batch;
    // A vector in one register has no second half to get on with while the first waits.
    let advances_first = has_mask_registers::<S>() && marks.len() <= SHORT_SWEEP;
    for v in if advances_first { lanes } else { Bits::NONE }.vectors() {
        let masks = &masks[..slots::<N>(vectors[v].used)];
        motion::advance::<S, HALF, TURNS, FOLLOWERS>(Window::new(*simd, v), &mut vectors[v], masks, phase);
    }
    for v in lanes.vectors() {
        let (w, vector) = (Window::new(*simd, v), &mut vectors[v]);
        let masks = &masks[..slots::<N>(vector.used)];
        if !advances_first {
            motion::advance::<S, HALF, TURNS, FOLLOWERS>(w, vector, masks, phase);
        }
        motion::settle::<S, HALF, TURNS, FOLLOWERS>(w, vector, masks, &mut marks[..masks.len()], phase, *n);
    }
}
