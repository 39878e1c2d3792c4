//! Sums the infinite series of trials in which all robots stay single, round after round.
//!
//! A *generation* is one such round, with all that follows from it unless the coins agree again.
//! Each is `p = 2^(1-n)` times as likely as the one before, and once the reach dwarfs the homes,
//! generation `j` costs `A·r^(2j) + B`.

use super::domain::Domain;
use super::frontier::Frontier;
use super::instance::{Instance, WorkLimitExceeded};
use super::sums::Sums;
use crate::algorithms::msr::all_agree;
use crate::sim::Length;

/// The series takes over at a reach of this many times `d`, or sooner if that would blur the narrowest gap.
const FAR: f64 = 1e7;
const BLURRING: f64 = 1e10;
/// The series takes over only once it has predicted a generation to within this share.
const CLOSE: f64 = 1e-11;
/// Generations that together weigh less than this are left out.
const NEGLIGIBLE: f64 = 1e-15;
/// If the reach gets this many times `d`, the series has failed to fit.
const HOPELESS: f64 = 1e40;

pub struct TailSum<T> {
    pub round: usize,
    /// The expectations that remain once all robots are single at that round. With an infinite mean, only the
    /// rounds are valid.
    pub sums: Sums<T>,
}

pub fn tail<D: Domain>(
    instance: &mut Instance<D::Length>,
    domain: &D,
) -> Result<TailSum<D::Length>, WorkLimitExceeded> {
    let p = all_agree(instance.n());
    let square = instance.r * instance.r;
    // This is 1 - r²p, which keeps all its digits even on the edge of an infinite mean.
    let slack = libm::fma(-instance.r * p, instance.r, 1.0);
    let far = (FAR * instance.d)
        .min(BLURRING * if instance.narrowest > 0.0 { instance.narrowest } else { instance.d });

    let mut tail = TailSum { round: instance.decisive_round + 1, sums: Sums::zero(instance.n()) };
    let mut generations = Vec::new();
    let mut chance = 1.0;
    let mut weight = 1.0;
    let mut round = tail.round;
    while weight >= NEGLIGIBLE * slack {
        let reach = instance.phase(2 * round).reach;
        if reach > HOPELESS * instance.d.max(1.0) {
            return Err(WorkLimitExceeded);
        }
        let mut generation = Frontier::of_agreement(instance, round);
        round += 1;
        weight *= square * p;
        generation.advance(instance, domain, round)?;
        if generation.doubt().is_some() {
            // One tail must serve the whole domain, so it is begun again at a later round.
            tail = TailSum { round, sums: Sums::zero(instance.n()) };
            generations = Vec::new();
            chance = 1.0;
            continue;
        }
        tail.sums.add(chance, &generation.sums);
        generations.push(generation.sums);
        if let [.., first, second, third] = &generations[..]
            && reach >= far
            && is_predicted(domain, [first, second, third], square)
        {
            tail.sums.add(chance, &series(second, third, square, p, slack));
            break;
        }
        chance *= p;
    }
    Ok(tail)
}

/// Whether three generations have the form `A·r^(2j) + B`. The second step between them is then `r²` times
/// the first.
fn is_predicted<D: Domain>(domain: &D, generations: [&Sums<D::Length>; 3], square: f64) -> bool {
    let [first, second, third] = generations.map(Sums::all);
    first.iter().zip(second).zip(third).all(|((&first, &second), &third)| {
        domain.size(third - second - (second - first) * square) <= CLOSE * domain.size(third)
    })
}

/// Returns the sum of all generations after `last`, each weighted by its chance relative to `last`.
fn series<T: Length>(before: &Sums<T>, last: &Sums<T>, square: f64, p: f64, slack: f64) -> Sums<T> {
    let mut step = last.clone();
    let mut sum = Sums::zero(last.distances().len());
    step.add(-1.0, before);
    sum.add(p / (1.0 - p), last);
    if slack > 0.0 {
        sum.add(square * p / (slack * (1.0 - p)), &step);
    }
    sum
}
