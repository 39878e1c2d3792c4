//! Which `r` is best over a period of `d`: the comparison of the radii, with all other parameters fixed.

#[cfg(test)]
pub(super) mod sawtooth_tests;
#[cfg(test)]
pub(super) mod tests;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

use super::comparison::{BestSetting, Contender, Entry, homes_left_out};
use super::series::{Series, differing_in};
use crate::model::period::WIDEST_GOOD_HOLE;
use crate::model::{Cell, Metric, Parameter, Placement, Value};
use crate::stats::{Row, Summary};

/// The parameters that vary within one ranking.
const COMPARED: [Parameter; 3] = [Parameter::D, Parameter::R, Parameter::Placement];

/// The comparison of the radii for one algorithm, `n` and value of the algorithm's own parameters.
pub struct Ranking {
    /// An entry for each criterion.
    entries: Vec<Entry>,
    /// The radii that have an upper end, rising.
    pub ranked: Vec<f64>,
    pub unranked: Vec<f64>,
}

/// The outcome of each combination of algorithm, `n` and own parameters that has several radii.
#[derive(Default)]
pub struct Advice {
    pub rankings: Vec<Ranking>,
    /// A cell of each combination that has no ranking, with what a ranking needs.
    lacking: Vec<(Cell, String)>,
}

impl Advice {
    pub fn of(summary: &Summary) -> Self {
        let mut advice = Self::default();
        for rows in differing_in(&COMPARED, &summary.rows).into_values() {
            // The table is about the homes that `n` and `d` describe.
            let generated: Vec<&Row> =
                rows.iter().copied().filter(|row| row.cell.positions().is_none()).collect();
            if !Parameter::R.varies_among(generated.iter().map(|row| &row.cell)) {
                continue;
            }
            match Ranking::of(&generated, &rows) {
                Ok(ranking) => advice.rankings.push(ranking),
                Err(need) => advice.lacking.push((rows[0].cell.clone(), need)),
            }
        }
        advice
    }
}

impl Ranking {
    /// Ranks the radii of the rows with generated homes, or says what that needs. `all` has the rows with
    /// explicit homes too.
    fn of(generated: &[&Row], all: &[&Row]) -> Result<Self, String> {
        let placements = shared_placements(generated).ok_or_else(|| grid_for_a_period(generated))?;
        let is_compared = |cell: &Cell| placements.contains(&cell.placement());
        let contender =
            Contender { rows: generated.iter().copied().filter(|row| is_compared(&row.cell)).collect() };
        let mut entries = Entry::all_of(&contender, None, Metric::DistanceRatio.into());
        for entry in &mut entries {
            entry.homes.left_out = homes_left_out(all, is_compared);
        }
        let open = &entries[0].open_settings;
        let ranked =
            &radii(contender.rows.iter().map(|row| &row.cell)) - &radii(open.iter().map(|it| &it.cell));
        if ranked.len() < 2 {
            return Err(format!("two radii with an upper end, and {} {}", open[0].name, open[0].obstacle));
        }
        let unranked = &radii(generated.iter().map(|row| &row.cell)) - &ranked;
        let numbers = |values: BTreeSet<Value>| values.into_iter().filter_map(Value::as_number).collect();
        Ok(Self { entries, ranked: numbers(ranked), unranked: numbers(unranked) })
    }

    /// A cell that stands for the parameters that the radii share.
    pub fn cell(&self) -> &Cell {
        &self.entries[0].cell
    }

    /// The entry of each criterion, with its best radius.
    pub fn best(&self) -> impl Iterator<Item = (&Entry, &BestSetting)> {
        self.entries.iter().filter_map(|entry| Some((entry, entry.best.as_ref()?)))
    }
}

fn radii<'a>(cells: impl Iterator<Item = &'a Cell>) -> BTreeSet<Value> {
    cells.map(|cell| Parameter::R.of(cell)).collect()
}

/// Returns the placements on which the plan gives a period to every radius that has one anywhere. Returns
/// `None` if there are no such placements, or fewer than two such radii.
fn shared_placements(rows: &[&Row]) -> Option<BTreeSet<Placement>> {
    let mut by_radius = BTreeMap::<Value, BTreeSet<Placement>>::new();
    for series in Series::all_of(rows.iter().copied()).filter(Series::covers_a_period) {
        let cell = &series.rows()[0].cell;
        by_radius.entry(Parameter::R.of(cell)).or_default().insert(cell.placement());
    }
    let has_choice = by_radius.len() > 1;
    by_radius.into_values().reduce(|a, b| &a & &b).filter(|shared| has_choice && !shared.is_empty())
}

/// Names a grid of `d` that covers the period of each of these rows well.
fn grid_for_a_period(rows: &[&Row]) -> String {
    let periods = || rows.iter().map(|row| row.cell.round_growth());
    let longest = periods().fold(1.0, f64::max);
    let shortest = periods().fold(longest, f64::min);
    let to = (50.0 * longest).ceil();
    let count = (2.0 * libm::log(longest) / libm::log(shortest) / WIDEST_GOOD_HOLE).ceil();
    format!(
        "a whole period of d for every r, with the same placement, such as d = {{ from = 50, to = {to}, count = \
         {count}, log = true }}"
    )
}
