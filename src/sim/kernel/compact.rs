//! Closes up dead slots between rounds, so that later sweeps are shorter.

use fearless_simd::prelude::*;

use super::batch::{Batch, Kind, Marks, Slot};
use super::lanes::Bits;

/// With fewer slots than this, closing up costs more than it saves.
const FEWEST_SLOTS: usize = 9;

/// Moves each lane's heads to the front, if that frees enough slots to pay for itself.
///
/// A head moves by the number of dead slots before it, one binary digit at a time, lowest first, so
/// that no two ever collide. Each digit is a running parity (Warren, Hacker's Delight, 7-4).
#[inline(always)]
pub fn close_up<S: Simd>(simd: S, batch: &mut Batch) {
    let Batch { vectors, marks, running } = batch;
    let len = marks.len();
    if len < FEWEST_SLOTS || !running.any() {
        return;
    }
    let needed = most_heads(marks, *running);
    if needed * 4 > len * 3 {
        return;
    }
    // `faced` and `joins` are free between rounds: the dead slots still to count, and who moves.
    marks.iter_mut().for_each(|mark| mark.faced = !mark.kind.alive);
    for shift in (0..len.next_power_of_two().ilog2()).map(|digit| 1 << digit) {
        let (mut parity, mut any_moves) = (Bits::NONE, Bits::NONE);
        for j in 0..len {
            parity ^= marks[j].faced;
            marks[j].faced &= !parity;
            let moves = parity & marks[j].kind.alive;
            marks[j].joins = moves;
            any_moves |= moves;
            if j >= shift {
                marks[j - shift].kind = blend(moves, marks[j].kind, marks[j - shift].kind);
                marks[j].kind = blend(moves, Kind::default(), marks[j].kind);
            }
        }
        for (v, vector) in vectors.iter_mut().enumerate().filter(|&(v, _)| any_moves.has_vector(v)) {
            shift_numbers(simd, &mut vector.slots[..len], marks, v, shift);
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
        let mut carry = mark.kind.alive;
        for digit in digits.iter_mut() {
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

#[inline(always)]
fn blend(lanes: Bits, inside: Kind, outside: Kind) -> Kind {
    Kind {
        alive: lanes.select(inside.alive, outside.alive),
        single: lanes.select(inside.single, outside.single),
        left: lanes.select(inside.left, outside.left),
        right: lanes.select(inside.right, outside.right),
        // The next round's coins decide this anew.
        right_first: Bits::NONE,
    }
}

#[inline(always)]
fn shift_numbers<S: Simd>(simd: S, slots: &mut [Slot], marks: &[Marks], v: usize, shift: usize) {
    for (j, mark) in marks.iter().enumerate().skip(shift) {
        let moves = mark.joins.mask(simd, v);
        let (before, after) = slots.split_at_mut(j);
        let (to, from) = (&mut before[j - shift], &after[0]);
        to.home.store(moves.select(from.home.load(simd), to.home.load(simd)));
        to.at[0].store(moves.select(from.at[0].load(simd), to.at[0].load(simd)));
        to.most.store(moves.select(from.most.load(simd), to.most.load(simd)));
        to.size.store(moves.select(from.size.load(simd), to.size.load(simd)));
    }
}
