//! How well some values of `d` sample one period of the ratio, which repeats as `d` grows by a fixed factor.

/// Values that leave a wider share of the period unsampled may miss its peak.
pub const WIDEST_GOOD_HOLE: f64 = 1.0 / 8.0;
/// With a wider hole than this, they do not cover the period at all.
const WIDEST_HOLE: f64 = 1.0 / 3.0;
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Lacking,
    Thin,
    Good,
}

/// The values in periods: 1 more stands for a `d` that is `period` times as large.
fn in_periods(spans: &[f64], period: f64) -> Vec<f64> {
    spans.iter().map(|&d| libm::log(d) / libm::log(period)).collect()
}

/// `spans` are rising values of `d`.
pub fn coverage(spans: &[f64], period: f64) -> Coverage {
    let mut phases = in_periods(spans, period);
    let [first, .., last] = phases[..] else { return Coverage::Lacking };
    // A period's end is its beginning, so an even grid may stop one step short.
    let step = ((last - first) / (phases.len() - 1) as f64).min(WIDEST_GOOD_HOLE);
    if last - first + step < 1.0 - ROUNDING {
        return Coverage::Lacking;
    }
    phases.iter_mut().for_each(|phase| *phase = phase.rem_euclid(1.0));
    phases.sort_by(f64::total_cmp);
    phases.push(phases[0] + 1.0);
    match phases.array_windows().map(|[a, b]| b - a - ROUNDING).fold(0.0, f64::max) {
        ..=WIDEST_GOOD_HOLE => Coverage::Good,
        ..=WIDEST_HOLE => Coverage::Thin,
        _ => Coverage::Lacking,
    }
}

/// The share of `log d` that each of two or more rising values stands for. An even grid gets equal shares.
pub fn weights(spans: &[f64], period: f64) -> Vec<f64> {
    // A value says nothing of what lies far from it, so a lone one gets no more than this.
    let steps: Vec<f64> =
        in_periods(spans, period).array_windows().map(|[a, b]| (b - a).min(WIDEST_HOLE)).collect();
    let widths: Vec<f64> =
        (0..spans.len()).map(|i| steps[i.saturating_sub(1)] + steps[i.min(steps.len() - 1)]).collect();
    let total: f64 = widths.iter().sum();
    widths.iter().map(|width| width / total).collect()
}
