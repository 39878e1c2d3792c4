//! Closes up dead slots between rounds, so that later sweeps are shorter.

use fearless_simd::prelude::*;

use super::batch::{Batch, Kind, Marks};
use super::lanes::{Bits, MAX_LANES, WIDTH};

/// With fewer slots than this, closing up costs more than it saves.
const FEWEST_SLOTS: usize = 9;

/// Moves each lane's heads to the front, if that frees enough slots to pay for itself.
#[inline(always)]
pub fn close_up<S: Simd>(batch: &mut Batch<S>) {
    let Batch { vectors, marks, running, .. } = batch;
    if marks.len() < FEWEST_SLOTS || !running.any() {
        return;
    }
    let needed = most_heads(marks, *running);
    if needed * 5 > marks.len() * 3 {
        return;
    }
    let mut filled = [0; MAX_LANES];
    for from in 0..marks.len() {
        let Kind { alive, single, left, right, .. } = std::mem::take(&mut marks[from].kind);
        for lane in alive.lanes() {
            let (to, bit, i) = (filled[lane], Bits::lane(lane), lane % WIDTH);
            filled[lane] += 1;
            let (kind, slots) = (&mut marks[to].kind, &mut vectors[lane / WIDTH].slots);
            kind.alive |= bit;
            kind.single |= single & bit;
            kind.left |= left & bit;
            kind.right |= right & bit;
            let source = &slots[from];
            let numbers = (source.home[i], source.at[0][i], source.most[0][i], source.first[i]);
            let slot = &mut slots[to];
            (slot.home[i], slot.at[0][i], slot.most[0][i], slot.first[i]) = numbers;
        }
    }
    for v in running.vectors() {
        let (vector, filled) = (&mut vectors[v], &filled[v * WIDTH..][..WIDTH]);
        vector.used = filled.iter().copied().fold(0, usize::max);
        for (i, &end) in filled.iter().enumerate().filter(|(_, end)| **end < vector.used) {
            vector.slots[end].at[0][i] = f64::INFINITY;
        }
    }
    marks.truncate(needed);
}

/// The most heads in any lane, by a binary counter whose digits are sets of lanes.
#[inline(always)]
fn most_heads(marks: &[Marks], running: Bits) -> usize {
    let mut digits = [Bits::NONE; usize::BITS as usize];
    let digits = &mut digits[..=marks.len().ilog2() as usize];
    for mark in marks {
        let (mut carry, mut digits) = (mark.kind.alive, digits.iter_mut());
        while let Some(digit) = digits.next().filter(|_| carry.any()) {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
    }
    let mut leaders = running;
    digits.iter().rev().fold(0, |most, &digit| {
        let set = (leaders & digit).any();
        leaders = if set { leaders & digit } else { leaders };
        2 * most + usize::from(set)
    })
}
