//! The largest expected ratios over all homes of two or three robots.

use std::iter::successors;

use rayon::prelude::*;

use super::Expectation;
use super::form::{Form, Gaps};
use super::instance::WorkLimitExceeded;
use super::pieces::{Band, Piece};
use super::region::toward;
use crate::error::{Error, Result};
use crate::model::number::rounded;
use crate::model::{Cell, DRange, Placement, SupremumRow};

/// Two ratios within this share of each other differ by rounding alone.
const SAME: f64 = 1e-11;
/// The share by which the ratio of the homes that are named may fall short of the supremum.
const SHORTFALL: f64 = 5e-5;

/// The set of homes over which a supremum is sought: all homes of `n` robots whose `d` is in a range.
#[derive(Clone, Copy)]
pub struct SupremumProblem {
    pub n: usize,
    pub r: f64,
    pub from: f64,
    pub to: f64,
}

/// The suprema of a [`SupremumProblem`], with homes that come close.
pub struct Supremum {
    pub problem: SupremumProblem,
    pub highest: Highest,
    /// Real homes whose worst robot comes within `SHORTFALL` of its supremum.
    pub homes: Cell,
    /// For each band of `d`, in rising order: where it ends, and the worst robot's supremum within it.
    bands: Vec<(f64, f64)>,
}

/// The suprema over some pieces.
#[derive(Clone, Copy, Default)]
pub struct Highest {
    pub worst_robot: Peak,
    pub robot_distance_ratio: f64,
    pub time_ratio: f64,
    /// The number of points, of edges and of polygons.
    pub counts: [u64; 3],
}

/// The corner of a piece at which a robot's ratio is greatest.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub ratio: f64,
    pub gaps: Gaps,
    /// The centre of the piece.
    centre: Gaps,
    centre_ratio: f64,
    dimension: usize,
}

impl Peak {
    /// Returns the higher peak. Of two equal ones it takes that of the wider piece, whose homes need no tie.
    fn max(self, other: Self) -> Self {
        let margin = if other.dimension > self.dimension { -SAME } else { SAME };
        if other.ratio > self.ratio * (1.0 + margin) { other } else { self }
    }
}

impl Highest {
    /// Takes in the ratios at a piece's corners. A ratio of two affine forms is greatest at a corner.
    fn add(&mut self, Piece { region, sums }: &Piece) {
        let distances = sums.distances();
        let centre = region.centre();
        let dimension = region.dimension();
        let mean =
            distances.iter().fold(Form::from(0.0), |sum, &one| sum + one) * (1.0 / distances.len() as f64);
        for &gaps in &region.corners {
            for distance in distances {
                let ratio = distance.ratio_at(gaps);
                let centre_ratio = distance.ratio_at(centre);
                self.worst_robot =
                    self.worst_robot.max(Peak { ratio, gaps, centre, centre_ratio, dimension });
            }
            self.robot_distance_ratio = self.robot_distance_ratio.max(mean.ratio_at(gaps));
            self.time_ratio = self.time_ratio.max(sums.time().ratio_at(gaps));
        }
        self.counts[dimension] += 1;
    }

    fn join(self, other: &Self) -> Self {
        Self {
            worst_robot: self.worst_robot.max(other.worst_robot),
            robot_distance_ratio: self.robot_distance_ratio.max(other.robot_distance_ratio),
            time_ratio: self.time_ratio.max(other.time_ratio),
            counts: [0, 1, 2].map(|i| self.counts[i] + other.counts[i]),
        }
    }
}

impl SupremumProblem {
    /// Checks a problem. `span` is the range of `d`, which by default starts at `r`, as the theorem does.
    pub fn new(n: usize, r: f64, span: Option<(f64, f64)>) -> Result<Self> {
        if !(2..=3).contains(&n) {
            return Err(Error::Input(format!(
                "the supremum over all homes is computed for 2 or 3 robots, not {n}: `rendezvous worst` \
                searches the homes of more"
            )));
        }
        Cell::new(n, r, r, Placement::Equidistant)?.require_finite_mean()?;
        let [from, to] = DRange::of(span).ends(r).unwrap_or_default();
        Ok(Self { n, r, from, to })
    }

    /// The paper's bound, if its theorem covers the whole range.
    pub fn bound(&self) -> Option<f64> {
        Cell::new(self.n, self.to, self.r, Placement::Equidistant)
            .ok()?
            .bound()
            .filter(|_| self.from >= self.r)
    }

    /// The powers of ten inside the range, and its end.
    fn milestones(&self) -> impl Iterator<Item = f64> {
        let powers = (-5..12).map(|power| libm::exp10(power.into()));
        powers.filter(|&d| self.from < d && d < self.to).chain([self.to])
    }

    /// Splits the range of `d` into bands: the shortest `d` alone, and then the periods up to the longest,
    /// cut at the milestones.
    pub(super) fn bands(&self) -> Vec<Band> {
        let Self { n, r, from, to } = *self;
        let periods = successors(Some(to), |end| Some(end / (r * r))).take_while(|&end| end > from);
        let mut ends: Vec<f64> = periods.chain(self.milestones()).chain([from]).collect();
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        ends.insert(0, from);
        ends.array_windows().map(|&[from, to]| Band { n, r, from, to }).collect()
    }

    /// Computes the suprema on the current thread pool, and calls `advanced` with each share of the work that
    /// gets done.
    pub fn run(&self, advanced: &(dyn Fn(f64) + Sync)) -> Result<Supremum> {
        let bands = self.bands();
        let explore = |band: &Band| {
            let mut highest = Highest::default();
            band.explore(|piece| highest.add(&piece)).map_err(|WorkLimitExceeded| self.refusal())?;
            advanced(1.0 / bands.len() as f64);
            Ok(highest)
        };
        // The bands of the longest d go first. They are the hardest, so a refusal comes soon.
        let mut each = bands.par_iter().rev().with_max_len(1).map(explore).collect::<Result<Vec<_>>>()?;
        each.reverse();
        let highest = each.iter().fold(Highest::default(), Highest::join);
        let bands = bands.iter().zip(&each).map(|(band, it)| (band.to, it.worst_robot.ratio)).collect();
        Ok(Supremum { problem: *self, highest, homes: self.homes_near(&highest.worst_robot)?, bands })
    }

    pub(super) fn refusal(&self) -> Error {
        Error::Input(format!(
            "at r = {}, the homes fall into too many pieces: choose a larger r or a shorter range of d, \
            or search with `rendezvous worst`",
            self.r
        ))
    }

    /// Returns real homes near a peak. The corner itself is mostly a limit, so they lie a little inside the
    /// piece, with as few digits as will do.
    fn homes_near(&self, peak: &Peak) -> Result<Cell> {
        let fall = (1.0 - peak.centre_ratio / peak.ratio).max(0.0);
        let [a, b] = toward(peak.gaps, peak.centre, (SHORTFALL / 2.0 / fall).min(1.0));
        for digits in 1..=17 {
            let d = rounded(a + b, digits).clamp(self.from, self.to);
            let homes = if self.n == 2 { vec![0.0, d] } else { vec![0.0, rounded(a, digits), d] };
            if let Ok(cell) = Cell::explicit(&homes, self.r)
                && Expectation::of(&cell)?.worst_robot_ratio() >= peak.ratio * (1.0 - SHORTFALL)
            {
                return Ok(cell);
            }
        }
        Err(Error::Input(format!(
            "at r = {}, the worst homes are within rounding of a tie: choose another range of d",
            self.r
        )))
    }
}

impl Supremum {
    pub fn row(&self) -> SupremumRow {
        let Highest { worst_robot, robot_distance_ratio, time_ratio, .. } = self.highest;
        SupremumRow {
            homes: self.homes.clone(),
            span: [self.problem.from, self.problem.to],
            ratios: [worst_robot.ratio, robot_distance_ratio, time_ratio],
            extrapolated: self.extrapolated(),
            bound: self.problem.bound(),
            pieces: self.pieces(),
            ties: self.ties(),
            settling: self.settling().collect(),
        }
    }

    /// The number of pieces of the highest dimension. For three robots and a range of `d`, those are
    /// polygons.
    pub fn pieces(&self) -> u64 {
        self.highest.counts.into_iter().rfind(|&count| count > 0).unwrap_or(0)
    }

    /// The number of edges and corners between the pieces.
    pub fn ties(&self) -> u64 {
        self.highest.counts.iter().sum::<u64>() - self.pieces()
    }

    /// The worst robot's supremum over all `d` up to each power of ten, and up to the end.
    pub fn settling(&self) -> impl Iterator<Item = (f64, f64)> {
        self.problem.milestones().map(|d| (d, self.up_to(d)))
    }

    fn up_to(&self, d: f64) -> f64 {
        self.bands.iter().filter(|band| band.0 <= d * (1.0 + SAME)).map(|band| band.1).fold(0.0, f64::max)
    }

    /// Estimates the limit of the worst robot's supremum as `d` grows. If it rose by less in the last stretch
    /// of whole periods than in the one before, its steps are taken to go on shrinking by the same factor.
    pub fn extrapolated(&self) -> Option<f64> {
        let SupremumProblem { r, from, to, .. } = self.problem;
        let stretch = libm::pow(r * r, (libm::log(3.0) / libm::log(r * r)).ceil());
        let [first, second, third] = [stretch * stretch, stretch, 1.0].map(|factor| self.up_to(to / factor));
        let step = second - first;
        let last_step = third - second;
        let is_shown = to / (stretch * stretch * r * r) >= from && last_step <= 0.9 * step;
        is_shown
            .then(|| if last_step > 0.0 { third + last_step * last_step / (step - last_step) } else { third })
    }
}
