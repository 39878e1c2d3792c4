//! A 128-bit hash whose values are fixed for good: the random streams are derived from it.

/// A hash of some words, made of two SplitMix64 chains with different increments.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct Fingerprint(u64, u64);

#[inline(always)]
pub fn mix(mut z: u64) -> u64 {
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

impl Fingerprint {
    pub fn of(words: impl IntoIterator<Item = u64>) -> Self {
        words.into_iter().fold(Self::default(), Self::with)
    }

    /// Returns the fingerprint with one more word hashed into it.
    #[inline(always)]
    pub fn with(self, word: u64) -> Self {
        let step = word.wrapping_add(1);
        Self(
            mix(self.0.wrapping_add(step.wrapping_mul(0x9E37_79B9_7F4A_7C15))),
            mix(self.1.wrapping_add(step.wrapping_mul(0xD1B5_4A32_D192_ED03))),
        )
    }

    pub fn with_text(self, text: &str) -> Self {
        text.bytes().map(u64::from).fold(self.with(text.len() as u64), Self::with)
    }

    pub fn with_all(self, other: Self) -> Self {
        self.with(other.0).with(other.1)
    }

    #[inline(always)]
    pub fn bits(self) -> u128 {
        (u128::from(self.0) << 64) | u128::from(self.1)
    }
}
