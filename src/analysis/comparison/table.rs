//! The table of each algorithm's best setting, for the terminal and the page alike.

use super::standing::{BestSetting, Ratios};
use super::{Comparison, Entry, tuned};
use crate::analysis::cell_table::number;
use crate::model::column::{Column, TextTable};
use crate::model::number::{listed, significant};
use crate::model::{Cell, Metric, Objective, Parameter};
use crate::stats::Interval;

const MOST_SETTINGS: usize = 3;

type Line<'a> = (&'a Entry, &'a BestSetting);

impl Comparison {
    pub fn title(&self) -> String {
        let label = self.metric.label();
        match self.algorithms[..] {
            [only] if self.is_of_searches => {
                format!("The best setting of {only}, by the {label} at the worst homes found")
            }
            _ if self.is_of_searches => format!(
                "Each algorithm at its best setting for the {label} at the worst homes found, against {}",
                self.baseline
            ),
            [only] => {
                format!("The best setting of {only}, by the worst and by the mean {label} over the homes")
            }
            _ => format!("Each algorithm at its best setting for the {label}, against {}", self.baseline),
        }
    }

    /// The words for the metric that is compared, and for the one beside it. Waiting costs no distance, so
    /// the time is always shown.
    pub(super) fn nouns(&self) -> [&'static str; 2] {
        // The other ratio of a search is at the homes that it has found, and may be worse at others.
        let [distance, time] =
            if self.is_of_searches { ["distance there", "time there"] } else { ["distance", "time"] };
        match self.metric {
            Objective::WorstRobot => ["worst robot", time],
            Objective::Mean(Metric::TimeRatio) => ["time", distance],
            Objective::Mean(Metric::RobotDistanceRatio) => ["distance per robot", time],
            Objective::Mean(_) => ["distance", time],
        }
    }

    /// Returns the two ratios that [`Self::nouns`] names.
    pub(super) fn shown(&self, ratios: Ratios) -> [f64; 2] {
        [ratios.compared, if self.metric == Metric::TimeRatio.into() { ratios.distance } else { ratios.time }]
    }

    /// A row for each entry that has trials. The table of a run leaves the ratio's interval and the verdict to others.
    pub fn table(&self) -> TextTable {
        let mut columns = self.ratio_columns(self.is_of_searches);
        let [_, beside] = self.nouns();
        let place = if self.is_of_searches { columns.len() } else { 1 };
        columns.insert(
            place,
            Column::new(beside, |(_, best): &Line| significant(self.shown(best.ratios)[1], 4)),
        );
        columns.push(Column::new("as good", |(_, best): &Line| as_good(best)));
        self.table_with(columns)
    }

    /// The table for a paper: each best setting with its ratio, its quotient, their intervals and the verdict.
    pub(super) fn table_of_ratios(&self) -> TextTable {
        self.table_with(self.ratio_columns(true))
    }

    fn table_with<'a>(&'a self, others: Vec<Column<'a, Line<'a>, String>>) -> TextTable {
        let mut keys = vec![Column::new("n", |(entry, _): &Line| entry.n.to_string())];
        if !self.is_of_searches {
            keys.push(Column::new("by", |(entry, _): &Line| entry.criterion_text()));
        }
        for &parameter in [Parameter::Algorithm, Parameter::R].iter().chain(&self.own_parameters) {
            keys.push(Column::new(parameter.name(), move |(entry, best): &Line| {
                entry.value(parameter, &best.cell).in_full()
            }));
        }
        TextTable::of(keys, others, self.measured().filter(|(entry, _)| entry.is_shown()))
    }

    fn ratio_columns(&self, is_full: bool) -> Vec<Column<'_, Line<'_>, String>> {
        let mut columns =
            vec![Column::new(self.nouns()[0], |(_, best): &Line| significant(best.ratios.compared, 4))];
        if is_full {
            columns.push(Column::new("95% interval", |(entry, _): &Line| in_words(entry.interval, 4)));
        }
        if !self.has_rivals() {
            return columns;
        }
        columns.push(Column::new("over baseline", |(entry, _): &Line| quotient(entry)));
        columns.push(Column::new("95% interval", |(entry, _): &Line| {
            entry.contest.as_ref().map_or("-".to_owned(), |contest| in_words(contest.interval, 3))
        }));
        if is_full {
            columns.push(Column::new("verdict", |(entry, _): &Line| {
                if entry.algorithm == self.baseline { "baseline" } else { entry.verdict_words()[0] }
                    .to_owned()
            }));
        }
        columns
    }
}

impl Entry {
    /// Returns the criterion's name for a table, or a dash if the entry has one cell.
    pub(super) fn criterion_text(&self) -> String {
        if self.homes.is_one_cell { "-" } else { self.by.name() }.to_owned()
    }
}

fn quotient(entry: &Entry) -> String {
    let firm = entry.contest.as_ref().filter(|contest| contest.is_firm);
    number(firm.and_then(|contest| Some(contest.quotients?.compared)), 3)
}

fn in_words(Interval { low, high }: Interval, digits: usize) -> String {
    match (low, high) {
        (0.0, f64::INFINITY) => "any".to_owned(),
        (f64::INFINITY, _) => "infinite".to_owned(),
        (_, 0.0) => "0".to_owned(),
        _ if low == high => "exact".to_owned(),
        (_, f64::INFINITY) => format!("{} or more", significant(low, digits)),
        _ => format!("{} to {}", significant(low, digits), significant(high, digits)),
    }
}

/// Lists the settings that cannot be told from the best, and one without an upper end that measured lower.
fn as_good(best: &BestSetting) -> String {
    if let Some(caveat) = best.caveat.filter(|_| !best.has_upper_end) {
        return format!("unknown ({})", caveat.words());
    }
    let mut differing = tuned(&best.cell);
    differing.retain(|it| best.as_good.iter().any(|cell| it.of(cell) != it.of(&best.cell)));
    let ties =
        (!best.as_good.is_empty()).then(|| settings(&best.as_good.iter().collect::<Vec<_>>(), &differing));
    let lower = best.lower.as_ref().map(|open| open.remark(&number(open.measured, 4)));
    let parts: Vec<String> = ties.into_iter().chain(lower).collect();
    if parts.is_empty() { "-".to_owned() } else { parts.join("; ") }
}

/// Lists some settings by their values of these parameters: "r = 1.8, 2", or "r = 2, pause = 1; r = 3, pause
/// = 1".
pub fn settings(cells: &[&Cell], parameters: &[Parameter]) -> String {
    if let [only] = parameters {
        let mut values: Vec<f64> = cells.iter().filter_map(|cell| only.of(cell).as_number()).collect();
        values.sort_by(f64::total_cmp);
        return format!("{} = {}", only.name(), listed(&values));
    }
    let shown = cells.iter().take(MOST_SETTINGS);
    let mut texts: Vec<String> = shown.map(|cell| Parameter::describe_each(parameters, cell)).collect();
    if cells.len() > MOST_SETTINGS {
        texts.push(format!("{} more", cells.len() - MOST_SETTINGS));
    }
    texts.join("; ")
}
