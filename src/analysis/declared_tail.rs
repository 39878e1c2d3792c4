//! Asks for a user's declaration of the tail, and tests that of a light one against the trials.

use std::collections::BTreeSet;

use super::selection::HOMES;
use super::series::differing_in;
use crate::model::number::grouped;
use crate::model::{Metric, Parameter};
use crate::stats::Row;

/// Among fewer trials than this, one can make up much of a variance that is finite.
const FEWEST_TRIALS: u64 = 200_000;
/// A light tail is in doubt if the largest trial makes up more than this share of the variance.
const LARGEST_SHARE: f64 = 0.25;

/// The largest trial of some cells that differ in their homes alone.
struct LargestTrial<'a> {
    row: &'a Row,
    /// The number of trials of all those cells.
    trials: u64,
    /// The trial's share of their variance.
    share: f64,
}

/// Says what to declare, if some rows lack an upper end for want of that.
pub fn undeclared_tail_note<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Option<String> {
    let undeclared = rows.into_iter().filter(|row| row.has_undeclared_tail());
    let names: BTreeSet<&str> = undeclared.map(|row| row.cell.algorithm()).collect();
    let names = Vec::from_iter(names).join("` and `");
    (!names.is_empty()).then(|| {
        format!(
            "The tail of `{names}` is not declared, so its means have only a lower end: it can come out worse or \
             violate a bound, but not the reverse. For an upper end, work out whether the variance is finite, and \
             declare that with `has_heavy_tail`."
        )
    })
}

/// Returns a warning for each algorithm that declares a light tail, though one of many trials makes up much of
/// the variance of a cell or of a whole setting.
pub fn light_tail_warnings<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<String> {
    let is_declared_light = |row: &&Row| row.cell.is_declared_light();
    let mut suspects = Vec::new();
    for setting in differing_in(&HOMES, rows.into_iter().filter(is_declared_light)).into_values() {
        let samples = setting.chunks(1).chain([&setting[..]]).filter_map(LargestTrial::of);
        suspects.extend(samples.filter(|it| it.trials >= FEWEST_TRIALS && it.share > LARGEST_SHARE));
    }
    let by_algorithm = suspects.chunk_by(|a, b| a.row.cell.algorithm() == b.row.cell.algorithm());
    let gravest = by_algorithm.filter_map(|all| all.iter().max_by(|a, b| a.share.total_cmp(&b.share)));
    gravest.map(LargestTrial::warning).collect()
}

impl<'a> LargestTrial<'a> {
    fn of(rows: &[&'a Row]) -> Option<Self> {
        // Each cell's ratios count in units of its median, so that a cell with high ratios does not outweigh the rest.
        let squares = |row: &'a Row| {
            let deviation = row.standard_error(Metric::DistanceRatio)? / row.measures.as_ref()?.p50;
            let sum = deviation.powi(2) * row.trials as f64 * (row.trials - 1) as f64;
            let measures = row.measures.as_ref()?;
            let excess = (measures.max - row.mean(Metric::DistanceRatio)?) / measures.p50;
            Some((row, excess * excess, sum))
        };
        let all = || rows.iter().copied().filter_map(squares);
        let (row, largest, _) = all().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let trials = rows.iter().map(|row| row.trials).fold(0, u64::saturating_add);
        Some(Self { row, trials, share: largest / all().map(|(_, _, sum)| sum).sum::<f64>() })
    }

    fn warning(&self) -> String {
        let cell = &self.row.cell;
        format!(
            "`{}` declares a light tail, but at {} one trial of {} makes up {:.0}% of the variance. If the tail \
             is heavy there, the intervals and verdicts do not hold: check `has_heavy_tail`",
            cell.algorithm(),
            Parameter::describe_all_but(&[Parameter::Algorithm, Parameter::D, Parameter::Placement], cell),
            grouped(self.trials),
            100.0 * self.share
        )
    }
}
