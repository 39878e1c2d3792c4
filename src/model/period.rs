//! How well some values of `d` sample one period of the ratio, which repeats as `d` grows by a fixed factor.

/// The period of a ratio that has no sawtooth, and so is the same at every `d`.
pub const FLAT: f64 = 1.0;
/// If the values of `d` leave a wider share of the period unsampled than this, they may miss its peak.
pub const WIDEST_GOOD_HOLE: f64 = 1.0 / 8.0;
/// If they leave a wider share of the period unsampled than this, the values of `d` do not cover it at all.
const WIDEST_HOLE: f64 = 1.0 / 3.0;
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Lacking,
    Thin,
    Good,
}

/// A value of `d` on the circle of one period, with the gaps to its neighbours there, in `ln d`.
pub struct Folded {
    /// The value's index among those that were folded.
    pub index: usize,
    pub gap_below: f64,
    pub gap_above: f64,
}

/// Folds `ln d` onto one period, which must be above 1. The gaps add up to `ln period`.
pub fn fold(spans: &[f64], period: f64) -> Vec<Folded> {
    let length = libm::log(period);
    let phases: Vec<f64> = spans.iter().map(|&d| libm::log(d).rem_euclid(length)).collect();
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by(|&a, &b| phases[a].total_cmp(&phases[b]));
    let gap_after = |place: usize| match order.get(place + 1) {
        Some(&next) => phases[next] - phases[order[place]],
        None => phases[order[0]] + length - phases[order[place]],
    };
    let folded = |place: usize| Folded {
        index: order[place],
        gap_below: gap_after((place + order.len() - 1) % order.len()),
        gap_above: gap_after(place),
    };
    (0..order.len()).map(folded).collect()
}

/// How well the rising values of `d` in `spans` cover a period. Any value covers that of a flat ratio.
pub fn coverage(spans: &[f64], period: f64) -> Coverage {
    if period == FLAT && !spans.is_empty() {
        return Coverage::Good;
    }
    let [first, .., last] = *spans else { return Coverage::Lacking };
    let length = libm::log(period);
    let extent = libm::log(last / first) / length;
    // A period's end is its beginning, so an even grid may stop one step short.
    let step = (extent / (spans.len() - 1) as f64).min(WIDEST_GOOD_HOLE);
    if extent + step < 1.0 - ROUNDING {
        return Coverage::Lacking;
    }
    let widest_gap = fold(spans, period).iter().map(|value| value.gap_above).fold(0.0, f64::max);
    match widest_gap / length - ROUNDING {
        ..=WIDEST_GOOD_HOLE => Coverage::Good,
        ..=WIDEST_HOLE => Coverage::Thin,
        _ => Coverage::Lacking,
    }
}
