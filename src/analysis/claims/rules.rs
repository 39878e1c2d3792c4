//! The rules by which claims are judged. All intervals are those of `check`: 99.9% over all cells.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::ClaimStatus;
use super::series::{JudgedRows, SeriesPoint, least};
use crate::model::number::significant;
use crate::model::{Cell, Metric, PAPER_R, Parameter};

/// A million trials tell any two cells apart, so "flat" means within this share.
const FLAT: f64 = 0.10;
/// The least `n` that counts as many robots.
pub const MANY: usize = 8;

#[derive(Clone, Copy)]
pub enum Rule {
    BelowBound,
    HigherForFew,
    Flat { metric: Metric, over: Parameter },
    PaperRIsBest { metric: Metric, for_many: bool },
    Trend { metric: Metric, over: Parameter, rising: bool },
    TimeExceedsDistance,
    UniformWins,
    PlacementsConverge,
}

/// The outcome of one comparison.
pub struct Finding {
    pub status: ClaimStatus,
    /// How much the comparison speaks against the claim. It only ranks the findings of one rule.
    against: f64,
    /// The two values that were compared, each with its place: "7.993 at n = 8".
    sides: [String; 2],
    /// One of the cells that were compared.
    cell: Cell,
    /// The parameters in which the compared cells differ.
    varied: Vec<Parameter>,
}

impl Finding {
    /// Orders two findings so that the greater is worse for the claim.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.status.cmp(&other.status).then(self.against.total_cmp(&other.against))
    }

    /// Returns the two values in words: "7.993 at n = 8, but 10.21 at n = 64".
    pub fn numbers(&self) -> String {
        self.sides.join(if self.status == ClaimStatus::Contradicted { ", but " } else { " and " })
    }

    /// The parameters that the compared cells share: "d = 100, r = 1.28, uniform".
    pub fn place(&self) -> String {
        Parameter::describe_all_but(&self.varied, &self.cell)
    }

    /// The shared parameters that differ from their defaults: "d = 100".
    pub fn brief_place(&self) -> String {
        let is_default = |parameter: &Parameter| parameter.default() == Some(parameter.of(&self.cell));
        let defaults = Parameter::COMMON.into_iter().filter(is_default);
        Parameter::describe_all_but(&defaults.chain(self.varied.clone()).collect::<Vec<_>>(), &self.cell)
    }
}

fn status(supported: bool, contradicted: bool) -> ClaimStatus {
    match (supported, contradicted) {
        (_, true) => ClaimStatus::Contradicted,
        (true, _) => ClaimStatus::Supported,
        _ => ClaimStatus::Undecided,
    }
}

/// Judges "`lower` is below `upper`".
fn below(lower: SeriesPoint, upper: SeriesPoint, sides: [String; 2], varied: &[Parameter]) -> Finding {
    Finding {
        status: status(lower.high < upper.low, lower.low > upper.high),
        against: lower.mean / upper.mean,
        sides,
        cell: lower.cell.clone(),
        varied: varied.to_vec(),
    }
}

/// Judges "`lower` is below `upper`" for two points of a line over a parameter.
fn below_on_line(lower: SeriesPoint, upper: SeriesPoint, over: Parameter) -> Finding {
    below(lower, upper, [lower.at(over), upper.at(over)], &[over])
}

fn weakest(findings: impl Iterator<Item = Finding>) -> Option<Finding> {
    findings.max_by(Finding::compare)
}

impl Rule {
    /// Returns the least `n` that the rule is about. The paper sets small `n` apart, so nothing must be flat
    /// there.
    pub fn fewest_robots(self) -> usize {
        if matches!(self, Self::Flat { .. }) { MANY } else { 0 }
    }

    pub fn describe(self) -> String {
        match self {
            Self::BelowBound => "In each cell that has one, the interval lies below the bound worked from \
                the proof of Theorem 1."
                .into(),
            Self::HigherForFew => format!(
                "With all else equal, the interval at the smallest n, if under {MANY}, lies above \
                 those at every n from {MANY}."
            ),
            Self::Flat { over, .. } => format!(
                "Over {}, for n from {MANY}, with all else equal, the highest mean is at most {:.0}% above \
                 the lowest, intervals allowed for.",
                over.name(),
                100.0 * FLAT
            ),
            Self::PaperRIsBest { for_many, .. } => format!(
                "With all else equal, the interval at r = {PAPER_R} lies below those at every other r{}.",
                if for_many {
                    format!(", at the largest n, which must be {MANY} or more")
                } else {
                    String::new()
                }
            ),
            Self::Trend { over, rising, .. } => {
                let (way, back) = if rising { ("above", "below") } else { ("below", "above") };
                let over = over.name();
                format!(
                    "With all else equal, the interval at the largest {over} lies {way} that \
                    at the smallest, and none lies {back} one at a smaller {over}."
                )
            }
            Self::TimeExceedsDistance => "In each cell, the interval of the time ratio lies above \
                that of the distance ratio."
                .into(),
            Self::UniformWins => "With all else equal, the interval of the distance lies lower for \
                uniform homes."
                .into(),
            Self::PlacementsConverge => {
                "The relative difference in distance is smaller at the largest n than at the \
                 smallest, intervals allowed for."
                    .into()
            }
        }
    }

    pub fn apply(self, sample: &JudgedRows) -> Vec<Finding> {
        let confidence = sample.confidence;
        let each_line = |metric, over, from_n, judge: &dyn Fn(&[SeriesPoint]) -> Option<Finding>| {
            sample.lines(metric, over, from_n).iter().filter_map(|line| judge(line)).collect()
        };
        // Two robots have no inner homes, so their placements are the same.
        let placements = || sample.lines(Metric::Distance, Parameter::Placement, 3);
        let rows = sample.rows.iter();
        match self {
            Self::BelowBound => rows
                .filter_map(|row| below_bound(SeriesPoint::of(row, Metric::DistanceRatio, confidence)?))
                .collect(),
            Self::HigherForFew => each_line(Metric::DistanceRatio, Parameter::N, 2, &higher_for_few),
            Self::Flat { metric, over } => each_line(metric, over, 2, &|line| Some(flat(line, over))),
            Self::PaperRIsBest { metric, for_many: false } => {
                each_line(metric, Parameter::R, 2, &paper_r_is_best)
            }
            Self::PaperRIsBest { metric, for_many: true } => {
                let lines = sample.lines(metric, Parameter::R, MANY);
                let compared = lines.iter().filter(|line| line.iter().any(|point| point.cell.r() == PAPER_R));
                let largest = compared.map(|line| line[0].cell.n()).max().unwrap_or(MANY);
                each_line(metric, Parameter::R, largest, &paper_r_is_best)
            }
            Self::Trend { metric, over, rising } => {
                each_line(metric, over, 2, &|line| Some(trend(line, over, rising)))
            }
            Self::TimeExceedsDistance => {
                let ratios = rows.map(|row| {
                    [Metric::DistanceRatio, Metric::TimeRatio].map(|m| SeriesPoint::of(row, m, confidence))
                });
                ratios.filter_map(|[distance, time]| Some(time_exceeds_distance(distance?, time?))).collect()
            }
            Self::UniformWins => placements()
                .iter()
                .map(|pair| below_on_line(pair[0], pair[1], Parameter::Placement))
                .collect(),
            Self::PlacementsConverge => {
                let mut over_n = BTreeMap::<_, Vec<SeriesPoint>>::new();
                for pair in placements() {
                    over_n
                        .entry(Parameter::all_but(&[Parameter::N], pair[0].cell))
                        .or_default()
                        .push(difference(pair[0], pair[1]));
                }
                over_n.values().filter(|line| line.len() > 1).map(|line| converges(line)).collect()
            }
        }
    }
}

fn below_bound(point: SeriesPoint) -> Option<Finding> {
    let bound = point.cell.bound()?;
    let sides = [significant(point.mean, 4), format!("a bound of {bound:.3}")];
    Some(below(point, SeriesPoint { mean: bound, low: bound, high: bound, ..point }, sides, &[]))
}

fn higher_for_few(line: &[SeriesPoint]) -> Option<Finding> {
    let few = *line.first().filter(|point| point.cell.n() < MANY)?;
    let many = line.iter().filter(|point| point.cell.n() >= MANY);
    weakest(many.map(|&point| below(point, few, [few, point].map(|it| it.at(Parameter::N)), &[Parameter::N])))
}

fn flat(line: &[SeriesPoint], over: Parameter) -> Finding {
    let supported = least(line, |p| -p.high).high <= (1.0 + FLAT) * least(line, |p| p.low).low;
    let mut lowest = least(line, |p| p.high);
    let mut highest = least(line, |p| -p.low);
    let contradicted = highest.low > (1.0 + FLAT) * lowest.high;
    // A contradiction quotes the points whose intervals prove it, and so never a heavy tail's unreliable
    // mean.
    if !contradicted {
        lowest = least(line, |p| p.mean);
        highest = least(line, |p| -p.mean);
    }
    Finding {
        status: status(supported, contradicted),
        against: highest.mean / lowest.mean,
        ..below_on_line(lowest, highest, over)
    }
}

fn paper_r_is_best(line: &[SeriesPoint]) -> Option<Finding> {
    let paper = *line.iter().find(|point| point.cell.r() == PAPER_R)?;
    let others = line.iter().filter(|point| point.cell.r() != PAPER_R);
    weakest(others.map(|&other| below_on_line(paper, other, Parameter::R)))
}

fn trend(line: &[SeriesPoint], over: Parameter, rising: bool) -> Finding {
    let mut line = line.to_vec();
    if !rising {
        line.reverse();
    }
    // On a fine grid, the intervals of neighbours overlap. So a step backward can contradict the trend, but
    // only the two ends of the line can support it.
    let mut highest = line[0];
    let mut reversals = Vec::new();
    for &point in &line {
        if point.low > highest.low {
            highest = point;
        }
        if highest.low > point.high {
            reversals.push(below_on_line(highest, point, over));
        }
    }
    let first = line[0];
    let last = line[line.len() - 1];
    weakest(reversals.into_iter()).unwrap_or_else(|| below_on_line(first, last, over))
}

fn time_exceeds_distance(distance: SeriesPoint, time: SeriesPoint) -> Finding {
    let side = |point: SeriesPoint, noun: &str| format!("{} for {noun}", significant(point.mean, 4));
    below(distance, time, [side(time, "time"), side(distance, "distance")], &[])
}

/// Returns the difference of two means, in percent of the second.
fn difference<'a>(a: SeriesPoint<'a>, b: SeriesPoint) -> SeriesPoint<'a> {
    let least = 100.0 * (a.low / b.high - 1.0);
    let most = 100.0 * (a.high / b.low - 1.0);
    SeriesPoint {
        cell: a.cell,
        mean: 100.0 * (a.mean / b.mean - 1.0).abs(),
        low: least.max(-most).max(0.0),
        high: most.max(-least),
    }
}

fn converges(differences: &[SeriesPoint]) -> Finding {
    let few = least(differences, |p| p.cell.n() as f64);
    let many = least(differences, |p| -(p.cell.n() as f64));
    let sides = [few, many].map(|point| format!("{:.1}% apart at n = {}", point.mean, point.cell.n()));
    below(many, few, sides, &[Parameter::N, Parameter::Placement])
}
