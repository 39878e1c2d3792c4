//! Draws random candidate homes, and random changes to a candidate.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::layout::{Layout, Space, Stretch};

const MOST_STRETCHES: usize = 24;

/// Draws a number from `low` to `high`, uniformly in the logarithm.
fn between(low: f64, high: f64, rng: &mut Pcg64Mcg) -> f64 {
    low * libm::pow(high / low, rng.random())
}

/// Draws a number of gaps up to `gaps`. It is most often one or two, as lone robots and pairs behave unlike
/// crowds.
fn some_of(gaps: usize, rng: &mut Pcg64Mcg) -> usize {
    (if rng.random_bool(0.7) {
        rng.random_range(1..=2)
    } else {
        between(1.0, gaps as f64 + 1.0, rng) as usize
    })
    .min(gaps)
}

pub fn random(space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    if rng.random_bool(0.6) { ladder(space, rng) } else { scattered(space, rng) }
}

/// One cluster and a few lone robots, with every gap just beyond a reach.
fn ladder(space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let lone = (between(1.5, 5.0, rng) as usize).min(space.n - 1);
    let d = between(space.shortest, space.longest, rng);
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
fn scattered(space: &Space, rng: &mut Pcg64Mcg) -> Layout {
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
    layout.scale(between(space.shortest, space.longest, rng) / layout.span());
    for _ in 0..rng.random_range(0..3) {
        snap(&mut layout, space, rng);
        layout = layout.mend(space);
    }
    layout.mend(space)
}

pub fn neighbour(layout: &Layout, space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let mut layout = layout.clone();
    loop {
        change(&mut layout, space, rng);
        if rng.random_bool(0.1) {
            mirror(&mut layout, rng);
        }
        layout = layout.mend(space);
        // Some peaks lie behind a valley, which takes several changes at once to cross.
        if rng.random_bool(0.6) {
            return layout;
        }
    }
}

fn change(layout: &mut Layout, space: &Space, rng: &mut Pcg64Mcg) {
    let count = layout.0.len();
    let span = layout.span();
    let i = rng.random_range(0..count);
    let j = rng.random_range(0..count);
    let nudge = span * between(1e-4, 0.3, rng) * if rng.random() { 1.0 } else { -1.0 };
    let stretches = &mut layout.0;
    if space.dwarfs_first_reaches() && rng.random_bool(0.15) {
        // Every nudge is then far longer than a cluster, so only a factor can set its width.
        stretches[i].length *= libm::pow(between(1.05, 1000.0, rng), rng.random_range(-1.0..1.0));
        return;
    }
    match rng.random_range(0..12) {
        0 | 1 => stretches[i].length += nudge,
        2 | 3 => {
            let moved = nudge.abs().min(stretches[j].length);
            stretches[i].length += moved;
            stretches[j].length -= moved;
        }
        4 => layout.scale(1.0 + nudge / span),
        5 => stretches.swap(i, j),
        6 => {
            let moved = some_of(stretches[j].gaps, rng);
            stretches[j].gaps -= moved;
            stretches[i].gaps += moved;
            if stretches[j].gaps == 0 {
                stretches[i].length += stretches[j].length;
            }
        }
        7 | 8 if count < MOST_STRETCHES => {
            // Robots from anywhere make a new stretch out of part of another.
            let gaps = some_of(stretches[j].gaps - 1, rng);
            let length = stretches[i].length
                * if rng.random() { rng.random() } else { f64::from(rng.random::<bool>()) };
            stretches[j].gaps -= gaps;
            stretches[i].length -= if gaps > 0 { length } else { 0.0 };
            stretches.insert(i + usize::from(rng.random::<bool>()), Stretch { length, gaps });
        }
        _ => snap(layout, space, rng),
    }
}

/// Copies one side of the fullest stretch to the other. For a large `r`, the peaks are symmetric.
fn mirror(layout: &mut Layout, rng: &mut Pcg64Mcg) {
    if rng.random() {
        layout.0.reverse();
    }
    let gaps = |stretches: &[Stretch]| stretches.iter().map(|stretch| stretch.gaps).sum::<usize>();
    let fullest = (0..layout.0.len()).max_by_key(|&i| layout.0[i].gaps).unwrap_or(0);
    let side = &layout.0[..fullest];
    if let Some(gaps) = gaps(&layout.0).checked_sub(2 * gaps(side))
        && !side.is_empty()
    {
        let middle = [Stretch { gaps, ..layout.0[fullest] }];
        layout.0 = side.iter().chain(&middle).chain(side.iter().rev()).copied().collect();
    }
}

/// Returns a distance near `length` that a reach just covers: for two robots that walk toward each other, or
/// for one that walks to another.
fn reach_near(length: f64, space: &Space, rng: &mut Pcg64Mcg) -> f64 {
    let walkers = if rng.random_bool(0.65) { 2.0 } else { 1.0 };
    let phase =
        (libm::log(length / walkers) / libm::log(space.r)).round() + f64::from(rng.random_range(-1..=1));
    walkers * libm::pow(space.r, phase.max(0.0))
}

/// Sets the distance between two homes just beyond a reach.
fn snap(layout: &mut Layout, space: &Space, rng: &mut Pcg64Mcg) {
    let count = layout.0.len();
    let margin = space.tightest(layout.span());
    let i = rng.random_range(0..count);
    let j = rng.random_range(0..count);
    let run = if rng.random_bool(0.3) { 0..count } else { i.min(j)..i.max(j) + 1 };
    let length: f64 = layout.0[run.clone()].iter().map(|stretch| stretch.length).sum();
    let target = reach_near(length, space, rng) + margin;
    match rng.random_range(0..3) {
        0 => layout.scale(target / length),
        way => {
            layout.0[rng.random_range(run.clone())].length += target - length;
            let outside = rng.random_range(0..count);
            if way == 1 && !run.contains(&outside) {
                layout.0[outside].length -= target - length;
            }
        }
    }
}
