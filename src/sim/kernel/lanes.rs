//! Sets of lanes, and the part of such a set that lies in one vector.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

use fearless_simd::prelude::*;

pub const MAX_LANES: usize = 64;

/// The lanes of a vector: eight with AVX-512, four with AVX2, two otherwise.
pub const fn width<S: Simd>() -> usize {
    S::f64s::LEN
}

/// A set of lanes: one word to the sweeps that decide, and bytes for AVX-512 to load as masks.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub struct Bits([u8; 8]);

impl Bits {
    pub const NONE: Self = Self::from_word(0);

    #[inline(always)]
    pub const fn from_word(word: u64) -> Self {
        Self(word.to_le_bytes())
    }

    #[inline(always)]
    fn word(self) -> u64 {
        u64::from_le_bytes(self.0)
    }

    /// The first `count` lanes, of which there is at least one.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self::from_word(u64::MAX >> (MAX_LANES - count))
    }

    #[inline(always)]
    pub fn lane(lane: usize) -> Self {
        Self::from_word(1 << lane)
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.word() != 0
    }

    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        (self & Self::lane(lane)).any()
    }

    /// Takes `inside` in the lanes of this set and `outside` in the others.
    #[inline(always)]
    pub fn select(self, inside: Self, outside: Self) -> Self {
        (self & inside) | (!self & outside)
    }

    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        self.groups(1)
    }

    /// The numbers of the vectors that have a lane in this set.
    #[inline(always)]
    pub fn vectors<S: Simd>(self) -> impl Iterator<Item = usize> {
        self.groups(width::<S>())
    }

    #[inline(always)]
    fn groups(self, size: usize) -> impl Iterator<Item = usize> {
        let mut rest = self.word();
        std::iter::from_fn(move || {
            let group = (rest != 0).then(|| rest.trailing_zeros() as usize / size)?;
            rest &= !(Self::first(size).word() << (group * size));
            Some(group)
        })
    }
}

macro_rules! bitwise {
    ($($op:ident::$method:ident $(, $assign_op:ident::$assign:ident)?;)*) => {$(
        impl $op for Bits {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_word(self.word().$method(other.word()))
            }
        }

        $(impl $assign_op for Bits {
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

impl Not for Bits {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self::from_word(!self.word())
    }
}

/// The mask of each set of four lanes. Without mask registers, a load beats spreading the bits.
#[repr(align(64))]
struct Masks([[i64; 4]; 16]);

static MASKS: Masks = {
    let (mut masks, mut i) = ([[0; 4]; 16], 0);
    while i < 64 {
        masks[i / 4][i % 4] = -(((i / 4) >> (i % 4)) as i64 & 1);
        i += 1;
    }
    Masks(masks)
};

/// One vector's window on the sets of lanes.
#[derive(Clone, Copy)]
pub struct Window<S> {
    pub simd: S,
    /// The number of the vector.
    v: usize,
}

impl<S: Simd> Window<S> {
    #[inline(always)]
    pub fn new(simd: S, v: usize) -> Self {
        Self { simd, v: v % (MAX_LANES / width::<S>()) }
    }

    #[inline(always)]
    pub fn all(self) -> Bits {
        Bits::from_word(Bits::first(width::<S>()).word() << (self.v * width::<S>()))
    }

    #[inline(always)]
    pub fn splat(self, value: f64) -> S::f64s {
        S::f64s::splat(self.simd, value)
    }

    /// A mask to select with. AVX2 selects by the sign alone, so one shift makes its mask.
    #[inline(always)]
    pub fn mask(self, bits: &Bits) -> S::mask64s {
        if width::<S>() != 4 {
            return self.full_mask(bits);
        }
        let shifts = S::u64s::from_fn(self.simd, |i| 63 - i as u64) - (self.v * width::<S>()) as u64;
        (S::u64s::splat(self.simd, bits.word()) << shifts).bitcast::<S::i64s>().simd_lt(0)
    }

    /// The same mask, made in the way that is quickest if all its bits are needed.
    #[inline(always)]
    pub fn full_mask(self, bits: &Bits) -> S::mask64s {
        if width::<S>() == 8 {
            return S::mask64s::from_bitmask(self.simd, u64::from(bits.0[self.v]));
        }
        let row = &MASKS.0[(bits.word() >> (self.v * width::<S>())) as usize % 16];
        S::mask64s::from_vector(S::i64s::from_slice(self.simd, &row[..width::<S>()]))
    }

    /// `value` in the lanes of a set, and its negative in the others.
    #[inline(always)]
    pub fn signed(self, bits: &Bits, value: S::f64s) -> S::f64s {
        self.mask(bits).select(value, -value)
    }

    /// `value` in the lanes of a set, and zero in the others.
    #[inline(always)]
    pub fn only(self, bits: &Bits, value: S::f64s) -> S::f64s {
        (value.to_bits() & self.full_mask(bits).to_vector().bitcast::<S::u64s>()).bitcast()
    }

    /// A select for results that are stored over `outside`. The compiler would make a masked store
    /// of a plain one, which AVX2 on AMD does very slowly.
    #[inline(always)]
    pub fn overwrite(self, bits: &Bits, inside: S::f64s, outside: S::f64s) -> S::f64s {
        let differ = (inside.to_bits() ^ outside.to_bits()).bitcast();
        (self.only(bits, differ).to_bits() ^ outside.to_bits()).bitcast()
    }

    /// Adds the lanes of a mask to a set that has none of this vector's yet.
    #[inline(always)]
    pub fn add(self, bits: &mut Bits, mask: S::mask64s) {
        if width::<S>() == 8 {
            bits.0[self.v] = mask.to_bitmask() as u8;
        } else {
            *bits |= Bits::from_word(mask.to_bitmask() << (self.v * width::<S>()));
        }
    }
}
