//! Quick scores for many settings, each from the worst homes of those before it.

use super::Search;
use super::judge::Candidate;
use super::layout::{Layout, Space, Stretch};
use super::share::Share;
use crate::error::Result;
use crate::model::{Cell, Fingerprint};
use crate::sim::Kernel;

/// A setting is scored several times, so each score gets only this share of the trials that decide a search.
const SHARE_OF_DECIDING_TRIALS: f64 = 0.15;

/// Homes that were the worst for some setting.
#[derive(Clone)]
pub struct InheritedHomes {
    layout: Layout,
    r: f64,
}

/// The largest ratio that a setting is known to have, with its homes. It is not measured afresh, so it serves
/// only to rank settings.
#[derive(Clone)]
pub struct Score {
    pub ratio: f64,
    pub homes: InheritedHomes,
    /// The setting at those homes.
    pub cell: Cell,
}

impl InheritedHomes {
    /// Returns the layouts that may be the same peak in another space.
    ///
    /// A peak often lies where a gap, or the whole of `d`, is just beyond the reaches of one phase. So one layout
    /// keeps each gap's phase, and one that of `d`. The third keeps the lengths, for peaks that do not follow `r`.
    fn moved_to(&self, space: &Space) -> [Layout; 3] {
        let exponent = libm::log(space.r) / libm::log(self.r);
        let in_same_phase =
            |length: f64| if length > 2.0 { 2.0 * libm::pow(length / 2.0, exponent) } else { length };
        let stretches =
            self.layout.0.iter().map(|&stretch| Stretch { length: in_same_phase(stretch.length), ..stretch });
        let mut scaled = self.layout.clone();
        scaled.scale(in_same_phase(scaled.span()) / scaled.span());
        [Layout(stretches.collect()).mend(space), scaled.mend(space), self.layout.clone().clamped(space)]
    }
}

impl Search {
    /// Returns this search with a share of its work. All searches of one `key` play the same coins, whatever their
    /// settings, so that their scores differ by less noise.
    pub fn for_scoring(self, key: Fingerprint, share: f64) -> Self {
        let mut effort = super::Effort::new(&self.prototype, self.space.n, share);
        // A rare bug is looked for among as many trials as in a whole search.
        effort.final_trials = self.effort.final_trials;
        effort.deciding_trials =
            ((effort.deciding_trials as f64 * SHARE_OF_DECIDING_TRIALS) as usize).next_multiple_of(32);
        Self { key, effort, is_scoring: true, ..self }
    }

    /// Scores the setting on these homes alone. There must be at least one.
    pub fn score_on(&self, inherited: &[InheritedHomes], kernel: Kernel) -> Result<Score> {
        let layouts = inherited.iter().flat_map(|homes| homes.moved_to(&self.space)).collect();
        Ok(self.score(self.decide(layouts, kernel, Share::whole(&|_| {}))?))
    }

    /// Scores the setting by a search, in which the homes of its score so far take part.
    pub fn score_by_search(&self, so_far: Option<&Score>, kernel: Kernel) -> Result<Score> {
        let inherited = so_far.map(|score| score.homes.layout.clone());
        Ok(self.score(self.find(inherited, kernel, Share::whole(&|_| {}))?))
    }

    fn score(&self, winner: Candidate) -> Score {
        let ratio = winner.score();
        Score { ratio, homes: InheritedHomes { layout: winner.layout, r: self.space.r }, cell: winner.cell }
    }
}
