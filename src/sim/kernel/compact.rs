//! Closes up dead slots between rounds, so that later sweeps are shorter.

use fearless_simd::prelude::*;

use super::batch::{Batch, Kind, Marks, Vector};
use super::lanes::{Bits, Masks, Numbers, WIDTH, Window};

/// With fewer slots than this, closing up costs more than it saves.
const FEWEST_SLOTS: usize = 7;

/// Moves each lane's heads to the front, if that frees enough slots to pay for itself.
#[inline(always)]
pub fn close_up<S: Simd>(batch: &mut Batch<S>) {
    let Batch { simd, vectors, marks, running, .. } = batch;
    if marks.len() < FEWEST_SLOTS || !running.any() {
        return;
    }
    let (heads, mut needed) = (HeadCounts::of(marks), [0; 8]);
    let (mut before, mut after) = (0, 0);
    for v in running.vectors() {
        needed[v] = heads.most(*running & Window::new(*simd, v).all());
        (before, after) = (before + vectors[v].used, after + needed[v]);
    }
    if after * 4 > before * 3 {
        return;
    }
    for v in running.vectors() {
        move_numbers(Window::new(*simd, v), &mut vectors[v], marks, needed[v]);
    }
    move_kinds(marks);
    batch.moved = true;
    marks.truncate(needed.into_iter().fold(0, usize::max));
}

/// Each lane's number of heads, as a binary counter whose digits are sets of lanes.
struct HeadCounts {
    digits: [Bits; 20],
    length: usize,
}

impl HeadCounts {
    #[inline(always)]
    fn of(marks: &[Marks]) -> Self {
        let (mut digits, length) = ([Bits::NONE; 20], marks.len().ilog2() as usize + 1);
        for (j, mark) in marks.iter().enumerate() {
            let mut carry = mark.kind.alive;
            for digit in &mut digits[..=(j + 1).ilog2() as usize] {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
        }
        Self { digits, length }
    }

    #[inline(always)]
    fn most(&self, mut lanes: Bits) -> usize {
        self.digits[..self.length].iter().rev().fold(0, |most, &digit| {
            let set = (lanes & digit).any();
            lanes = if set { lanes & digit } else { lanes };
            2 * most + usize::from(set)
        })
    }
}

#[inline(always)]
fn move_numbers<S: Simd>(w: Window<S>, vector: &mut Vector<S>, marks: &[Marks], needed: usize) {
    let used = std::mem::replace(&mut vector.used, needed);
    let slots = &mut vector.slots[..=used];
    // Right to left: links each slot to the next head, and the last head to an empty slot at infinity.
    let (mut link, mut carried) = (w.splat(f64::from_bits(used as u64)), w.splat(0.0));
    (slots[used].at, slots[used].most[1]) = ([w.splat(f64::INFINITY), link], carried);
    for (j, (slot, mark)) in slots[..used].iter_mut().zip(marks).enumerate().rev() {
        let (alive, most) = (Masks::of::<S>(mark.kind.alive), slot.most[0].max(carried));
        (slot.at[1], slot.most[1]) = (link, most);
        link = w.mask(&alive).select(w.splat(f64::from_bits(j as u64)), link);
        carried = w.except(&alive, most);
    }
    let mut from = [0; WIDTH];
    for to in 0..needed {
        for (i, from) in from.iter_mut().enumerate() {
            let source = &slots[*from];
            let numbers = (source.home[i], source.at[0][i], source.most[1][i], source.first[i]);
            *from = source.at[1][i].to_bits() as usize;
            let slot = &mut slots[to];
            (slot.home[i], slot.at[0][i], slot.most[0][i], slot.first[i]) = numbers;
        }
    }
}

/// A head moves left by the number of holes before it, one binary digit at a time (Warren, Hacker's
/// Delight, section 7-4).
#[inline(always)]
fn move_kinds(marks: &mut [Marks]) {
    marks.iter_mut().for_each(|mark| mark.joins = !mark.kind.alive);
    let mut step = 1;
    while step < marks.len() {
        let mut odd = Bits::NONE;
        for j in 0..marks.len() {
            let Marks { kind, joins: holes, .. } = &mut marks[j];
            odd = odd ^ *holes;
            *holes &= !odd;
            if let Some(to) = j.checked_sub(step) {
                let Kind { alive, single, left, right, .. } = *kind;
                (kind.alive, kind.single, kind.left, kind.right) =
                    (alive & !odd, single & !odd, left & !odd, right & !odd);
                let kind = &mut marks[to].kind;
                kind.alive |= alive & odd;
                kind.single |= single & odd;
                kind.left |= left & odd;
                kind.right |= right & odd;
            }
        }
        step *= 2;
    }
}
