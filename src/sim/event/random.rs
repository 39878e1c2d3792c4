//! One robot's random numbers. All follow from one word of the trial's stream, so they do not depend on the
//! order in which robots are served.
//!
//! Everything here is promised for good, since a seed must keep giving the same trials.

use std::hint::black_box;
use std::sync::Arc;

use crate::model::mix;

/// SplitMix64's increment, for the coins.
const COIN_STEP: u64 = 0x9E37_79B9_7F4A_7C15;
/// The increment for the random numbers that are no coins.
const NUMBER_STEP: u64 = 0xD1B5_4A32_D192_ED03;
/// The increment for drawing the way that a robot faces.
const FACING_STEP: u64 = 0xA076_1D64_78BD_642F;

#[derive(Clone, Default)]
pub struct Random {
    key: u64,
    /// The word that holds the next coin.
    coins: u64,
    pub flipped: u32,
    /// The index of the first coin after the word `coins`.
    word_end: u32,
    pub drawn: u32,
    /// 1 if the robot's right is the line's left. A `bool` would leave padding, which slows every algorithm.
    mirrored: u32,
    /// Given coins, in place of the random ones.
    script: Option<Arc<Vec<bool>>>,
}

impl Random {
    #[inline(always)]
    pub fn new(key: u64) -> Self {
        Self { key, coins: key, word_end: 64, ..Self::default() }
    }

    /// Replaces the random coins by given ones, after which all coins say left. The robot then faces right.
    pub fn set_script(&mut self, coins: Vec<bool>) {
        self.script = Some(Arc::new(coins));
        self.coins = self.word(0);
        self.mirrored = 0;
    }

    /// Faces the robot at random, independently of its other draws.
    #[inline(always)]
    pub fn draw_facing(&mut self) {
        self.mirrored = (mix(self.key.wrapping_add(FACING_STEP)) >> 63) as u32;
    }

    #[inline(always)]
    pub fn is_mirrored(&self) -> bool {
        self.mirrored == 1
    }

    /// Whether the coin with this index says right.
    pub fn coin(&self, number: u32) -> bool {
        self.word(number / 64) >> (number % 64) & 1 == 1
    }

    #[cold]
    fn word(&self, index: u32) -> u64 {
        match &self.script {
            Some(script) => script
                .iter()
                .skip(64 * index as usize)
                .take(64)
                .rev()
                .fold(0, |word, &coin| word << 1 | u64::from(coin)),
            None if index == 0 => self.key,
            None => mix(self.key.wrapping_add(COIN_STEP.wrapping_mul(index.into()))),
        }
    }

    /// Returns the next coin if `flips`, and else `otherwise`. Only every 64th coin takes a branch.
    #[inline(always)]
    pub fn flip_coin_if(&mut self, flips: bool, otherwise: f64) -> f64 {
        let left = !self.coins >> (self.flipped % 64);
        self.flipped = self.flipped.wrapping_add(flips.into());
        if self.flipped == self.word_end {
            self.word_end = self.word_end.wrapping_add(64);
            self.coins = self.word(self.flipped / 64);
        }
        // The compiler would make a branch of any select that it can see.
        let mask = black_box(u64::from(flips).wrapping_neg());
        let otherwise = otherwise.to_bits();
        f64::from_bits((left << 63 | 1f64.to_bits()) & mask | otherwise & !mask)
    }

    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.drawn = self.drawn.wrapping_add(1);
        let word = mix(self.key.wrapping_add(NUMBER_STEP.wrapping_mul(self.drawn.into())));
        (word >> 11) as f64 / (1u64 << 53) as f64
    }
}
