//! Comparisons on made-up tables.

use proptest::prelude::*;

use super::*;
use crate::model::Placement::Uniform;
use crate::theory::radius::sawtooth_tests::{RADII, grid, sawtooth, truth};
use crate::theory::radius::tests::{rows, spans};

/// The same cells under `async`, with all ratios multiplied.
fn of_async(rows: &[Row], delay: f64, factor: f64) -> Vec<Row> {
    let mut rows = rows.to_vec();
    for row in &mut rows {
        row.cell = row.cell.with_algorithm("async", &[("delay", delay)]).unwrap();
        for estimate in &mut row.measures.as_mut().unwrap().estimates {
            estimate.mean *= factor;
        }
    }
    rows
}

fn compare(rows: &[&[Row]], baseline: Option<&str>) -> Comparison {
    Comparison::new(&Summary { seed: 0, rows: rows.concat() }, Metric::DistanceRatio, baseline).unwrap()
}

fn quotients(comparison: &Comparison) -> Vec<Option<f64>> {
    comparison.entries().map(|(_, entry)| Some((100.0 * entry.quotient?.value).round() / 100.0)).collect()
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    /// Each algorithm has a ragged grid of its own, and in part the other's.
    #[test]
    fn a_quotient_over_a_period_holds_the_truth_on_any_grids(ours in grid(), theirs in grid(), factor in 0.7..1.4) {
        let mut both = theirs;
        both.retain(|row| ours.iter().all(|other| other.cell != row.cell));
        both.extend(ours.iter().filter(|row| row.cell.r() != 2.0).cloned());
        let comparison = compare(&[&ours, &of_async(&both, 0.0, factor)], None);
        for (group, entry) in comparison.entries().filter(|(group, _)| group.is_over_period) {
            let least = |rows: &[Row], algorithm: &str| {
                let is_out = |r: f64| group.left_out.iter().any(|(cell, _)| cell.algorithm() == algorithm && cell.r() == r);
                let radii = RADII.into_iter().filter(|&r| !is_out(r) && rows.iter().any(|row| row.cell.r() == r));
                radii.map(|r| truth(entry.by, r)).fold(f64::INFINITY, f64::min)
            };
            if let Some(Quotient { interval, .. }) = entry.quotient.filter(|_| !entry.cell.has_default_algorithm()) {
                let quotient = factor * least(&both, "async") / least(&ours, "msr");
                prop_assert!((interval.low..=interval.high).contains(&quotient), "{quotient} in {interval:?}");
            }
        }
    }
}

#[test]
fn each_delay_gets_a_row_against_the_baseline_of_its_own_world() {
    let msr = rows(64, &spans(50.0, 450.0, 400), &[1.5, 2.0, 3.0], Uniform, sawtooth);
    let all =
        [&msr[..], &of_async(&msr, 0.0, 0.9), &of_async(&msr, 100.0, 1.0), &of_async(&msr, 1000.0, 2.5)];
    let comparison = compare(&all, None);
    assert_eq!(quotients(&comparison), [1.0, 0.9, 1.0, 2.5, 1.0, 0.9, 1.0, 2.5].map(Some));
    assert_eq!(
        comparison.entries().map(|(_, entry)| entry.cell.r()).collect::<Vec<_>>(),
        [[2.0; 4], [3.0; 4]].concat()
    );
    assert!(comparison.notes()[1].contains("the best r of async is at the edge"));
    let conclusions = comparison.conclusions();
    assert!(conclusions[0].starts_with(
        "At the worst d, async is better than msr for n = 64 (10% less distance, 10% less time)."
    ));
    assert!(conclusions[1].contains("async with delay = 100 is not told apart from msr"));
    assert!(
        conclusions[2].ends_with("worse than msr for n = 64 (2.5 times the distance, 2.5 times the time).")
    );
    assert_eq!(quotients(&compare(&all, Some("async")))[..4], [1.0, 1.0, 1.0, 1.11].map(Some));
}

#[test]
fn only_shared_homes_count_and_without_a_period_the_result_is_for_them_alone() {
    let msr = rows(8, &[50.0, 75.0, 100.0], &[1.28], Uniform, |d, _| d / 10.0);
    let stray = rows(8, &[75.0], &[1.5], Uniform, |_, _| 1.0);
    let other = of_async(&rows(8, &[75.0, 100.0, 125.0], &[1.28], Uniform, |d, _| d / 10.0), 0.0, 0.8);
    let comparison = compare(&[&msr, &stray, &other], None);
    assert_eq!(
        comparison.entries().map(|(_, entry)| entry.ratio).collect::<Vec<_>>(),
        [10.0, 8.0, 8.75, 7.0]
    );
    let notes = comparison.notes();
    assert!(notes[0].contains("2 values of d from 75 to 100") && notes[0].contains("those homes alone"));
    assert!(notes[1].contains("leaves out 1 setting of msr"));

    let apart = compare(&[&msr[..1], &other], None);
    assert!(apart.csv().is_none() && apart.conclusions()[0].contains("cannot be compared"));
}
