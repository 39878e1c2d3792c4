//! Plays one round of MSR in a batch of trials, as a fixed series of scans along the line.

use fearless_simd::Simd;

use super::batch::Batch;
use super::bits::{Bits, Ones};
use super::lanes::{Masks, Window, has_mask_registers};
use super::{decide, motion, repair};
use crate::sim::phase::Phase;

/// The value of `N` where the number of robots is not known when compiling.
pub const ANY: usize = 0;

/// With up to this many slots, `settle` would have to wait for the results of the `advance` just before it.
const SHORT_SCAN: usize = 8;
/// In a short scan, this many vectors advance before any of them settles. More would leave the nearest cache.
const ADVANCED_AT_ONCE: usize = 8;

/// The number of slots to scan, as a constant where there is one.
#[inline(always)]
fn slots<const N: usize>(used: usize) -> usize {
    if N == ANY { used } else { N }
}

/// Plays a round of `N` robots in every running lane.
#[inline(always)]
pub fn play_round<S: Simd, const V: usize, const N: usize>(batch: &mut Batch<S, V>, round: &[Phase; 2]) {
    // Until some gap can close, a vector's robots only need their odometers moved on.
    let mut quiet_first = Bits::NONE;
    for v in batch.quiet.vectors(batch.simd) {
        let w = Window::new(batch.simd, v);
        let vector = &mut batch.vectors[v];
        let masks = &batch.masks[..slots::<N>(vector.used)];
        let is_quiet = |phase: &Phase| vector.narrowest_gap > 2.0 * (phase.reach + phase.tie);
        if is_quiet(&round[1]) {
            motion::walk_apart::<S, V, 2>(w, vector, masks, round);
            continue;
        }
        let lanes = w.byte(&batch.quiet);
        w.set_byte(&mut batch.quiet, 0);
        if is_quiet(&round[0]) {
            motion::walk_apart::<S, V, 1>(w, vector, masks, round);
            w.set_byte(&mut quiet_first, lanes);
        }
    }
    play_phase::<S, V, N, 0>(batch, batch.running & !(batch.quiet | quiet_first), &round[0]);
    play_phase::<S, V, N, 1>(batch, batch.running & !batch.quiet, &round[1]);
}

/// Plays the first (`HALF` = 0) or second phase of a round in the `busy` lanes.
#[inline(always)]
pub fn play_phase<S: Simd, const V: usize, const N: usize, const HALF: usize>(
    batch: &mut Batch<S, V>,
    busy: Bits<V>,
    phase: &Phase,
) {
    if !busy.any() {
        return;
    }
    let simd = batch.simd;
    let n = batch.n as f64;
    let all = ..slots::<N>(batch.marks.len());
    let window = |v: usize| Window::new(simd, v);

    let needs = decide::steer::<S, V, HALF>(&mut batch.marks[all], &mut batch.masks[all]);
    let [Ones(vectors), Ones(turns)] = [busy.vectors(simd), needs.turns.vectors(simd)];
    let followers = if batch.moved { vectors } else { (needs.followers & busy).vectors(simd).0 };
    walk::<S, V, N, HALF, true, true>(batch, Ones(vectors & turns & followers), phase);
    walk::<S, V, N, HALF, false, true>(batch, Ones(vectors & !turns & followers), phase);
    walk::<S, V, N, HALF, true, false>(batch, Ones(vectors & turns & !followers), phase);
    walk::<S, V, N, HALF, false, false>(batch, Ones(vectors & !turns & !followers), phase);
    let clusters = decide::pair::<V, HALF>(&mut batch.marks[all]);
    for v in (clusters.shared & !clusters.just_one).vectors(simd) {
        let vector = &batch.vectors[v];
        motion::look_back(window(v), vector, &mut batch.marks[..slots::<N>(vector.used)], phase);
    }
    let unsettled = (clusters.order_matters | repair::beyond_precision(batch, phase)) & busy;
    for lane in unsettled.lanes() {
        repair::replay(batch, lane, phase);
    }

    let moving = decide::group::<S, V, HALF>(&mut batch.marks[all], &mut batch.masks[all]);
    let gathered = clusters.just_one & busy & !unsettled;
    let noted = Masks::of::<S>(gathered);
    for v in gathered.vectors(simd) {
        let vector = &mut batch.vectors[v];
        let masks = &batch.masks[..slots::<N>(vector.used)];
        motion::measure::<S, V, HALF>(window(v), vector, masks, phase, n, &noted);
    }
    for v in (moving & !gathered).vectors(simd) {
        let vector = &mut batch.vectors[v];
        motion::merge(window(v), vector, &batch.masks[..slots::<N>(vector.used)]);
    }
    batch.running &= !gathered;
    batch.singles = decide::mark_dead(&mut batch.marks[all], batch.running);
}

/// Moves the leaders of some vectors to where they end the phase.
#[inline(always)]
fn walk<
    S: Simd,
    const V: usize,
    const N: usize,
    const HALF: usize,
    const TURNS: bool,
    const FOLLOWERS: bool,
>(
    batch: &mut Batch<S, V>,
    chosen: Ones,
    phase: &Phase,
) {
    let Batch { simd, vectors, marks, masks, .. } = batch;
    // A vector that fits one register has no second half to work on while the first waits.
    let at_once = if has_mask_registers::<S>() && marks.len() <= SHORT_SCAN { ADVANCED_AT_ONCE } else { 1 };
    let mut to_advance = chosen;
    for (done, v) in chosen.enumerate() {
        for v in to_advance.by_ref().take(if done % at_once == 0 { at_once } else { 0 }) {
            let w = Window::new(*simd, v);
            let masks = &masks[..slots::<N>(vectors[v].used)];
            motion::advance::<S, V, HALF, TURNS, FOLLOWERS>(w, &mut vectors[v], masks, phase);
        }
        let w = Window::new(*simd, v);
        let vector = &mut vectors[v];
        let masks = &masks[..slots::<N>(vector.used)];
        motion::settle::<S, V, HALF, TURNS, FOLLOWERS>(w, vector, masks, &mut marks[..masks.len()], phase);
    }
}
