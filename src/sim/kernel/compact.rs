//! Closes up dead slots between rounds, so that later sweeps are shorter.

use fearless_simd::prelude::*;

use super::batch::{Batch, Marks, Vector};
use super::lanes::{Bits, MOST_VECTORS, Masks, WIDTH, Window};
use crate::model::limits;

/// With fewer slots than this, closing up costs more than it saves.
const FEWEST_SLOTS: usize = 7;
/// What it costs to move a slot, in rounds of sweeping one.
const COST: f64 = 0.8;

/// Moves each lane's heads to the front, once the dead slots have wasted as much as that costs, and
/// would do so again in the rounds that are left.
#[inline(always)]
pub fn close_up<S: Simd, const W: usize>(batch: &mut Batch<S, W>, rounds_left: usize) {
    let Batch { simd, vectors, marks, running, .. } = batch;
    if marks.len() < FEWEST_SLOTS || !running.any() {
        return;
    }
    let (heads, mut needed) = (HeadCounts::of(marks), [0; MOST_VECTORS]);
    let (mut dead, mut kept) = (0, 0);
    for v in running.vectors(*simd) {
        needed[v] = heads.most(Window::new(*simd, v));
        (dead, kept) = (dead + vectors[v].used - needed[v], kept + needed[v]);
    }
    batch.wasted += dead;
    if (batch.wasted.min(dead * rounds_left) as f64) < COST * kept as f64 {
        return;
    }
    for v in running.vectors(*simd) {
        move_heads(Window::new(*simd, v), &mut vectors[v], marks, needed[v]);
    }
    marks.truncate(needed.into_iter().fold(0, usize::max));
    (batch.moved, batch.wasted) = (true, 0);
}

const DIGITS: usize = (limits::N.max as usize).ilog2() as usize + 1;

/// Each lane's number of heads, as a binary counter whose digits are sets of lanes.
struct HeadCounts<const W: usize> {
    digits: [Bits<W>; DIGITS],
    length: usize,
}

impl<const W: usize> HeadCounts<W> {
    #[inline(always)]
    fn of(marks: &[Marks<W>]) -> Self {
        let (mut digits, length) = ([Bits::NONE; DIGITS], marks.len().ilog2() as usize + 1);
        for mark in marks {
            let (mut carry, mut digits) = (mark.kind.alive, digits.iter_mut());
            while let Some(digit) = digits.next().filter(|_| carry.any()) {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
        }
        Self { digits, length }
    }

    /// The highest count in a vector.
    #[inline(always)]
    fn most<S: Simd>(&self, w: Window<S, W>) -> usize {
        let mut lanes = u8::MAX;
        self.digits[..self.length].iter().rev().fold(0, |most, digit| {
            let set = lanes & w.byte(digit);
            lanes = std::hint::select_unpredictable(set != 0, set, lanes);
            2 * most + usize::from(set != 0)
        })
    }
}

/// Closes up one vector. The places for the second phase are free between rounds, and serve as scratch.
#[inline(always)]
fn move_heads<S: Simd, const W: usize>(
    w: Window<S, W>,
    vector: &mut Vector<S>,
    marks: &mut [Marks<W>],
    needed: usize,
) {
    let used = std::mem::replace(&mut vector.used, needed);
    let slots = &mut vector.slots[..=used];
    // A link holds the number of a slot and the kinds in it, in the bits of a float.
    let link_to = |slot: usize, kinds: u32| f64::from_bits((u64::from(kinds) << 32) | slot as u64);

    // Right to left: links each slot to the next head, and the last head to an empty slot at infinity.
    let (mut link, mut carried) = (w.splat(link_to(used, 0)), w.splat(0.0));
    (slots[used].at, slots[used].most[1]) = ([w.splat(f64::INFINITY), link], carried);
    for (j, (slot, Marks { kind, .. })) in slots[..used].iter_mut().zip(&mut *marks).enumerate().rev() {
        let (alive, most) = (Masks::of::<S>(kind.alive), slot.most[0].max(carried));
        (slot.at[1], slot.most[1], carried) = (link, most, w.except(&alive, most));
        link = w.mask(&alive).select(w.splat(link_to(j, kind.bytes(w))), link);
    }

    let mut links: [f64; WIDTH] = link.into();
    for (to, mark) in marks[..needed].iter_mut().enumerate() {
        let mut kinds = 0;
        for (i, link) in links.iter_mut().enumerate() {
            let source = &slots[link.to_bits() as u32 as usize];
            kinds |= (link.to_bits() >> 32) as u32 & (0x0101_0101 << i);
            let numbers = (source.home[i], source.at[0][i], source.most[1][i], source.first[i]);
            *link = source.at[1][i];
            let slot = &mut slots[to];
            (slot.home[i], slot.at[0][i], slot.most[0][i], slot.first[i]) = numbers;
        }
        mark.kind.set_bytes(w, kinds);
    }
    marks[needed..used].iter_mut().for_each(|mark| mark.kind.set_bytes(w, 0));
}
