//! Begins a round: gives each head its first direction.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};
use rand::Rng;

use super::batch::{Batch, Marks, Vector};
use super::lanes::{Bits, WIDTH};
use crate::sim::stream::CoinLayout;

/// A whole number added to this stands in the low bits of the sum, which saves a conversion.
const INTEGER_IN_LOW_BITS: f64 = (1u64 << 52) as f64;

pub struct Coins {
    n: usize,
    layout: CoinLayout,
    /// The current draw of each lane, vector by vector.
    words: Vec<[u64; WIDTH]>,
}

impl Coins {
    pub fn new(n: usize, vectors: usize) -> Self {
        let layout = CoinLayout::new(n);
        Self { n, layout, words: vec![[0; WIDTH]; vectors * layout.words] }
    }

    #[inline(always)]
    pub fn flip<S: Simd>(&mut self, simd: S, round: usize, streams: &mut [impl Rng], batch: &mut Batch) {
        let Batch { vectors, marks, running } = batch;
        let singles = marks.iter().fold(Bits::NONE, |any, mark| any | mark.kind.single) & *running;
        let first_bit = self.layout.first_bit(round);
        let draws = self.words.chunks_mut(self.layout.words).zip(streams.chunks_mut(WIDTH));
        // A vector without singles never needs coins again, so its streams can rest.
        for (v, (words, streams)) in draws.enumerate().filter(|&(v, _)| singles.has_vector(v)) {
            if first_bit == 0 {
                for word in words.iter_mut() {
                    for (lane, stream) in word.iter_mut().zip(&mut *streams) {
                        *lane = stream.next_u64();
                    }
                }
            }
            if marks.len() == self.n {
                deal_by_slot(simd, words, first_bit, marks, v);
            } else {
                deal_by_robot(simd, words, first_bit, &vectors[v], marks, v);
            }
        }
        for Marks { kind, .. } in marks {
            kind.right_first = (kind.right_first & kind.single) | kind.right;
        }
    }
}

/// While no slot has moved, slot `j` holds robot `j`.
#[inline(always)]
fn deal_by_slot<S: Simd>(simd: S, words: &[[u64; WIDTH]], first_bit: usize, marks: &mut [Marks], v: usize) {
    for (word, marks) in words.iter().zip(marks.chunks_mut(64)) {
        let (word, mut bit) = (u64x8::load_array_ref(simd, word), u64x8::splat(simd, 1 << first_bit));
        for mark in marks {
            mark.kind.right_first.store(v, (word & bit).simd_eq(bit));
            bit += bit;
        }
    }
}

/// A single's number is the count of the robots on its left.
#[inline(always)]
fn deal_by_robot<S: Simd>(
    simd: S,
    words: &[[u64; WIDTH]],
    first_bit: usize,
    vector: &Vector,
    marks: &mut [Marks],
    v: usize,
) {
    let mut count = f64x8::splat(simd, INTEGER_IN_LOW_BITS + first_bit as f64);
    for (slot, Marks { kind, .. }) in vector.slots.iter().zip(marks) {
        let bit: u64x8<S> = count.to_bits();
        let word = match words {
            [only] => u64x8::load_array_ref(simd, only),
            _ => u64x8::from_fn(simd, |lane| {
                words[(bit[lane] as u32 as usize / 64).min(words.len() - 1)][lane]
            }),
        };
        kind.right_first.store(v, ((word >> (bit & 63)) & 1).simd_eq(1));
        count = kind.alive.mask(simd, v).select(count + slot.size.load(simd), count);
    }
}
