//! Each rule on made-up tables.

use super::*;
use crate::model::{Cell, Metric, Placement};
use crate::stats::{Measures, Row, SampleMean};

/// Made-up means for which every claim is true.
fn as_claimed(cell: &Cell, metric: Metric) -> f64 {
    let few = if cell.n() < 8 { 1.04 } else { 1.0 };
    let spaced = if cell.placement() == Placement::Equidistant { 1.0 + 0.1 / cell.n() as f64 } else { 1.0 };
    let ratio = 8.0 * few * spaced * (1.0 + (cell.r() - 1.28).abs());
    match metric {
        Metric::Rounds => cell.d().ln() / cell.r().ln(),
        Metric::TimeRatio => 1.5 * ratio,
        Metric::Time => 1.5 * ratio * cell.d() / 2.0,
        Metric::DistanceRatio | Metric::RobotDistanceRatio => ratio,
        _ => ratio * cell.d() / 2.0,
    }
}

fn table(error: f64, mean: impl Fn(&Cell, Metric) -> f64) -> Summary {
    let mut rows = Vec::new();
    for (n, d) in [4, 8, 64].into_iter().flat_map(|n| [50.0, 75.0, 100.0].map(|d| (n, d))) {
        for (r, placement) in
            [1.24, 1.28, 1.32].into_iter().flat_map(|r| Placement::GENERATED.map(|p| (r, p)))
        {
            let cell = Cell::new(n, d, r, placement).unwrap();
            let estimates = Metric::all()
                .map(|m| SampleMean { mean: mean(&cell, m), error: Some(error * mean(&cell, m)) })
                .collect();
            let measures = Some(Measures { estimates, p50: 1.0, p99: 1.0, max: 1.0, worst_trial: 0 });
            rows.push(Row {
                cell,
                trials: 1 << 24,
                trials_planned: 1 << 24,
                measures,
                histogram: None,
                witness: None,
                found: None,
            });
        }
    }
    Summary { seed: 0, rows }
}

fn statuses(summary: &Summary) -> Vec<ClaimStatus> {
    judge(summary).iter().map(|claim| claim.status).collect()
}

#[test]
fn a_table_as_claimed_supports_every_claim() {
    assert_eq!(statuses(&table(1e-5, as_claimed)), [ClaimStatus::Supported; 15]);
}

#[test]
fn a_noisy_table_decides_nothing() {
    assert_eq!(statuses(&table(2.0, as_claimed)), [ClaimStatus::Undecided; 15]);
}

#[test]
fn each_claim_is_contradicted_by_a_table_that_breaks_it() {
    // In the order of the claims: the metric to distort, in which cells, by what factor.
    type Distortion = (Metric, fn(&Cell) -> bool, f64);
    let distortions: [Distortion; 15] = [
        (DistanceRatio, |c| c.n() == 64, 5.0),
        (DistanceRatio, |c| c.n() == 4, 0.9),
        (DistanceRatio, |c| c.n() == 64, 0.88),
        (DistanceRatio, |c| c.d() == 75.0, 1.12),
        (DistanceRatio, |c| c.r() == 1.32, 0.9),
        (Rounds, |c| c.n() == 8, 1.12),
        (Rounds, |c| c.d() == 75.0, 1.2),
        (Rounds, |c| c.r() == 1.28, 1.2),
        (Time, |c| c.d() == 100.0, 0.7),
        (Time, |c| c.n() == 8, 1.12),
        (Time, |c| c.r() == 1.24, 0.9),
        (Metric::TimeRatio, |c| c.n() == 8, 0.5),
        (Distance, |c| c.d() == 75.0, 0.6),
        (Distance, |c| c.n() == 4 && c.placement() == Placement::Uniform, 1.05),
        (Distance, |c| c.n() == 64 && c.placement() == Placement::Uniform, 0.95),
    ];
    for (i, (distorted, applies, factor)) in distortions.into_iter().enumerate() {
        let mean = |cell: &Cell, metric| {
            as_claimed(cell, metric) * if metric == distorted && applies(cell) { factor } else { 1.0 }
        };
        let claim = &judge(&table(1e-5, mean))[i];
        assert!(claim.status >= ClaimStatus::PartlyContradicted, "{}: {}", claim.statement, claim.evidence);
    }
}

#[test]
fn one_cell_covers_only_the_claims_about_single_cells_and_a_heavy_tail_decides_nothing() {
    let mut summary = table(1e-5, as_claimed);
    summary.rows.truncate(1);
    for (r, want) in [
        (1.28, "2 hold on this grid (13 need other cells). None fails."),
        (1.8, "none holds on this grid (1 is undecided, 14 need other cells). None fails."),
    ] {
        summary.rows[0].cell = Cell::new(4, 75.0, r, Placement::Uniform).unwrap();
        assert_eq!(score(&judge(&summary)).split_once("simulations, ").unwrap().1, want);
    }
}

#[test]
fn cells_that_the_paper_does_not_speak_of_and_small_n_only_get_a_remark() {
    let distorted = |applies: fn(&Cell) -> bool| {
        judge(&table(1e-5, |cell, metric| as_claimed(cell, metric) * if applies(cell) { 1.5 } else { 1.0 }))
    };
    let other_r = &distorted(|cell| cell.r() == 1.24 && cell.n() == 64)[2];
    assert_eq!(
        (other_r.status, other_r.extent.as_str()),
        (ClaimStatus::Supported, "holds in 3 of 3 comparisons")
    );
    assert!(other_r.asides[1].contains("it fails in 6 and holds in 12 of 18"), "{:?}", other_r.asides);
    for claim in distorted(|cell| cell.n() == 4).iter().filter(|claim| claim.statement.ends_with("flat in n"))
    {
        assert!(
            claim.status == ClaimStatus::Supported
                && claim.asides[0].starts_with("With n under 8 too, it fails")
        );
    }
}

#[test]
fn a_claim_that_fails_in_one_place_says_where() {
    let is_odd = |cell: &Cell| cell.n() == 4 && cell.placement() == Placement::Uniform;
    let claim =
        &judge(&table(1e-5, |cell, metric| as_claimed(cell, metric) * if is_odd(cell) { 1.2 } else { 1.0 }))
            [13];
    assert_eq!(claim.status, ClaimStatus::PartlyContradicted);
    assert_eq!(claim.extent, "fails in 1 and holds in 2 of 3 comparisons");
    assert!(claim.evidence.starts_with("It fails only at n = 4, d = 75, r = 1.28."), "{}", claim.evidence);
    // 8 · 1.04 · 75 / 2 is 312. Uniform homes get 20% more here, and equidistant ones 2.5%.
    assert_eq!(claim.example, "374.4 if uniform, but 319.8 if equidistant (n = 4, d = 75)");
}

#[test]
fn the_best_r_for_time_is_judged_at_the_largest_n() {
    let status = |beaten_at: usize| {
        let beaten = |cell: &Cell| cell.n() == beaten_at && cell.r() == 1.32;
        statuses(&table(1e-5, |cell, metric| as_claimed(cell, metric) * if beaten(cell) { 0.5 } else { 1.0 }))
            [10]
    };
    assert_eq!(
        [4, 8, 64].map(status),
        [ClaimStatus::Supported, ClaimStatus::Supported, ClaimStatus::Contradicted]
    );
}
