//! Vectors of eight lanes, and how one reads and writes its part of a set of lanes.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x4, u64x8};

use super::bits::Bits;

/// The lanes of a vector, on every machine. Where that takes several registers, their steps overlap.
pub const WIDTH: usize = 8;

/// A number in each lane of a vector.
pub type Numbers<S> = f64x8<S>;

/// A set of lanes, laid out for vectors to read their masks. With mask registers, a byte is the mask. Without
/// them, a byte is the index of four lanes' masks in a table, as a load is cheaper than spreading bits.
#[derive(Clone, Copy, Default)]
pub struct Masks<const V: usize>([Bits<V>; 2]);

pub const fn has_mask_registers<S: Simd>() -> bool {
    S::f64s::LEN == WIDTH
}

impl<const V: usize> Masks<V> {
    #[inline(always)]
    pub fn of<S: Simd>(bits: Bits<V>) -> Self {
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

/// A table that gives, for each set of four lanes, one word in those lanes and another in the rest. Any byte
/// is a valid index.
#[repr(align(64))]
struct MaskTable([u64; 256 + 4]);

impl MaskTable {
    const fn new(inside: u64, outside: u64) -> Self {
        let mut words = [outside; 256 + 4];
        let mut i = 0;
        while i < 64 {
            words[i] = if (i / 4) >> (i % 4) & 1 == 1 { inside } else { outside };
            i += 1;
        }
        Self(words)
    }
}

const SIGN: u64 = 1 << 63;
static FULL: MaskTable = MaskTable::new(u64::MAX, 0);
static SIGNS: MaskTable = MaskTable::new(0, SIGN);
static MAGNITUDES: MaskTable = MaskTable::new(!SIGN, 0);

/// One vector's view of the sets of lanes.
#[derive(Clone, Copy)]
pub struct Window<S, const V: usize> {
    pub simd: S,
    /// The index of the vector.
    v: usize,
}

impl<S: Simd, const V: usize> Window<S, V> {
    #[inline(always)]
    pub fn new(simd: S, v: usize) -> Self {
        Self { simd, v: v % V }
    }

    #[inline(always)]
    pub fn splat(self, value: f64) -> Numbers<S> {
        Numbers::splat(self.simd, value)
    }

    #[inline(always)]
    fn look_up(self, table: &MaskTable, Masks([low, high]): &Masks<V>) -> u64x8<S> {
        let [low, high] = [usize::from(self.byte(low)), usize::from(self.byte(high))];
        u64x4::from_slice(self.simd, &table.0[low..][..4])
            .combine(u64x4::from_slice(self.simd, &table.0[high..][..4]))
    }

    #[inline(always)]
    pub fn mask(self, masks: &Masks<V>) -> mask64x8<S> {
        if has_mask_registers::<S>() {
            return mask64x8::from_bitmask(self.simd, self.byte(&masks.0[0]).into());
        }
        mask64x8::from_vector(self.look_up(&FULL, masks).bitcast())
    }

    /// Returns `value` in the lanes of a set, and its negative in the others.
    #[inline(always)]
    pub fn signed(self, masks: &Masks<V>, value: Numbers<S>) -> Numbers<S> {
        if has_mask_registers::<S>() {
            return self.mask(masks).select(value, -value);
        }
        (value.to_bits() ^ self.look_up(&SIGNS, masks)).bitcast()
    }

    /// Returns `value` in the lanes of a set, and zero in the others.
    #[inline(always)]
    pub fn only(self, masks: &Masks<V>, value: Numbers<S>) -> Numbers<S> {
        (value.to_bits() & self.mask(masks).to_vector().bitcast::<u64x8<S>>()).bitcast()
    }

    /// Returns zero in the lanes of a set, and `value` in the others.
    #[inline(always)]
    pub fn except(self, masks: &Masks<V>, value: Numbers<S>) -> Numbers<S> {
        (value.to_bits() & !self.mask(masks).to_vector().bitcast::<u64x8<S>>()).bitcast()
    }

    /// Returns the absolute value of `value` in the lanes of a set, and zero in the others.
    #[inline(always)]
    pub fn only_abs(self, masks: &Masks<V>, value: Numbers<S>) -> Numbers<S> {
        if has_mask_registers::<S>() {
            return self.only(masks, value.abs());
        }
        (value.to_bits() & self.look_up(&MAGNITUDES, masks)).bitcast()
    }

    /// Selects `inside` or `outside` by lane, for a result that is stored over `outside`. The compiler would
    /// turn a plain select into a masked store, which AVX2 on AMD does very slowly.
    #[inline(always)]
    pub fn overwrite(self, masks: &Masks<V>, inside: Numbers<S>, outside: Numbers<S>) -> Numbers<S> {
        let differ = (inside.to_bits() ^ outside.to_bits()).bitcast();
        (self.only(masks, differ).to_bits() ^ outside.to_bits()).bitcast()
    }

    /// This vector's part of a set.
    #[inline(always)]
    pub fn byte(self, bits: &Bits<V>) -> u8 {
        bits.bytes()[self.v]
    }

    #[inline(always)]
    pub fn set_byte(self, bits: &mut Bits<V>, byte: u8) {
        bits.bytes_mut()[self.v] = byte;
    }

    /// The lanes of this vector that a mask holds.
    #[inline(always)]
    pub fn lanes(self, mask: mask64x8<S>) -> Bits<V> {
        let mut bits = Bits::NONE;
        self.put(&mut bits, mask);
        bits
    }

    #[inline(always)]
    pub fn put(self, bits: &mut Bits<V>, mask: mask64x8<S>) {
        self.set_byte(bits, mask.to_bitmask() as u8);
    }
}
