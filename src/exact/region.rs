//! Convex sets of gaps, on which the rules are played for all homes at once.

use std::cell::Cell;
use std::cmp::Ordering;

use super::domain::{Domain, Fixed};
use super::form::{Form, Gaps};
use super::position::{Position, Transition};
use crate::model::Fingerprint;
use crate::sim::{Arithmetic, Phase};

/// A polygon without its edges, an edge without its ends, or a point.
#[derive(Clone, Debug)]
pub struct Region {
    /// The corners, anticlockwise.
    pub corners: Vec<Gaps>,
}

/// The line on which a difference is zero, give or take a tie.
#[derive(Clone, Copy)]
pub struct Cut {
    difference: Form,
    tie: f64,
}

impl Cut {
    fn side(&self, gaps: Gaps) -> Ordering {
        let value = self.difference.at(gaps);
        (value > self.tie).cmp(&(value < -self.tie))
    }
}

/// Returns the point that lies `share` of the way from `from` to `to`.
pub fn toward(from: Gaps, to: Gaps, share: f64) -> Gaps {
    [0, 1].map(|i| from[i] + (to[i] - from[i]) * share)
}

impl Region {
    pub fn dimension(&self) -> usize {
        self.corners.len().min(3) - 1
    }

    pub fn centre(&self) -> Gaps {
        [0, 1].map(|i| self.corners.iter().map(|corner| corner[i]).sum::<f64>() / self.corners.len() as f64)
    }

    /// Whether a polygon has this point, inside or within rounding of an edge.
    pub fn contains(&self, [a, b]: Gaps) -> bool {
        self.edges().all(|(from, to)| {
            let across = to[0] - from[0];
            let up = to[1] - from[1];
            across * (b - from[1]) - up * (a - from[0]) >= -1e-12 * (a + b) * (across.abs() + up.abs())
        })
    }

    /// Splits the region along a cut that runs through it: into the part on each side, and the part on the
    /// cut.
    pub fn split(&self, cut: &Cut) -> [Self; 3] {
        let [mut below, mut above, mut on] = [const { Vec::new() }; 3];
        let mut place = |point: Gaps, side: Ordering| {
            if side.is_le() {
                below.push(point);
            }
            if side.is_ge() {
                above.push(point);
            }
            if side.is_eq() {
                on.push(point);
            }
        };
        for (i, (from, to)) in self.edges().enumerate() {
            let side = cut.side(from);
            place(from, side);
            // A region of one dimension lists its edge in both directions, and the cut crosses it only once.
            if side.is_ne() && side == cut.side(to).reverse() && (i == 0 || self.dimension() == 2) {
                let here = cut.difference.at(from);
                let there = cut.difference.at(to);
                place(toward(from, to, here / (here - there)), Ordering::Equal);
            }
        }
        // Several corners may lie within a tie of the cut. The outermost two are the ends of the part on the
        // cut.
        let [x, y] = cut.difference.slopes;
        on.sort_by(|p, q| (x * p[1] - y * p[0]).total_cmp(&(x * q[1] - y * q[0])));
        on.drain(1..on.len().max(2) - 1);
        [below, above, on].map(|corners| Self { corners })
    }

    fn edges(&self) -> impl Iterator<Item = (Gaps, Gaps)> {
        self.corners.iter().copied().zip(self.corners.iter().copied().cycle().skip(1))
    }

    /// The side of a cut that the whole region is on, if there is one.
    fn side(&self, cut: &Cut) -> Option<Ordering> {
        if cut.difference.slopes == [0.0; 2] {
            return Some(cut.side([0.0; 2]));
        }
        let mut below = false;
        let mut above = false;
        for &corner in &self.corners {
            let side = cut.side(corner);
            below |= side.is_lt();
            above |= side.is_gt();
        }
        (!(below && above)).then(|| above.cmp(&below))
    }
}

/// Compares forms on a region during one phase, and notes the first comparison that has no one answer.
struct Gauge<'a> {
    region: &'a Region,
    tie: f64,
    doubt: Cell<Option<Cut>>,
}

impl Arithmetic for &Gauge<'_> {
    type Length = Form;

    fn compare(self, a: Form, b: Form) -> Ordering {
        let cut = Cut { difference: a - b, tie: self.tie };
        self.region.side(&cut).unwrap_or_else(|| {
            self.doubt.set(self.doubt.get().or(Some(cut)));
            // The region will be cut, and this play thrown away. It must still reach its end, so it takes the
            // answer of the homes at the region's centre.
            cut.side(self.region.centre())
        })
    }
}

impl Domain for Region {
    type Length = Form;
    type Doubt = Cut;

    fn play(
        &self,
        position: &Position<Form>,
        homes: &[Form],
        phase: &Phase,
    ) -> Result<Transition<Form>, Cut> {
        // The gauge allows for ties, so the rules must not do it again.
        let gauge = Gauge { region: self, tie: phase.tie, doubt: Cell::new(None) };
        let step = position.play(homes, &Phase { tie: 0.0, ..*phase }, &gauge);
        gauge.doubt.get().map_or(Ok(step), Err)
    }

    fn settles(&self, cut: &Cut) -> bool {
        self.side(cut).is_some()
    }

    fn size(&self, length: Form) -> f64 {
        self.corners.iter().map(|&corner| length.at(corner).abs()).fold(0.0, f64::max)
    }

    fn key(key: Fingerprint, place: Form, grain: f64) -> Fingerprint {
        // Slopes arise only by halving, so they are never rounded. Adding zero turns -0 into 0.
        let key = place.slopes.iter().fold(key, |key, slope| key.with((slope + 0.0).to_bits()));
        Fixed::key(key, place.constant, grain)
    }
}
