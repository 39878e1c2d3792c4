//! Chooses the radii that can be ranked fairly, and the cells on which to compare them.

use std::collections::{BTreeMap, BTreeSet};

use super::coverage::{Coverage, coverage, weights};
use crate::model::{Metric, Parameter, Placement, Value};
use crate::stats::{Confidence, Row};

/// Why a radius is not ranked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    InfiniteMean,
    HeavyTail,
    NoPeriod,
    FewTrials,
    OtherCells,
}

impl Obstacle {
    pub fn describe(self) -> &'static str {
        match self {
            Self::InfiniteMean => "an infinite mean",
            Self::HeavyTail => "a heavy tail",
            Self::NoPeriod => "the values of d do not cover a period",
            Self::FewTrials => "too few trials so far",
            Self::OtherCells => "the cells of the other radii are lacking",
        }
    }
}

/// Cells that differ in `d` alone, in its order.
#[derive(Clone)]
pub struct Series<'a>(pub Vec<&'a Row>);

impl Series<'_> {
    fn spans(&self) -> Vec<f64> {
        self.0.iter().map(|row| row.cell.d()).collect()
    }

    pub fn coverage(&self) -> Coverage {
        self.0.first().map_or(Coverage::Lacking, |row| coverage(&self.spans(), row.cell.period()))
    }

    pub fn weights(&self) -> Vec<f64> {
        weights(&self.spans(), self.0[0].cell.period())
    }

    fn values(&self) -> BTreeSet<Value> {
        self.0.iter().map(|row| Parameter::D.of(&row.cell)).collect()
    }

    fn only(&self, keeps: impl Fn(&Row) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|row| keeps(row)).collect())
    }

    fn at(&self, spans: &BTreeSet<Value>) -> Self {
        self.only(|row| spans.contains(&Parameter::D.of(&row.cell)))
    }

    fn with_intervals(&self) -> Self {
        self.only(|row| row.interval(Metric::DistanceRatio, Confidence::NINETY_FIVE).is_some())
    }
}

type ByRadius<T> = BTreeMap<Value, T>;

pub struct Comparison<'a> {
    /// For each radius, a series for each of the same placements. There are two radii or more, or none.
    pub ranked: ByRadius<Vec<Series<'a>>>,
    pub unranked: BTreeMap<Obstacle, Vec<f64>>,
}

impl<'a> Comparison<'a> {
    /// The rows differ in `r`, `d` and placement alone.
    pub fn of(rows: &[&'a Row]) -> Self {
        let mut all = BTreeMap::<Placement, ByRadius<Series>>::new();
        let mut rows = rows.to_vec();
        rows.sort_by_key(|row| Parameter::D.of(&row.cell));
        for &row in &rows {
            let radii = all.entry(row.cell.placement()).or_default();
            radii.entry(Parameter::R.of(&row.cell)).or_insert(Series(Vec::new())).0.push(row);
        }

        // The placement that ranks the most radii decides which. Another counts if it ranks them all too.
        let usable = |radii: &ByRadius<Series<'a>>| -> ByRadius<Series<'a>> {
            radii.iter().map(|(&r, series)| (r, series.with_intervals())).collect()
        };
        let usable: Vec<_> = all.values().map(usable).collect();
        let leading = usable.iter().map(like_with_like).rev().max_by_key(BTreeMap::len).unwrap_or_default();
        let mut ranked = ByRadius::<Vec<Series>>::new();
        for mut radii in usable {
            radii.retain(|r, _| leading.contains_key(r));
            let radii = like_with_like(&radii);
            if radii.len() == leading.len() && radii.len() > 1 {
                radii.into_iter().for_each(|(r, series)| ranked.entry(r).or_default().push(series));
            }
        }

        let mut obstacles = ByRadius::<Obstacle>::new();
        for (r, series) in all.values().flatten().filter(|(r, _)| !ranked.contains_key(r)) {
            let nearest = obstacles.entry(*r).or_insert(Obstacle::InfiniteMean);
            *nearest = obstacle(series).max(*nearest);
        }
        let mut unranked = BTreeMap::<Obstacle, Vec<f64>>::new();
        obstacles.into_iter().for_each(|(r, why)| unranked.entry(why).or_default().extend(r.as_number()));
        Self { ranked, unranked }
    }
}

fn obstacle(series: &Series) -> Obstacle {
    if series.0.iter().any(|row| row.cell.has_infinite_mean()) {
        Obstacle::InfiniteMean
    } else if series.0.iter().any(|row| row.cell.has_heavy_tail()) {
        Obstacle::HeavyTail
    } else if series.coverage() == Coverage::Lacking {
        Obstacle::NoPeriod
    } else if series.with_intervals().coverage() == Coverage::Lacking {
        Obstacle::FewTrials
    } else {
        Obstacle::OtherCells
    }
}

/// The radii that cover a period, cut down to the values of `d` that they share if those still cover one.
fn like_with_like<'a>(radii: &ByRadius<Series<'a>>) -> ByRadius<Series<'a>> {
    let covering = |level: Coverage| radii.iter().filter(move |(_, series)| series.coverage() >= level);
    // A thinly sampled radius must not thin out the others.
    let level = if covering(Coverage::Good).count() > 1 { Coverage::Good } else { Coverage::Thin };
    let shared =
        covering(level).map(|(_, series)| series.values()).reduce(|a, b| &a & &b).unwrap_or_default();
    if covering(level).any(|(_, series)| series.at(&shared).coverage() < level) {
        return covering(level).map(|(&r, series)| (r, series.clone())).collect();
    }
    let cut = radii.iter().map(|(&r, series)| (r, series.at(&shared)));
    cut.filter(|(_, series)| series.0.len() == shared.len() && series.coverage() > Coverage::Lacking)
        .collect()
}
