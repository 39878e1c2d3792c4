//! Vectors of eight lanes, sets of lanes, and the part of such a set that lies in one vector.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x4, u64x8};

pub const MAX_LANES: usize = 64;
/// The lanes of a vector, on every machine. Where that takes several registers, their steps overlap.
pub const WIDTH: usize = 8;

/// A number in each lane of a vector.
pub type Numbers<S> = f64x8<S>;

/// A set of lanes: one word to the sweeps that decide, and a byte to each vector.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub struct Bits([u8; MAX_LANES / WIDTH]);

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
    pub fn vectors(self) -> impl Iterator<Item = usize> {
        self.groups(WIDTH)
    }

    /// All lanes of the vectors that have a lane in this set.
    #[inline(always)]
    pub fn whole_vectors(self) -> Self {
        const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
        let tops = (((self.word() & LOW) + LOW) | self.word()) & !LOW;
        Self::from_word((tops >> 7) * 0xff)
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

/// A set of lanes, laid out for vectors to read their masks. With mask registers a byte is the mask.
/// Without, it is the place of four lanes' masks in a table, as a load is cheaper than spreading bits.
#[derive(Clone, Copy, Default)]
pub struct Masks([Bits; 2]);

pub const fn has_mask_registers<S: Simd>() -> bool {
    S::f64s::LEN == WIDTH
}

impl Masks {
    #[inline(always)]
    pub fn of<S: Simd>(bits: Bits) -> Self {
        const PLACES: u64 = u64::from_le_bytes([15 << 2; 8]);
        if has_mask_registers::<S>() {
            return Self([bits, Bits::NONE]);
        }
        Self([Bits::from_word(bits.word() << 2 & PLACES), Bits::from_word(bits.word() >> 2 & PLACES)])
    }
}

/// For each set of four lanes, one word in those and another in the rest. Any byte is a place in it.
#[repr(align(64))]
struct Table([u64; 256 + 4]);

impl Table {
    const fn new(inside: u64, outside: u64) -> Self {
        let (mut words, mut i) = ([outside; 256 + 4], 0);
        while i < 64 {
            words[i] = if (i / 4) >> (i % 4) & 1 == 1 { inside } else { outside };
            i += 1;
        }
        Self(words)
    }
}

const SIGN: u64 = 1 << 63;
static FULL: Table = Table::new(u64::MAX, 0);
static SIGNS: Table = Table::new(0, SIGN);
static MAGNITUDES: Table = Table::new(!SIGN, 0);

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
        Self { simd, v: v % (MAX_LANES / WIDTH) }
    }

    #[inline(always)]
    pub fn all(self) -> Bits {
        Bits::from_word(Bits::first(WIDTH).word() << (self.v * WIDTH))
    }

    #[inline(always)]
    pub fn splat(self, value: f64) -> Numbers<S> {
        Numbers::splat(self.simd, value)
    }

    #[inline(always)]
    fn look_up(self, table: &Table, Masks([low, high]): &Masks) -> u64x8<S> {
        let [low, high] = [usize::from(low.0[self.v]), usize::from(high.0[self.v])];
        u64x4::from_slice(self.simd, &table.0[low..][..4])
            .combine(u64x4::from_slice(self.simd, &table.0[high..][..4]))
    }

    #[inline(always)]
    pub fn mask(self, masks: &Masks) -> mask64x8<S> {
        if has_mask_registers::<S>() {
            return mask64x8::from_bitmask(self.simd, masks.0[0].0[self.v].into());
        }
        mask64x8::from_vector(self.look_up(&FULL, masks).bitcast())
    }

    /// `value` in the lanes of a set, and its negative in the others.
    #[inline(always)]
    pub fn signed(self, masks: &Masks, value: Numbers<S>) -> Numbers<S> {
        if has_mask_registers::<S>() {
            return self.mask(masks).select(value, -value);
        }
        (value.to_bits() ^ self.look_up(&SIGNS, masks)).bitcast()
    }

    /// `value` in the lanes of a set, and zero in the others.
    #[inline(always)]
    pub fn only(self, masks: &Masks, value: Numbers<S>) -> Numbers<S> {
        (value.to_bits() & self.mask(masks).to_vector().bitcast::<u64x8<S>>()).bitcast()
    }

    /// Zero in the lanes of a set, and `value` in the others.
    #[inline(always)]
    pub fn except(self, masks: &Masks, value: Numbers<S>) -> Numbers<S> {
        (value.to_bits() & !self.mask(masks).to_vector().bitcast::<u64x8<S>>()).bitcast()
    }

    /// The same without its sign.
    #[inline(always)]
    pub fn only_abs(self, masks: &Masks, value: Numbers<S>) -> Numbers<S> {
        if has_mask_registers::<S>() {
            return self.only(masks, value.abs());
        }
        (value.to_bits() & self.look_up(&MAGNITUDES, masks)).bitcast()
    }

    /// A select for results that are stored over `outside`. The compiler would make a masked store
    /// of a plain one, which AVX2 on AMD does very slowly.
    #[inline(always)]
    pub fn overwrite(self, masks: &Masks, inside: Numbers<S>, outside: Numbers<S>) -> Numbers<S> {
        let differ = (inside.to_bits() ^ outside.to_bits()).bitcast();
        (self.only(masks, differ).to_bits() ^ outside.to_bits()).bitcast()
    }

    /// This vector's part of a set.
    #[inline(always)]
    pub fn byte(self, bits: &Bits) -> u8 {
        bits.0[self.v]
    }

    #[inline(always)]
    pub fn set_byte(self, bits: &mut Bits, byte: u8) {
        bits.0[self.v] = byte;
    }

    #[inline(always)]
    pub fn put(self, bits: &mut Bits, mask: mask64x8<S>) {
        self.set_byte(bits, mask.to_bitmask() as u8);
    }
}
