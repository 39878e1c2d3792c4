//! The random numbers of a trial: which stream it has, and how homes and coins are read from it.
//!
//! Everything here is promised for good, since a seed must keep giving the same trials.

use rand::{Rng, RngExt};
use rand_pcg::Pcg64Mcg;

use crate::model::{Cell, Fingerprint, Placement};

/// The version of these rules. It is stored with all results, so that trials drawn by other rules are never
/// mixed with these.
pub const STREAM_VERSION: u32 = 1;

/// A PCG stream for each trial.
#[derive(Clone, Copy, Debug)]
pub struct Streams {
    key: Fingerprint,
    /// The run's seed, or `None` if no run has these trials.
    pub seed: Option<u64>,
}

impl Streams {
    pub fn of(cell: &Cell, seed: u64) -> Self {
        Self { key: cell.id().with(seed), seed: Some(seed) }
    }

    /// Streams tied to no cell, for comparing cells on common coins.
    pub fn common(key: Fingerprint) -> Self {
        Self { key, seed: None }
    }

    #[inline(always)]
    pub fn trial(self, trial: u64) -> Pcg64Mcg {
        Pcg64Mcg::new(self.key.with(trial).bits())
    }
}

/// How the trials of a cell get their homes. The simulators match on this, so that a new random placement
/// does not compile until each of them draws it.
pub enum Homes {
    /// The same homes in every trial. Such a cell draws none from the stream.
    Fixed(Vec<f64>),
    Uniform,
}

impl Homes {
    pub fn of(cell: &Cell) -> Self {
        let last = cell.n() - 1;
        let d = cell.d();
        match cell.placement() {
            Placement::Uniform => Self::Uniform,
            Placement::Equidistant => {
                Self::Fixed((0..last).map(|j| d * j as f64 / last as f64).chain([d]).collect())
            }
            Placement::Explicit => Self::Fixed(cell.positions().unwrap_or_default().to_vec()),
        }
    }
}

/// Returns the homes of a cell, unless they are random.
pub fn fixed_homes(cell: &Cell) -> Option<Vec<f64>> {
    match Homes::of(cell) {
        Homes::Fixed(homes) => Some(homes),
        Homes::Uniform => None,
    }
}

/// Draws one inner home of a uniform trial. Its `n - 2` inner homes are the first numbers of its stream.
#[inline(always)]
pub fn inner_home(stream: &mut impl Rng, d: f64) -> f64 {
    stream.random::<f64>() * d
}

/// Replaces `homes` by those of a uniform trial.
pub fn draw_uniform_homes(n: usize, d: f64, stream: &mut impl Rng, homes: &mut Vec<f64>) {
    homes.clear();
    homes.push(0.0);
    homes.extend((2..n).map(|_| inner_home(stream, d)));
    homes[1..].sort_unstable_by_key(|home| home.to_bits());
    homes.push(d);
}

pub fn homes(cell: &Cell, stream: &mut impl Rng) -> Vec<f64> {
    match Homes::of(cell) {
        Homes::Fixed(homes) => homes,
        Homes::Uniform => {
            let mut homes = Vec::new();
            draw_uniform_homes(cell.n(), cell.d(), stream, &mut homes);
            homes
        }
    }
}

/// How coins lie in the stream after the homes: a draw of `words` 64-bit words serves `rounds`
/// rounds, one bit a robot from the lowest up. A set bit sends the robot right in phase 1.
#[derive(Clone, Copy, Debug)]
pub struct CoinLayout {
    n: usize,
    pub words: usize,
    rounds: usize,
}

impl CoinLayout {
    pub fn new(n: usize) -> Self {
        Self { n, words: n.div_ceil(64), rounds: (64 / n).max(1) }
    }

    /// Returns the index of robot 0's bit within the current draw. A round for which that is 0 draws anew.
    #[inline(always)]
    pub fn first_bit(&self, round: usize) -> usize {
        round % self.rounds * self.n
    }
}

/// The endless coins of a trial whose homes have been drawn, round by round.
pub fn coins(n: usize, mut stream: impl Rng) -> impl Iterator<Item = Vec<bool>> {
    let layout = CoinLayout::new(n);
    let mut words = vec![0; layout.words];
    (0..).map(move |round| {
        let first = layout.first_bit(round);
        if first == 0 {
            words.fill_with(|| stream.next_u64());
        }
        (first..first + n).map(|bit| words[bit / 64] >> (bit % 64) & 1 == 1).collect()
    })
}
