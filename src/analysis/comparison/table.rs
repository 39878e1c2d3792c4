//! The table of each algorithm's best setting, for the terminal and the page alike.

use super::standing::{BestSetting, Ratios};
use super::{Comparison, Entry, tuned};
use crate::analysis::cell_table::number;
use crate::model::number::{listed, significant};
use crate::model::{Cell, Metric, Parameter};
use crate::stats::Interval;

const MOST_SETTINGS: usize = 3;

impl Comparison {
    pub fn title(&self) -> String {
        let label = self.metric.label();
        match self.algorithms[..] {
            [only] => {
                format!("The best setting of {only}, by the worst and by the mean {label} over the homes")
            }
            _ => format!("Each algorithm at its best setting for the {label}, against {}", self.baseline),
        }
    }

    /// The words for the metric that is compared, and for the one beside it. Waiting costs no distance, so
    /// the time is always shown.
    pub(super) fn nouns(&self) -> [&'static str; 2] {
        match self.metric {
            Metric::TimeRatio => ["time", "distance"],
            Metric::RobotDistanceRatio => ["distance per robot", "time"],
            _ => ["distance", "time"],
        }
    }

    /// The two ratios that those words stand for.
    pub(super) fn shown(&self, ratios: Ratios) -> [f64; 2] {
        [ratios.compared, if self.metric == Metric::TimeRatio { ratios.distance } else { ratios.time }]
    }

    fn setting_parameters(&self) -> impl Iterator<Item = Parameter> {
        [Parameter::Algorithm, Parameter::R].into_iter().chain(self.own_parameters.iter().copied())
    }

    /// How many of the columns say which row it is.
    pub fn keys(&self) -> usize {
        ["n", "by"].len() + self.setting_parameters().count()
    }

    pub fn headings(&self) -> Vec<&'static str> {
        let mut headings = vec!["n", "by"];
        headings.extend(self.setting_parameters().map(Parameter::name));
        headings.extend(self.nouns());
        if self.algorithms.len() > 1 {
            headings.extend(["over baseline", "95% interval"]);
        }
        headings.push("as good");
        headings
    }

    /// The lines of the table.
    pub fn lines(&self) -> Vec<Vec<String>> {
        let line = |(entry, best): (&Entry, &BestSetting)| {
            let by = if entry.homes.is_one_cell { "-" } else { entry.by.name() };
            let mut texts = vec![entry.n.to_string(), by.to_owned()];
            texts.extend(self.setting_parameters().map(|parameter| entry.value(parameter, best).in_full()));
            texts.extend(self.shown(best.ratios).map(|ratio| significant(ratio, 4)));
            if self.algorithms.len() > 1 {
                texts.extend(quotient_texts(entry));
            }
            texts.push(as_good(best));
            texts
        };
        self.measured().filter(|(entry, _)| entry.is_shown()).map(line).collect()
    }
}

fn quotient_texts(entry: &Entry) -> [String; 2] {
    let Some(contest) = &entry.contest else { return ["-", "-"].map(str::to_owned) };
    let Interval { low, high } = contest.interval;
    let interval = match (low, high) {
        (0.0, f64::INFINITY) => "any".to_owned(),
        (f64::INFINITY, _) => "infinite".to_owned(),
        (_, 0.0) => "0".to_owned(),
        (_, f64::INFINITY) => format!("{} or more", significant(low, 3)),
        _ => format!("{} to {}", significant(low, 3), significant(high, 3)),
    };
    let quotients = contest.quotients.filter(|_| contest.is_firm);
    [number(quotients.map(|quotients| quotients.compared), 3), interval]
}

fn as_good(best: &BestSetting) -> String {
    match best.caveat {
        Some(caveat) if !best.has_upper_end => format!("unknown ({})", caveat.words()),
        _ if best.as_good.is_empty() => "-".to_owned(),
        _ => {
            let mut differing = tuned(&best.cell);
            differing.retain(|it| best.as_good.iter().any(|cell| it.of(cell) != it.of(&best.cell)));
            settings(&best.as_good.iter().collect::<Vec<_>>(), &differing)
        }
    }
}

/// Some settings, by their values of these parameters: "r = 1.8, 2", or "r = 2, pause = 1; r = 3, pause = 1".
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
