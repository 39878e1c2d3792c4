//! Vectors of eight lanes, sets of lanes, and the part of such a set that lies in one vector.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u8x32, u64x4, u64x8};

/// The most words of 64 lanes in a batch. `W` is their number throughout the kernel.
const MOST_WORDS: usize = 4;
/// The lanes of a vector, on every machine. Where that takes several registers, their steps overlap.
pub const WIDTH: usize = 8;
pub const MOST_VECTORS: usize = 64 * MOST_WORDS / WIDTH;

/// A number in each lane of a vector.
pub type Numbers<S> = f64x8<S>;

/// A set of lanes: one register to the sweeps that decide, and a byte to each vector.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Bits<const W: usize>([[u8; 8]; W]);

impl<const W: usize> Default for Bits<W> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<const W: usize> Bits<W> {
    pub const NONE: Self = Self([[0; 8]; W]);

    #[inline(always)]
    pub fn from_words(word: impl Fn(usize) -> u64) -> Self {
        let mut bits = Self::NONE;
        for i in 0..W {
            bits.0[i] = word(i).to_le_bytes();
        }
        bits
    }

    #[inline(always)]
    fn word(self, i: usize) -> u64 {
        u64::from_le_bytes(self.0[i])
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
        self.word(lane / 64) >> (lane % 64) & 1 == 1
    }

    /// Takes `inside` in the lanes of this set and `outside` in the others.
    #[inline(always)]
    pub fn select(self, inside: Self, outside: Self) -> Self {
        (self & inside) | (!self & outside)
    }

    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        (0..W).flat_map(move |i| Ones(self.word(i)).map(move |lane| 64 * i + lane))
    }

    /// The vectors that have a lane in this set.
    #[inline(always)]
    pub fn vectors<S: Simd>(self, simd: S) -> Ones {
        let mut bytes = [0; MOST_VECTORS];
        bytes[..8 * W].copy_from_slice(self.0.as_flattened());
        Ones((!u8x32::from_slice(simd, &bytes).simd_eq(0)).to_bitmask())
    }
}

/// The places of the ones in a word, from the lowest up.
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
        impl<const W: usize> $op for Bits<W> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_words(|i| self.word(i).$method(other.word(i)))
            }
        }

        $(impl<const W: usize> $assign_op for Bits<W> {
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

impl<const W: usize> Not for Bits<W> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self::from_words(|i| !self.word(i))
    }
}

/// A set of lanes, laid out for vectors to read their masks. With mask registers a byte is the mask.
/// Without, it is the place of four lanes' masks in a table, as a load is cheaper than spreading bits.
#[derive(Clone, Copy, Default)]
pub struct Masks<const W: usize>([Bits<W>; 2]);

pub const fn has_mask_registers<S: Simd>() -> bool {
    S::f64s::LEN == WIDTH
}

impl<const W: usize> Masks<W> {
    #[inline(always)]
    pub fn of<S: Simd>(bits: Bits<W>) -> Self {
        const PLACES: u64 = u64::from_le_bytes([15 << 2; 8]);
        if has_mask_registers::<S>() {
            return Self([bits, Bits::NONE]);
        }
        Self([
            Bits::from_words(|i| bits.word(i) << 2 & PLACES),
            Bits::from_words(|i| bits.word(i) >> 2 & PLACES),
        ])
    }
}

/// Keeps a loop from the vectoriser, whose AVX-512 gathers and scatters are slower than plain moves.
#[inline(always)]
pub fn keep_scalar() {
    std::hint::black_box(());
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
pub struct Window<S, const W: usize> {
    pub simd: S,
    /// The number of the vector.
    v: usize,
}

impl<S: Simd, const W: usize> Window<S, W> {
    #[inline(always)]
    pub fn new(simd: S, v: usize) -> Self {
        Self { simd, v: v % (8 * W) }
    }

    #[inline(always)]
    pub fn splat(self, value: f64) -> Numbers<S> {
        Numbers::splat(self.simd, value)
    }

    #[inline(always)]
    fn look_up(self, table: &Table, Masks([low, high]): &Masks<W>) -> u64x8<S> {
        let [low, high] =
            [usize::from(low.0.as_flattened()[self.v]), usize::from(high.0.as_flattened()[self.v])];
        u64x4::from_slice(self.simd, &table.0[low..][..4])
            .combine(u64x4::from_slice(self.simd, &table.0[high..][..4]))
    }

    #[inline(always)]
    pub fn mask(self, masks: &Masks<W>) -> mask64x8<S> {
        if has_mask_registers::<S>() {
            return mask64x8::from_bitmask(self.simd, masks.0[0].0.as_flattened()[self.v].into());
        }
        mask64x8::from_vector(self.look_up(&FULL, masks).bitcast())
    }

    /// `value` in the lanes of a set, and its negative in the others.
    #[inline(always)]
    pub fn signed(self, masks: &Masks<W>, value: Numbers<S>) -> Numbers<S> {
        if has_mask_registers::<S>() {
            return self.mask(masks).select(value, -value);
        }
        (value.to_bits() ^ self.look_up(&SIGNS, masks)).bitcast()
    }

    /// `value` in the lanes of a set, and zero in the others.
    #[inline(always)]
    pub fn only(self, masks: &Masks<W>, value: Numbers<S>) -> Numbers<S> {
        (value.to_bits() & self.mask(masks).to_vector().bitcast::<u64x8<S>>()).bitcast()
    }

    /// Zero in the lanes of a set, and `value` in the others.
    #[inline(always)]
    pub fn except(self, masks: &Masks<W>, value: Numbers<S>) -> Numbers<S> {
        (value.to_bits() & !self.mask(masks).to_vector().bitcast::<u64x8<S>>()).bitcast()
    }

    /// The same without its sign.
    #[inline(always)]
    pub fn only_abs(self, masks: &Masks<W>, value: Numbers<S>) -> Numbers<S> {
        if has_mask_registers::<S>() {
            return self.only(masks, value.abs());
        }
        (value.to_bits() & self.look_up(&MAGNITUDES, masks)).bitcast()
    }

    /// A select for results that are stored over `outside`. The compiler would make a masked store
    /// of a plain one, which AVX2 on AMD does very slowly.
    #[inline(always)]
    pub fn overwrite(self, masks: &Masks<W>, inside: Numbers<S>, outside: Numbers<S>) -> Numbers<S> {
        let differ = (inside.to_bits() ^ outside.to_bits()).bitcast();
        (self.only(masks, differ).to_bits() ^ outside.to_bits()).bitcast()
    }

    /// This vector's part of a set.
    #[inline(always)]
    pub fn byte(self, bits: &Bits<W>) -> u8 {
        bits.0.as_flattened()[self.v]
    }

    #[inline(always)]
    pub fn set_byte(self, bits: &mut Bits<W>, byte: u8) {
        bits.0.as_flattened_mut()[self.v] = byte;
    }

    #[inline(always)]
    pub fn put(self, bits: &mut Bits<W>, mask: mask64x8<S>) {
        self.set_byte(bits, mask.to_bitmask() as u8);
    }
}
