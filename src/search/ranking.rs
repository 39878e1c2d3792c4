//! Ranks settings by their worst rows. A designer chooses neither `n` nor the delay, so a setting needs a row
//! for each.

use std::collections::{BTreeMap, BTreeSet};

use super::WorstHomes;
use crate::analysis::comparison::tuned;
use crate::model::{Cell, DELAY, DRanges, Parameter, Placement, Value};
use crate::stats::Interval;

/// The parameters in which the rows of one setting differ.
const WORLD: [Parameter; 4] = [Parameter::N, Parameter::D, Parameter::Placement, Parameter::Own(&DELAY)];

/// Returns the values that tell a cell's setting from all others, of any algorithm.
pub fn setting_of(cell: &Cell) -> Vec<Value> {
    Parameter::all_but(&WORLD, cell)
}

/// Returns the parameters that give a cell's whole setting, the algorithm first.
pub fn setting_parameters(cell: &Cell) -> Vec<Parameter> {
    [Parameter::Algorithm].into_iter().chain(tuned(cell)).collect()
}

/// The rows of one setting.
pub struct SettingRows<'a> {
    /// A cell that stands for the setting.
    pub cell: &'a Cell,
    pub rows: Vec<&'a WorstHomes>,
}

#[derive(Default)]
pub struct Ranking<'a> {
    /// The settings that have a row for every `n` and delay, on the same ranges of `d`, from the lowest up.
    pub complete: Vec<SettingRows<'a>>,
    /// The settings that have all rows too, but on other ranges.
    pub on_other_ranges: Vec<SettingRows<'a>>,
    /// A cell of each setting whose mean is infinite at some `n`.
    pub infinite: Vec<&'a Cell>,
    /// A cell of each other setting.
    pub incomplete: Vec<&'a Cell>,
}

impl SettingRows<'_> {
    pub fn ratio(&self) -> f64 {
        self.rows.iter().map(|found| found.ratio()).fold(0.0, f64::max)
    }

    pub fn describe_ranges(&self) -> String {
        DRanges::describe_all(self.rows.iter().map(|found| &found.found().ranges))
    }

    /// Returns an interval for the ratio of the worst row. It has an upper end only if all rows have one.
    pub fn interval(&self) -> Interval {
        self.rows.iter().map(|found| found.interval()).fold(Interval::point(0.0), Interval::of_largest)
    }
}

impl<'a> Ranking<'a> {
    /// Ranks the settings of some rows, of which each has its own setting, `n` and delay. `asked` has a cell for
    /// each row that was asked for, even if it could not be found.
    pub fn of(rows: &'a [WorstHomes], asked: &'a [Cell]) -> Self {
        let cells = || rows.iter().map(|found| found.cell()).chain(asked);
        let mut settings = BTreeMap::new();
        for cell in cells() {
            settings.entry(setting_of(cell)).or_insert(SettingRows { cell, rows: Vec::new() });
        }
        for found in rows {
            settings.entry(setting_of(found.cell())).and_modify(|setting| setting.rows.push(found));
        }
        let cases: BTreeSet<(usize, Value)> = cells().map(case).collect();
        let robots: BTreeSet<usize> = cases.iter().map(|&(n, _)| n).collect();

        let mut ranking = Self::default();
        let mut groups = Vec::<(Vec<&DRanges>, Vec<SettingRows>)>::new();
        for setting in settings.into_values() {
            let range_at =
                |&wanted| Some(&setting.rows.iter().find(|it| covers(it.cell(), wanted))?.found().ranges);
            let ranges: Option<Vec<&DRanges>> = cases.iter().map(range_at).collect();
            if robots.iter().any(|&n| has_infinite_mean_at(n, setting.cell)) {
                ranking.infinite.push(setting.cell);
            } else if let Some(ranges) = ranges {
                match groups.iter_mut().find(|group| group.0 == ranges) {
                    Some(group) => group.1.push(setting),
                    None => groups.push((ranges, vec![setting])),
                }
            } else {
                ranking.incomplete.push(setting.cell);
            }
        }
        // One group is ranked. If there is a choice, it is the one with most of the settings that were asked for.
        let is_asked =
            |setting: &&SettingRows| asked.iter().any(|cell| setting_of(cell) == setting_of(setting.cell));
        groups
            .sort_by_key(|(_, group)| (group.len() > 1, group.iter().filter(is_asked).count(), group.len()));
        ranking.complete = groups.pop().unwrap_or_default().1;
        ranking.complete.sort_by_key(|setting| Value::number(setting.ratio()));
        ranking.on_other_ranges = groups.into_iter().flat_map(|group| group.1).collect();
        ranking
    }

    /// A cell of each setting.
    pub fn cells(&self) -> impl Iterator<Item = &'a Cell> + Clone {
        let with_all_rows = self.complete.iter().chain(&self.on_other_ranges).map(|setting| setting.cell);
        with_all_rows.chain(self.infinite.iter().chain(&self.incomplete).copied())
    }
}

/// Returns a cell's `n` and its delay.
fn case(cell: &Cell) -> (usize, Value) {
    (cell.n(), Parameter::Own(&DELAY).of(cell))
}

/// Whether a row answers for an `n` and a delay. An algorithm without a delay stands for all, as in a comparison.
fn covers(row: &Cell, (n, delay): (usize, Value)) -> bool {
    let (own_n, own_delay) = case(row);
    own_n == n && (own_delay == delay || [own_delay, delay].contains(&Value::Absent))
}

fn has_infinite_mean_at(n: usize, setting: &Cell) -> bool {
    let cell = Cell::new(n, setting.d(), setting.r(), Placement::Uniform);
    cell.is_ok_and(|cell| cell.under_that_of(setting).has_infinite_mean())
}
