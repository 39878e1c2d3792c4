//! The ranges of `d` over which homes are searched.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::number::brief;

/// A range of `d`, as it was asked for. A default follows `r`, and counts as the same range for every `r`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DRange {
    /// From `r`, where the theorem begins, to 1e6.
    Default,
    /// The default of searches before version 0.1.7.
    EarlierDefault,
    Given([f64; 2]),
    /// The oldest tables do not say.
    Unknown,
}

impl DRange {
    pub fn of(given: Option<(f64, f64)>) -> Self {
        given.map_or(Self::Default, |(from, to)| Self::Given([from, to]))
    }

    /// Returns the least and the largest `d` for a radius, if those are known.
    pub fn ends(self, r: f64) -> Option<[f64; 2]> {
        match self {
            Self::Default => Some([r, 1e6]),
            Self::EarlierDefault => Some([75.0, 75.0 * r * r]),
            Self::Given(ends) => Some(ends),
            Self::Unknown => None,
        }
    }

    fn contains(self, other: Self, r: f64) -> bool {
        let ends = self.ends(r).zip(other.ends(r));
        self == other || ends.is_some_and(|([from, to], [start, end])| from <= start && end <= to)
    }
}

impl fmt::Display for DRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Default => write!(f, "from r to 1e6"),
            Self::EarlierDefault => write!(f, "from 75 to 75·r²"),
            Self::Given([from, to]) if from == to => write!(f, "= {}", brief(from)),
            Self::Given([from, to]) => write!(f, "from {} to {}", brief(from), brief(to)),
            Self::Unknown => write!(f, "in an unknown range"),
        }
    }
}

/// All ranges over which one row has been searched, in order. None lies within another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DRanges(Vec<DRange>);

impl DRanges {
    pub fn of(range: DRange) -> Self {
        Self(vec![range])
    }

    /// Returns the ranges of two searches of a row with this radius.
    pub fn with(&self, other: &Self, r: f64) -> Self {
        let mut all = [&self.0[..], &other.0].concat();
        all.sort_by(|a, b| a.partial_cmp(b).expect("the ends of a range are numbers"));
        let mut kept = Vec::<DRange>::new();
        for range in all {
            if !kept.iter().any(|wider| wider.contains(range, r)) {
                kept.retain(|&narrower| !range.contains(narrower, r));
                kept.push(range);
            }
        }
        Self(kept)
    }

    pub fn has_default(&self) -> bool {
        self.0.contains(&DRange::Default)
    }

    /// Returns the least and the largest `d` for a radius, if those are known.
    pub fn ends(&self, r: f64) -> Option<[f64; 2]> {
        self.0.iter().filter_map(|range| range.ends(r)).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Describes the ranges of several rows, each kind once.
    pub fn describe_each<'a>(all: impl IntoIterator<Item = &'a Self>) -> Vec<String> {
        all.into_iter().map(Self::to_string).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Joins those descriptions: "d from r to 1e6, or d from 0.8 to 2".
    pub fn describe_all<'a>(all: impl IntoIterator<Item = &'a Self>) -> String {
        Self::describe_each(all).join(", or ")
    }
}

/// Writes "d from r to 1e6 and from 0.8 to 2".
impl fmt::Display for DRanges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "d {}", self.0.iter().map(DRange::to_string).collect::<Vec<_>>().join(" and "))
    }
}
