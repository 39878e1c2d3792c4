//! The homes that one exact sum covers: a single set of homes, or a whole region of them.

use std::convert::Infallible;

use super::position::{Position, Transition};
use crate::model::Fingerprint;
use crate::sim::{Floats, Length, Phase};

pub trait Domain {
    type Length: Length;
    /// A comparison that comes out one way for some of the homes, and another way for others.
    type Doubt: Clone;

    fn play(
        &self,
        position: &Position<Self::Length>,
        homes: &[Self::Length],
        phase: &Phase,
    ) -> Result<Transition<Self::Length>, Self::Doubt>;

    /// Whether a doubt that arose in a larger domain is gone in this one.
    fn settles(&self, doubt: &Self::Doubt) -> bool;

    /// The largest magnitude that a length has here.
    fn size(&self, length: Self::Length) -> f64;

    /// Extends a key by a place, rounded to a multiple of `grain`.
    fn key(key: Fingerprint, place: Self::Length, grain: f64) -> Fingerprint;
}

/// A single set of homes, for which every comparison has one answer.
pub struct Fixed;

impl Domain for Fixed {
    type Length = f64;
    type Doubt = Infallible;

    fn play(
        &self,
        position: &Position<f64>,
        homes: &[f64],
        phase: &Phase,
    ) -> Result<Transition<f64>, Infallible> {
        Ok(position.play(homes, phase, Floats))
    }

    fn settles(&self, _: &Infallible) -> bool {
        true
    }

    fn size(&self, length: f64) -> f64 {
        length.abs()
    }

    fn key(key: Fingerprint, place: f64, grain: f64) -> Fingerprint {
        key.with((place / grain) as i64 as u64)
    }
}
