//! Begins a round: deals the coins that give each robot its first direction.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use rand::Rng;

use super::batch::{Batch, Marks, Vector};
use super::bits::Bits;
use super::lanes::{Masks, WIDTH, Window, keep_scalar};
use crate::sim::stream::CoinLayout;

/// A whole number added to this stands in the low bits of the sum, which saves a conversion.
const INTEGER_IN_LOW_BITS: f64 = (1u64 << 52) as f64;

/// 64 coins in each of 64 lanes, or the transpose: for each of those coins, the lanes in which it is set.
type Square = [u64; 64];

pub struct Coins<const V: usize> {
    layout: CoinLayout,
    /// The current draw: for each word of it, a square for each 64 lanes.
    by_lane: Vec<Square>,
    by_coin: Vec<Square>,
    /// This round's coins, once slots have been closed up.
    by_slot: Vec<Bits<V>>,
}

impl<const V: usize> Coins<V> {
    const SQUARES: usize = Bits::<V>::WORDS;

    pub fn new(n: usize) -> Self {
        let layout = CoinLayout::new(n);
        let squares = vec![[0; 64]; Self::SQUARES * layout.words];
        Self { layout, by_lane: squares.clone(), by_coin: squares, by_slot: Vec::new() }
    }

    #[inline(always)]
    pub fn flip<S: Simd>(&mut self, round: usize, streams: &mut [impl Rng], batch: &mut Batch<S, V>) {
        let Batch { simd, vectors, marks, masks, singles, quiet, moved, .. } = batch;
        let first_bit = self.layout.first_bit(round);
        let unmoved = !*moved;
        // A lane without singles never needs coins again, so its stream is not drawn from.
        if first_bit == 0 && singles.any() {
            let words = self.by_lane.chunks_exact_mut(Self::SQUARES);
            for (by_lane, by_coin) in words.zip(self.by_coin.chunks_exact_mut(Self::SQUARES)) {
                #[expect(clippy::disallowed_methods, reason = "a `for` loop would not run word by word")]
                singles.lanes().for_each(
                    #[inline(always)]
                    |lane| by_lane[lane / 64][lane % 64] = streams[lane].next_u64(),
                );
                if unmoved {
                    for (to, from) in by_coin.iter_mut().zip(by_lane) {
                        *to = transposed(*from);
                    }
                }
            }
        }
        if !unmoved {
            self.by_slot.clear();
            self.by_slot.resize(marks.len(), Bits::NONE);
            for v in singles.vectors(*simd) {
                self.deal_by_robot(*simd, v, first_bit, &vectors[v], marks);
            }
        }
        let by_coin = |bit: usize| Bits::from_words(|i| self.by_coin[bit / 64 * Self::SQUARES + i][bit % 64]);
        for (j, (Marks { kind, .. }, masks)) in marks.iter_mut().zip(masks).enumerate() {
            let coins = if unmoved { by_coin(first_bit + j) } else { self.by_slot[j] };
            keep_scalar();
            kind.right_first = (coins & kind.single) | kind.right;
            if quiet.any() {
                masks.rightward = Masks::of::<S>(kind.right_first);
            }
        }
    }

    /// Deals each slot the coin of its robot. Once slots have been closed up, a slot has another robot in
    /// each lane.
    #[inline(always)]
    fn deal_by_robot<S: Simd>(
        &mut self,
        simd: S,
        v: usize,
        first_bit: usize,
        vector: &Vector<S>,
        marks: &[Marks<V>],
    ) {
        let w = Window::new(simd, v);
        let lanes = v * WIDTH..(v + 1) * WIDTH;
        let mut first = w.splat(INTEGER_IN_LOW_BITS + first_bit as f64);
        let all = self.by_lane.as_flattened();
        let last_word = self.layout.words - 1;
        let slots = vector.slots[..vector.used].iter().zip(marks);
        for ((slot, Marks { kind, .. }), coins) in slots.zip(&mut self.by_slot) {
            let bit: u64x8<S> = first.to_bits();
            first += slot.robots;
            let word = match last_word {
                0 => u64x8::from_slice(simd, &all[lanes.clone()]),
                _ if w.byte(&kind.single) == 0 => continue,
                // An empty slot comes after the last robot, and so may lie beyond the last word.
                _ => u64x8::from_fn(simd, |i| {
                    all[(bit[i] as u32 as usize / 64).min(last_word) * 64 * Self::SQUARES + lanes.start + i]
                }),
            };
            w.put(coins, ((word >> (bit & 63)) & 1).simd_eq(1));
        }
    }
}

/// Swaps the two off-diagonal quarters of the square, then those of each quarter, and so on.
#[inline(always)]
fn transposed(mut square: Square) -> Square {
    #[inline(always)]
    fn swap<const SIDE: usize>(square: &mut Square) {
        let low_halves = u64::MAX / ((1 << SIDE) + 1);
        for block in square.chunks_exact_mut(2 * SIDE) {
            let (upper, lower) = block.split_at_mut(SIDE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differ = ((*upper >> SIDE) ^ *lower) & low_halves;
                *upper ^= differ << SIDE;
                *lower ^= differ;
            }
        }
    }
    swap::<32>(&mut square);
    swap::<16>(&mut square);
    swap::<8>(&mut square);
    swap::<4>(&mut square);
    swap::<2>(&mut square);
    swap::<1>(&mut square);
    square
}
