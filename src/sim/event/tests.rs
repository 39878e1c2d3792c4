//! The engine's batches against its single trials. `tests/cli/examples.rs` holds it to MSR's rules.

use proptest::prelude::*;

use crate::algorithms::simulate;
use crate::model::{Cell, Placement};
use crate::sim::{Kernel, Streams, Trace};

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn a_trial_has_the_same_bits_alone_and_in_any_batch(
        n in prop_oneof![2..=9usize, 10..=300usize],
        d in prop_oneof![0.01..2000.0, (1..200).prop_map(f64::from)],
        r in prop_oneof![1.05..4.0, Just(2.0)],
        delay in prop_oneof![Just(0.0), 0.0..500.0],
        placement in prop::sample::select(&Placement::GENERATED[..]),
        first in 0..40u64,
    ) {
        let cell = Cell::new(n, d, r, placement).unwrap().with_algorithm("async", &[("delay", delay)]).unwrap();
        let all = simulate(&cell, 1, 0..80, Kernel::Auto).unwrap();
        prop_assert_eq!(&all[first as usize..], simulate(&cell, 1, first..80, Kernel::Auto).unwrap());
        let alone = Trace::replay(&cell, 1, first).unwrap();
        prop_assert_eq!(all[first as usize], alone.outcome());

        let followed = cell.definition().follow_robots(&cell, Streams::of(&cell, 1), 0..80).unwrap();
        prop_assert_eq!(followed.outcomes.iter().collect::<Vec<_>>(), all);
        let distances: Vec<f64> = followed.distances.iter().map(|column| column[first as usize]).collect();
        prop_assert_eq!(distances, alone.distances);
    }
}

#[test]
fn asynchronous_robots_meet_at_the_limits() {
    let corners = [
        (2, 1e-6, 16.0),
        (3, 1e12, 1.001),
        (5, 1e-6, 1.001),
        (3, 75.0, 16.0),
        (40, 1e12, 16.0),
        (3000, 1e-6, 2.0),
        (20_000, 75.0, 1.28),
    ];
    for ((n, d, r), placement) in
        corners.into_iter().flat_map(|corner| Placement::GENERATED.map(|it| (corner, it)))
    {
        for delay in [0.0, 1.0, 1e12] {
            let cell =
                Cell::new(n, d, r, placement).unwrap().with_algorithm("async", &[("delay", delay)]).unwrap();
            for outcome in
                simulate(&cell, 3, 0..(20_000 / n as u64).min(if r < 2.0 { 5 } else { 5000 }), Kernel::Auto)
                    .unwrap()
            {
                assert!(
                    outcome.time >= outcome.distance * 0.999 && outcome.distance >= 0.499 * d,
                    "{cell}: {outcome:?}"
                );
            }
        }
    }
}
