//! Rankings against a known answer: the limit for many robots, on random grids of `d`.

use proptest::prelude::*;
use proptest::sample::subsequence;

use super::tests::{advice, rows, spans};
use super::*;
use crate::model::{Placement, Statistic};

const RATIO: Statistic = Statistic::Mean(Metric::DistanceRatio);

const RADII: [f64; 10] = [1.28, 1.5, 1.8, 2.0, 2.2, 2.4, 2.7, 3.0, 3.6, 4.5];

/// The ratio of many robots. It falls as `1/d`, and jumps wherever the reach `r^(2i+1)` stops covering `d/2`.
pub fn sawtooth(d: f64, r: f64) -> f64 {
    let round = (((d / 2.0).ln() / r.ln() - 1.0) / 2.0).ceil();
    1.0 + 4.0 * r.powf(2.0 * round + 1.0) / ((r - 1.0) * d)
}

pub fn truth(by: Criterion, r: f64) -> f64 {
    match by {
        Criterion::Worst => 1.0 + 2.0 * r * r / (r - 1.0),
        Criterion::Mean => 1.0 + (1.0 + r) / r.ln(),
    }
}

/// Values of `d`, spaced evenly or in log, that span anything from a small part of a period to several.
fn range() -> impl Strategy<Value = Vec<f64>> {
    (2.0..12.0f64, 0.02..7.0f64, 2..120, any::<bool>()).prop_map(|(start, extent, count, is_log)| {
        let [from, to] = [start.exp(), (start + extent).exp()];
        let linear = (0..count).map(|i| from + (to - from) * f64::from(i) / f64::from(count - 1));
        if is_log { spans(from, to, count) } else { linear.collect() }
    })
}

/// A grid of some ranges of `d`, each for some of the radii. A share of the cells is missing, as in a folder
/// that is half done.
fn grid() -> impl Strategy<Value = Vec<Row>> {
    let radii = prop_oneof![Just(RADII.to_vec()), subsequence(RADII.to_vec(), 1..10)];
    let placement = prop_oneof![3 => Just(Placement::Uniform), 1 => Just(Placement::Equidistant)];
    let ranges = prop::collection::vec((range(), radii, placement), 1..4);
    (ranges, prop_oneof![Just(0.0), 0.0..0.6]).prop_perturb(|(ranges, missing), mut random| {
        let cells =
            ranges.iter().flat_map(|(spans, radii, placement)| rows(64, spans, radii, *placement, sawtooth));
        let mut seen = std::collections::HashSet::new();
        let mut rows = Vec::new();
        for row in cells {
            let is_missing = f64::from(random.next_u32()) < missing * f64::from(u32::MAX);
            if !is_missing && seen.insert(row.cell.id()) {
                rows.push(exact(row));
            }
        }
        rows
    })
}

/// Removes a row's sampling error, so that only the allowance for gaps can keep the truth in an interval.
fn exact(mut row: Row) -> Row {
    for estimate in &mut row.measures.as_mut().unwrap().estimates {
        estimate.error = Some(0.0);
    }
    row
}

fn assert_holds_the_truth(ranking: &Ranking) {
    assert!(!ranking.drifts);
    for best in &ranking.best {
        let Interval { low, high } = best.interval;
        assert!((low..=high).contains(&truth(best.by, best.r)), "{low} to {high} at r = {}", best.r);
        let radii = ranking.radii.iter().copied();
        let true_best = radii.min_by(|&a, &b| truth(best.by, a).total_cmp(&truth(best.by, b))).unwrap();
        assert!(best.r == true_best || best.ties.contains(&true_best), "{} by {:?}", best.r, best.by);
    }
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn any_grid_gives_no_ranking_or_one_that_holds_the_truth(rows in grid()) {
        for (_, ranking) in advice(rows).rankings() {
            assert_holds_the_truth(ranking);
        }
    }

    #[test]
    fn the_intervals_of_all_radii_hold_the_truth_and_not_only_that_of_the_best(rows in grid()) {
        for rows in differing_in(&[Parameter::D], &rows).values() {
            for by in Criterion::ALL {
                let reduction = Reduction::by(by, vec![Over::Period]);
                if let Some(estimate) = Estimate::of_cells(rows, &reduction, RATIO, Confidence::NINETY_FIVE) {
                    let Interval { low, high } = estimate.interval.unwrap();
                    prop_assert!((low..=high).contains(&truth(by, rows[0].cell.r())));
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(20))]

    #[test]
    fn a_fine_grid_gets_the_true_ranking_with_narrow_intervals(from in 10.0..1e5, factor in 21.0..60.0) {
        let rows = rows(64, &spans(from, from * factor, 1000), &RADII, Placement::Uniform, sawtooth);
        let advice = advice(rows.into_iter().map(exact).collect());
        let (_, ranking) = advice.rankings().next().unwrap();
        assert_holds_the_truth(ranking);
        prop_assert_eq!(&ranking.radii, &RADII);
        for (best, true_best) in ranking.best.iter().zip([2.0, 3.6]) {
            prop_assert!(best.r == true_best && best.ties.is_empty());
            prop_assert!(best.interval.high - best.interval.low < 0.005 * best.ratio);
        }
    }
}
