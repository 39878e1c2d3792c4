//! Draws the random candidate homes with which a search begins.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::layout::{Layout, Space, Stretch};
use super::moves::{between, mirror, reach_near, snap, some_of, widen_a_gap};

/// Draws a layout of a few stretches.
pub fn plain(space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let d = some_span(space, rng);
    let mut layout = if rng.random_bool(0.6) { ladder(d, space, rng) } else { scattered(d, space, rng) };
    if rng.random_bool(0.1) {
        layout.scale(space.shortest / layout.span());
    }
    while rng.random_bool(0.3) {
        widen_a_gap(&mut layout, rng);
    }
    layout.mend(space)
}

/// Draws a `d`. The ratio often rises toward the high end of the range, so the last period gets more than its share.
fn some_span(space: &Space, rng: &mut Pcg64Mcg) -> f64 {
    match rng.random_bool(0.2) {
        true => between(space.shortest.max(space.longest / space.period()), space.longest, rng),
        false => space.at(rng.random()),
    }
}

/// Draws two clusters that are built by doubling: pairs, pairs of pairs, and so on. Each level costs the robots
/// another round to merge.
pub fn nested(space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let d = some_span(space, rng);
    let left = if rng.random_bool(0.05) { space.n - 1 } else { space.n.div_ceil(2) };
    let mut cluster = |robots: usize| {
        let mut gaps = vec![between(0.1, 1.2, rng)];
        while gaps.len() + 1 < robots {
            let gap = gaps.iter().sum::<f64>() * between(2.0, 20.0, rng);
            gaps = [&gaps[..], &[gap], &gaps].concat();
        }
        gaps.truncate(robots - 1);
        let shrink = (d / 3.0 / gaps.iter().sum::<f64>()).min(1.0);
        gaps.into_iter().map(move |gap| Stretch { length: shrink * gap, gaps: 1 })
    };
    let stretches = cluster(left).chain([Stretch { length: 0.0, gaps: 1 }]).chain(cluster(space.n - left));
    let mut layout = Layout(stretches.collect());
    layout.0[left - 1].length = d - layout.span();
    layout.mend(space)
}

/// One cluster and a few lone robots, with every gap just beyond a reach.
fn ladder(d: f64, space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let lone = (between(1.5, 5.0, rng) as usize).min(space.n - 1);
    let shares: Vec<f64> = (0..lone).map(|_| between(0.1, 1.0, rng)).collect();
    // The margin beyond each reach must survive when the layout is scaled down by r².
    let unit = d / shares.iter().sum::<f64>();
    let margin = space.tightest(d) * space.r * space.r;
    let rung = |share: &f64| Stretch { length: reach_near(share * unit, space, rng) + margin, gaps: 1 };
    let mut layout = Layout(shares.iter().map(rung).collect());
    layout.0.insert(rng.random_range(0..=lone), Stretch { length: 0.0, gaps: space.n - 1 - lone });
    if rng.random_bool(0.3) {
        mirror(&mut layout, rng);
    }
    layout.mend(space)
}

/// A few clusters, lone robots or spread-out crowds, often with a gap that a reach just fails to cover.
fn scattered(d: f64, space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let mut layout = Layout(vec![Stretch {
        length: if rng.random_bool(0.7) { 0.0 } else { between(0.01, 1.0, rng) },
        gaps: space.n - 1,
    }]);
    for _ in 0..between(1.0, 9.0, rng) as usize {
        let from = rng.random_range(0..layout.0.len());
        let to = rng.random_range(0..=layout.0.len());
        let wide = rng.random_bool(0.7);
        let gaps = if wide { 1 } else { some_of(space.n, rng) }.min(layout.0[from].gaps);
        layout.0[from].gaps -= gaps;
        layout.0.insert(to, Stretch { length: if wide { between(0.05, 1.0, rng) } else { 0.0 }, gaps });
    }
    layout = layout.mend(space);
    layout.scale(d / layout.span());
    for _ in 0..rng.random_range(0..3) {
        snap(&mut layout, space, rng);
        layout = layout.mend(space);
    }
    layout.mend(space)
}
