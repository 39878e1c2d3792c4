//! Chooses the vertical axes of lines: one for the data, and one above it for a bound that lies far off.

use plotters::coord::ranged1d::Ranged;

use crate::algorithms::msr::{PAPER_BOUND_FOR_MANY, PAPER_BOUND_FOR_THREE};
use crate::experiment::Span;
use crate::model::number::spread_over;
use crate::report::data::lines::{Dot, Lines};
use crate::report::graphics::axis::Axis;

/// At most one dot in this many is taken for an outlier.
const DOTS_PER_OUTLIER: usize = 20;

/// Returns the dots that set the scale. An unreliable mean would flatten all others, so it may leave the
/// frame.
fn trusted(plot: &Lines) -> Vec<&Dot> {
    let shown: Vec<&Dot> = plot.scale.iter().filter(|dot| plot.appearance.x_range.holds(dot.x)).collect();
    let light: Vec<&Dot> = shown.iter().copied().filter(|dot| !dot.is_wild).collect();
    let tight: Vec<&Dot> = light.iter().copied().filter(|dot| !dot.is_vague).collect();
    if 2 * tight.len() > light.len() {
        tight
    } else if light.is_empty() {
        shown
    } else {
        light
    }
}

/// Drops a few dots that lie beyond Tukey's outer fence and would take over a third of the axis.
fn drop_outliers(dots: &mut Vec<&Dot>) {
    if dots.len() < DOTS_PER_OUTLIER {
        return;
    }
    dots.sort_by(|a, b| a.y.total_cmp(&b.y));
    let [lower, upper] = [1, 3].map(|quarter| dots[dots.len() * quarter / 4].y);
    let within = dots.partition_point(|dot| dot.y <= upper + 3.0 * (upper - lower));
    let kept = within.max(dots.len() - dots.len() / DOTS_PER_OUTLIER);
    let height = |count: usize| dots[count - 1].y - dots[0].y;
    if 1.5 * height(kept) < height(dots.len()) {
        dots.truncate(kept);
    }
}

/// Returns the axis of the data, with about this many ticks, and that of the bound if it needs its own.
pub fn axes(plot: &Lines, ticks: usize) -> (Axis, Option<Axis>) {
    let mut dots = trusted(plot);
    if plot.may_have_outliers && !plot.log_y && plot.appearance.y_range.to.is_none() {
        drop_outliers(&mut dots);
    }
    let ceiling = 1.5 * dots.iter().map(|dot| dot.y).fold(0.0, f64::max);
    let ends = |dot: &&Dot| {
        dot.interval.map_or([dot.y; 3], |it| {
            [dot.y, it.low.max(dot.y / 2.0), it.upper_end().unwrap_or(dot.y).min(ceiling)]
        })
    };
    let heights = dots.iter().flat_map(ends).chain(dots.iter().filter_map(|dot| dot.asymptote));
    let span = plot.appearance.y_range;
    let data = Axis::within(span, heights.clone(), plot.log_y, 0.07, ticks);
    let bounds =
        plot.scale.iter().filter(|dot| plot.appearance.x_range.holds(dot.x)).filter_map(|dot| dot.bound);
    let Some(least) = bounds.clone().reduce(f64::min) else { return (data, None) };
    // An axis may be broken only between the data and a bound that lies wholly above it.
    if least > data.range().end {
        return (data, Some(bound_axis(least, bounds.fold(least, f64::max), plot.has_paper_r)));
    }
    let near = bounds.filter(|&bound| bound <= data.range().end.max(1.3 * least));
    (Axis::within(span, heights.chain(near), plot.log_y, 0.07, ticks), None)
}

/// Returns the axis of the bound's strip. Its ticks are the paper's two constants, where they apply and can
/// be read.
fn bound_axis(low: f64, high: f64, has_paper_r: bool) -> Axis {
    let constants = [PAPER_BOUND_FOR_MANY, PAPER_BOUND_FOR_THREE];
    if has_paper_r && high.max(PAPER_BOUND_FOR_THREE) - low.min(PAPER_BOUND_FOR_MANY) < 30.0 {
        let axis = Axis::linear([low, high].into_iter().chain(constants), 0.15, 3);
        return axis.with_ticks(constants.into_iter().map(|constant| (constant, constant.to_string())));
    }
    Axis::within(Span::default(), [low, high].into_iter(), spread_over(4.0, [low, high]), 0.12, 3)
}
