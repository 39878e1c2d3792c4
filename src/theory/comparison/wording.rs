//! The comparison in a table and in sentences, for the terminal and the page alike.

use std::collections::{BTreeMap, BTreeSet};

use super::{Comparison, Contender, Entry, Group, Quotient, Verdict, tuned};
use crate::model::number::{counted, grouped, listed, rounded, significant};
use crate::model::{Cell, Criterion, DELAY, Metric, Parameter};
use crate::theory::Caveat;
use crate::theory::selection::Obstacle;
use crate::theory::sentences::joined_after;

const MOST_TIES: usize = 3;

/// The word for what a ratio measures.
fn noun(metric: Metric) -> &'static str {
    match metric {
        Metric::TimeRatio => "time",
        Metric::RobotDistanceRatio => "distance per robot",
        _ => "distance",
    }
}

impl Comparison {
    pub fn title(&self) -> String {
        let against =
            if self.algorithms.len() > 1 { format!(", against {}", self.baseline) } else { String::new() };
        format!("Each algorithm at its best setting for {}{against}", self.metric.name())
    }

    /// Waiting costs no distance, so the time is always shown too. Beside the time, that is the distance.
    fn other_metric(&self) -> Metric {
        if self.metric == Metric::TimeRatio { Metric::DistanceRatio } else { Metric::TimeRatio }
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
        headings.extend([noun(self.metric), noun(self.other_metric())]);
        if self.algorithms.len() > 1 {
            headings.extend(["over baseline", "95% interval"]);
        }
        headings.push("as good");
        headings
    }

    /// The lines of the table.
    pub fn lines(&self) -> Vec<Vec<String>> {
        let line = |(group, entry): (&Group, &Entry)| {
            let by = if group.has_one_home() { "-" } else { entry.by.name() };
            let mut texts = vec![group.n.to_string(), by.to_owned()];
            texts.extend(self.setting_parameters().map(|it| it.of(&entry.cell).in_full()));
            let other =
                if self.metric == Metric::TimeRatio { entry.distance_ratio } else { entry.time_ratio };
            texts.extend([entry.ratio, other].map(|ratio| significant(ratio, 4)));
            if self.algorithms.len() > 1 {
                texts.extend(self.quotient_texts(entry));
            }
            texts.push(ties(entry));
            texts
        };
        self.distinct_entries().map(line).collect()
    }

    /// At one set of homes, the worst is the mean.
    fn distinct_entries(&self) -> impl Iterator<Item = (&Group, &Entry)> {
        self.entries().filter(|(group, entry)| entry.by == Criterion::Worst || !group.has_one_home())
    }

    fn quotient_texts(&self, entry: &Entry) -> [String; 2] {
        match entry.quotient.filter(|_| entry.cell.algorithm() != self.baseline) {
            Some(Quotient { value, interval, .. }) => [
                significant(value, 3),
                format!("{} to {}", significant(interval.low, 3), significant(interval.high, 3)),
            ],
            None => ["-", "-"].map(str::to_owned),
        }
    }

    /// What the table rests on, and what it leaves out.
    pub fn notes(&self) -> Vec<String> {
        let robots = |groups: &[&Group]| {
            format!("n = {}", listed(&groups.iter().map(|it| it.n as f64).collect::<Vec<_>>()))
        };
        let kinds = [Group::basis_notes, Group::left_out_notes, Group::caveat_notes, Group::grid_notes];
        let of_kind = |notes: fn(&Group) -> Vec<String>| {
            let sentences =
                self.groups.iter().flat_map(|group| notes(group).into_iter().map(move |note| (group, note)));
            joined_after(sentences, robots)
        };
        kinds.map(of_kind).concat()
    }

    /// A few plain sentences for each algorithm but the baseline, and for each of its delays.
    pub fn conclusions(&self) -> Vec<String> {
        let baseline = self.baseline;
        if self.algorithms.len() == 1 {
            return vec![format!("There is no other algorithm to set against {baseline}.")];
        }
        let mut conclusions = Vec::new();
        for &algorithm in self.algorithms.iter().filter(|&&algorithm| algorithm != baseline) {
            let mut contenders = BTreeMap::<Contender, Vec<(&Group, &Entry)>>::new();
            for (group, entry) in self.entries() {
                if entry.cell.algorithm() == algorithm && entry.quotient.is_some() {
                    contenders.entry(Contender::of(&entry.cell)).or_default().push((group, entry));
                }
            }
            if contenders.is_empty() {
                conclusions.push(format!("{algorithm} cannot be compared with {baseline} on these cells."));
            }
            conclusions.extend(contenders.values().map(|entries| self.conclusion(entries)));
        }
        conclusions
    }

    fn conclusion(&self, entries: &[(&Group, &Entry)]) -> String {
        let cell = &entries[0].1.cell;
        let name = match cell.parameter(DELAY.name()) {
            Some(delay) if delay > 0.0 => {
                format!("{} with {}", cell.algorithm(), Parameter::Own(&DELAY).describe(cell))
            }
            _ => cell.algorithm().to_owned(),
        };
        let [worst, mean] =
            Criterion::ALL.map(|by| self.verdicts(entries.iter().filter(|(_, entry)| entry.by == by)));
        if entries.iter().all(|(group, _)| group.has_one_home()) {
            return format!("On these homes, {name} is {worst}.");
        }
        let homes =
            if entries.iter().all(|(group, _)| group.is_over_period) { "d" } else { "of these homes" };
        format!("At the worst {homes}, {name} is {worst}. On average it is {mean}.")
    }

    /// "better than msr for n = 4, 8 (5 to 9% less distance, 12% more time), and worse than msr for n = 64
    /// (…)".
    fn verdicts<'a>(&self, entries: impl Iterator<Item = &'a (&'a Group, &'a Entry)>) -> String {
        let mut by_verdict = BTreeMap::<Verdict, Vec<(f64, Quotient)>>::new();
        for (group, entry) in entries {
            if let Some(quotient) = entry.quotient {
                by_verdict.entry(quotient.verdict()).or_default().push((group.n as f64, quotient));
            }
        }
        let part = |(verdict, cases): (Verdict, Vec<(f64, Quotient)>)| {
            let words = match verdict {
                Verdict::Better => "better than",
                Verdict::Worse => "worse than",
                Verdict::NotToldApart => "not told apart from",
            };
            let (robots, quotients): (Vec<f64>, Vec<Quotient>) = cases.into_iter().unzip();
            let other =
                |it: &Quotient| if self.metric == Metric::TimeRatio { it.of_distance } else { it.of_time };
            let first = change(quotients.iter().map(|it| it.value).collect(), noun(self.metric));
            let second = change(quotients.iter().map(other).collect(), noun(self.other_metric()));
            format!("{words} {} for n = {} ({first}, {second})", self.baseline, listed(&robots))
        };
        by_verdict.into_iter().map(part).collect::<Vec<_>>().join(", and ")
    }
}

impl Group {
    fn has_one_home(&self) -> bool {
        self.basis.as_ref().is_some_and(|basis| basis.spans.len() == 1 && basis.placements.len() == 1)
    }

    fn basis_notes(&self) -> Vec<String> {
        let Some(basis) = &self.basis else {
            return vec![
                "nothing is compared: that takes homes that all algorithms share, with five trials or more."
                    .into(),
            ];
        };
        let proviso = if self.is_over_period {
            ""
        } else {
            " That is no period of d, so the result holds for those homes alone."
        };
        vec![basis.describe("algorithms", "setting") + proviso]
    }

    fn left_out_notes(&self) -> Vec<String> {
        let mut by_obstacle = BTreeMap::<Obstacle, BTreeMap<&str, usize>>::new();
        for (cell, why) in &self.left_out {
            *by_obstacle.entry(*why).or_default().entry(cell.algorithm()).or_default() += 1;
        }
        let note = |(why, counts): (Obstacle, BTreeMap<&str, usize>)| {
            let parts: Vec<String> = counts
                .into_iter()
                .map(|(name, count)| format!("{} of {name}", counted(count, "setting")))
                .collect();
            format!("the comparison leaves out {}: {}.", parts.join(" and "), why.describe())
        };
        by_obstacle.into_iter().map(note).collect()
    }

    /// Where a wider grid might give another answer.
    fn grid_notes(&self) -> Vec<String> {
        let mut notes = BTreeSet::new();
        for entry in &self.entries {
            let algorithm = entry.cell.algorithm();
            for name in entry.at_edge.iter().map(|parameter| parameter.name()) {
                let hint = "a better one may lie beyond";
                notes.insert(format!("the best {name} of {algorithm} is at the edge of its values: {hint}."));
            }
            if entry.drifts {
                let effect = "so the result depends on this range";
                notes.insert(format!("the ratio of {algorithm} does not always repeat in d, {effect}."));
            }
        }
        notes.into_iter().collect()
    }

    fn caveat_notes(&self) -> Vec<String> {
        let notes = [
            (Caveat::Incomplete, "some trials are still to be done."),
            (Caveat::FewTrials, "some cells need more trials: their intervals may be too narrow."),
        ];
        let applies = |caveat: Caveat| self.entries.iter().any(|entry| entry.caveat == Some(caveat));
        notes.into_iter().filter(|note| applies(note.0)).map(|note| note.1.to_owned()).collect()
    }
}

/// The settings that are as good, by what tells them from the best.
fn ties(entry: &Entry) -> String {
    let mut differing = tuned(&entry.cell);
    differing
        .retain(|parameter| entry.as_good.iter().any(|cell| parameter.of(cell) != parameter.of(&entry.cell)));
    match differing[..] {
        [] => "-".to_owned(),
        [only] => {
            let values: Vec<f64> =
                entry.as_good.iter().filter_map(|cell| only.of(cell).as_number()).collect();
            format!("{} = {}", only.name(), listed(&values))
        }
        _ => {
            let setting =
                |cell: &Cell| differing.iter().map(|it| it.describe(cell)).collect::<Vec<_>>().join(", ");
            let mut texts: Vec<String> = entry.as_good.iter().take(MOST_TIES).map(setting).collect();
            if entry.as_good.len() > MOST_TIES {
                texts.push(format!("{} more", entry.as_good.len() - MOST_TIES));
            }
            texts.join("; ")
        }
    }
}

/// The range of some quotients: "5 to 9% less distance", or "3.1 times the time".
fn change(mut quotients: Vec<f64>, noun: &str) -> String {
    quotients.sort_by(f64::total_cmp);
    let least = quotients[0];
    let most = quotients[quotients.len() - 1];
    let range = |from: String, to: String| if from == to { from } else { format!("{from} to {to}") };
    let percent = |quotient: f64| format!("{:.0}", 100.0 * (quotient - 1.0).abs());
    let factor = |quotient: f64| {
        if quotient < 1000.0 { significant(quotient, 2) } else { grouped(rounded(quotient, 2)) }
    };
    if most >= 2.0 {
        format!("{} times the {noun}", range(factor(least), factor(most)))
    } else if least >= 1.0 {
        format!("{}% more {noun}", range(percent(least), percent(most)))
    } else if most <= 1.0 {
        format!("{}% less {noun}", range(percent(most), percent(least)))
    } else {
        format!("{}% less to {}% more {noun}", percent(least), percent(most))
    }
}
