//! Linear and logarithmic axes with ticks of our choosing.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::style::TICKS;
use super::text::text_width;
use crate::experiment::Span;
use crate::model::number::{compact, rounded};

#[derive(Clone)]
pub struct Axis {
    low: f64,
    high: f64,
    log: bool,
    ticks: Vec<(f64, String)>,
    /// Whether the ticks stand for values of the data, so that no others may take their place.
    has_own_ticks: bool,
}

/// The least room between the labels of two ticks, on a horizontal axis.
const GAP: i32 = 20;

impl Axis {
    /// A linear axis that holds the values with `margin` of its length to spare at each end, and has about
    /// `ticks` round ticks.
    pub fn linear(values: impl Iterator<Item = f64>, margin: f64, ticks: usize) -> Self {
        Self::within(Span::default(), values, false, margin, ticks)
    }

    /// Returns a linear or logarithmic axis that holds the values, as [`Self::linear`] does. An end that the
    /// user has set stays as it is.
    pub fn within(
        span: Span,
        values: impl Iterator<Item = f64>,
        log: bool,
        margin: f64,
        ticks: usize,
    ) -> Self {
        let values = values.filter(|&value| span.holds(value)).chain(span.from).chain(span.to);
        let values = values.filter(|value| value.is_finite() && (!log || *value > 0.0));
        let (low, high) = values
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((1.0, 2.0));
        let mut axis = Self { low, high, log, ticks: Vec::new(), has_own_ticks: false };
        let from = axis.warp(low);
        let to = axis.warp(high);
        let lone = high - low <= 1e-9 * high.abs();
        let spare = if !lone {
            margin * (to - from)
        } else if log {
            0.3
        } else {
            0.05 * high.abs().max(1e-9)
        };
        axis.low = axis.unwarp(from - spare);
        axis.high = axis.unwarp(to + spare);
        let given = |end: Option<f64>| end.filter(|&end| !log || end > 0.0);
        axis.low = given(span.from).unwrap_or(axis.low);
        axis.high = given(span.to).unwrap_or(axis.high);
        let round = if log && axis.high > 5.0 * axis.low { axis.decades(ticks) } else { axis.steps(ticks) };
        axis.ticks = axis.labelled(round);
        axis
    }

    fn labelled(&self, ticks: impl IntoIterator<Item = f64>) -> Vec<(f64, String)> {
        ticks.into_iter().filter(|&tick| self.holds(tick)).map(|tick| (tick, compact(tick))).collect()
    }

    pub fn with_ticks(self, ticks: impl Iterator<Item = (f64, String)>) -> Self {
        Self { ticks: ticks.filter(|(tick, _)| self.holds(*tick)).collect(), has_own_ticks: true, ..self }
    }

    /// Puts the ticks at the data's own values, if they are few and far enough apart to read.
    pub fn ticked_at(self, mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        let is_lone = values.len() == 1;
        values.retain(|&value| self.holds(value));
        let room = |pair: &[f64]| {
            self.share(pair[1]) - self.share(pair[0]) > 0.026 * (compact(pair[1]).len() + 1) as f64
        };
        let is_legible = values.windows(2).all(room) && values.iter().all(|&value| compact(value).len() <= 7);
        if is_legible && (is_lone || values.len() > 1) {
            Self { ticks: self.labelled(values), has_own_ticks: is_lone, ..self }
        } else {
            self
        }
    }

    pub fn ticks(&self) -> &[(f64, String)] {
        &self.ticks
    }

    /// Leaves out ticks until their labels are apart on a horizontal axis of this length, and overhang its
    /// right end by no more than `spare`.
    pub fn across(self, length: i32, spare: i32) -> Self {
        self.fitted(length, spare, |label| text_width(label, TICKS) + GAP)
    }

    /// Leaves out ticks until their labels are apart on a vertical axis of this length.
    pub fn upright(self, length: i32) -> Self {
        self.fitted(length, TICKS as i32, |_| TICKS as i32 + 2)
    }

    /// Whether the axis has room for only one of several ticks, so that a reader could not tell its scale.
    pub fn lacks_ticks(&self) -> bool {
        self.ticks.len() < 2 && !self.has_own_ticks
    }

    /// Leaves out ticks until their labels are apart. `extent` gives the room that a label takes along the
    /// axis.
    fn fitted(mut self, length: i32, spare: i32, extent: impl Fn(&str) -> i32) -> Self {
        let span = |(tick, label): &(f64, String)| {
            let middle = self.map(tick, (0, length));
            (middle - extent(label) / 2, middle + extent(label) / 2)
        };
        let is_apart =
            |ticks: &Vec<(f64, String)>| ticks.array_windows().all(|[a, b]| span(a).1 <= span(b).0);
        let fitting = |ticks: &[(f64, String)]| -> Vec<(f64, String)> {
            ticks.iter().filter(|tick| span(tick).1 <= length + spare + GAP / 2).cloned().collect()
        };
        let ends = |ticks: Vec<(f64, String)>| match &ticks[..] {
            [first, .., last] => Some(vec![first.clone(), last.clone()]).filter(is_apart),
            _ => None,
        };
        let own = fitting(&self.ticks);
        let every = |step: usize| own.iter().step_by(step).cloned().collect();
        let even = (1..).map(every).find(is_apart).unwrap_or_default();
        // Ever finer round numbers are tried. As a last resort, only the outermost two ticks stay.
        let counts = if self.has_own_ticks { 0..0 } else { 2..40 };
        let finer = || counts.map(|count| fitting(&self.labelled(self.steps(count)))).find_map(ends);
        let two = if even.len() < 2 { ends(own.clone()).or_else(finer) } else { None };
        let ticks = two.unwrap_or(even);
        self.has_own_ticks &= self.ticks.len() < 2;
        self.ticks = ticks;
        self
    }

    pub fn holds(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The room that the ticks' labels take beside a vertical axis.
    pub fn label_width(&self) -> i32 {
        self.ticks.iter().map(|(_, label)| text_width(label, TICKS)).max().unwrap_or(0) + 26
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        self.reach(value).clamp(0.0, 1.0)
    }

    /// How far along the axis a value lies. It is below 0 or above 1 for a value beyond an end.
    pub fn reach(&self, value: f64) -> f64 {
        let value = if self.log { value.max(f64::MIN_POSITIVE) } else { value };
        ((self.warp(value) - self.warp(self.low)) / (self.warp(self.high) - self.warp(self.low)))
            .clamp(-1e6, 1e6)
    }

    fn warp(&self, value: f64) -> f64 {
        if self.log { libm::log(value) } else { value }
    }

    fn unwarp(&self, place: f64) -> f64 {
        if self.log { libm::exp(place) } else { place }
    }

    fn steps(&self, most: usize) -> Vec<f64> {
        let least = (self.high - self.low) / most as f64;
        let power = libm::pow(10.0, libm::log10(least).floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least).unwrap_or(10.0) * power;
        let first = (self.low / step).ceil();
        (0..=most).map(|i| rounded((first + i as f64) * step, 13) + 0.0).collect()
    }

    fn decades(&self, most: usize) -> Vec<f64> {
        let powers = libm::log10(self.low).floor() as i32..=libm::log10(self.high).ceil() as i32;
        let ticks = |digits: &[f64]| -> Vec<f64> {
            let all = powers.clone().flat_map(|power| {
                digits.iter().map(move |digit| rounded(digit * libm::pow(10.0, power.into()), 3))
            });
            all.filter(|&tick| self.holds(tick)).collect()
        };
        for digits in [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]] {
            let fine = ticks(digits);
            if fine.len() <= most {
                return fine;
            }
        }
        let all = ticks(&[1.0]);
        let step = all.len().div_ceil(most).max(1);
        all.into_iter().step_by(step).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (f64::from(end - start) * self.share(*value)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|(tick, _)| *tick);
        if hint.weight().allow_light_points() { Vec::new() } else { ticks.collect() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|(tick, _)| tick == value).map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_labels_do_not_overlap() {
        let values = [75.0, 75.000_000_1, 75.000_000_2];
        let axis = Axis::linear(values.into_iter(), 0.05, 7).ticked_at(values.into()).across(800, 24);
        assert!(axis.ticks.len() >= 2);
        for [(a, left), (b, right)] in axis.ticks.array_windows() {
            let room = axis.map(b, (0, 800)) - axis.map(a, (0, 800));
            assert!(2 * room > text_width(left, TICKS) + text_width(right, TICKS));
        }
    }
}
