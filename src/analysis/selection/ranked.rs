//! Chooses the radii that can be ranked fairly over a period of `d`, and the cells on which to compare them.

use std::collections::{BTreeMap, BTreeSet};

use super::{HOMES, Obstacle};
use crate::analysis::Estimate;
use crate::analysis::series::{Series, differing_in};
use crate::model::period::Coverage;
use crate::model::{Cell, Metric, Parameter, Reduction, Statistic, Value};
use crate::stats::{Confidence, Row};

type BySetting<T> = BTreeMap<Vec<Value>, T>;

impl Obstacle {
    fn of(series: &Series) -> Self {
        if let Some(tail) = Self::of_tail(series.rows()) {
            tail
        } else if !series.covers_a_period() {
            Self::NoPeriod
        } else if !with_intervals(series).covers_a_period() {
            Self::FewTrials
        } else {
            Self::OtherCells
        }
    }
}

/// The cells of one setting: a series for each placement.
#[derive(Default)]
pub struct Candidate<'a>(pub Vec<Series<'a>>);

impl<'a> Candidate<'a> {
    pub fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.0.iter().flat_map(|series| series.rows().iter().copied())
    }

    pub fn estimate(
        &self,
        reduction: &Reduction,
        metric: Metric,
        confidence: Confidence,
    ) -> Option<Estimate> {
        Estimate::of_cells(&self.rows().collect::<Vec<_>>(), reduction, Statistic::Mean(metric), confidence)
    }

    /// A cell that stands for the setting.
    pub fn cell(&self) -> &'a Cell {
        &self.0[0].rows()[0].cell
    }
}

pub struct Selection<'a> {
    /// The settings that are ranked. They all have the same placements.
    pub ranked: Vec<Candidate<'a>>,
    /// The settings that are not ranked, each with all its cells and the reason.
    pub unranked: Vec<(Candidate<'a>, Obstacle)>,
}

impl<'a> Selection<'a> {
    /// Selects the settings to rank: at least two, or none.
    pub fn of(rows: &[&'a Row]) -> Self {
        let placements = by_placement(rows);

        // The placement that can rank the most settings decides which are ranked. Another placement counts
        // only if it can rank all of those too.
        let usable = |settings: &BySetting<Series<'a>>| -> BySetting<Series<'a>> {
            settings.iter().map(|(setting, series)| (setting.clone(), with_intervals(series))).collect()
        };
        let usable: Vec<_> = placements.iter().map(usable).collect();
        let leading = usable.iter().map(like_with_like).rev().max_by_key(BTreeMap::len).unwrap_or_default();
        let mut ranked = BySetting::<Candidate>::new();
        for mut settings in usable {
            settings.retain(|setting, _| leading.contains_key(setting));
            let settings = like_with_like(&settings);
            if settings.len() == leading.len() && settings.len() >= 2 {
                for (setting, series) in settings {
                    ranked.entry(setting).or_default().0.push(series);
                }
            }
        }

        let mut unranked = BySetting::<(Candidate, Obstacle)>::new();
        for (setting, series) in placements.into_iter().flatten() {
            if !ranked.contains_key(&setting) {
                let (candidate, nearest) =
                    unranked.entry(setting).or_insert((Candidate::default(), Obstacle::InfiniteMean));
                *nearest = Obstacle::of(&series).max(*nearest);
                candidate.0.push(series);
            }
        }
        Self { ranked: ranked.into_values().collect(), unranked: unranked.into_values().collect() }
    }
}

/// Returns the rows that a figure over a period uses. Radii that are ranked together keep only the values of
/// `d` of their ranking, so that the figure has the numbers of the table. No placement or shape is dropped.
pub fn comparable<'a>(rows: Vec<&'a Row>, reduction: &Reduction) -> Vec<&'a Row> {
    let mut among = vec![Parameter::D, Parameter::R];
    if reduction.reduces(Parameter::Placement) {
        among.push(Parameter::Placement);
    }
    let mut kept = Vec::new();
    for rows in differing_in(&among, rows).into_values() {
        let mut series = differing_in(&[Parameter::D], rows.iter().copied());
        let ranked = Selection::of(&rows).ranked;
        series.extend(differing_in(&[Parameter::D], ranked.iter().flat_map(Candidate::rows)));
        kept.extend(series.into_values().flatten());
    }
    kept
}

fn by_placement<'a>(rows: &[&'a Row]) -> Vec<BySetting<Series<'a>>> {
    let mut placements = BTreeMap::<Value, Vec<&Row>>::new();
    for &row in rows {
        placements.entry(Parameter::Placement.of(&row.cell)).or_default().push(row);
    }
    let by_setting = |rows: Vec<&'a Row>| {
        differing_in(&HOMES, rows).into_iter().map(|(setting, rows)| (setting, Series::new(rows))).collect()
    };
    placements.into_values().map(by_setting).collect()
}

fn with_intervals<'a>(series: &Series<'a>) -> Series<'a> {
    series.only(|row| row.interval(Metric::DistanceRatio, Confidence::NINETY_FIVE).is_some())
}

/// Returns the settings that cover a period. They are cut down to the values of `d` that they share, if those
/// still cover one.
fn like_with_like<'a>(settings: &BySetting<Series<'a>>) -> BySetting<Series<'a>> {
    let covering = |level: Coverage| settings.iter().filter(move |(_, series)| series.coverage() >= level);
    // A setting with few values of d must not take values away from the others.
    let level = if covering(Coverage::Good).count() > 1 { Coverage::Good } else { Coverage::Thin };
    let shared: BTreeSet<Value> =
        covering(level).map(|(_, series)| series.values()).reduce(|a, b| &a & &b).unwrap_or_default();
    let cut = |series: &Series<'a>| series.only(|row| shared.contains(&Parameter::D.of(&row.cell)));
    if covering(level).any(|(_, series)| cut(series).coverage() < level) {
        return covering(level).map(|(setting, series)| (setting.clone(), series.clone())).collect();
    }
    let all_cut = settings.iter().map(|(setting, series)| (setting.clone(), cut(series)));
    all_cut.filter(|(_, series)| series.rows().len() == shared.len() && series.covers_a_period()).collect()
}
