//! The two examples, through the library and as programs. `my-msr` is also the proof of the event engine.

#[allow(dead_code, reason = "its `main` is tested as a program")]
#[path = "../../examples/baston_gal.rs"]
mod baston_gal;
#[allow(dead_code, reason = "its `main` is tested as a program")]
#[path = "../../examples/my_msr.rs"]
pub mod my_msr;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rendezvous::{Cell, Experiment, Kernel, Metric, Placement, Run, Summary, Trace, register, simulate};
use serde_json::Value;

use crate::support::Sandbox;

fn on_the_engine(homes: &[f64], r: f64, coins: &[impl AsRef<str>]) -> Trace {
    register::<my_msr::MyMsr>().unwrap();
    Trace::with_coins(&Cell::explicit(homes, r).unwrap().with_algorithm("my-msr", &[]).unwrap(), coins)
        .unwrap()
}

#[test]
fn msr_on_the_engine_matches_every_exact_case() {
    for line in include_str!("../data/cases.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let list = |key: &str| serde_json::from_value::<Vec<f64>>(case[key].clone()).unwrap();
        let number = |key: &str| case[key].as_f64().unwrap();
        let coins: Vec<String> = serde_json::from_value(case["coins"].clone()).unwrap();
        let trace = on_the_engine(&list("positions"), number("r"), &coins);
        assert_eq!(
            [f64::from(trace.rounds), f64::from(trace.phase)],
            ["rounds", "phase"].map(number),
            "{line}"
        );
        let got = trace.distances.iter().chain([&trace.time, &trace.point]);
        let want = list("distances").into_iter().chain(["time", "point"].map(number));
        assert!(got.zip(want).all(|(a, b)| (a - b).abs() <= 1e-9 * trace.time), "{line}: {trace:?}");
    }
}

/// Plays the kernel's own trials again, on their homes and coins.
fn assert_engine_matches_kernel(cell: &Cell, seed: u64) {
    for (trial, want) in (0..).zip(simulate(cell, seed, 0..20, Kernel::Auto).unwrap()) {
        let msr = Trace::replay(cell, seed, trial).unwrap();
        let got = on_the_engine(&msr.positions, cell.r(), &msr.coins).outcome();
        let pairs =
            [(got.distance, want.distance), (got.robot_distance, want.robot_distance), (got.time, want.time)];
        let is_close =
            got.rounds == want.rounds && pairs.iter().all(|(a, b)| (a - b).abs() <= 1e-9 * want.time);
        assert!(is_close, "{cell}, seed {seed}, trial {trial}: {got:?}, not {want:?}");
    }
}

fn radii() -> impl Strategy<Value = f64> {
    prop_oneof![1.05..3.0, Just(1.28), Just(1.5), Just(2.0)]
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn msr_on_the_engine_matches_the_kernel(
        n in prop_oneof![3..=9usize, 10..=150usize],
        d in prop_oneof![0.1..2000.0, (1..200).prop_map(f64::from)],
        r in radii(),
        placement in prop::sample::select(&[Placement::Uniform, Placement::Equidistant][..]),
        seed: u64,
    ) {
        assert_engine_matches_kernel(&Cell::new(n, d, r, placement).unwrap(), seed);
    }

    /// Small whole gaps make ties.
    #[test]
    fn msr_on_the_engine_matches_the_kernel_on_tied_homes(
        gaps in prop::collection::vec(prop_oneof![4 => 1..4u32, 1 => 1..30u32], 2..40),
        r in radii(),
        seed: u64,
    ) {
        let homes: Vec<f64> = (0..=gaps.len()).map(|j| f64::from(gaps[..j].iter().sum::<u32>())).collect();
        assert_engine_matches_kernel(&Cell::explicit(&homes, r).unwrap(), seed);
    }
}

/// Baston and Gal's expected time ratio. A round that reaches far enough is the last with chance 1/2, and the
/// robots then meet on their first step or on their second.
fn exact_ratio(r: f64, d: f64) -> f64 {
    let (mut clock, mut reach, mut unmet, mut time) = (0.0, 1.0, 1.0, 0.0);
    while unmet * reach > 1e-15 {
        if 2.0 * reach >= d {
            unmet /= 2.0;
            time += unmet * (clock + reach + d / 2.0);
        }
        (clock, reach) = (clock + 4.0 * reach, reach * r);
    }
    time / (d / 2.0)
}

#[test]
fn the_best_worst_case_of_baston_and_gal_is_the_published_one() {
    assert!((exact_ratio(1.2, 100.0) - 29.5832).abs() < 5e-5);
    // The worst `d` is just beyond two reaches, late enough for the first rounds not to count.
    let worst = |r: f64| exact_ratio(r, 2.0 * r.powi(60) * (1.0 + 1e-9));
    let best = (0..3000).map(|i| worst(1.25 + f64::from(i) * 1e-4)).fold(f64::MAX, f64::min);
    assert!((best - 26.650).abs() < 0.002, "{best}");
}

#[test]
fn its_means_are_those_of_the_exact_sum_in_the_library_and_as_a_program() {
    register::<baston_gal::BastonGal>().unwrap();
    let sandbox = Sandbox::with(
        "trials = 1e5\ngrid = { algorithm = 'baston-gal', n = 2, d = [7, 100], r = [1.1, 1.2] }",
    );
    let experiment = Experiment::load(sandbox.path("x.toml")).unwrap();
    let summary = Run::new(&experiment, sandbox.path("library")).report(false).execute().unwrap();
    for row in summary.rows() {
        let gap = row.mean(Metric::TimeRatio).unwrap() - exact_ratio(row.cell().r(), row.cell().d());
        assert!(gap.abs() < 5.0 * row.standard_error(Metric::TimeRatio).unwrap(), "{}: {gap}", row.cell());
    }
    assert_eq!(Summary::read(sandbox.path("library")).unwrap(), summary);

    assert!(
        sandbox
            .example("baston_gal", "", "run x.toml --out out --no-report")
            .exits(0)
            .stdout
            .contains("holds in all 4 cells")
    );
    assert_eq!(sandbox.read("out/summary.csv"), sandbox.read("library/summary.csv"));
    assert!(sandbox.ok("check out").stdout.contains("The bound of baston-gal holds in all 4 cells"));
    sandbox
        .example("baston_gal", "", "trace --algorithm baston-gal --n 3 --d 9")
        .refuses(&["n = 2 robots only"]);
}

#[test]
fn another_reading_of_the_paper_is_a_flag_of_trace() {
    let sandbox = Sandbox::new();
    let distances = |flags: &str| {
        let command =
            format!("trace --algorithm my-msr --positions 0,1,3 --r 2 --coins RLL,RRR,RRR --json {flags}");
        sandbox.example("my_msr", "", &command).exits(0).json()["distances"].clone()
    };
    assert_eq!(distances(""), serde_json::json!([9.5, 9.5, 12.5]));
    // L sweeps 2 and 4 from 0.5, where the pair formed, and not from its home at 0.
    assert_eq!(distances("--from-meeting")[0], 8.5);
}

#[test]
fn a_declared_infinite_mean_is_stored_for_programs_that_lack_the_algorithm() {
    let sandbox =
        Sandbox::with("trials = 200\ngrid = { algorithm = 'baston-gal', n = 2, d = 75, r = [1.5, 2] }");
    let said = sandbox.example("baston_gal", "", "run x.toml --out out --no-report").exits(0).stdout;
    assert!(said.contains("(heavy tail)") && said.contains("(infinite mean)"), "{said}");
    let judged = sandbox.run("check out --bound 1e9 --json").exits(1).json();
    assert_eq!([0, 1].map(|i| judged["cells"][i]["verdict"].clone()), ["undecided", "violated"]);
    sandbox.example("baston_gal", "", "worst --algorithm baston-gal --n 2 --r 2").refuses(&["infinite mean"]);
}
