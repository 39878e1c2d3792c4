//! Tests a user's declaration of a light tail against the trials.

use super::selection::HOMES;
use super::series::differing_in;
use super::tail::LARGEST_SHARE;
use crate::model::number::grouped;
use crate::model::{Metric, Parameter, Tail};
use crate::stats::Row;

/// Among fewer trials than this, one can make up much of a variance that is finite.
const FEWEST_TRIALS: u64 = 200_000;

/// The largest trial of some cells that differ in their homes alone.
struct LargestTrial<'a> {
    row: &'a Row,
    /// The number of trials of all those cells.
    trials: u64,
    /// The trial's share of their variance.
    share: f64,
}

/// Returns a warning for each algorithm that declares a light tail, though one of many trials makes up much of
/// the variance of a cell or of a whole setting.
pub fn light_tail_warnings<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<String> {
    let is_declared_light = |row: &&Row| !row.cell.is_built_in() && row.cell.tail() < Tail::Undeclared;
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
            Some((row, sum * row.share_of_largest()?, sum))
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
