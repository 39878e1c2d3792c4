//! Candidate homes, as a few evenly filled stretches, so that one move shifts a whole cluster whatever `n`
//! is.

use std::cmp::Ordering;

use crate::error::Result;
use crate::model::number::rounded;
use crate::model::{Cell, Placement, Value};

/// The widest that the gaps of a cluster should be. Reaches begin at about 1, whatever `d` is.
const TIGHT: f64 = 0.01;
/// The most significant digits of a home. The simulators take places within `1e-13·d` for one.
const MOST_DIGITS: usize = 12;
/// Gaps within this share of each other belong to one level.
const LEVEL: f64 = 0.02;
/// A layout with more stretches than this is too fine to be changed one stretch at a time.
pub const MOST_PLAIN_STRETCHES: usize = 12;

/// The layouts that are searched.
#[derive(Clone, Copy)]
pub struct Space {
    pub n: usize,
    pub r: f64,
    /// The range of `d`.
    pub shortest: f64,
    pub longest: f64,
}

/// A length divided into equal gaps. A cluster is a very short one.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub length: f64,
    pub gaps: usize,
}

/// Candidate homes as stretches from left to right, whose gaps add up to `n - 1`.
#[derive(Clone)]
pub struct Layout(pub Vec<Stretch>);

impl Space {
    /// The significant digits of a home: few enough to read, but enough to tell a cluster's homes apart and to
    /// keep it tight.
    fn digits(&self, d: f64) -> usize {
        (self.fewest_digits()..MOST_DIGITS)
            .find(|&digits| least_gap(d, digits) <= TIGHT)
            .unwrap_or(MOST_DIGITS)
    }

    fn fewest_digits(&self) -> usize {
        7 + self.n.ilog10() as usize
    }

    /// The gap within a cluster.
    pub fn tightest(&self, d: f64) -> f64 {
        least_gap(d, self.digits(d))
    }

    /// Returns the `d` at a share of the range, evenly in the logarithm.
    pub fn at(&self, share: f64) -> f64 {
        self.shortest * libm::pow(self.longest / self.shortest, share)
    }

    /// Returns a cell of a setting, with a `d` whose trials cost about what those of a search do on average.
    pub fn typical_cell(&self, setting: &Cell) -> Result<Cell> {
        Ok(Cell::new(setting.n(), self.at(0.6), self.r, Placement::Uniform)?.under_that_of(setting))
    }

    /// A factor of `d` that holds a peak of the sawtooth, and leaves room to move where `r` is close to 1.
    pub fn period(&self) -> f64 {
        (self.r * self.r).max(2.0)
    }
}

/// Returns a gap that is at least two units in the last digit of any home.
fn least_gap(d: f64, digits: usize) -> f64 {
    20.0 * d / libm::pow(10.0, digits as f64)
}

impl Stretch {
    pub fn gap(&self) -> f64 {
        self.length / self.gaps as f64
    }
}

impl Layout {
    /// Returns the layout of some rising homes within a space. Of too many robots, those in the tightest gaps go.
    pub fn of_homes(homes: &[f64], space: &Space) -> Self {
        let mut stretches: Vec<Stretch> =
            homes.array_windows().map(|[a, b]| Stretch { length: b - a, gaps: 1 }).collect();
        while stretches.len() >= space.n {
            let tightest = Self::tightest_of(&stretches);
            let gone = stretches.remove(tightest);
            stretches[tightest.saturating_sub(1)].length += gone.length;
        }
        Self(stretches).filled(space).mend(space)
    }

    /// Returns each stretch's level. Stretches share one if they have like gaps and lie on one side of the widest.
    pub fn levels(&self) -> Vec<usize> {
        let widest = (0..self.0.len()).max_by_key(|&i| Value::number(self.0[i].gap())).unwrap_or(0);
        let mut known: Vec<(Ordering, f64)> = Vec::new();
        let mut levels = Vec::new();
        for (i, stretch) in self.0.iter().enumerate() {
            let side = i.cmp(&widest);
            let is_alike = |&(its_side, gap): &(Ordering, f64)| {
                its_side == side && (stretch.gap() / gap - 1.0).abs() < LEVEL
            };
            let level = known.iter().position(is_alike).unwrap_or(known.len());
            if level == known.len() {
                known.push((side, stretch.gap()));
            }
            levels.push(level);
        }
        levels
    }

    fn tightest_of(stretches: &[Stretch]) -> usize {
        (0..stretches.len()).min_by_key(|&i| Value::number(stretches[i].gap())).unwrap_or(0)
    }

    pub fn span(&self) -> f64 {
        self.0.iter().map(|stretch| stretch.length).sum()
    }

    pub fn scale(&mut self, factor: f64) {
        for stretch in &mut self.0 {
            stretch.length *= factor;
        }
    }

    /// Adds robots until the layout has all those of `space`. They join the fullest stretch, or if no stretch has
    /// several gaps, form a cluster beside the tightest.
    pub fn filled(mut self, space: &Space) -> Self {
        let lacking = space.n - 1 - self.0.iter().map(|stretch| stretch.gaps).sum::<usize>();
        match self.0.iter_mut().max_by_key(|stretch| stretch.gaps) {
            _ if lacking == 0 => return self,
            Some(fullest) if fullest.gaps > 1 => fullest.gaps += lacking,
            _ => self.0.insert(Self::tightest_of(&self.0), Stretch { length: 0.0, gaps: lacking }),
        }
        self.mend(space)
    }

    /// Repairs an edited layout like [`Self::mend`], but takes a `d` beyond the range to its nearer end.
    pub fn clamped(mut self, space: &Space) -> Self {
        let span = self.span();
        if span > 0.0 {
            self.scale(span.clamp(space.shortest, space.longest) / span);
        }
        self.mend(space)
    }

    /// Repairs an edited layout, so that its robots, gaps and `d` are within the space.
    pub fn mend(mut self, space: &Space) -> Self {
        self.0.retain(|stretch| stretch.gaps > 0);
        for stretch in &mut self.0 {
            stretch.length = stretch.length.max(f64::MIN_POSITIVE.sqrt());
        }
        // Scaling by r² only adds a round, so a reach that just fails to cover a gap still does.
        let span = self.span();
        let inside = span.clamp(space.shortest, space.longest);
        let period = space.r * space.r;
        let periods = libm::log(inside / span) / libm::log(period);
        let shifted = span * libm::pow(period, periods.abs().ceil().copysign(periods));
        // A layout that only rounding has taken past an end stays at that end.
        let shifts = periods.abs() > 1e-6 && (space.shortest..=space.longest).contains(&shifted);
        self.scale(if shifts { shifted } else { inside } / span);
        let tightest = space.tightest(self.span());
        for stretch in &mut self.0 {
            stretch.length = stretch.length.max(tightest * stretch.gaps as f64);
        }
        self
    }

    pub fn cell(&self, space: &Space) -> Result<Cell> {
        // Widening the clusters may have stretched the whole a little past its range.
        let span = self.span();
        let digits = space.digits(span);
        let d = rounded(span, digits).clamp(space.shortest, space.longest);
        let ten = libm::pow(10.0, digits as f64 - 1.0 - libm::log10(d).floor());
        let round = |home: f64| if ten >= 1.0 { (home * ten).round() / ten } else { rounded(home, digits) };
        let mut homes = Vec::with_capacity(space.n);
        let mut start = 0.0;
        let shrink = (space.longest / span).min(1.0);
        for &Stretch { length, gaps } in &self.0 {
            homes.extend((0..gaps).map(|j| round(shrink * (start + length * j as f64 / gaps as f64))));
            start += length;
        }
        homes.push(d);
        Cell::explicit(&homes, space.r)
    }
}
