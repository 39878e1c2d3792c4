//! Rankings on made-up tables.

use super::*;
use crate::model::Placement::{self, Equidistant, Uniform};
use crate::stats::{Measures, SampleMean};

pub fn rows(
    n: usize,
    spans: &[f64],
    radii: &[f64],
    placement: Placement,
    ratio: impl Fn(f64, f64) -> f64,
) -> Vec<Row> {
    let row = |d: f64, r: f64| {
        // The other metrics rank the radii the other way round.
        let mean = |metric| if metric == Metric::DistanceRatio { ratio(d, r) } else { 1000.0 / ratio(d, r) };
        let estimates =
            Metric::all().map(|metric| SampleMean { mean: mean(metric), error: Some(0.01) }).collect();
        let measures = Some(Measures { estimates, p50: 1.0, p99: 1.0, max: 1.0, worst_trial: 0 });
        Row {
            cell: Cell::new(n, d, r, placement).unwrap(),
            trials: 1 << 30,
            trials_planned: 1 << 30,
            histogram: None,
            witness: None,
            found: None,
            measures,
        }
    };
    spans.iter().flat_map(|&d| radii.iter().map(move |&r| (d, r))).map(|(d, r)| row(d, r)).collect()
}

pub fn advice(rows: Vec<Row>) -> Advice {
    Advice::of(&Summary { seed: 0, rows })
}

pub fn spans(first: f64, last: f64, count: i32) -> Vec<f64> {
    (0..count).map(|i| first * (last / first).powf(f64::from(i) / f64::from(count - 1))).collect()
}

/// A ratio that rises and falls with `log d` in each period, and is least at `r = 1.5`.
fn wave(d: f64, r: f64) -> f64 {
    7.0 + 0.3 * (std::f64::consts::PI * d.ln() / r.ln()).sin() + 5.0 * (r - 1.5).abs()
}

#[test]
fn the_worst_and_the_mean_pick_their_own_radii_with_their_ties() {
    // 1.6 is lowest but for one peak, and 1.5 is within the noise of 1.4.
    let ratio = |d: f64, r: f64| match r {
        1.4 => 7.0,
        1.5 => 7.02,
        1.6 if d < 199.0 => 4.0,
        _ => 9.0,
    };
    let advice = advice(rows(4, &spans(50.0, 200.0, 40), &[1.2, 1.4, 1.5, 1.6, 1.65, 1.8], Uniform, ratio));
    assert_eq!(advice.table().rows, [["4", "1.4", "7.000", "1.5", "1.6", "4.095", "-", "1.8"]]);
    assert!(advice.notes()[1].contains("only a lower bound at r = 1.8, which has a heavy tail"));
}

#[test]
fn each_radius_counts_on_all_its_own_cells_of_the_placements_that_all_have() {
    let all = spans(50.0, 400.0, 48);
    let base = || rows(16, &all, &[1.28, 1.5, 1.9], Uniform, wave);
    let unfinished = rows(16, &[77.0], &[1.5], Uniform, wave).into_iter().map(|row| Row { trials: 1, ..row });
    for (extra, best, unranked) in [
        (rows(16, &[50.0], &[1.7], Uniform, |_, _| 9.0), 1.5, vec![1.7]),
        (rows(16, &[50.0], &[1.7], Equidistant, |_, _| 1.0), 1.5, vec![1.7]),
        (rows(16, &spans(50.0, 150.0, 20), &[1.7], Uniform, |_, _| 1.0), 1.7, vec![]),
        (rows(16, &all, &[1.5], Equidistant, |_, _| 99.0), 1.5, vec![]),
        (rows(16, &[50.0], &[1.28, 1.5, 1.9], Equidistant, |_, _| 99.0), 1.5, vec![]),
        (rows(16, &spans(50.1, 55.0, 60), &[1.5], Uniform, |_, _| 99.0), 1.28, vec![]),
        (unfinished.collect(), 1.28, vec![1.5]),
    ] {
        let ranking = advice([base(), extra].concat()).rankings.remove(0);
        assert_eq!(ranking.best().map(|(_, best)| best.cell.r()).collect::<Vec<_>>(), [best; 2]);
        assert_eq!(ranking.unranked, unranked);
    }
}

#[test]
fn periods_of_their_own_share_their_placements_and_a_zoom_has_no_extra_weight() {
    let advice = advice(
        [
            rows(16, &spans(50.0, 200.0, 40), &[1.9], Uniform, wave),
            rows(16, &spans(51.0, 196.0, 31), &[1.5], Uniform, wave),
            rows(16, &spans(51.1, 55.0, 60), &[1.5], Uniform, wave),
            rows(16, &spans(50.0, 200.0, 40), &[1.5], Equidistant, |_, _| 99.0),
        ]
        .concat(),
    );
    let by_mean = advice.rankings[0].best().last().unwrap().1.ratios.compared;
    assert!((by_mean - 7.0).abs() < 0.003, "{by_mean}");
    assert!(advice.notes()[0].contains("its own values of d, all from 50 to 200, with uniform homes"));
}

#[test]
fn without_a_period_there_is_only_a_grid_that_would_give_a_ranking() {
    let none = advice(rows(16, &[50.0, 75.0], &[1.2, 1.5], Uniform, wave));
    assert!(none.table().rows.is_empty() && none.notes().len() == 1);
    assert!(none.notes()[0].contains("d = { from = 50, to = 113, count = 36, log = true }"));
    let advised = advice(rows(16, &spans(50.0, 113.0, 36), &[1.2, 1.5], Uniform, wave));
    assert!(advised.rankings.len() == 1 && !advised.notes().concat().contains("thinly"));
}

#[test]
fn a_thin_grid_and_a_best_at_its_edge_are_each_warned_of_once() {
    let notes = advice(rows(16, &spans(50.0, 115.0, 6), &[1.4, 1.5], Uniform, wave)).notes();
    assert!(notes.len() == 3 && notes[1].starts_with("The best r is at the edge"), "{notes:?}");
    assert!(notes[2].contains("only thinly for r = 1.4, 1.5,"));
}

#[test]
fn a_ratio_that_does_not_repeat_is_warned_of() {
    for (delay, warnings) in [(0.0, 0), (100.0, 1)] {
        let ratio = |d: f64, r: f64| wave(d, r) + delay / d;
        let advice = advice(rows(16, &spans(50.0, 400.0, 48), &[1.28, 1.5, 1.9], Uniform, ratio));
        assert_eq!(advice.notes().iter().filter(|note| note.contains("does not repeat")).count(), warnings);
    }
}

#[test]
fn homes_that_are_left_out_are_named() {
    let all = spans(50.0, 400.0, 48);
    let base = rows(4, &all, &[1.28, 1.5], Uniform, wave);
    assert!(!advice(base.clone()).notes().concat().contains("leaves out"));
    let shape = Cell::explicit(&[0.0, 1.0, 2.0, 30.0], 1.5).unwrap().scaled_to(60.0).unwrap();
    let extra = [rows(4, &all, &[1.5], Equidistant, wave), vec![Row { cell: shape, ..base[0].clone() }]];
    let notes = advice([base, extra.concat()].concat()).notes();
    assert_eq!(notes[1], "The ranking leaves out these homes: equidistant, shape [0, 1, 2, 30].");
}

#[test]
fn the_row_names_a_radius_that_is_not_ranked_if_it_measured_lower() {
    // From 1.7 up, four robots have a heavy tail.
    let ratio = |d: f64, r: f64| match r {
        1.7 if d > 50.0 => 6.0,
        1.7 | 1.8 => 9.0,
        _ => 7.0,
    };
    let table = advice(rows(4, &spans(50.0, 200.0, 40), &[1.4, 1.5, 1.7, 1.8], Uniform, ratio)).table();
    let remark = table.rows[0].last().unwrap();
    assert!(remark.starts_with("1.7, 1.8; r = 1.7 measured 6.0") && !remark.contains("worst"), "{remark}");
    assert!(remark.contains(" by the mean, but has a heavy tail"), "{remark}");
}
