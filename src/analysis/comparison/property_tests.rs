//! Comparisons of made-up algorithms on random plans, against their closed forms. Each property counts the
//! cases that got an answer, so that silence cannot pass.

use std::ops::Range;
use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;
use serde_json::Value as Json;

use super::*;
use crate::analysis::radius::sawtooth_tests::{sawtooth, truth};
use crate::analysis::radius::tests::spans;
use crate::model::{Cell, Criterion, Facts, Placement, Signature, Tail};
use crate::stats::{Measures, SampleMean};

const RADII: [f64; 5] = [1.28, 1.5, 2.0, 2.4, 3.0];
/// The indices of four kinds of homes: uniform, equidistant, and two shapes.
const HOMES: Range<usize> = 0..4;
const TRIALS: u64 = 1_000_000;

/// An algorithm whose true distance ratio is the sawtooth of many robots, times a factor for each kind of homes.
#[derive(Clone)]
pub struct MadeUp {
    pub name: &'static str,
    pub delay: Option<f64>,
    pub factors: [f64; 4],
    /// The time ratio over the distance ratio.
    pub slowness: f64,
    /// All ratios are multiplied by `d` to this power.
    pub drift: f64,
    pub radii: Vec<f64>,
    /// The radius from which the variance is infinite, and the radius from which the mean is.
    pub heavy_from: [f64; 2],
    pub declares_tail: bool,
}

/// A list of radii, each with a kind of homes and its values of `d` there.
pub type Plan = Vec<(f64, usize, Vec<f64>)>;

impl MadeUp {
    pub fn light(name: &'static str, factor: f64, radii: &[f64]) -> Self {
        let radii = radii.to_vec();
        Self {
            name,
            delay: None,
            factors: [factor; 4],
            slowness: 1.0,
            drift: 0.0,
            radii,
            heavy_from: [9.0; 2],
            declares_tail: true,
        }
    }

    fn random(name: &'static str, random: &mut Pcg64Mcg) -> Self {
        let factor = random.random_range(0.6..1.6);
        let count = random.random_range(1..=3);
        Self {
            factors: [(); 4].map(|()| factor * random.random_range(0.7..1.4)),
            slowness: random.random_range(1.0..2.0),
            radii: RADII.sample(random, count).copied().collect(),
            heavy_from: *[[9.0, 9.0], [9.0, 9.0], [2.0, 3.0], [2.4, 9.0]].choose(random).unwrap(),
            ..Self::light(name, 1.0, &[])
        }
    }

    fn cell(&self, r: f64, homes: usize, d: f64) -> Cell {
        let cell = match homes {
            0 | 1 => Cell::new(4, d, r, Placement::GENERATED[homes]),
            _ => Cell::explicit(&[0.0, 1.0, 2.0, 10f64.powi(homes as i32)], r).unwrap().scaled_to(d),
        };
        let cell = cell.unwrap();
        let tail = match self.heavy_from.map(|from| r >= from) {
            _ if !self.declares_tail => Tail::Undeclared,
            [_, true] => Tail::Mean,
            [true, _] => Tail::Variance,
            _ => Tail::FourthMoment,
        };
        let parameters = Vec::from_iter(self.delay.map(|_| &DELAY));
        let mut signature = Signature { name: self.name, parameters, ..Signature::default() };
        let id = cell.under(&Arc::new(signature.clone()), |_| self.delay).id();
        signature.recorded = Some([(id, Facts { bound: None, tail, period: r * r })].into());
        cell.under(&Arc::new(signature), |_| self.delay)
    }

    /// A metric over the distance ratio. It is not a number for the metrics that no comparison may read.
    fn scale(&self, metric: Metric) -> f64 {
        match metric {
            Metric::DistanceRatio => 1.0,
            Metric::TimeRatio => self.slowness,
            Metric::RobotDistanceRatio => 0.9 / self.slowness,
            _ => f64::NAN,
        }
    }

    /// Makes up a cell's row. A light tail is measured within its error. A heavy one falls short of its mean,
    /// or has one huge trial.
    fn row(&self, r: f64, homes: usize, d: f64, random: &mut Pcg64Mcg) -> Row {
        let truth = self.factors[homes] * sawtooth(d, r) * d.powf(self.drift);
        let count = TRIALS as f64;
        let (mean, error, max) = if r < self.heavy_from[0] {
            (truth * random.random_range(0.997..1.003), 0.002 * truth, 3.0 * truth)
        } else if random.random_bool(0.02) {
            (300.0 * truth, 299.0 * truth, 299.0 * truth * count)
        } else {
            (truth * random.random_range(0.9..1.0), 0.01 * truth, 0.009 * truth * count)
        };
        let estimate =
            |metric| SampleMean { mean: self.scale(metric) * mean, error: Some(self.scale(metric) * error) };
        let estimates = Metric::all().map(estimate).collect();
        let measures = Measures { estimates, p50: 0.8 * truth, p99: 2.0 * truth, max, worst_trial: 0 };
        let cell = self.cell(r, homes, d);
        Row {
            cell,
            trials: TRIALS,
            trials_planned: TRIALS,
            measures: Some(measures),
            histogram: None,
            witness: None,
            found: None,
        }
    }

    pub fn rows(&self, plan: &Plan, random: &mut Pcg64Mcg) -> Vec<Row> {
        let cells = plan.iter().flat_map(|(r, homes, spans)| spans.iter().map(move |&d| (*r, *homes, d)));
        cells.map(|(r, homes, d)| self.row(r, homes, d, random)).collect()
    }

    pub fn full_plan(&self, homes: Range<usize>, spans: &[f64]) -> Plan {
        let of_radius = |&r: &f64| homes.clone().map(move |homes| (r, homes, spans.to_vec()));
        self.radii.iter().flat_map(of_radius).collect()
    }

    /// Each radius lacks some homes, and has its own range and density of `d`: a whole period or less. The
    /// first has a whole period at the first of the homes, so that the question is over a period.
    fn ragged_plan(&self, homes: &[usize], random: &mut Pcg64Mcg) -> Plan {
        let mut plan = Plan::new();
        for &r in &self.radii {
            for &homes in homes {
                let is_whole = plan.is_empty() || random.random_bool(0.9);
                let periods = if is_whole { random.random_range(1.0..2.0) } else { random.random() };
                let from = random.random_range(50.0..500.0);
                let spans = spans(from, from * f64::powf(r * r, periods), random.random_range(17..40));
                if plan.is_empty() || random.random_bool(0.9) {
                    plan.push((r, homes, spans));
                }
            }
            if plan.iter().all(|planned| planned.0 != r) {
                plan.push((r, homes[0], vec![75.0]));
            }
        }
        plan
    }

    /// The ratio of the best radius, given each radius's ratios in all cases of the question.
    fn best(&self, by: Criterion, ratios: impl Fn(f64) -> Vec<f64>) -> f64 {
        let of_radius = |&r: &f64| match by {
            _ if r >= self.heavy_from[1] && self.declares_tail => f64::INFINITY,
            Criterion::Worst => ratios(r).into_iter().fold(0.0, f64::max),
            Criterion::Mean => ratios(r).iter().sum::<f64>() / ratios(r).len() as f64,
        };
        self.radii.iter().map(of_radius).fold(f64::INFINITY, f64::min)
    }
}

/// Removes the trials of no cells, of a run of cells as a missing shard does, or of scattered cells.
fn undo_some(rows: &mut [Row], random: &mut Pcg64Mcg) {
    let kind = random.random_range(0..4);
    let first = random.random_range(0..rows.len());
    let undone = first..first + random.random_range(0..rows.len());
    let share = random.random_range(0.0..0.7);
    for (index, row) in rows.iter_mut().enumerate() {
        if kind == 0 && undone.contains(&index) || kind == 1 && random.random_bool(share) {
            row.trials = 0;
            row.measures = None;
        }
    }
}

/// Two algorithms on ragged plans, with the homes that both plans have.
fn half_done(pair: [&MadeUp; 2], random: &mut Pcg64Mcg) -> (Vec<Row>, Vec<usize>) {
    let first = random.random_range(HOMES);
    let plans = pair.map(|algorithm| {
        let others = HOMES.filter(|&homes| homes != first && random.random_bool(0.4));
        algorithm.ragged_plan(&[first].into_iter().chain(others).collect::<Vec<_>>(), random)
    });
    let shared =
        HOMES.filter(|&homes| plans.iter().all(|plan| plan.iter().any(|it| it.1 == homes))).collect();
    let mut rows = [0, 1].map(|i| pair[i].rows(&plans[i], random)).concat();
    undo_some(&mut rows, random);
    (rows, shared)
}

pub fn compare(rows: &[Row], baseline: &str) -> Json {
    Comparison::new(rows, Metric::DistanceRatio, Some(baseline)).unwrap().json()
}

/// The rows of the algorithm that is not the baseline.
pub fn judged(rows: &[Row], baseline: &str) -> Vec<Json> {
    judged_by(Metric::DistanceRatio, rows, baseline)
}

fn judged_by(metric: Metric, rows: &[Row], baseline: &str) -> Vec<Json> {
    let comparison = Comparison::new(rows, metric, Some(baseline)).unwrap().json();
    comparison["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["algorithm"] != baseline)
        .cloned()
        .collect()
}

fn criterion(row: &Json) -> Criterion {
    if row["by"] == "worst" { Criterion::Worst } else { Criterion::Mean }
}

fn end(row: &Json, key: &str) -> f64 {
    row[key].as_f64().unwrap_or(f64::INFINITY)
}

fn has_verdict(row: &Json) -> bool {
    row["verdict"] == "better" || row["verdict"] == "worse"
}

/// `ours` and `theirs` are the true ratios of the row's algorithm and of the baseline.
#[track_caller]
fn assert_true_to(row: &Json, ours: f64, theirs: f64) {
    assert!(end(row, "low") <= ours && ours <= end(row, "high"), "{ours} in {row}");
    let quotient = ours / theirs;
    assert!(
        !(quotient < end(row, "quotient_low") || quotient > end(row, "quotient_high")),
        "{quotient} in {row}"
    );
    assert!(row["verdict"] != "better" || ours < theirs, "{ours} against {theirs} in {row}");
    assert!(row["verdict"] != "worse" || ours > theirs, "{ours} against {theirs} in {row}");
}

#[test]
fn a_copy_is_never_better_or_worse() {
    let mut narrow = 0;
    for seed in 0..400 {
        let random = &mut Pcg64Mcg::new(seed);
        let original = MadeUp { heavy_from: [2.0, 9.0], ..MadeUp::random("original", random) };
        let original = if random.random() { original } else { MadeUp { heavy_from: [9.0; 2], ..original } };
        let copy = MadeUp { name: "copy", declares_tail: random.random(), ..original.clone() };
        let (rows, _) = half_done([&original, &copy], random);
        for row in judged(&rows, "original") {
            assert_eq!(row["verdict"], "not_told_apart", "seed {seed}: {row}");
            narrow += u32::from(end(&row, "quotient_low") > 0.8 && end(&row, "quotient_high") < 1.25);
        }
    }
    assert!(narrow > 50, "{narrow}");
}

#[test]
fn a_drift_gives_a_copy_no_verdict_but_on_overlapping_ranges_that_it_names() {
    let [mut on_disjoint_ranges, mut on_equal_ranges] = [0; 2];
    for seed in 0..300 {
        let random = &mut Pcg64Mcg::new(seed);
        let original = MadeUp { drift: random.random_range(-0.02..0.02), ..MadeUp::light("a", 1.0, &[1.28]) };
        let copy = MadeUp { name: "b", ..original.clone() };
        let starts = [(); 2].map(|()| *[20.0, 30.0, 1000.0].choose(random).unwrap());
        let is_widened = random.random_bool(0.3);
        let mut rows = Vec::new();
        for (algorithm, own) in [&original, &copy].into_iter().zip(starts) {
            let range = |from: f64| algorithm.full_plan(0..1, &spans(from, 1.64 * from, 40));
            rows.extend(algorithm.rows(&range(own), random));
            // The plan has gained the other's range too, and the run has not begun on it.
            for other in starts.into_iter().filter(|&other| is_widened && other != own) {
                let added = algorithm.rows(&range(other), random).into_iter();
                rows.extend(added.map(|row| Row { trials: 0, measures: None, ..row }));
            }
        }
        let gap = (starts[0] - starts[1]).abs();
        let compared = compare(&rows, "a");
        for (row, sentence) in judged(&rows, "a").iter().zip(compared["conclusions"].as_array().unwrap()) {
            let is_named = sentence.as_str().unwrap().contains("on different ranges of d");
            assert_eq!(is_named, gap == 10.0 && !is_widened, "{sentence}");
            assert!(!has_verdict(row) || is_named, "{sentence}");
        }
        on_disjoint_ranges += u32::from(gap > 10.0);
        on_equal_ranges += u32::from(gap == 0.0);
    }
    assert!(on_disjoint_ranges > 50 && on_equal_ranges > 50);
}

#[test]
fn a_clear_difference_is_found_once_every_cell_has_some_trials() {
    for seed in 0..40 {
        let random = &mut Pcg64Mcg::new(seed);
        let pair = [("a", 1.0), ("b", 1.5)].map(|(name, factor)| MadeUp::light(name, factor, &[1.5, 2.0]));
        let mut rows =
            pair.each_ref().map(|it| it.rows(&it.full_plan(0..2, &spans(50.0, 200.0, 40)), random)).concat();
        for row in &mut rows {
            row.trials = random.random_range(500..5000);
        }
        let verdicts = judged(&rows, "a");
        assert!(verdicts.len() == 2 && verdicts.iter().all(|row| row["verdict"] == "worse"), "{verdicts:?}");
    }
}

#[test]
fn no_part_of_the_work_gives_a_verdict_against_the_truth() {
    let mut verdicts = 0;
    let mut while_unfinished = 0;
    for seed in 0..600 {
        let random = &mut Pcg64Mcg::new(seed);
        let pair = ["a", "b"].map(|name| MadeUp::random(name, random));
        let (rows, shared) = half_done(pair.each_ref(), random);
        let metric =
            *[Metric::DistanceRatio, Metric::TimeRatio, Metric::RobotDistanceRatio].choose(random).unwrap();
        for row in judged_by(metric, &rows, "a") {
            let by = criterion(&row);
            let ratios = |it: &MadeUp, r: f64| shared.iter().map(|&i| it.factors[i] * truth(by, r)).collect();
            let best = |it: &MadeUp| it.scale(metric) * it.best(by, |r| ratios(it, r));
            assert_true_to(&row, best(&pair[1]), best(&pair[0]));
            for shown in [Metric::DistanceRatio, Metric::TimeRatio] {
                let want = end(&row, "ratio") * pair[1].scale(shown) / pair[1].scale(metric);
                assert!((end(&row, shown.name()) / want - 1.0).abs() < 1e-9, "{row}");
            }
            verdicts += u32::from(has_verdict(&row));
            while_unfinished += u32::from(has_verdict(&row) && rows.iter().any(|row| row.trials == 0));
        }
    }
    assert!(verdicts > 300 && while_unfinished > 40, "{verdicts}, {while_unfinished}");
}

#[test]
fn without_a_period_the_question_is_about_the_cells_that_both_plan() {
    let mut verdicts = 0;
    for seed in 0..400 {
        let random = &mut Pcg64Mcg::new(seed);
        let pair = ["a", "b"].map(|name| MadeUp::random(name, random));
        let plans = pair.each_ref().map(|algorithm| {
            let mut plan = algorithm.full_plan(1..3, &[60.0, 63.0, 66.0]);
            for (_, _, spans) in &mut plan {
                spans.retain(|&d| d == 60.0 || random.random_bool(0.8));
            }
            plan
        });
        let is_planned = |&(homes, d): &(usize, f64)| {
            plans.iter().all(|plan| plan.iter().any(|it| it.1 == homes && it.2.contains(&d)))
        };
        let cells = (1..3).flat_map(|homes| [60.0, 63.0, 66.0].map(|d| (homes, d)));
        let shared: Vec<(usize, f64)> = cells.filter(is_planned).collect();
        let mut rows = [0, 1].map(|i| pair[i].rows(&plans[i], random)).concat();
        undo_some(&mut rows, random);
        for row in judged(&rows, "a") {
            let ratios =
                |it: &MadeUp, r: f64| shared.iter().map(|&(i, d)| it.factors[i] * sawtooth(d, r)).collect();
            let best = |it: &MadeUp| it.best(criterion(&row), |r| ratios(it, r));
            assert_eq!(row["over_period"], false);
            assert_true_to(&row, best(&pair[1]), best(&pair[0]));
            verdicts += u32::from(has_verdict(&row));
        }
    }
    assert!(verdicts > 150, "{verdicts}");
}

#[test]
fn a_third_algorithm_or_another_delay_changes_no_row() {
    let mut verdicts = 0;
    for seed in 0..200 {
        let random = &mut Pcg64Mcg::new(seed);
        let pair = ["a", "b"].map(|name| MadeUp { delay: Some(0.0), ..MadeUp::random(name, random) });
        let (mut rows, _) = half_done(pair.each_ref(), random);
        let before = compare(&rows, "a")["rows"].as_array().unwrap().clone();
        for (name, delay) in [("c", None), ("a", Some(5.0)), ("b", Some(5.0)), ("b", Some(7.0))] {
            let extra = MadeUp { delay, ..MadeUp::random(name, random) };
            let spans = if random.random() { vec![rows[0].cell.d()] } else { spans(50.0, 450.0, 20) };
            rows.extend(extra.rows(&extra.full_plan(0..random.random_range(1..3), &spans), random));
            let after = compare(&rows, "a");
            assert!(before.iter().all(|row| after["rows"].as_array().unwrap().contains(row)), "seed {seed}");
        }
        verdicts += before.iter().filter(|row| has_verdict(row)).count();
    }
    assert!(verdicts > 100, "{verdicts}");
}

#[test]
fn swapping_the_baseline_gives_the_reciprocal() {
    let mut verdicts = 0;
    for seed in 0..200 {
        let random = &mut Pcg64Mcg::new(seed);
        let delay = *[None, Some(0.0), Some(50.0)].choose(random).unwrap();
        let pair = [MadeUp::random("a", random), MadeUp { delay, ..MadeUp::random("b", random) }];
        let (rows, _) = half_done(pair.each_ref(), random);
        let [forth, back] = ["a", "b"].map(|baseline| judged(&rows, baseline));
        let has_trials = |name| rows.iter().any(|row| row.cell.algorithm() == name && row.trials > 0);
        assert!(
            forth.len() <= 2 * usize::from(has_trials("b")) && back.len() <= 2 * usize::from(has_trials("a"))
        );
        for (forth, back) in forth.iter().zip(&back) {
            let opposite = match forth["verdict"].as_str().unwrap() {
                "better" => "worse",
                "worse" => "better",
                _ => "not_told_apart",
            };
            assert!(back["verdict"] == opposite && back["delay"] == forth["delay"], "{forth}, {back}");
            for (key, mirrored) in [("quotient", "quotient"), ("quotient_low", "quotient_high")] {
                let product = end(forth, key) * end(back, mirrored);
                let are_null = forth[key].is_null() && back[mirrored].is_null() && key == mirrored;
                assert!((product - 1.0).abs() < 1e-12 || product.is_nan() || are_null, "{forth}, {back}");
            }
            verdicts += u32::from(has_verdict(forth) && delay == Some(50.0));
        }
    }
    assert!(verdicts > 20, "{verdicts}");
}

#[test]
fn a_clear_difference_on_a_full_grid_is_found_beside_heavy_tails_that_are_plainly_worse() {
    for seed in 0..40 {
        let random = &mut Pcg64Mcg::new(seed);
        // By the worst, these radii have 10, 9, 19.3 and 27. By the mean, 7.2, 5.3, 4.9 and 5.8.
        let radii = [1.5, 2.0, 8.0, 12.0];
        let pair = [("a", 1.0), ("b", 1.5)].map(|(name, factor)| MadeUp {
            heavy_from: [8.0, 12.0],
            // Only the winner needs an upper end.
            declares_tail: name == "a" || random.random(),
            ..MadeUp::light(name, factor, &radii)
        });
        let spans = spans(50.0, 50.0 * 144.0, 200);
        let rows = pair.each_ref().map(|it| it.rows(&it.full_plan(0..2, &spans), random)).concat();
        for (baseline, verdict) in [("a", "worse"), ("b", "better")] {
            let rows = judged(&rows, baseline);
            assert!(rows.len() == 2 && rows.iter().all(|row| row["verdict"] == verdict), "{rows:?}");
            assert!(rows.iter().all(|row| row["r"] == 2.0 && !row["as_good"].to_string().contains("r=8")));
        }
    }
}
