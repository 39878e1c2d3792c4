//! The values of a numeric parameter: scalars, lists and ranges, counted before they are made.

use std::iter::successors;

use super::node::Node;
use crate::error::Result;
use crate::model::limits::{AllowedRange, MAX_CELLS};
use crate::model::number::{compact, decimal, nearest, rounded};

const COUNT: AllowedRange = AllowedRange { key: "count", min: 1.0, max: MAX_CELLS as f64, whole: true };
/// Evenly spaced values are cut to this many digits, so that 100 is not 99.99999999999999.
const DIGITS: usize = 13;

enum Spacing {
    Step(f64),
    Factor(f64),
    Count { count: usize, log: bool },
}

struct Range<'a> {
    node: Node<'a>,
    from: f64,
    to: f64,
    spacing: Spacing,
}

pub struct Values<'a> {
    allowed: AllowedRange,
    /// The ranges in order. A single number is a range of one value.
    ranges: Vec<Range<'a>>,
}

impl<'a> Values<'a> {
    pub fn read(node: Node<'a>, allowed: AllowedRange) -> Result<Self> {
        if !allowed.whole {
            node.refuse_decimal_commas()?;
        }
        let read = |node: Node<'a>| {
            if node.is_table() {
                return Range::read(node, allowed);
            }
            let value = node.within(allowed)?;
            Ok(Range { node, from: value, to: value, spacing: Spacing::Count { count: 1, log: false } })
        };
        Ok(Self { allowed, ranges: node.items()?.into_iter().map(read).collect::<Result<_>>()? })
    }

    pub fn count(&self) -> f64 {
        self.ranges.iter().map(Range::count).sum()
    }

    /// Returns the values. Their count must have been checked against the limit.
    pub fn expand(&self) -> Result<Vec<f64>> {
        let mut all = Vec::new();
        for range in &self.ranges {
            for value in range.values(self.allowed.whole) {
                all.push(
                    self.allowed
                        .check(value)
                        .map_err(|refusal| range.node.error(format!("{refusal}, which this range gives")))?,
                );
            }
        }
        Ok(all)
    }
}

impl<'a> Range<'a> {
    fn read(node: Node<'a>, allowed: AllowedRange) -> Result<Self> {
        let table = node.table(&["from", "to", "step", "factor", "count", "log"])?;
        let end = |key| table.require(key, allowed.in_words())?.within(allowed);
        let from = end("from")?;
        let to = end("to")?;
        let key = allowed.key;
        if from > to {
            let from = compact(from);
            let to = compact(to);
            return Err(node.error(format!(
                "the range of `{key}` runs backward: `from` ({from}) must be at most `to` ({to})"
            )));
        }
        let above = |node: Node, floor: f64| {
            let words = || format!("a number above {floor} in the range of `{key}`");
            let number = node.number(words)?;
            if number > floor { Ok(number) } else { Err(node.must_be(words())) }
        };
        let log = table.get("log").map(|log| log.flag()).transpose()?;
        let spacing = match (table.get("step"), table.get("factor"), table.get("count"), log) {
            (Some(step), None, None, None | Some(false)) => Spacing::Step(above(step, 0.0)?),
            (None, Some(factor), None, None) => Spacing::Factor(above(factor, 1.0)?),
            (None, None, Some(count), _) => {
                Spacing::Count { count: count.within(COUNT)? as usize, log: log == Some(true) }
            }
            _ => {
                let needs = "exactly one of `step`, `factor` and `count`, and `log` goes with `count` only";
                return Err(node.error(format!("the range of `{key}` needs {needs}")));
            }
        };
        if from <= 0.0 && matches!(spacing, Spacing::Factor(_) | Spacing::Count { log: true, .. }) {
            let remedy = format!("list {} beside it", compact(from));
            return Err(
                node.error(format!("a range of `{key}` by factors or in `log` must start above 0: {remedy}"))
            );
        }
        Ok(Self { node, from, to, spacing })
    }

    /// Returns the number of values. Rounding may put it off by one, which does no harm to a limit.
    fn count(&self) -> f64 {
        let steps = match self.spacing {
            Spacing::Step(step) => (self.to - self.from) / step,
            Spacing::Factor(factor) => libm::log(self.to / self.from) / libm::log(factor),
            Spacing::Count { count, .. } => return count as f64,
        };
        (steps + 1e-6).floor() + 1.0
    }

    fn values(&self, whole: bool) -> Vec<f64> {
        let from = self.from;
        let to = self.to;
        let stepping = |next: &dyn Fn(&_) -> _| {
            let last = decimal(to);
            let values = successors(Some(decimal(from)), |value| Some(next(value)));
            values.take_while(|value| *value <= last).map(|value| nearest(&value)).collect()
        };
        match self.spacing {
            Spacing::Step(step) => {
                let step = decimal(step);
                stepping(&|value| value + &step)
            }
            Spacing::Factor(factor) => {
                let factor = decimal(factor);
                stepping(&|value| (value * &factor).with_prec(40))
            }
            Spacing::Count { count, log } => {
                let inner = |share: f64| {
                    if log { from * libm::pow(to / from, share) } else { from + (to - from) * share }
                };
                let value = |i: usize| match i {
                    0 => from,
                    i if i == count - 1 => to,
                    i => rounded(inner(i as f64 / (count - 1) as f64), DIGITS).clamp(from, to),
                };
                (0..count).map(value).map(|value| if whole { value.round() } else { value }).collect()
            }
        }
    }
}
