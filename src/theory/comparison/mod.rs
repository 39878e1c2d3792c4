//! Whether an algorithm is better than another: each at its best setting, on the homes that all share.

mod columns;
mod shared_homes;
#[cfg(test)]
mod tests;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

use super::selection::{Basis, Candidate, Least, Obstacle};
use super::series::Series;
use super::{Caveat, Estimate};
use crate::error::{Error, Result};
use crate::model::{Cell, Criterion, DELAY, MSR, Metric, Over, Parameter, Reduction, Value};
use crate::stats::{Confidence, Interval, Row, Summary};
use shared_homes::SharedHomes;

/// An algorithm in one world. The delay describes the world, and all other parameters are the algorithm's to
/// choose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Contender {
    algorithm: Value,
    delay: Value,
}

impl Contender {
    fn of(cell: &Cell) -> Self {
        Self { algorithm: Parameter::Algorithm.of(cell), delay: Parameter::Own(&DELAY).of(cell) }
    }
}

/// The parameters that make up a setting of a cell's algorithm.
pub fn tuned(cell: &Cell) -> Vec<Parameter> {
    let own = cell.settings().iter().filter(|(spec, _)| spec.name() != DELAY.name());
    [Parameter::R].into_iter().chain(own.map(|&(spec, _)| Parameter::Own(spec))).collect()
}

/// A contender at its best setting, for one `n` and by one criterion.
pub struct Entry {
    by: Criterion,
    /// It stands for the setting.
    cell: Cell,
    as_good: Vec<Cell>,
    /// The parameters in which it has the least or the largest value of all settings.
    at_edge: Vec<Parameter>,
    /// The ratio does not repeat from one period to the next.
    drifts: bool,
    ratio: f64,
    /// It holds the ratio of the truly best setting, whichever that is.
    interval: Interval,
    distance_ratio: f64,
    time_ratio: f64,
    caveat: Option<Caveat>,
    /// Nothing if the baseline has no entry to set it against.
    quotient: Option<Quotient>,
}

/// An entry's ratio over the baseline's.
#[derive(Clone, Copy)]
struct Quotient {
    value: f64,
    interval: Interval,
    of_distance: f64,
    of_time: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Better,
    Worse,
    NotToldApart,
}

impl Quotient {
    const OF_ITSELF: Self =
        Self { value: 1.0, interval: Interval { low: 1.0, high: 1.0 }, of_distance: 1.0, of_time: 1.0 };

    fn of(entry: &Entry, baseline: &Entry) -> Self {
        Self {
            value: entry.ratio / baseline.ratio,
            interval: Interval {
                low: entry.interval.low.max(0.0) / baseline.interval.high,
                high: entry.interval.high / baseline.interval.low.max(0.0),
            },
            of_distance: entry.distance_ratio / baseline.distance_ratio,
            of_time: entry.time_ratio / baseline.time_ratio,
        }
    }

    fn verdict(self) -> Verdict {
        if self.interval.high < 1.0 {
            Verdict::Better
        } else if self.interval.low > 1.0 {
            Verdict::Worse
        } else {
            Verdict::NotToldApart
        }
    }
}

/// All that is found for one number of robots.
pub struct Group {
    n: usize,
    /// Nothing if no homes are shared, or none has enough trials.
    basis: Option<Basis>,
    is_over_period: bool,
    entries: Vec<Entry>,
    /// A cell for each setting that takes no part.
    left_out: Vec<(Cell, Obstacle)>,
}

pub struct Comparison {
    metric: Metric,
    /// In the order of the summary.
    algorithms: Vec<&'static str>,
    baseline: &'static str,
    own_parameters: Vec<Parameter>,
    groups: Vec<Group>,
}

impl Comparison {
    /// The metric is a ratio. The baseline is by default MSR, or else the first algorithm.
    pub fn new(summary: &Summary, metric: Metric, baseline: Option<&str>) -> Result<Self> {
        let algorithms = algorithms(summary);
        let named = |name: &str| algorithms.iter().copied().find(|known| known.eq_ignore_ascii_case(name));
        let baseline = match baseline {
            None => named(MSR).or(algorithms.first().copied()).unwrap_or(MSR),
            Some(name) => named(name).ok_or_else(|| {
                Error::Input(format!(
                    "the baseline `{name}` is not in this folder, which has: {}",
                    algorithms.join(", ")
                ))
            })?,
        };
        let mut by_n = BTreeMap::<usize, Vec<&Row>>::new();
        for row in &summary.rows {
            by_n.entry(row.cell.n()).or_default().push(row);
        }
        let mut own_parameters = Parameter::all_of(summary.rows.iter().map(Row::cell));
        own_parameters.retain(|parameter| matches!(parameter, Parameter::Own(_)));
        let groups = by_n.into_iter().map(|(n, rows)| Group::of(n, &rows, metric, baseline)).collect();
        Ok(Self { metric, algorithms, baseline, own_parameters, groups })
    }

    /// That of a report, which has one only for several algorithms.
    pub fn of_algorithms(summary: &Summary) -> Option<Self> {
        if algorithms(summary).len() < 2 {
            return None;
        }
        Self::new(summary, Metric::DistanceRatio, None).ok()
    }

    fn entries(&self) -> impl Iterator<Item = (&Group, &Entry)> {
        self.groups.iter().flat_map(|group| group.entries.iter().map(move |entry| (group, entry)))
    }
}

fn algorithms(summary: &Summary) -> Vec<&'static str> {
    let mut names = Vec::new();
    for row in &summary.rows {
        let name = row.cell.signature().name;
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

impl Group {
    fn of(n: usize, rows: &[&Row], metric: Metric, baseline: &str) -> Self {
        let SharedHomes { candidates, is_over_period, left_out } = SharedHomes::of(rows);
        let basis = (!candidates.is_empty()).then(|| Basis::of(&candidates));
        // All intervals must hold together, for the least of each contender's and for their quotients.
        let confidence = Confidence::NINETY_FIVE.shared_by(candidates.len());
        let mut contenders = BTreeMap::<Contender, Vec<Candidate>>::new();
        for candidate in candidates {
            contenders.entry(Contender::of(candidate.cell())).or_default().push(candidate);
        }
        let over_d = if is_over_period { Over::Period } else { Over::Values(Parameter::D) };
        let mut entries = Vec::new();
        for by in Criterion::ALL {
            let reduction = Reduction::by(by, vec![over_d, Over::Values(Parameter::Placement)]);
            let best = |settings: &Vec<Candidate>| Entry::of(settings, by, &reduction, metric, confidence);
            entries.extend(against(baseline, contenders.values().filter_map(best).collect()));
        }
        Self { n, basis, is_over_period, entries, left_out }
    }
}

impl Entry {
    fn of(
        settings: &[Candidate],
        by: Criterion,
        reduction: &Reduction,
        metric: Metric,
        confidence: Confidence,
    ) -> Option<Self> {
        let estimate = |setting: &Candidate, metric: Metric| setting.estimate(reduction, metric, confidence);
        let estimates: Vec<Estimate> =
            settings.iter().map(|setting| estimate(setting, metric)).collect::<Option<_>>()?;
        let Least { place, ties } = Least::of(&estimates)?;
        let best = &settings[place];
        let unfinished = best.rows().any(|row| !row.is_finished()).then_some(Caveat::Incomplete);
        Some(Self {
            by,
            cell: best.cell().clone(),
            as_good: ties.into_iter().map(|tie| settings[tie].cell().clone()).collect(),
            at_edge: at_edge(best.cell(), settings),
            drifts: reduction.of_period().is_some()
                && settings.iter().flat_map(|setting| &setting.0).any(Series::drifts),
            ratio: estimates[place].value,
            interval: estimates.iter().filter_map(|estimate| estimate.interval).reduce(Interval::of_least)?,
            distance_ratio: estimate(best, Metric::DistanceRatio)?.value,
            time_ratio: estimate(best, Metric::TimeRatio)?.value,
            caveat: estimates[place].caveat.max(unfinished),
            quotient: None,
        })
    }
}

fn at_edge(best: &Cell, settings: &[Candidate]) -> Vec<Parameter> {
    let is_at_edge = |parameter: &Parameter| {
        let values: BTreeSet<Value> = settings.iter().map(|setting| parameter.of(setting.cell())).collect();
        let is_switch = parameter.spec().is_some_and(|spec| spec.range.is_switch());
        values.len() > 1 && !is_switch && [values.first(), values.last()].contains(&Some(&parameter.of(best)))
    };
    tuned(best).into_iter().filter(is_at_edge).collect()
}

/// Sets each entry against the baseline's with the same delay. A baseline that has no delay stands for all of
/// them, and another algorithm that has none for a delay of 0.
fn against(baseline: &str, mut entries: Vec<Entry>) -> Vec<Entry> {
    let delay = |entry: &Entry| entry.cell.parameter(DELAY.name());
    let is_baseline = |entry: &Entry| entry.cell.algorithm() == baseline;
    let quotient = |entry: &Entry| {
        if is_baseline(entry) {
            return Some(Quotient::OF_ITSELF);
        }
        let fits = |other: &&Entry| {
            is_baseline(other) && delay(other).is_none_or(|theirs| theirs == delay(entry).unwrap_or(0.0))
        };
        Some(Quotient::of(entry, entries.iter().find(fits)?))
    };
    let quotients: Vec<_> = entries.iter().map(quotient).collect();
    for (entry, quotient) in entries.iter_mut().zip(quotients) {
        entry.quotient = quotient;
    }
    entries.sort_by_key(|entry| !is_baseline(entry));
    entries
}
