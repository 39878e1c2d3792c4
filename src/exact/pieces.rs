//! Cuts the homes of two or three robots into polygons, on each of which every expectation is affine in the
//! gaps.

use super::form::{Form, Gaps};
use super::frontier::Frontier;
use super::instance::{Instance, WorkLimitExceeded};
use super::region::Region;
use super::sums::Sums;
use super::tail::tail;

/// A polygon of gaps, or one of the edges and corners between those: homes with a tie.
pub struct Piece {
    pub region: Region,
    pub sums: Sums<Form>,
}

/// All homes whose `d` is above `from` and at most `to`. If the two are equal, the homes with exactly that
/// `d`.
#[derive(Clone, Copy)]
pub struct Band {
    pub n: usize,
    pub r: f64,
    pub from: f64,
    pub to: f64,
}

impl Band {
    /// Calls `visit` for every piece. Mirror images are left out.
    pub fn explore(&self, mut visit: impl FnMut(Piece)) -> Result<(), WorkLimitExceeded> {
        let (homes, narrowest) = match self.n {
            2 => (vec![0.0.into(), Form::D], self.from),
            _ => (vec![0.0.into(), Form::NARROWER, Form::D], 0.0),
        };
        let mut instance = Instance::new(homes, self.r, narrowest, self.to);
        for corners in self.outlines() {
            let whole = Region { corners };
            let tail = tail(&mut instance, &whole)?;
            let mut open = vec![(whole, Frontier::of_start(&mut instance)?)];
            while let Some((region, mut frontier)) = open.pop() {
                frontier.advance(&mut instance, &region, tail.round)?;
                if let Some(cut) = frontier.doubt() {
                    let [below, above, on] = region.split(cut);
                    open.extend([(on, frontier.clone()), (below, frontier.clone()), (above, frontier)]);
                } else {
                    frontier.sums.add(frontier.lingering, &tail.sums);
                    visit(Piece { region, sums: frontier.sums });
                }
            }
        }
        Ok(())
    }

    /// Returns the regions that make up the band. Homes must differ, so the edge where a gap is zero is left
    /// out.
    fn outlines(&self) -> Vec<Vec<Gaps>> {
        let [(lone_from, even_from), (lone_to, even_to)] =
            [self.from, self.to].map(|d| ([0.0, d], [d / 2.0, d / 2.0]));
        let (inside, rim) = match self.n {
            2 => (vec![vec![lone_from, lone_to]], vec![vec![lone_to]]),
            _ => (
                vec![vec![lone_from, even_from, even_to, lone_to], vec![even_from, even_to]],
                vec![vec![lone_to, even_to], vec![even_to]],
            ),
        };
        if self.from < self.to { [inside, rim].concat() } else { rim }
    }
}
