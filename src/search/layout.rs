//! Candidate homes, as a few evenly filled stretches, so that one move shifts a whole cluster whatever `n`
//! is.

use crate::error::Result;
use crate::model::Cell;
use crate::model::number::rounded;

/// The widest that the gaps of a cluster should be. Reaches begin at about 1, whatever `d` is.
const TIGHT: f64 = 0.01;
/// The most significant digits of a home. The simulators take places within `1e-13·d` for one.
const MOST_DIGITS: usize = 12;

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
    /// keep it tight at the longest `d`.
    fn digits(&self) -> usize {
        let is_enough = |&digits: &usize| least_gap(self.longest, digits) <= TIGHT;
        (self.fewest_digits()..MOST_DIGITS).find(is_enough).unwrap_or(MOST_DIGITS)
    }

    fn fewest_digits(&self) -> usize {
        7 + self.n.ilog10() as usize
    }

    /// Whether `d` is so long that the first reaches are on a scale of their own.
    pub fn dwarfs_first_reaches(&self) -> bool {
        least_gap(self.longest, self.fewest_digits()) > TIGHT
    }

    /// The gap within a cluster.
    pub fn tightest(&self, d: f64) -> f64 {
        least_gap(d, self.digits())
    }
}

/// Returns a gap that is at least two units in the last digit of any home.
fn least_gap(d: f64, digits: usize) -> f64 {
    20.0 * d / libm::pow(10.0, digits as f64)
}

impl Layout {
    pub fn span(&self) -> f64 {
        self.0.iter().map(|stretch| stretch.length).sum()
    }

    pub fn scale(&mut self, factor: f64) {
        for stretch in &mut self.0 {
            stretch.length *= factor;
        }
    }

    /// Adds robots to the fullest stretch until the layout has all those of `space`.
    pub fn filled(mut self, space: &Space) -> Self {
        let lacking = space.n - 1 - self.0.iter().map(|stretch| stretch.gaps).sum::<usize>();
        match self.0.iter_mut().max_by_key(|stretch| stretch.gaps) {
            Some(fullest) if lacking > 0 => fullest.gaps += lacking,
            _ => return self,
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
        let period = space.r * space.r;
        let inside = span.clamp(space.shortest, space.longest);
        let periods = libm::log(inside / span) / libm::log(period);
        let shifted = span * libm::pow(period, periods.abs().ceil().copysign(periods));
        self.scale(if (space.shortest..=space.longest).contains(&shifted) { shifted } else { inside } / span);
        let tightest = space.tightest(self.span());
        for stretch in &mut self.0 {
            stretch.length = stretch.length.max(tightest * stretch.gaps as f64);
        }
        self
    }

    pub fn cell(&self, space: &Space) -> Result<Cell> {
        // Widening the clusters may have stretched the whole a little past its range.
        let span = self.span();
        let d = rounded(span, space.digits()).clamp(space.shortest, space.longest);
        let ten = libm::pow(10.0, space.digits() as f64 - 1.0 - libm::log10(d).floor());
        let round =
            |home: f64| if ten >= 1.0 { (home * ten).round() / ten } else { rounded(home, space.digits()) };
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
