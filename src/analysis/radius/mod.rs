//! Which `r` is best for each `n`, judged over a whole period of `d`.

#[cfg(test)]
pub(super) mod sawtooth_tests;
#[cfg(test)]
pub(super) mod tests;
mod wording;

use std::collections::BTreeMap;

use super::comparison::homes_left_out;
use super::selection::{Basis, Candidate, Obstacle, Scope, Selection};
use super::series::{Series, differing_in, measured};
use super::{Caveat, Estimate};
use crate::model::period::Coverage;
use crate::model::{Cell, Criterion, Metric, Over, Parameter, Reduction};
use crate::stats::{Confidence, Interval, Row, Summary};

/// The parameters that vary within one ranking.
const COMPARED: [Parameter; 3] = [Parameter::D, Parameter::R, Parameter::Placement];

pub struct BestRadius {
    pub by: Criterion,
    pub r: f64,
    pub ratio: f64,
    pub interval: Interval,
    /// The other radii whose intervals reach that of the best, at 95% over all of them.
    pub ties: Vec<f64>,
    /// Whether this is the smallest or the largest radius that is ranked.
    is_at_edge: bool,
    /// The radii that are not ranked but measured lower, each with its ratio.
    lower_unranked: Vec<(f64, f64)>,
}

pub struct Ranking {
    /// The best radius by each criterion.
    pub best: Vec<BestRadius>,
    pub radii: Vec<f64>,
    pub basis: Basis,
    /// The radii whose values of `d` may miss the peak.
    thin: Vec<f64>,
    /// The radii that have a cell whose variance rests on a few trials.
    unsteady: Vec<f64>,
    /// Whether, for some radius, the ratio does not repeat from one period to the next.
    drifts: bool,
    /// The name of each placement, shape or list of homes that the experiment has and the ranking does not.
    homes_left_out: Vec<String>,
}

/// The outcome for cells that differ in `r`, `d` and placement alone.
pub struct RadiusChoice {
    /// The cell with the longest period. It stands for the parameters that the cells share.
    pub cell: Cell,
    /// The ranking, or `None` unless two radii can be compared fairly.
    pub ranking: Option<Ranking>,
    unranked: BTreeMap<Obstacle, Vec<f64>>,
}

pub struct Advice {
    /// A choice for each combination of algorithm, `n` and own parameters that has several radii.
    choices: Vec<RadiusChoice>,
}

impl Advice {
    pub fn of(summary: &Summary) -> Self {
        let groups = differing_in(&COMPARED, &summary.rows);
        Self { choices: groups.values().filter_map(|rows| RadiusChoice::of(rows)).collect() }
    }

    pub fn rankings(&self) -> impl Iterator<Item = (&RadiusChoice, &Ranking)> + Clone {
        self.choices.iter().filter_map(|choice| Some((choice, choice.ranking.as_ref()?)))
    }
}

impl RadiusChoice {
    /// Returns `None` unless the uniform and equidistant homes have several radii.
    fn of(all: &[&Row]) -> Option<Self> {
        // Explicit homes do not sample a period of d.
        let rows: Vec<&Row> = all.iter().copied().filter(|row| row.cell.positions().is_none()).collect();
        if rows.iter().all(|row| row.cell.r() == rows[0].cell.r()) {
            return None;
        }
        let cell = rows.iter().map(|row| &row.cell).max_by(|a, b| a.period().total_cmp(&b.period()))?.clone();
        let selection = Selection::of(&rows);
        let mut unranked = BTreeMap::<Obstacle, Vec<f64>>::new();
        for (radius, why) in &selection.unranked {
            unranked.entry(*why).or_default().push(radius.cell().r());
        }
        Some(Self { cell, ranking: Ranking::of(&selection, all), unranked })
    }
}

impl Ranking {
    /// Ranks the radii of a selection. `all` are the rows from which it was made, and those with explicit
    /// homes.
    fn of(selection: &Selection, all: &[&Row]) -> Option<Self> {
        let radii = &selection.ranked;
        let rows: Vec<Vec<&Row>> = radii.iter().map(|radius| radius.rows().collect()).collect();
        let ranked = Scope::of(&[Parameter::Placement], rows.concat());
        let those = |applies: fn(&Candidate) -> bool| {
            radii.iter().filter(|radius| applies(radius)).map(|radius| radius.cell().r()).collect()
        };
        Some(Self {
            best: Criterion::ALL.iter().map(|&by| BestRadius::of(selection, by)).collect::<Option<_>>()?,
            radii: those(|_| true),
            basis: Basis::of(&rows),
            unsteady: those(|radius| {
                radius.rows().any(|row| row.tail_caveat() == Some(Caveat::DoubtfulTail))
            }),
            drifts: radii.iter().flat_map(|radius| &radius.0).any(Series::drifts),
            thin: those(|radius| radius.0.iter().any(|series| series.coverage() == Coverage::Thin)),
            homes_left_out: homes_left_out(all, |cell| ranked.contains(cell)),
        })
    }
}

impl BestRadius {
    fn of(selection: &Selection, by: Criterion) -> Option<Self> {
        let radii = &selection.ranked;
        let confidence = Confidence::NINETY_FIVE.shared_by(radii.len());
        let reduction = Reduction::by(by, vec![Over::Period, Over::Values(Parameter::Placement)]);
        let estimate = |radius: &Candidate| radius.estimate(&reduction, Metric::DistanceRatio, confidence);
        let estimates: Vec<Estimate> = radii.iter().map(estimate).collect::<Option<_>>()?;
        let intervals: Vec<Interval> =
            estimates.iter().map(|estimate| estimate.interval).collect::<Option<_>>()?;
        let place = (0..radii.len()).min_by(|&a, &b| estimates[a].value.total_cmp(&estimates[b].value))?;
        let is_tie = |&other: &usize| other != place && intervals[other].low <= intervals[place].high;
        let mut lower_unranked = measure_unranked(selection, by);
        lower_unranked.retain(|&(_, ratio)| ratio < estimates[place].value);
        Some(Self {
            by,
            r: radii[place].cell().r(),
            ratio: estimates[place].value,
            interval: intervals[place],
            ties: (0..radii.len()).filter(is_tie).map(|tie| radii[tie].cell().r()).collect(),
            is_at_edge: place == 0 || place == radii.len() - 1,
            lower_unranked,
        })
    }
}

/// Returns each radius that is not ranked, with its ratio on the placements of the ranking. A radius that has
/// none of those is measured on its own placements.
fn measure_unranked(selection: &Selection, by: Criterion) -> Vec<(f64, f64)> {
    let placements = Scope::of(&[Parameter::Placement], selection.ranked.iter().flat_map(Candidate::rows));
    let measure = |(radius, _): &(Candidate, Obstacle)| {
        let shared = radius.0.iter().filter(|series| placements.contains(&series.rows()[0].cell));
        let on_shared = measured(shared, by, Metric::DistanceRatio);
        let ratio = on_shared.or_else(|| measured(&radius.0, by, Metric::DistanceRatio))?;
        Some((radius.cell().r(), ratio))
    };
    selection.unranked.iter().filter_map(measure).collect()
}
