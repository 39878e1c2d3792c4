//! Random changes to candidate homes.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::layout::{Layout, Space, Stretch};

const MOST_STRETCHES: usize = 24;
/// The widest gap that counts as part of a cluster.
const CLUSTERED: f64 = 0.01;

/// Draws a number from `low` to `high`, uniformly in the logarithm.
pub fn between(low: f64, high: f64, rng: &mut Pcg64Mcg) -> f64 {
    low * libm::pow(high / low, rng.random())
}

/// Draws a number of gaps up to `gaps`. It is most often one or two, as lone robots and pairs behave unlike
/// crowds.
pub fn some_of(gaps: usize, rng: &mut Pcg64Mcg) -> usize {
    (if rng.random_bool(0.7) {
        rng.random_range(1..=2)
    } else {
        between(1.0, gaps as f64 + 1.0, rng) as usize
    })
    .min(gaps)
}

pub fn neighbour(layout: &Layout, space: &Space, rng: &mut Pcg64Mcg) -> Layout {
    let mut layout = layout.clone();
    loop {
        change(&mut layout, space, rng);
        if rng.random_bool(0.1) {
            mirror(&mut layout, rng);
        }
        layout = if rng.random() { layout.clamped(space) } else { layout.mend(space) };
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
    match rng.random_range(0..16) {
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
        12..15 => scale_level(layout, rng),
        15 => widen_a_gap(layout, rng),
        _ => snap(layout, space, rng),
    }
}

/// Scales all gaps of one level together. A nudge is far longer than a cluster, so only a factor can set its width.
fn scale_level(layout: &mut Layout, rng: &mut Pcg64Mcg) {
    let step = if rng.random_bool(0.1) { between(1.0, 7.0, rng) } else { between(0.05, 0.6, rng) };
    let factor = libm::exp(if rng.random() { step } else { -step });
    let levels = layout.levels();
    let chosen = levels[rng.random_range(0..levels.len())];
    for (stretch, _) in layout.0.iter_mut().zip(levels).filter(|&(_, level)| level == chosen) {
        stretch.length *= factor;
    }
}

/// Widens one gap of a cluster to at most the first reach, so that its parts merge at another time.
pub fn widen_a_gap(layout: &mut Layout, rng: &mut Pcg64Mcg) {
    let i = rng.random_range(0..layout.0.len());
    let stretch = layout.0[i];
    if stretch.gaps == 0 || stretch.gap() > CLUSTERED {
        return;
    }
    let part = |gaps: usize| Stretch { length: stretch.gap() * gaps as f64, gaps };
    let left = some_of(stretch.gaps, rng) - 1;
    let wide = Stretch { length: between(CLUSTERED, 1.0, rng), gaps: 1 };
    let mut parts = [part(left), wide, part(stretch.gaps - 1 - left)];
    if rng.random() {
        parts.reverse();
    }
    layout.0.splice(i..=i, parts);
}

/// Copies one side of the fullest stretch to the other. For a large `r`, the peaks are symmetric.
pub fn mirror(layout: &mut Layout, rng: &mut Pcg64Mcg) {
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
pub fn reach_near(length: f64, space: &Space, rng: &mut Pcg64Mcg) -> f64 {
    let walkers = if rng.random_bool(0.65) { 2.0 } else { 1.0 };
    let phase =
        (libm::log(length / walkers) / libm::log(space.r)).round() + f64::from(rng.random_range(-1..=1));
    walkers * libm::pow(space.r, phase.max(0.0))
}

/// Sets the distance between two homes just beyond a reach.
pub fn snap(layout: &mut Layout, space: &Space, rng: &mut Pcg64Mcg) {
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
