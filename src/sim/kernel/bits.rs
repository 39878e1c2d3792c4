//! Sets of trials in a batch, with one bit for each trial's lane.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

/// The most vectors of eight lanes in a batch. Their number `V` is one, or a multiple of eight.
const MOST_VECTORS: usize = 32;

/// A set of lanes. The scans that decide treat it as one register, and each vector reads one byte of it.
#[derive(Clone, Copy)]
pub struct Bits<const V: usize>([u8; V]);

impl<const V: usize> Default for Bits<V> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<const V: usize> Bits<V> {
    pub const NONE: Self = Self([0; V]);
    /// The number of words of 64 lanes that a set takes.
    pub const WORDS: usize = V.div_ceil(8);
    /// The number of bytes that a set has of each word.
    const WORD_BYTES: usize = V / Self::WORDS;

    #[inline(always)]
    pub fn from_words(word: impl Fn(usize) -> u64) -> Self {
        let mut bits = Self::NONE;
        for i in 0..Self::WORDS {
            bits.0[8 * i..][..Self::WORD_BYTES].copy_from_slice(&word(i).to_le_bytes()[..Self::WORD_BYTES]);
        }
        bits
    }

    #[inline(always)]
    pub fn word(self, i: usize) -> u64 {
        let mut bytes = [0; 8];
        bytes[..Self::WORD_BYTES].copy_from_slice(&self.0[8 * i..][..Self::WORD_BYTES]);
        u64::from_le_bytes(bytes)
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    #[inline(always)]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }

    /// The first `count` lanes.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self::from_words(|i| !u64::MAX.unbounded_shl(count.saturating_sub(64 * i) as u32))
    }

    #[inline(always)]
    pub fn lane(lane: usize) -> Self {
        Self::from_words(|i| u64::from(i == lane / 64) << (lane % 64))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0 != Self::NONE.0
    }

    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        self.0[lane / 8 % V] >> (lane % 8) & 1 == 1
    }

    /// Takes `inside` in the lanes of this set and `outside` in the others.
    #[inline(always)]
    pub fn select(self, inside: Self, outside: Self) -> Self {
        (self & inside) | (!self & outside)
    }

    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        (0..Self::WORDS).flat_map(move |i| Ones(self.word(i)).map(move |lane| 64 * i + lane))
    }

    /// The vectors that have a lane in this set.
    #[inline(always)]
    pub fn vectors<S: Simd>(self, simd: S) -> Ones {
        let mut bytes = [0; MOST_VECTORS];
        bytes[..V].copy_from_slice(self.bytes());
        Ones((!u8x32::from_slice(simd, &bytes).simd_eq(0)).to_bitmask())
    }
}

/// An iterator over the indices of the set bits of a word, from the lowest up.
#[derive(Clone, Copy)]
pub struct Ones(pub u64);

impl Iterator for Ones {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let place = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(place)
    }
}

macro_rules! bitwise {
    ($($op:ident::$method:ident $(, $assign_op:ident::$assign:ident)?;)*) => {$(
        impl<const V: usize> $op for Bits<V> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_words(|i| self.word(i).$method(other.word(i)))
            }
        }

        $(impl<const V: usize> $assign_op for Bits<V> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        })?
    )*};
}

bitwise! {
    BitAnd::bitand, BitAndAssign::bitand_assign;
    BitOr::bitor, BitOrAssign::bitor_assign;
    BitXor::bitxor;
}

impl<const V: usize> Not for Bits<V> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self::from_words(|i| !self.word(i))
    }
}
