//! The two simulators against exact solutions, and against each other.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use rand_pcg::Pcg64Mcg;
use serde::Deserialize;

use super::stream::{self, CoinLayout};
use super::*;
use crate::algorithms::simulate;
use crate::model::{Cell, Outcome, Outcomes, Placement};

fn vector_kernels() -> impl Iterator<Item = Kernel> {
    [Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon].into_iter().filter(|k| k.is_available())
}

/// A stream that gives scripted coins, then random ones.
#[derive(Clone)]
struct Script(VecDeque<u64>, Pcg64Mcg);

impl Script {
    fn new(n: usize, rounds: &[Vec<bool>], then: u64) -> Self {
        let layout = CoinLayout::new(n);
        let mut words = VecDeque::new();
        for (round, coins) in rounds.iter().enumerate() {
            if layout.first_bit(round) == 0 {
                words.extend(vec![0; layout.words]);
            }
            for (bit, &coin) in (layout.first_bit(round)..).zip(coins) {
                let word = words.len() - layout.words + bit / 64;
                words[word] |= u64::from(coin) << (bit % 64);
            }
        }
        Self(words, rand::SeedableRng::seed_from_u64(then))
    }
}

impl rand::TryRng for Script {
    type Error = Infallible;

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.pop_front().map_or_else(|| self.1.try_next_u64(), Ok)
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.1.try_next_u32()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.1.try_fill_bytes(bytes)
    }
}

fn scripted(cell: &Cell, kernel: Kernel, scripts: &[Script]) -> Vec<Outcome> {
    let mut out = Outcomes::default();
    let open = |trials: std::ops::Range<u64>, list: &mut Vec<Script>| {
        list.extend(trials.map(|t| scripts[t as usize].clone()));
    };
    out.resize(scripts.len());
    kernel.msr_kernel(cell).unwrap().run(0..scripts.len() as u64, &open, &AtomicBool::new(false), &mut out);
    out.iter().collect()
}

fn close(a: &Outcome, b: &Outcome) -> bool {
    let pairs = [(a.distance, b.distance), (a.robot_distance, b.robot_distance), (a.time, b.time)];
    a.rounds == b.rounds && pairs.iter().all(|(x, y)| (x - y).abs() <= 1e-9 * b.time)
}

/// Checks that every width gives the same bits, and that those are the reference's up to rounding.
fn assert_kernels_agree(cell: &Cell, run: impl Fn(Kernel) -> Vec<Outcome>) {
    let portable = run(Kernel::Portable);
    for (trial, (got, want)) in portable.iter().zip(run(Kernel::Reference)).enumerate() {
        assert!(close(got, &want), "{cell}, trial {trial}: {got:?}, but the reference has {want:?}");
    }
    for kernel in vector_kernels().skip(1) {
        assert!(run(kernel) == portable, "{cell}: {kernel:?} differs from the portable kernel");
    }
}

#[derive(Deserialize)]
struct Case {
    r: f64,
    positions: Vec<f64>,
    coins: Vec<String>,
    rounds: u32,
    phase: u8,
    time: f64,
    point: f64,
    distances: Vec<f64>,
}

fn cases() -> Vec<(Cell, Case)> {
    let lines = include_str!("../../tests/data/cases.jsonl").lines();
    let cases = lines.map(|line| serde_json::from_str::<Case>(line).unwrap());
    let cases: Vec<_> = cases.map(|case| (Cell::explicit(&case.positions, case.r).unwrap(), case)).collect();
    assert_eq!(cases.len(), 150);
    cases
}

#[test]
fn the_reference_matches_every_exact_case() {
    for (cell, case) in cases() {
        let trace = Trace::with_coins(&cell, &case.coins).unwrap();
        assert_eq!((trace.rounds, trace.phase), (case.rounds, case.phase), "{cell}");
        let got = trace.distances.iter().chain([&trace.time, &trace.point]);
        let want = case.distances.iter().chain([&case.time, &case.point]);
        assert!(got.zip(want).all(|(a, b)| (a - b).abs() <= 1e-9 * case.time), "{trace:?}");
    }
}

#[test]
fn every_vector_kernel_matches_every_exact_case() {
    for (cell, case) in cases() {
        let coins: Vec<Vec<bool>> =
            case.coins.iter().map(|round| round.chars().map(|c| c == 'R').collect()).collect();
        let want = Outcome {
            distance: case.distances.iter().copied().fold(0.0, f64::max),
            robot_distance: case.distances.iter().sum::<f64>() / cell.n() as f64,
            time: case.time,
            rounds: case.rounds,
        };
        for kernel in vector_kernels() {
            let got = scripted(&cell, kernel, &[Script::new(cell.n(), &coins, 0)])[0];
            assert!(close(&got, &want), "{cell} on {kernel:?}: {got:?}, not {want:?}");
        }
    }
}

fn robots() -> impl Strategy<Value = usize> {
    prop_oneof![3 => 2..=9usize, 2 => 10..=70usize, 1 => 120..=300usize]
}

fn radii() -> impl Strategy<Value = f64> {
    prop_oneof![1.05..4.0, 1.05..1.5, Just(1.28), Just(1.5), Just(2.0)]
}

fn gap() -> impl Strategy<Value = u32> {
    prop_oneof![4 => 1..4u32, 1 => 1..60u32]
}

/// More trials than fill the widest batch.
const TRIALS: u64 = 300;

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn kernels_agree_on_seeded_trials(
        n in robots(),
        d in prop_oneof![0.01..10.0, 10.0..2000.0, (1..200).prop_map(f64::from)],
        r in radii(),
        placement in prop::sample::select(&Placement::GENERATED[..]),
        seed: u64,
    ) {
        let cell = Cell::new(n, d, r, placement).unwrap();
        assert_kernels_agree(&cell, |kernel| simulate(&cell, seed, 0..TRIALS, kernel).unwrap());
    }

    /// Small whole gaps make ties, and agreeing coins make the reach dwarf the gaps.
    #[test]
    fn kernels_agree_on_tied_homes_and_agreeing_coins(
        gaps in robots().prop_flat_map(|n| prop::collection::vec(gap(), n - 1)),
        r in radii(),
        agreed in prop::collection::vec(any::<bool>(), 0..30),
        seed: u32,
    ) {
        let homes: Vec<f64> = (0..=gaps.len()).map(|j| f64::from(gaps[..j].iter().sum::<u32>())).collect();
        let cell = Cell::explicit(&homes, r).unwrap();
        let n = homes.len();
        let script = |t: usize| {
            let mut rounds: Vec<_> =
                agreed[..t % (agreed.len() + 1)].iter().map(|&coin| vec![coin; n]).collect();
            rounds.extend(stream::coins(n, Streams::of(&cell, seed.into()).trial(t as u64)).take(64));
            Script::new(n, &rounds, t as u64)
        };
        let scripts: Vec<_> = (0..TRIALS as usize).map(script).collect();
        assert_kernels_agree(&cell, |kernel| scripted(&cell, kernel, &scripts));
    }

    #[test]
    fn a_trial_does_not_depend_on_its_neighbours(
        n in robots(),
        r in radii(),
        first in 0..300u64,
        count in 1..300u64,
    ) {
        let cell = Cell::new(n, 300.0, r, Placement::Uniform).unwrap();
        let all = simulate(&cell, 1, 0..first + count, Kernel::Auto).unwrap();
        let some = simulate(&cell, 1, first..first + count, Kernel::Auto).unwrap();
        prop_assert_eq!(&all[first as usize..], some);
    }
}

#[test]
fn remembered_rounds_give_the_bits_of_played_ones() {
    let homes: [&[f64]; 5] = [
        &[0.0, 7.0],
        &[0.0, 2.0, 5.0],
        &[0.0, 25.0, 50.0, 75.0],
        &[0.0, 1.0, 2.0, 6.0],
        &[0.0, 1e-13, 0.3, 9.0],
    ];
    for cell in homes.iter().flat_map(|homes| [1.28, 2.0, 9.0].map(|r| Cell::explicit(homes, r).unwrap())) {
        // The cache of rounds takes over only where many trials are asked for at once.
        let played: Vec<Outcome> = (0..200)
            .flat_map(|i| simulate(&cell, 5, 100 * i..100 * (i + 1), Kernel::Auto).unwrap())
            .collect();
        for kernel in vector_kernels() {
            let mut simulator = Simulator::new(&cell, kernel).unwrap();
            let mut out = Outcomes::default();
            simulator.run(Streams::of(&cell, 5), 0..20_000, &AtomicBool::new(false), &mut out).unwrap();
            assert!(out.iter().eq(played.iter().copied()), "{cell} on {kernel:?}");
        }
    }
}

#[test]
fn kernels_agree_at_the_limits() {
    let corners = [
        (2, 1e-6, 16.0),
        (3, 1e12, 1.001),
        (5, 1e-6, 1.001),
        (40, 1e12, 16.0),
        (3000, 3000.0, 2.0),
        (20_000, 75.0, 1.28),
    ];
    for (n, d, r) in corners {
        for placement in Placement::GENERATED {
            let cell = Cell::new(n, d, r, placement).unwrap();
            assert_kernels_agree(&cell, |kernel| simulate(&cell, 3, 0..10, kernel).unwrap());
        }
    }
    let cell = Cell::explicit(&[0.0, 1e-15, 2e-15, 5.0, 75.0], 1.28).unwrap();
    assert_kernels_agree(&cell, |kernel| simulate(&cell, 3, 0..200, kernel).unwrap());
}

#[test]
fn kernels_agree_where_the_coins_just_fill_their_words() {
    for n in [16, 32, 64, 128, 192] {
        let cell = Cell::new(n, 75.0, 1.28, Placement::Uniform).unwrap();
        assert_kernels_agree(&cell, |kernel| simulate(&cell, 3, 0..1000, kernel).unwrap());
    }
}

#[test]
fn rounding_does_not_undo_a_touch_at_full_reach() {
    // In floats, 0.3 + 1 falls short of 2.3 - 1 or overshoots it, depending on the digits.
    for tenths in 1..40 {
        let left = f64::from(tenths) / 10.0;
        let right = f64::from(tenths + 20) / 10.0;
        let trace = Trace::replay(&Cell::explicit(&[0.0, left, right], 2.0).unwrap(), 0, 0).unwrap();
        let coins = [vec!["LRL".to_owned()], trace.coins, vec!["RLR".to_owned(); 5]].concat();
        let cell = Cell::explicit(&trace.positions, 2.0).unwrap();
        assert_eq!(Trace::with_coins(&cell, &coins).unwrap().events[0].time.round(), 1.0);
        assert_kernels_agree(&cell, |kernel| simulate(&cell, 0, 0..64, kernel).unwrap());
    }
}

#[test]
fn a_trace_replays_the_trial_of_a_run() {
    let cell = Cell::new(70, 75.0, 1.28, Placement::Uniform).unwrap();
    let run = simulate(&cell, 9, 12_345..12_346, Kernel::Auto).unwrap();
    assert!(close(&Trace::replay(&cell, 9, 12_345).unwrap().outcome(), &run[0]));
}
