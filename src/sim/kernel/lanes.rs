//! The two kinds of per-lane data: a number for each lane of a vector, a bit for each of a batch.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

/// The lanes of a vector: one AVX-512 register, two of AVX2 or four of NEON.
pub const WIDTH: usize = 8;
pub const MAX_VECTORS: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Numbers(pub [f64; WIDTH]);

impl Numbers {
    pub const fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, values: f64x8<S>) {
        values.store_array(&mut self.0);
    }
}

/// A set of lanes. It is one word to the sweeps that decide, and a byte a vector to the others.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub struct Bits([u8; MAX_VECTORS]);

impl Bits {
    pub const NONE: Self = Self::from_word(0);

    #[inline(always)]
    const fn from_word(word: u64) -> Self {
        Self(word.to_le_bytes())
    }

    #[inline(always)]
    fn word(self) -> u64 {
        u64::from_le_bytes(self.0)
    }

    /// The first `count` lanes, of which there is at least one.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self::from_word(u64::MAX >> (64 - count))
    }

    #[inline(always)]
    pub fn lane(lane: usize) -> Self {
        Self::from_word(1 << lane)
    }

    #[inline(always)]
    pub fn vector(v: usize) -> Self {
        Self::from_word(0xFF << (v * WIDTH))
    }

    #[inline(always)]
    pub fn from_mask<S: Simd>(v: usize, mask: mask64x8<S>) -> Self {
        Self::from_word(mask.to_bitmask() << (v * WIDTH))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.word() != 0
    }

    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        (self & Self::lane(lane)).any()
    }

    #[inline(always)]
    pub fn has_vector(self, v: usize) -> bool {
        (self & Self::vector(v)).any()
    }

    pub fn set(&mut self, lane: usize, on: bool) {
        *self = Self::lane(lane).select(if on { !Self::NONE } else { Self::NONE }, *self);
    }

    /// Takes `inside` in the lanes of this set and `outside` in the others.
    #[inline(always)]
    pub fn select(self, inside: Self, outside: Self) -> Self {
        (self & inside) | (!self & outside)
    }

    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        let mut rest = self.word();
        (0..rest.count_ones()).map(move |_| {
            let lane = rest.trailing_zeros();
            rest &= rest - 1;
            lane as usize
        })
    }

    #[inline(always)]
    pub fn mask<S: Simd>(&self, simd: S, v: usize) -> mask64x8<S> {
        mask64x8::from_bitmask(simd, u64::from(self.0[v % MAX_VECTORS]))
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, v: usize, mask: mask64x8<S>) {
        self.0[v % MAX_VECTORS] = mask.to_bitmask() as u8;
    }
}

macro_rules! bitwise {
    ($($op:ident::$method:ident, $assign_op:ident::$assign:ident;)*) => {$(
        impl $op for Bits {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_word(self.word().$method(other.word()))
            }
        }

        impl $assign_op for Bits {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )*};
}

bitwise! {
    BitAnd::bitand, BitAndAssign::bitand_assign;
    BitOr::bitor, BitOrAssign::bitor_assign;
    BitXor::bitxor, BitXorAssign::bitxor_assign;
}

impl Not for Bits {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self::from_word(!self.word())
    }
}
