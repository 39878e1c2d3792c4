//! The solver against known values and plain sums over coins, and the kernel against the solver.

use proptest::prelude::*;

use super::pieces::{Band, Piece};
use super::{Expectation, Supremum, SupremumProblem};
use crate::algorithms::simulate;
use crate::model::{Cell, Metric, Outcome, Placement};
use crate::sim::{Floats, Kernel, Line, MsrRobot, State, Timetable};

fn expect(homes: &[f64], r: f64) -> Expectation {
    Expectation::of(&Cell::explicit(homes, r).unwrap()).unwrap()
}

fn values(expected: &Expectation) -> Vec<f64> {
    [&expected.distances[..], &[expected.time, expected.rounds]].concat()
}

#[track_caller]
fn assert_close(got: &[f64], want: &[f64], share: f64) {
    assert_eq!(got.len(), want.len());
    assert!(got.iter().zip(want).all(|(a, b)| (a - b).abs() <= share * b), "{got:?}, not {want:?}");
}

#[test]
fn the_values_of_an_independent_solver_are_met() {
    let known = [
        (1.3, [9.16711530454, 8.913388362922, 9.970968885269, 13.21491680113, 2.364420572917]),
        (1.5, [10.93009440104, 10.58660016741, 11.48152669271, 15.93083844866, 2.205729166667]),
    ];
    for (r, want) in known {
        assert_close(&values(&expect(&[0.0, 1.0, 3.0], r)), &want, 1e-11);
    }
}

/// Plays the rounds that have these coins, a bit for each robot. Returns the trial's values if it ends,
/// and else the robots that are still single.
fn replay(homes: &[f64], r: f64, coins: &[u32]) -> Result<Vec<f64>, u32> {
    let mut line =
        Line::new(Floats, homes.iter().map(|&home| MsrRobot::new(home, home, State::Single, false)));
    let mut timetable = Timetable::new(homes[homes.len() - 1], r);
    for index in 0..2 * coins.len() {
        let phase = timetable.phase(index);
        line.steer(|j, robot| match robot.state {
            _ if phase.is_second() => !robot.goes_right,
            State::Single => coins[index / 2] >> j & 1 == 1,
            state => state == State::Right,
        });
        let contacts = line.play(&phase);
        if line.is_gathered() {
            let time = phase.start + contacts.last().unwrap().time;
            return Ok([line.distances(), vec![time, coins.len() as f64]].concat());
        }
    }
    Err(line.leaders().filter(|(_, robot)| robot.state == State::Single).map(|(j, _)| 1 << j).sum())
}

/// Adds whole trials one by one, with no merging and no series, as far as ten rounds.
fn add_trials(homes: &[f64], r: f64, coins: &[u32], chance: f64, sums: &mut [f64]) {
    match replay(homes, r, coins) {
        Ok(values) => {
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += chance * value;
            }
        }
        Err(singles) if coins.len() < 10 => {
            let chance = chance / f64::from(1 << singles.count_ones());
            for next in (0..=singles).filter(|next| next & !singles == 0) {
                add_trials(homes, r, &[coins, &[next]].concat(), chance, sums);
            }
        }
        Err(_) => {}
    }
}

#[test]
fn a_sum_over_whole_trials_agrees() {
    let cases: [(&[f64], f64, f64); 3] = [
        (&[0.0, 1.0, 3.0, 3.5], 1.25, 1e-5),
        (&[0.0, 0.3, 2.3, 2.4, 3.4], 1.2, 1e-7),
        (&[0.0, 1.0, 2.0, 2.5, 3.0, 5.5], 1.25, 1e-9),
    ];
    for (homes, r, left_out) in cases {
        let mut sums = vec![0.0; homes.len() + 2];
        add_trials(homes, r, &[], 1.0, &mut sums);
        assert_close(&values(&expect(homes, r)), &sums, left_out);
    }
}

#[test]
fn two_robots_near_each_other_have_a_closed_form() {
    for r in [1.21, 1.28, 1.414] {
        // Half of all rounds are wasted. In the other half they meet in the first or in the second phase.
        let got = expect(&[0.0, 0.5], r);
        let later = r * r / 2.0 / (1.0 - r * r / 2.0);
        let length = |before: f64| (before + 1.0) * 0.75 + (1.0 + r) * 0.5 + 0.25;
        let time = length(0.0) + later * length(1.0 / r) + 0.25;
        assert_close(&[got.time, got.rounds], &[time, 2.0], 1e-10);
    }
}

#[test]
fn an_infinite_mean_leaves_the_rounds_finite() {
    let edge = expect(&[0.0, 0.5, 1.0], 1.999_999);
    let beyond = expect(&[0.0, 0.5, 1.0], 2.0);
    assert!(edge.time > 1e6 && edge.time.is_finite());
    assert_eq!((beyond.time, beyond.worst_robot_ratio()), (f64::INFINITY, f64::INFINITY));
    assert_close(&[beyond.rounds], &[edge.rounds], 1e-12);
}

#[test]
fn mirrored_homes_have_mirrored_distances_at_any_scale() {
    for r in [1.001, 1.28, 3f64.sqrt(), 1.95] {
        let narrow = 2f64.powi(-13);
        let mut mirrored = expect(&[0.0, 1e6 - narrow, 1e6], r);
        mirrored.distances.reverse();
        assert_close(&values(&expect(&[0.0, narrow, 1e6], r)), &values(&mirrored), 1e-10);
    }
}

#[test]
fn too_many_robots_and_random_homes_are_refused() {
    let refusal = |n, placement| Expectation::of(&Cell::new(n, 75.0, 1.28, placement).unwrap()).unwrap_err();
    for n in [12, 18, 64, 100_000] {
        assert!(refusal(n, Placement::Equidistant).to_string().contains("rendezvous run"));
    }
    assert!(refusal(3, Placement::Uniform).to_string().contains("fixed homes"));
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    /// The gaps are whole numbers and the radii are round, so that there are ties.
    #[test]
    fn the_kernels_means_are_the_exact_ones(
        gaps in prop_oneof![
            prop::collection::vec(0.05..30.0, 2..6),
            prop::collection::vec((1..5).prop_map(f64::from), 2..6),
        ],
        r in prop_oneof![1.05..1.6, Just(1.25), Just(1.5), Just(2.0)],
        seed: u64,
    ) {
        let homes: Vec<f64> = (0..=gaps.len()).map(|j| gaps[..j].iter().sum()).collect();
        let cell = Cell::explicit(&homes, r).unwrap();
        let expected = Expectation::of(&cell).unwrap();
        let trials = simulate(&cell, seed, 0..200_000, Kernel::Auto).unwrap();
        let pairs = [
            (Metric::Rounds, (|trial| trial.rounds.into()) as fn(&Outcome) -> f64, expected.rounds),
            (Metric::RobotDistance, |trial| trial.robot_distance, expected.robot_distance()),
            (Metric::Time, |trial| trial.time, expected.time),
        ];
        // Near a heavy tail, only the standard error of the rounds can be trusted.
        let light = !cell.with_r(r.powf(1.2)).unwrap().has_heavy_tail();
        for (metric, of, want) in pairs.into_iter().take(if light { 3 } else { 1 }) {
            let count = trials.len() as f64;
            let mean = trials.iter().map(of).sum::<f64>() / count;
            let error = trials.iter().map(|trial| (of(trial) - mean).powi(2)).sum::<f64>().sqrt() / count;
            prop_assert!((mean - want).abs() < 4.5 * error, "{metric:?} at {cell}: {mean} ± {error}, not {want}");
        }
    }
}

fn supremum(n: usize, r: f64, from: f64, to: f64) -> Supremum {
    SupremumProblem::new(n, r, Some((from, to))).unwrap().run(&|_| {}).unwrap()
}

#[test]
fn the_suprema_of_an_independent_solver_are_met() {
    let Supremum { highest, homes, .. } = supremum(3, 1.28, 75.0, 122.88);
    let ratios = [highest.worst_robot.ratio, highest.robot_distance_ratio, highest.time_ratio];
    assert_close(&ratios, &[15.614467589, 12.509702770, 19.215698681], 1e-10);
    assert_close(&[Expectation::of(&homes).unwrap().worst_robot_ratio()], &ratios[..1], 1e-4);
    assert_close(&[supremum(3, 1.47, 1.47, 100.0).highest.worst_robot.ratio], &[11.803], 1e-4);
}

#[test]
fn every_piece_edge_and_corner_has_the_values_of_its_own_homes_and_they_fill_the_band() {
    for (n, r) in [(2, 1.25), (3, 1.28), (3, 1.5), (3, 3f64.sqrt())] {
        let mut counts = [0_i32; 3];
        let mut area = 0.0;
        let visit = |Piece { region, sums }| {
            let [a, b] = region.centre();
            let homes = [0.0, a, a + b];
            let got: Vec<f64> = sums.all().iter().map(|form| form.at([a, b])).collect();
            assert_close(&got, &values(&expect(&homes[3 - n..], r)), 1e-10);
            counts[region.dimension()] += 1;
            let next = region.corners.iter().cycle().skip(1);
            area +=
                region.corners.iter().zip(next).map(|(p, q)| p[0] * q[1] - p[1] * q[0]).sum::<f64>() / 2.0;
        };
        Band { n, r, from: 3.0, to: 9.0 }.explore(visit).unwrap();
        // By Euler's formula, no edge or corner is missing or there twice.
        assert!(counts[0] > 3 && counts[0] - counts[1] + counts[2] == 0, "{counts:?}");
        assert!((area - if n == 3 { 18.0 } else { 0.0 }).abs() < 1e-9, "{area}");
    }
}

#[test]
fn one_value_of_d_has_pieces_too() {
    assert_eq!(supremum(2, 1.28, 75.0, 75.0).pieces(), 1);
    let three = supremum(3, 1.28, 75.0, 75.0);
    assert!(three.pieces() > 1 && three.ties() == three.pieces());
}

#[test]
fn the_extrapolation_foretells_a_longer_range() {
    let short = supremum(2, 1.28, 1.28, 1e3);
    let long = supremum(2, 1.28, 1.28, 1e9);
    let limit = long.highest.worst_robot.ratio;
    assert!(limit - short.highest.worst_robot.ratio > 0.01);
    assert_close(&[short.extrapolated().unwrap()], &[limit], 1e-9);
}
