//! Whether an algorithm is better than another, each at its best setting.
//!
//! The plan sets the question. Missing data widens an interval, and so may leave the question open, but never
//! changes it.

mod contest;
mod entry;
mod latex;
mod narrowing;
mod notes;
mod points;
#[cfg(test)]
mod property_tests;
mod question;
mod setting;
mod standing;
mod table;
#[cfg(test)]
mod tests;
mod verdicts;

use std::collections::BTreeMap;

pub use contest::Verdict;
pub use entry::Entry;
pub use notes::notes;
pub use question::{Contender, homes_left_out};
pub use setting::tuned;
pub use standing::{BestSetting, OpenSetting, Ratios, at_edge};

use crate::error::{Error, Result};
use crate::model::{DELAY, MSR, Metric, Objective, Parameter, Value};
use crate::stats::{Row, Summary};

pub struct Comparison {
    pub metric: Objective,
    /// Whether the rows are the worst homes that searches have found for that metric, and not the cells of a run.
    is_of_searches: bool,
    /// The names of the algorithms, in the order of the summary.
    algorithms: Vec<&'static str>,
    pub baseline: &'static str,
    pub own_parameters: Vec<Parameter>,
    /// The entries, sorted by `n`, then by criterion, and then with the baseline first.
    entries: Vec<Entry>,
}

impl Comparison {
    /// Compares the algorithms by a ratio. `rows` are all planned cells, with trials or without, or else the rows of
    /// `worst` for that ratio. The baseline is by default MSR, or else the first algorithm.
    pub fn new(rows: &[Row], metric: impl Into<Objective>, baseline: Option<&str>) -> Result<Self> {
        let metric = metric.into();
        let algorithms = algorithms(rows);
        let named = |name: &str| algorithms.iter().copied().find(|known| known.eq_ignore_ascii_case(name));
        let baseline = match baseline {
            None => named(MSR).or(algorithms.first().copied()).unwrap_or(MSR),
            Some(name) => named(name).ok_or_else(|| {
                Error::Input(format!(
                    "the baseline `{name}` is not among the algorithms to compare: {}",
                    algorithms.join(", ")
                ))
            })?,
        };
        let own_parameters = Parameter::own_of(rows.iter().map(Row::cell)).collect();
        let mut entries = Vec::new();
        for contenders in contenders(rows).chunk_by(|a, b| a.cell().n() == b.cell().n()) {
            entries.extend(entries_of_one_n(contenders, baseline, metric));
        }
        entries.sort_by_key(|entry| (entry.n, entry.by, entry.algorithm != baseline));
        let is_of_searches = rows.iter().any(|row| row.found.is_some());
        Ok(Self { metric, is_of_searches, algorithms, baseline, own_parameters, entries })
    }

    /// The comparison of a report. Returns `None` unless there are several algorithms.
    pub fn of_algorithms(summary: &Summary) -> Option<Self> {
        if algorithms(&summary.rows).len() < 2 {
            return None;
        }
        Self::new(&summary.rows, Metric::DistanceRatio, None).ok()
    }

    /// Returns a comparison for each ratio that the searches of some rows have maximised.
    pub fn of_searches(rows: &[Row]) -> Result<Vec<Self>> {
        let of_ratio = |objective: Objective| {
            let own: Vec<Row> = rows.iter().filter(|row| row.is_found_for(objective)).cloned().collect();
            Self::new(&own, objective, None)
        };
        Objective::maximised_in(rows).into_iter().map(of_ratio).collect()
    }

    pub fn has_rivals(&self) -> bool {
        self.algorithms.len() > 1
    }

    /// The entries that have a setting to show.
    pub fn measured(&self) -> impl Iterator<Item = (&Entry, &BestSetting)> {
        self.entries.iter().filter_map(|entry| Some((entry, entry.best.as_ref()?)))
    }
}

fn algorithms(rows: &[Row]) -> Vec<&'static str> {
    let mut names = Vec::new();
    for row in rows {
        let name = row.cell.signature().name;
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Groups the rows into contenders, sorted by `n`, algorithm and delay.
fn contenders(rows: &[Row]) -> Vec<Contender<'_>> {
    let mut groups = BTreeMap::<[Value; 3], Vec<&Row>>::new();
    for row in rows {
        let key = [Parameter::N, Parameter::Algorithm, Parameter::Own(&DELAY)].map(|it| it.of(&row.cell));
        groups.entry(key).or_default().push(row);
    }
    groups.into_values().map(|rows| Contender { rows }).collect()
}

/// Sets each contender against the baseline with the same delay. A contender without a delay stands for all
/// delays.
fn entries_of_one_n(contenders: &[Contender], baseline: &str, metric: Objective) -> Vec<Entry> {
    let baselines: Vec<&Contender> = contenders.iter().filter(|it| it.algorithm() == baseline).collect();
    let mut entries = Vec::new();
    for contender in contenders {
        let is_opponent = |other: &&Contender| {
            let delays = contender.delay().zip(other.delay());
            contender.algorithm() != baseline && delays.is_none_or(|(ours, theirs)| ours == theirs)
        };
        let opponents: Vec<&Contender> = baselines.iter().copied().filter(is_opponent).collect();
        if opponents.is_empty() {
            entries.extend(Entry::all_of(contender, None, metric));
        }
        for opponent in opponents {
            entries.extend(Entry::all_of(contender, Some(opponent), metric));
        }
    }
    entries
}
