//! Removes the slots of robots that have become followers, so that later scans along the line are shorter.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::batch::{Batch, Marks, SlotMasks, Vector};
use super::bits::Bits;
use super::lanes::{Masks, Numbers, WIDTH, Window, keep_scalar};
use crate::model::limits;

/// With fewer slots than this, closing up costs more than it saves.
const FEWEST_SLOTS: usize = 7;
/// What it costs to move a slot, in rounds of scanning one.
const COST: f64 = 0.8;

/// Closes up once the dead slots have wasted as much as that costs, and would do so again in the rounds
/// that are left.
#[inline(always)]
pub fn close_up_if_it_pays<S: Simd, const V: usize>(batch: &mut Batch<S, V>, rounds_left: usize) {
    if batch.marks.len() < FEWEST_SLOTS {
        return;
    }
    let SlotCounts { needed, dead, kept } = count_slots(batch);
    batch.wasted += dead;
    if (batch.wasted.min(dead * rounds_left) as f64) >= COST * kept as f64 {
        move_to_front(batch, &needed);
    }
}

#[inline(always)]
pub fn close_up<S: Simd, const V: usize>(batch: &mut Batch<S, V>) {
    let SlotCounts { needed, .. } = count_slots(batch);
    move_to_front(batch, &needed);
}

struct SlotCounts<const V: usize> {
    /// The number of slots that each vector needs.
    needed: [usize; V],
    /// The number of slots that closing up would remove, over all vectors.
    dead: usize,
    /// The number of slots that would stay, over all vectors.
    kept: usize,
}

#[inline(always)]
fn count_slots<S: Simd, const V: usize>(batch: &mut Batch<S, V>) -> SlotCounts<V> {
    let leaders = LeaderCounts::of(&mut batch.marks);
    let mut needed = [0; V];
    let mut dead = 0;
    let mut kept = 0;
    for v in batch.running.vectors(batch.simd) {
        needed[v] = leaders.most(Window::new(batch.simd, v));
        dead += batch.vectors[v].used - needed[v];
        kept += needed[v];
    }
    SlotCounts { needed, dead, kept }
}

/// Moves each lane's leaders to its first slots.
#[inline(always)]
fn move_to_front<S: Simd, const V: usize>(batch: &mut Batch<S, V>, needed: &[usize; V]) {
    let Batch { simd, vectors, marks, masks, running, .. } = batch;
    for (masks, mark) in masks.iter_mut().zip(&*marks) {
        keep_scalar();
        masks.alive = Masks::of::<S>(mark.kind.alive);
    }
    for v in running.vectors(*simd) {
        let w = Window::new(*simd, v);
        let vector = &mut vectors[v];
        let firsts = link_leaders(w, vector, marks, masks);
        move_leaders(w, vector, marks, firsts, needed[v]);
    }
    marks.truncate(needed.iter().copied().fold(0, usize::max));
    batch.moved = true;
    batch.wasted = 0;
}

const DIGITS: usize = (limits::N.max as usize).ilog2() as usize + 1;

/// Each lane's number of leaders, as a binary counter whose digits are sets of lanes.
struct LeaderCounts<const V: usize> {
    digits: [Bits<V>; DIGITS],
    length: usize,
}

impl<const V: usize> LeaderCounts<V> {
    /// Counts the leaders in each lane. Each binary digit is the sum of the carries of the one before, added
    /// two at a time. `joins` is free between rounds, and holds the carries.
    #[inline(always)]
    fn of(marks: &mut [Marks<V>]) -> Self {
        let mut digits = [Bits::NONE; DIGITS];
        let length = marks.len().ilog2() as usize + 1;
        for mark in &mut *marks {
            keep_scalar();
            mark.joins = mark.kind.alive;
        }
        for (place, digit) in digits[..length].iter_mut().enumerate() {
            let terms = marks.len() >> place;
            let mut sum = if terms % 2 == 1 { marks[terms - 1].joins } else { Bits::NONE };
            for pair in 0..terms / 2 {
                let a = marks[2 * pair].joins;
                let b = marks[2 * pair + 1].joins;
                marks[pair].joins = (a ^ b).select(sum, a);
                sum = sum ^ a ^ b;
            }
            *digit = sum;
        }
        Self { digits, length }
    }

    /// The highest count in a vector.
    #[inline(always)]
    fn most<S: Simd>(&self, w: Window<S, V>) -> usize {
        let mut lanes = u8::MAX;
        let mut most = 0;
        for digit in self.digits[..self.length].iter().rev() {
            let set = lanes & w.byte(digit);
            lanes = std::hint::select_unpredictable(set != 0, set, lanes);
            most = 2 * most + usize::from(set != 0);
        }
        most
    }
}

/// The bits of `robots` that no count sets. They carry the leaders' states while those move.
const KINDS: u64 = u32::MAX as u64;

/// Right to left: links each slot to the next leader, and the last leader to an empty slot at infinity.
/// Returns the first leaders. The places for the second phase are free between rounds, and hold the links.
#[inline(always)]
fn link_leaders<S: Simd, const V: usize>(
    w: Window<S, V>,
    vector: &mut Vector<S>,
    marks: &[Marks<V>],
    masks: &[SlotMasks<V>],
) -> Numbers<S> {
    let Some((empty, slots)) = vector.slots[..=vector.used].split_last_mut() else { return w.splat(0.0) };
    let mut place = u64x8::splat(w.simd, slots.len() as u64);
    let zero = w.splat(0.0);
    let mut link: Numbers<S> = place.bitcast();
    let mut carried_most = zero;
    let mut carried = zero;
    empty.at = [w.splat(f64::INFINITY), link];
    empty.most[1] = zero;
    empty.robots = zero;
    for ((slot, mark), masks) in slots.iter_mut().zip(marks).zip(masks).rev() {
        let most = slot.most[0].max(carried_most);
        let robots = slot.robots + carried;
        carried_most = w.except(&masks.alive, most);
        carried = w.except(&masks.alive, robots);
        slot.at[1] = link;
        slot.most[1] = most;
        slot.robots = (robots.to_bits() | u64::from(mark.kind.bytes(w))).bitcast();
        place -= 1;
        link = w.mask(&masks.alive).select(place.bitcast(), link);
    }
    link
}

/// Follows each lane's links, and gathers a slot of leaders at a time.
#[inline(always)]
fn move_leaders<S: Simd, const V: usize>(
    w: Window<S, V>,
    vector: &mut Vector<S>,
    marks: &mut [Marks<V>],
    firsts: Numbers<S>,
    needed: usize,
) {
    let used = std::mem::replace(&mut vector.used, needed);
    let slots = &mut vector.slots[..=used];
    let own_kinds = u64x8::from_fn(w.simd, |i| 0x0101_0101 << i);
    let mut links = <[f64; WIDTH]>::from(firsts).map(|link| link.to_bits() as u32);
    for (to, mark) in marks[..needed].iter_mut().enumerate() {
        let from: [_; WIDTH] = std::array::from_fn(|i| &slots[links[i] as usize]);
        links = std::array::from_fn(|i| from[i].at[1][i].to_bits() as u32);
        // The `min` changes no value, but makes the compiler store one vector in place of eight numbers.
        let never = w.splat(f64::INFINITY);
        let home = Numbers::from_fn(w.simd, |i| from[i].home[i]).min(never);
        let at = Numbers::from_fn(w.simd, |i| from[i].at[0][i]).min(never);
        let most = Numbers::from_fn(w.simd, |i| from[i].most[1][i]).min(never);
        let robots = Numbers::from_fn(w.simd, |i| from[i].robots[i]).to_bits();
        let slot = &mut slots[to];
        slot.home = home;
        slot.at[0] = at;
        slot.most[0] = most;
        slot.robots = (robots & !KINDS).bitcast();
        mark.kind.set_bytes(w, (robots & own_kinds).reduce_sum() as u32);
    }
    for mark in &mut marks[needed..used] {
        mark.kind.set_bytes(w, 0);
    }
}
