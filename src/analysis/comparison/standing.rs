//! An algorithm on the homes of a question: its best setting, and an interval for the truly best.

use std::collections::BTreeSet;

use super::setting::{Ranges, Rating, Setting, tuned};
use crate::analysis::Caveat;
use crate::model::{Cell, Criterion, Metric, Objective, Parameter, Value};
use crate::stats::{Confidence, Interval};

/// The ratings of all settings of a contender.
pub struct Standing<'a> {
    by: Criterion,
    /// The ratings from the best to the worst. Those with an upper end come first, and those with an infinite
    /// mean last.
    pub ratings: Vec<Rating<'a>>,
    /// An interval for the ratio of the truly best setting: from the least lower end to the least upper end.
    pub interval: Interval,
    /// The parameters by which the settings are named: those in which they differ, or else `r`.
    pub varied: Vec<Parameter>,
}

/// The setting that a row shows: the lowest of those with an upper end, or else the lowest that was measured.
pub struct BestSetting {
    pub cell: Cell,
    pub ratios: Ratios,
    pub has_upper_end: bool,
    pub as_good: Vec<Cell>,
    /// The lowest setting without an upper end, if that measured lower than this one.
    pub lower: Option<OpenSetting>,
    /// The parameters in which this setting has the least or the largest value of all settings.
    pub at_edge: Vec<Parameter>,
    pub caveat: Option<Caveat>,
}

/// The ratios of one setting, or their quotients for two.
#[derive(Clone, Copy)]
pub struct Ratios {
    /// The ratio in the metric that is compared.
    pub compared: f64,
    pub distance: f64,
    pub time: f64,
}

impl Ratios {
    pub fn over(self, other: Self) -> Self {
        Self {
            compared: self.compared / other.compared,
            distance: self.distance / other.distance,
            time: self.time / other.time,
        }
    }
}

/// A setting without an upper end.
#[derive(Clone)]
pub struct OpenSetting {
    pub cell: Cell,
    /// The values that tell it from the algorithm's other settings: "r = 1.65".
    pub name: String,
    pub caveat: Caveat,
    /// Why it has no upper end, as the rest of a sentence about it.
    pub obstacle: String,
    pub measured: Option<f64>,
}

impl OpenSetting {
    /// Returns the remark of a row whose own setting measured higher. `measured` has this one's ratios in words.
    pub fn remark(&self, measured: &str) -> String {
        let is_heavy = self.caveat == Caveat::HeavyTail;
        let outlook = if is_heavy { ", so no trials can settle it" } else { "" };
        format!("{} measured {measured}, but {}{outlook}", self.name, self.obstacle)
    }
}

impl<'a> Standing<'a> {
    /// Rates and sorts the settings. `confidence` is the level of each setting's interval.
    pub fn of(settings: &'a [Setting<'a>], by: Criterion, metric: Objective, confidence: Confidence) -> Self {
        let mut ratings: Vec<Rating> =
            settings.iter().map(|setting| setting.rate(by, metric, confidence)).collect();
        ratings.sort_by_key(|rating| {
            let measured = Value::number(rating.measured.unwrap_or(f64::INFINITY));
            (rating.setting.obstacle.is_some(), rating.setting.is_ruled_out(), measured)
        });
        let nothing = Interval::point(f64::INFINITY);
        let interval = ratings.iter().map(|rating| rating.interval).fold(nothing, Interval::of_least);
        let mut varied = tuned(settings[0].cell);
        varied.retain(|parameter| parameter.varies_among(settings.iter().map(|setting| setting.cell)));
        Self { by, ratings, interval, varied: if varied.is_empty() { vec![Parameter::R] } else { varied } }
    }

    /// Returns the rating of the setting that a row shows, or `None` before the first trial.
    pub fn shown(&self) -> Option<&Rating<'a>> {
        self.ratings.iter().find(|rating| rating.measured.is_some())
    }

    /// Returns the best setting, or `None` before the first trial.
    pub fn best(&self) -> Option<BestSetting> {
        let best = self.shown()?;
        let setting = best.setting;
        let has_upper_end = setting.obstacle.is_none();
        let is_tie = |other: &&Rating| {
            let is_disjoint = other.setting.ranges_against(setting) == Ranges::Disjoint;
            other.estimate.is_some() && (other.interval.low <= best.interval.high || is_disjoint)
        };
        let mut as_good: Vec<Cell> =
            self.ratings[1..].iter().filter(is_tie).map(|tie| tie.setting.cell.clone()).collect();
        as_good.sort_by_cached_key(|cell| tuned(cell).iter().map(|it| it.of(cell)).collect::<Vec<_>>());
        let is_lower = |other: &&Rating| {
            !other.setting.is_ruled_out() && other.measured.is_some() && other.measured < best.measured
        };
        Some(BestSetting {
            cell: setting.cell.clone(),
            ratios: Ratios {
                compared: best.measured?,
                distance: setting.measured(self.by, Metric::DistanceRatio.into())?,
                time: setting.measured(self.by, Metric::TimeRatio.into())?,
            },
            has_upper_end,
            as_good,
            lower: self.ratings.iter().find(is_lower).and_then(|rating| self.open(rating)),
            at_edge: if has_upper_end {
                at_edge(setting.cell, self.ratings.iter().map(|it| it.setting.cell))
            } else {
                Vec::new()
            },
            caveat: setting.caveat,
        })
    }

    /// Describes one of these settings. Returns `None` if it has an upper end.
    pub fn open(&self, rating: &Rating) -> Option<OpenSetting> {
        let setting = rating.setting;
        Some(OpenSetting {
            obstacle: setting.obstacle.clone()?,
            caveat: setting.caveat?,
            cell: setting.cell.clone(),
            name: Parameter::describe_each(&self.varied, setting.cell),
            measured: rating.measured,
        })
    }

    pub fn settings(&self) -> impl Iterator<Item = &'a Setting<'a>> {
        self.ratings.iter().map(|rating| rating.setting)
    }
}

/// Returns the parameters in which the best of an algorithm's settings has the least or the largest value, though
/// the parameter allows one beyond.
pub fn at_edge<'a>(best: &Cell, settings: impl Iterator<Item = &'a Cell> + Clone) -> Vec<Parameter> {
    let is_at_edge = |parameter: &Parameter| {
        let values: BTreeSet<Value> = settings.clone().map(|cell| parameter.of(cell)).collect();
        let value = parameter.of(best);
        values.len() > 1
            && [values.first(), values.last()].contains(&Some(&value))
            && !parameter.is_limit(value)
    };
    tuned(best).into_iter().filter(is_at_edge).collect()
}
