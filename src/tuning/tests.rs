//! The optimiser against made-up functions, and the values that a range gives.

use proptest::prelude::*;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Range;
use super::evolution::Evolution;
use crate::model::{Cell, Parameter, Placement};

/// A ratio of 10 at `best`, in a valley that runs across the axes. Like a worst case, it is the larger of two
/// branches, and so has a kink.
fn made_up(point: &[f64], best: &[f64]) -> f64 {
    let offsets: Vec<f64> = point.iter().zip(best).map(|(x, best)| x.clamp(0.0, 1.0) - best).collect();
    let bowl: f64 = offsets.iter().map(|x| x * x).sum();
    let valley: f64 = offsets.windows(2).map(|pair| (pair[0] + pair[1]).powi(2)).sum();
    10.0 + 4.0 * bowl + 20.0 * valley + (offsets[0] - offsets[3]).abs()
}

#[test]
fn a_noisy_function_of_many_parameters_is_minimised() {
    let mut excess = Vec::new();
    for (seed, dimensions) in (0..20).zip([6, 7, 8, 10].into_iter().cycle()) {
        let mut random = Pcg64Mcg::new(1000 + 2 * seed);
        let mut best: Vec<f64> = (0..dimensions).map(|_| random.random_range(0.15..0.85)).collect();
        // One parameter is best at the end of its range, and a part of the box has no finite score.
        best[1] = 1.0;
        let (mut evolution, generations) = Evolution::new(dimensions, 1.0, Pcg64Mcg::new(2 * seed));
        for _ in 0..generations {
            let points = evolution.draw();
            let score = |point: &Vec<f64>| match point[2] < best[2] - 0.1 {
                true => f64::INFINITY,
                false => made_up(point, &best) * random.random_range(0.995..1.005),
            };
            evolution.update(&points, &points.iter().map(score).collect::<Vec<_>>());
        }
        excess.push(made_up(&evolution.estimate().unwrap(), &best) / 10.0 - 1.0);
    }
    excess.sort_by(f64::total_cmp);
    assert!(excess[10] < 0.005 && excess[19] < 0.02, "{excess:?}");
}

#[test]
fn an_end_that_is_the_limit_of_the_parameter_is_not_open() {
    let limit = crate::model::limits::R.max;
    let at = |r| Cell::new(3, 75.0, r, Placement::Uniform).unwrap();
    let range = Range { parameter: Parameter::R, low: 1.5, high: limit };
    assert_eq!([1.5, 2.0, limit].map(|r| range.is_at_open_end(&at(r))), [true, false, false]);
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn a_value_is_short_and_near_its_place_in_the_range(low in 1.01..5.0, factor in 1.1..100.0f64, share in -0.2..1.2f64) {
        let range = Range { parameter: Parameter::R, low, high: low * factor };
        let value = range.at(share);
        prop_assert!((range.low..=range.high).contains(&value));
        prop_assert!(((value / low).ln() / factor.ln() - share.clamp(0.0, 1.0)).abs() < 0.00201);
        prop_assert!(value.to_string().len() <= 6 || [range.low, range.high].contains(&value));
    }
}
