//! Random layouts, and random changes to one.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::layout::{Layout, Space, Stretch};

const MOST_STRETCHES: usize = 24;

/// Evenly spread in the logarithm.
fn between(low: f64, high: f64, dice: &mut Pcg64Mcg) -> f64 {
    low * libm::pow(high / low, dice.random())
}

/// A share of `gaps`, most often one or two: lone robots and pairs behave unlike crowds.
fn some_of(gaps: usize, dice: &mut Pcg64Mcg) -> usize {
    (if dice.random_bool(0.7) {
        dice.random_range(1..=2)
    } else {
        between(1.0, gaps as f64 + 1.0, dice) as usize
    })
    .min(gaps)
}

/// A few clusters, lone robots or spread-out crowds, often with a gap that a reach just fails to cover.
pub fn random(space: &Space, dice: &mut Pcg64Mcg) -> Layout {
    let mut layout = Layout(vec![Stretch {
        length: if dice.random_bool(0.7) { 0.0 } else { between(0.01, 1.0, dice) },
        gaps: space.n - 1,
    }]);
    for _ in 0..between(1.0, 9.0, dice) as usize {
        let (from, to) = (dice.random_range(0..layout.0.len()), dice.random_range(0..=layout.0.len()));
        let wide = dice.random_bool(0.7);
        let gaps = if wide { 1 } else { some_of(space.n, dice) }.min(layout.0[from].gaps);
        layout.0[from].gaps -= gaps;
        layout.0.insert(to, Stretch { length: if wide { between(0.05, 1.0, dice) } else { 0.0 }, gaps });
    }
    layout = layout.mend(space);
    layout.scale(between(space.shortest, space.longest, dice) / layout.span());
    if dice.random() {
        let margin = space.tightest(layout.span());
        for stretch in
            layout.0.iter_mut().filter(|stretch| stretch.gaps == 1 && stretch.length > 100.0 * margin)
        {
            stretch.length = reach_near(stretch.length, space, dice) + margin;
        }
        return layout.mend(space);
    }
    for _ in 0..dice.random_range(0..3) {
        snap(&mut layout, space, dice);
        layout = layout.mend(space);
    }
    layout.mend(space)
}

pub fn neighbour(layout: &Layout, space: &Space, dice: &mut Pcg64Mcg) -> Layout {
    let mut layout = layout.clone();
    loop {
        change(&mut layout, space, dice);
        layout = layout.mend(space);
        // Some peaks lie behind a valley, which takes several changes at once to cross.
        if dice.random_bool(0.6) {
            return layout;
        }
    }
}

fn change(layout: &mut Layout, space: &Space, dice: &mut Pcg64Mcg) {
    let (count, span) = (layout.0.len(), layout.span());
    let (i, j) = (dice.random_range(0..count), dice.random_range(0..count));
    let nudge = span * between(1e-4, 0.3, dice) * if dice.random() { 1.0 } else { -1.0 };
    let stretches = &mut layout.0;
    match dice.random_range(0..12) {
        0 | 1 => stretches[i].length += nudge,
        2 | 3 => {
            let moved = nudge.abs().min(stretches[j].length);
            stretches[i].length += moved;
            stretches[j].length -= moved;
        }
        4 => layout.scale(1.0 + nudge / span),
        5 => stretches.swap(i, j),
        6 => {
            let moved = some_of(stretches[j].gaps, dice);
            stretches[j].gaps -= moved;
            stretches[i].gaps += moved;
            if stretches[j].gaps == 0 {
                stretches[i].length += stretches[j].length;
            }
        }
        7 | 8 if count < MOST_STRETCHES => {
            // Robots from anywhere make a new stretch out of part of another.
            let gaps = some_of(stretches[j].gaps - 1, dice);
            let length = stretches[i].length
                * if dice.random() { dice.random() } else { f64::from(dice.random::<bool>()) };
            stretches[j].gaps -= gaps;
            stretches[i].length -= if gaps > 0 { length } else { 0.0 };
            stretches.insert(i + usize::from(dice.random::<bool>()), Stretch { length, gaps });
        }
        _ => snap(layout, space, dice),
    }
}

/// What two robots cover by walking toward each other, or one by walking to another that waits.
fn reach_near(length: f64, space: &Space, dice: &mut Pcg64Mcg) -> f64 {
    let walkers = if dice.random_bool(0.65) { 2.0 } else { 1.0 };
    let phase =
        (libm::log(length / walkers) / libm::log(space.r)).round() + f64::from(dice.random_range(-1..=1));
    walkers * libm::pow(space.r, phase.max(0.0))
}

/// Sets the distance between two homes just beyond a reach.
fn snap(layout: &mut Layout, space: &Space, dice: &mut Pcg64Mcg) {
    let (count, margin) = (layout.0.len(), space.tightest(layout.span()));
    let (i, j) = (dice.random_range(0..count), dice.random_range(0..count));
    let run = if dice.random_bool(0.3) { 0..count } else { i.min(j)..i.max(j) + 1 };
    let length: f64 = layout.0[run.clone()].iter().map(|stretch| stretch.length).sum();
    let target = reach_near(length, space, dice) + margin;
    match dice.random_range(0..3) {
        0 => layout.scale(target / length),
        way => {
            layout.0[dice.random_range(run.clone())].length += target - length;
            let outside = dice.random_range(0..count);
            if way == 1 && !run.contains(&outside) {
                layout.0[outside].length -= target - length;
            }
        }
    }
}
