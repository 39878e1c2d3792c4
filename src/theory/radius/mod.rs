//! Which `r` is best for each `n`, judged over a whole period of `d`.

#[cfg(test)]
pub(super) mod sawtooth_tests;
#[cfg(test)]
pub(super) mod tests;
mod wording;

use std::collections::BTreeMap;

use super::selection::{Basis, Candidate, Least, Obstacle, Selection};
use super::series::{Series, differing_in};
use super::{Caveat, Estimate};
use crate::model::period::Coverage;
use crate::model::{Cell, Criterion, Metric, Over, Parameter, Reduction};
use crate::stats::{Confidence, Interval, Row, Summary};

/// What varies within one ranking.
const COMPARED: [Parameter; 3] = [Parameter::D, Parameter::R, Parameter::Placement];

pub struct Best {
    pub by: Criterion,
    pub r: f64,
    pub ratio: f64,
    pub interval: Interval,
    /// The other radii whose intervals reach that of the best, at 95% over all of them.
    pub ties: Vec<f64>,
    /// It is the smallest or the largest radius that is ranked.
    is_at_edge: bool,
}

pub struct Ranking {
    /// One for each criterion.
    pub best: Vec<Best>,
    pub radii: Vec<f64>,
    pub basis: Basis,
    /// The radii whose values of `d` may miss the peak.
    thin: Vec<f64>,
    /// Those with a cell whose variance rests on a few trials.
    unsteady: Vec<f64>,
    /// For some radius, the ratio does not repeat from one period to the next.
    drifts: bool,
}

/// The outcome for cells that differ in `r`, `d` and placement alone.
pub struct RadiusChoice {
    /// That with the longest period. It stands for what they share.
    pub cell: Cell,
    /// Nothing unless two radii can be compared fairly.
    pub ranking: Option<Ranking>,
    unranked: BTreeMap<Obstacle, Vec<f64>>,
}

pub struct Advice {
    /// For each algorithm, `n` and other setting that has several radii.
    choices: Vec<RadiusChoice>,
}

impl Advice {
    pub fn of(summary: &Summary) -> Self {
        // Explicit homes are no sample of d.
        let generated = summary.rows.iter().filter(|row| row.cell.positions().is_none());
        let groups = differing_in(&COMPARED, generated);
        Self { choices: groups.values().filter_map(|rows| RadiusChoice::of(rows)).collect() }
    }

    /// Whether `r` never varies.
    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    pub fn rankings(&self) -> impl Iterator<Item = (&RadiusChoice, &Ranking)> + Clone {
        self.choices.iter().filter_map(|choice| Some((choice, choice.ranking.as_ref()?)))
    }
}

impl RadiusChoice {
    /// Nothing if there is only one radius.
    fn of(rows: &[&Row]) -> Option<Self> {
        if rows.iter().all(|row| row.cell.r() == rows[0].cell.r()) {
            return None;
        }
        let cell = rows.iter().map(|row| &row.cell).max_by(|a, b| a.period().total_cmp(&b.period()))?.clone();
        let selection = Selection::of(rows, 2);
        let mut unranked = BTreeMap::<Obstacle, Vec<f64>>::new();
        for (radius, why) in selection.unranked {
            unranked.entry(why).or_default().push(radius.cell().r());
        }
        Some(Self { cell, ranking: Ranking::of(&selection.ranked), unranked })
    }
}

impl Ranking {
    fn of(radii: &[Candidate]) -> Option<Self> {
        let those = |applies: fn(&Candidate) -> bool| {
            radii.iter().filter(|radius| applies(radius)).map(|radius| radius.cell().r()).collect()
        };
        Some(Self {
            best: Criterion::ALL.iter().map(|&by| Best::of(radii, by)).collect::<Option<_>>()?,
            radii: those(|_| true),
            basis: Basis::of(radii),
            unsteady: those(|radius| radius.rows().any(|row| row.tail_caveat() == Some(Caveat::FewTrials))),
            drifts: radii.iter().flat_map(|radius| &radius.0).any(Series::drifts),
            thin: those(|radius| radius.0.iter().any(|series| series.coverage() == Coverage::Thin)),
        })
    }
}

impl Best {
    fn of(radii: &[Candidate], by: Criterion) -> Option<Self> {
        let confidence = Confidence::NINETY_FIVE.shared_by(radii.len());
        let reduction = Reduction::by(by, vec![Over::Period, Over::Values(Parameter::Placement)]);
        let estimate = |radius: &Candidate| radius.estimate(&reduction, Metric::DistanceRatio, confidence);
        let estimates: Vec<Estimate> = radii.iter().map(estimate).collect::<Option<_>>()?;
        let Least { place, ties } = Least::of(&estimates)?;
        Some(Self {
            by,
            r: radii[place].cell().r(),
            ratio: estimates[place].value,
            interval: estimates[place].interval?,
            ties: ties.into_iter().map(|tie| radii[tie].cell().r()).collect(),
            is_at_edge: place == 0 || place == radii.len() - 1,
        })
    }
}
