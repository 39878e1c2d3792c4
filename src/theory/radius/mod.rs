//! Which `r` is best for each `n`, judged over a whole period of `d`.

mod comparison;
mod coverage;
#[cfg(test)]
mod tests;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

use super::{Caveat, Estimate};
use crate::model::{Cell, Metric, Parameter, Placement, Statistic, Value};
use crate::stats::{Confidence, Interval, Row, Summary};
use comparison::{Comparison, Obstacle, Series};
use coverage::Coverage;

const RATIO: Statistic = Statistic::Mean(Metric::DistanceRatio);
/// What varies within one ranking.
const COMPARED: [Parameter; 3] = [Parameter::D, Parameter::R, Parameter::Placement];
pub const CRITERIA: [&str; 2] = ["worst", "mean"];

pub struct Best {
    pub r: f64,
    pub ratio: f64,
    pub interval: Interval,
    /// The other radii whose intervals reach that of the best, at 95% over all of them.
    pub ties: Vec<f64>,
    /// It is the smallest or the largest radius that is ranked.
    is_at_edge: bool,
}

/// The cells that a ranking rests on.
pub struct Basis {
    pub placements: Vec<Placement>,
    /// The values of `d` of all ranked radii, rising.
    pub spans: Vec<f64>,
    /// All radii have the same values, and not each a period of its own.
    pub is_shared: bool,
}

pub struct Ranking {
    /// In the order of [`CRITERIA`].
    pub best: [Best; 2],
    pub radii: Vec<f64>,
    pub basis: Basis,
    /// The radii whose values of `d` may miss the peak.
    thin: Vec<f64>,
    /// Those with a cell whose variance rests on a few trials.
    unsteady: Vec<f64>,
}

/// The outcome for cells that differ in `r`, `d` and placement alone.
pub struct Choice {
    /// That with the longest period. It stands for what they share.
    pub cell: Cell,
    /// Nothing unless two radii can be compared fairly.
    pub ranking: Option<Ranking>,
    unranked: BTreeMap<Obstacle, Vec<f64>>,
}

pub struct Advice {
    /// For each algorithm, `n` and other setting that has several radii.
    choices: Vec<Choice>,
}

impl Advice {
    pub fn of(summary: &Summary) -> Self {
        let mut groups = BTreeMap::<Vec<Value>, Vec<&Row>>::new();
        // Explicit homes are no sample of d.
        for row in summary.rows.iter().filter(|row| row.cell.positions().is_none()) {
            groups.entry(Parameter::all_but(&COMPARED, &row.cell)).or_default().push(row);
        }
        Self { choices: groups.values().filter_map(|rows| Choice::of(rows)).collect() }
    }

    /// Whether `r` never varies.
    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    pub fn rankings(&self) -> impl Iterator<Item = (&Choice, &Ranking)> + Clone {
        self.choices.iter().filter_map(|choice| Some((choice, choice.ranking.as_ref()?)))
    }
}

impl Choice {
    /// Nothing if there is only one radius.
    fn of(rows: &[&Row]) -> Option<Self> {
        rows.iter().find(|row| row.cell.r() != rows[0].cell.r())?;
        let cell = rows.iter().map(|row| &row.cell).max_by(|a, b| a.period().total_cmp(&b.period()))?.clone();
        let Comparison { ranked, unranked } = Comparison::of(rows);
        Some(Self { cell, ranking: Ranking::of(&ranked.into_values().collect::<Vec<_>>()), unranked })
    }
}

fn cells<'a>(radius: &[Series<'a>]) -> impl Iterator<Item = &'a Row> {
    radius.iter().flat_map(|series| series.0.iter().copied())
}

fn r_of(radius: &[Series]) -> f64 {
    radius[0].0[0].cell.r()
}

impl Ranking {
    fn of(radii: &[Vec<Series>]) -> Option<Self> {
        let worst = |radius: &[Series], confidence| {
            Estimate::largest(
                &cells(radius).collect::<Vec<_>>().chunks(1).collect::<Vec<_>>(),
                RATIO,
                confidence,
            )
        };
        let mean = |radius: &[Series], confidence| {
            Estimate::weighted(cells(radius).zip(radius.iter().flat_map(Series::weights)), RATIO, confidence)
        };
        let best = [best(radii, worst)?, best(radii, mean)?];
        let places = |radius: &[Series]| {
            cells(radius).map(|row| Parameter::all_but(&[Parameter::R], &row.cell)).collect::<Vec<_>>()
        };
        let spans: BTreeSet<_> =
            radii.iter().flat_map(|radius| cells(radius)).map(|row| Parameter::D.of(&row.cell)).collect();
        let basis = Basis {
            placements: radii[0].iter().map(|series| series.0[0].cell.placement()).collect(),
            spans: spans.into_iter().filter_map(|d| d.as_number()).collect(),
            is_shared: radii.array_windows().all(|[a, b]| places(a) == places(b)),
        };
        let thin = radii.iter().filter(|radius| radius.iter().any(|it| it.coverage() == Coverage::Thin));
        Some(Self {
            best,
            radii: radii.iter().map(|radius| r_of(radius)).collect(),
            basis,
            unsteady: radii
                .iter()
                .filter(|radius| cells(radius).any(|row| row.tail_caveat() == Some(Caveat::FewTrials)))
                .map(|radius| r_of(radius))
                .collect(),
            thin: thin.map(|radius| r_of(radius)).collect(),
        })
    }
}

fn best(radii: &[Vec<Series>], estimate: impl Fn(&[Series], Confidence) -> Option<Estimate>) -> Option<Best> {
    let confidence = Confidence::NINETY_FIVE.shared_by(radii.len());
    let judge = |radius: &Vec<Series>| {
        let estimate = estimate(radius, confidence)?;
        Some((r_of(radius), estimate.value, estimate.interval?))
    };
    let judged: Vec<_> = radii.iter().filter_map(judge).collect();
    let (place, &(r, ratio, interval)) = judged.iter().enumerate().min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    let ties = judged.iter().filter(|other| other.0 != r && other.2.low <= interval.high);
    let is_at_edge = place == 0 || place == judged.len() - 1;
    Some(Best { r, ratio, interval, ties: ties.map(|other| other.0).collect(), is_at_edge })
}
