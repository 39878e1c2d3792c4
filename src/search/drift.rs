//! Moves a layout up a smooth slope of the ratio, in all its levels at once.
//!
//! Between nested clusters, a change of one gap gains less than a race can tell from noise. So each generation tries
//! random factors on all levels, in opposite pairs, and moves toward those that ranked higher. No step needs to be
//! significant, as the noise of many generations averages out.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::judge::Judge;
use super::layout::Layout;
use crate::error::Result;
use crate::model::Fingerprint;
use crate::sim::Streams;
use crate::sweep::Worker;

const PAIRS: usize = 8;
/// The most by which a step changes the logarithm of a level.
const REACH: f64 = 0.17;
/// The shares of the mean step by which the first generation moves the layout, and the last.
const RATES: [f64; 2] = [0.9, 0.36];

/// Returns where a layout drifts to in about this many trials.
pub fn drift(
    judge: &Judge,
    worker: &mut Worker,
    from: &Layout,
    trials: usize,
    key: Fingerprint,
) -> Result<Layout> {
    let levels = from.levels();
    let count = levels.iter().max().map_or(0, |last| last + 1);
    let generations = ((trials as f64).sqrt() / 5.0).ceil() as usize;
    let trials_each = (trials / generations / PAIRS / 2).max(8);
    let moved = |layout: &Layout, step: &[f64]| {
        let mut layout = layout.clone();
        for (stretch, &level) in layout.0.iter_mut().zip(&levels) {
            stretch.length *= libm::exp(step[level]);
        }
        layout.clamped(judge.space)
    };
    let mut rng = Pcg64Mcg::new(key.with_text("drift").bits());
    let mut centre = from.clone();
    for generation in 0..generations {
        let judge = judge.with_coins(Streams::common(key.with(generation as u64)));
        let mut ranking = Vec::new();
        for _ in 0..PAIRS {
            let step: Vec<f64> = (0..count).map(|_| rng.random_range(-REACH..REACH)).collect();
            for step in [step.iter().map(|change| -change).collect(), step] {
                let mut candidate = judge.candidate(moved(&centre, &step))?;
                judge.extend(worker, &mut candidate, trials_each)?;
                ranking.push((candidate.score(), step));
            }
        }
        ranking.sort_by(|a, b| b.0.total_cmp(&a.0));
        let rate = RATES[0] + (RATES[1] - RATES[0]) * generation as f64 / generations as f64;
        let mut mean_step = vec![0.0; count];
        for (rank, (_, step)) in ranking.iter().enumerate() {
            let weight = rate * (PAIRS as f64 - 0.5 - rank as f64) / (PAIRS * PAIRS) as f64;
            for (sum, change) in mean_step.iter_mut().zip(step) {
                *sum += weight * change;
            }
        }
        centre = moved(&centre, &mean_step);
    }
    Ok(centre)
}
