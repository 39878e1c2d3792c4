//! Rankings against a known answer: the limit for many robots, on random grids of `d`.

use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::tests::{advice, rows, spans};
use super::*;
use crate::analysis::Estimate;
use crate::analysis::comparison::Comparison;
use crate::model::{Criterion, Over, Reduction, Statistic};
use crate::stats::{Confidence, Interval};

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

/// A grid of some ranges of `d`, each for some of the radii. A share of its cells is not planned, or not done.
/// The ratio is the sawtooth times `d^drift`. From `r = 3.6` up, eight robots have a heavy tail.
fn grid(drift: f64) -> impl Strategy<Value = Vec<Row>> {
    let radii = prop_oneof![Just(RADII.to_vec()), subsequence(RADII.to_vec(), 1..10)];
    let placement = prop_oneof![3 => Just(Placement::Uniform), 1 => Just(Placement::Equidistant)];
    let own_ranges = Vec::from(RADII.map(|r| (range(), Just(vec![r]), Just(Placement::Uniform))));
    let ranges = prop_oneof![3 => prop::collection::vec((range(), radii, placement), 1..4), 1 => own_ranges];
    let missing = [prop_oneof![Just(0.0), 0.0..0.6].boxed(), prop_oneof![Just(0.0), 0.0..0.02].boxed()];
    (prop_oneof![Just(8), Just(64)], ranges, missing).prop_perturb(move |(n, ranges, missing), mut random| {
        let ratio = |d: f64, r: f64| sawtooth(d, r) * d.powf(drift);
        let cells =
            ranges.iter().flat_map(|(spans, radii, placement)| rows(n, spans, radii, *placement, ratio));
        let mut seen = std::collections::HashSet::new();
        let mut rows = Vec::new();
        for row in cells {
            let [is_unplanned, is_undone] =
                missing.map(|it| f64::from(random.next_u32()) < it * f64::from(u32::MAX));
            if !is_unplanned && seen.insert(row.cell.id()) {
                rows.push(if is_undone { Row { trials: 0, measures: None, ..row } } else { exact(row) });
            }
        }
        rows
    })
}

fn grids(drift: f64, count: usize) -> impl Iterator<Item = Vec<Row>> {
    let mut runner = TestRunner::new(crate::seeded(1));
    (0..count).map(move |_| grid(drift).new_tree(&mut runner).unwrap().current())
}

/// Removes a row's sampling error, so that only the allowance for gaps can keep the truth in an interval.
fn exact(mut row: Row) -> Row {
    for estimate in &mut row.measures.as_mut().unwrap().estimates {
        estimate.error = Some(0.0);
    }
    row
}

fn truly_best(by: Criterion, ranking: &Ranking) -> f64 {
    let radii = ranking.ranked.iter().chain(&ranking.unranked).copied();
    radii.min_by(|&a, &b| truth(by, a).total_cmp(&truth(by, b))).unwrap()
}

/// Whether the table names a radius as the best, as good, or not ranked.
fn is_named(r: f64, ranking: &Ranking, best: &BestSetting) -> bool {
    best.as_good.iter().chain([&best.cell]).any(|cell| cell.r() == r) || ranking.unranked.contains(&r)
}

/// The rows on the placements of an entry.
fn compared(rows: &[Row], entry: &Entry) -> Vec<Row> {
    let placements = entry.homes.basis.placement_names();
    rows.iter().filter(|row| placements.contains(&row.cell.placement().name())).cloned().collect()
}

#[test]
fn on_any_grid_the_truly_best_radius_is_named_and_the_row_is_that_of_the_comparison() {
    let [mut rankings, mut with_open_radii, mut decided] = [0; 3];
    for rows in grids(0.0, 600) {
        for ranking in &advice(rows.clone()).rankings {
            for (entry, best) in ranking.best() {
                assert!(is_named(truly_best(entry.by, ranking), ranking, best) && !entry.drifts);
                let rows = compared(&rows, entry);
                let least = rows.iter().map(|row| truth(entry.by, row.cell.r())).fold(f64::MAX, f64::min);
                assert!((entry.interval.low..=entry.interval.high).contains(&least));

                let comparison = Comparison::new(&rows, Metric::DistanceRatio, None).unwrap();
                let (theirs, their_best) = comparison.measured().find(|it| it.0.by == entry.by).unwrap();
                assert!(theirs.interval == entry.interval && their_best.cell == best.cell);
                assert_eq!(their_best.as_good, best.as_good);
                decided += u32::from(best.as_good.len() + 1 < ranking.ranked.len());
            }
            rankings += 1;
            with_open_radii += u32::from(!ranking.unranked.is_empty());
        }
    }
    assert!(
        rankings > 300 && with_open_radii > 150 && decided > 400,
        "{rankings}, {with_open_radii}, {decided}"
    );
}

/// On ranges that overlap, a drift can hide as much as it amounts to. On disjoint ones it hides nothing.
#[test]
fn a_drift_never_lets_a_radius_win_by_a_range_of_its_own() {
    let mut on_disjoint_ranges = 0;
    for drift in [-0.015, 0.015] {
        for rows in grids(drift, 600) {
            for ranking in &advice(rows.clone()).rankings {
                for (entry, best) in ranking.best() {
                    let true_best = truly_best(entry.by, ranking);
                    let rows = compared(&rows, entry);
                    let [ours, theirs] = [best.cell.r(), true_best].map(|r| {
                        let spans = rows.iter().filter(|row| row.cell.r() == r).map(|row| row.cell.d());
                        [spans.clone().fold(f64::MAX, f64::min), spans.fold(0.0, f64::max)]
                    });
                    let are_disjoint = ours[1] < theirs[0] || theirs[1] < ours[0];
                    let most_drift = (ours[1].max(theirs[1]) / ours[0].min(theirs[0])).powf(drift.abs());
                    let is_hidden = truth(entry.by, best.cell.r()) < most_drift * truth(entry.by, true_best);
                    assert!(is_named(true_best, ranking, best) || is_hidden && !are_disjoint);
                    on_disjoint_ranges += u32::from(are_disjoint && ranking.ranked.contains(&true_best));
                }
            }
        }
    }
    assert!(on_disjoint_ranges > 10, "{on_disjoint_ranges}");
}

#[test]
fn the_intervals_of_all_radii_hold_the_truth_and_not_only_that_of_the_best() {
    let mut intervals = 0;
    for rows in grids(0.0, 600) {
        for rows in differing_in(&[Parameter::D], &rows).values() {
            for by in Criterion::ALL {
                let reduction = Reduction::by(by, vec![Over::Period]);
                let estimate = Estimate::of_cells(rows, &reduction, RATIO, Confidence::NINETY_FIVE);
                if let Some(Interval { low, high }) = estimate.and_then(|estimate| estimate.interval) {
                    assert!((low..=high).contains(&truth(by, rows[0].cell.r())));
                    intervals += 1;
                }
            }
        }
    }
    assert!(intervals > 4000, "{intervals}");
}

proptest! {
    #![proptest_config(crate::seeded(20))]

    #[test]
    fn a_fine_grid_gets_the_true_ranking_with_narrow_intervals(from in 10.0..1e5, factor in 21.0..60.0) {
        let rows = rows(64, &spans(from, from * factor, 1000), &RADII, Placement::Uniform, sawtooth);
        let ranking = advice(rows.into_iter().map(exact).collect()).rankings.remove(0);
        prop_assert_eq!(&ranking.ranked, &RADII);
        prop_assert_eq!(ranking.best().count(), 2);
        for ((entry, best), true_best) in ranking.best().zip([2.0, 3.6]) {
            let Interval { low, high } = entry.interval;
            prop_assert!(best.cell.r() == true_best && best.as_good.is_empty());
            prop_assert!((low..=high).contains(&truth(entry.by, true_best)) && high - low < 0.005 * low);
        }
    }
}
