//! Begins a round: gives each head its first direction.

use std::hint::black_box;

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use rand::Rng;

use super::batch::{Batch, Marks, Vector};
use super::lanes::{Bits, MAX_LANES, Masks, WIDTH, Window};
use crate::sim::stream::CoinLayout;

/// A whole number added to this stands in the low bits of the sum, which saves a conversion.
const INTEGER_IN_LOW_BITS: f64 = (1u64 << 52) as f64;

/// 64 coins of each lane, or its transpose: for each of 64 coins, the lanes in which it is set.
type Square = [u64; MAX_LANES];

pub struct Coins {
    layout: CoinLayout,
    /// The current draw.
    by_lane: Vec<Square>,
    by_coin: Vec<Square>,
    /// This round's coins, once slots have been closed up.
    by_slot: Vec<Bits>,
}

impl Coins {
    pub fn new(n: usize) -> Self {
        let layout = CoinLayout::new(n);
        let squares = vec![[0; MAX_LANES]; layout.words];
        Self { layout, by_lane: squares.clone(), by_coin: squares, by_slot: Vec::new() }
    }

    #[inline(always)]
    pub fn flip<S: Simd>(&mut self, round: usize, streams: &mut [impl Rng], batch: &mut Batch<S>) {
        let Batch { simd, vectors, marks, masks, singles, quiet, moved, .. } = batch;
        let (first_bit, unmoved) = (self.layout.first_bit(round), !*moved);
        // A lane without singles never needs coins again, so its stream can rest.
        if first_bit == 0 && singles.any() {
            for (by_lane, by_coin) in self.by_lane.iter_mut().zip(&mut self.by_coin) {
                for lane in singles.lanes() {
                    by_lane[lane] = streams[lane].next_u64();
                }
                if unmoved {
                    *by_coin = transposed(*by_lane);
                }
            }
        }
        if !unmoved {
            self.by_slot.clear();
            self.by_slot.resize(marks.len(), Bits::NONE);
            for v in singles.vectors() {
                self.deal_by_robot(*simd, v, first_bit, &vectors[v], marks);
            }
        }
        let by_coin = &self.by_coin.as_flattened()[first_bit..];
        for (j, (Marks { kind, .. }, masks)) in marks.iter_mut().zip(masks).enumerate() {
            let coins = if unmoved { Bits::from_word(by_coin[j]) } else { self.by_slot[j] };
            // Kept from the vectoriser, whose AVX-512 scatters are far slower than plain stores.
            kind.right_first = (black_box(coins) & kind.single) | kind.right;
            if quiet.any() {
                masks.rightward = Masks::of::<S>(kind.right_first);
            }
        }
    }

    /// Once slots have been closed up, a slot has another robot in each lane.
    #[inline(always)]
    fn deal_by_robot<S: Simd>(
        &mut self,
        simd: S,
        v: usize,
        first_bit: usize,
        vector: &Vector<S>,
        marks: &[Marks],
    ) {
        let (w, lanes) = (Window::new(simd, v), v * WIDTH..(v + 1) * WIDTH);
        let slots = vector.slots[..vector.used].iter().zip(marks);
        for ((slot, Marks { kind, .. }), coins) in slots.zip(&mut self.by_slot) {
            let bit: u64x8<S> = (slot.first + (INTEGER_IN_LOW_BITS + first_bit as f64)).to_bits();
            let word = match &self.by_lane[..] {
                [only] => u64x8::from_slice(simd, &only[lanes.clone()]),
                _ if !(kind.single & w.all()).any() => continue,
                all => u64x8::from_fn(simd, |i| all[bit[i] as u32 as usize / 64][lanes.start + i]),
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
                (*upper, *lower) = (*upper ^ (differ << SIDE), *lower ^ differ);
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
