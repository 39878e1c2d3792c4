//! What some searches show, in words.

use std::collections::{BTreeMap, BTreeSet};

use super::ranking::{Ranking, SettingRows};
use super::{WorstHomes, setting_of, setting_parameters};
use crate::analysis::comparison::{at_edge, tuned};
use crate::analysis::selection::HOMES;
use crate::model::number::{counted, significant};
use crate::model::{Cell, Parameter, Value};

/// Searches of one question disagree if they differ by more than this share, and by more than their noise.
const MOST_SPREAD: f64 = 0.02;
/// The noise of a difference, in its standard errors.
const ERRORS_OF_NOISE: f64 = 3.0;
const MOST_UNSETTLED: usize = 6;

impl Ranking<'_> {
    /// Returns sentences on the lowest setting and on the others, or none if there is no choice. `tuned` are the
    /// parameters whose values come from ranges, and so have no edge here.
    pub fn conclusion(&self, tuned: &[Parameter]) -> Vec<String> {
        if self.cells().count() < 2 {
            return Vec::new();
        }
        let mut sentences = match self.complete.split_first() {
            Some((_, [])) if !self.on_other_ranges.is_empty() => {
                vec![
                    "No two settings were searched over the same ranges of d, so none is the lowest."
                        .to_owned(),
                ]
            }
            Some((lowest, others)) => self.on_lowest(lowest, others, tuned),
            None => vec!["No setting has a row for every n and delay, so none is the lowest.".to_owned()],
        };
        let on_other_ranges = self.on_other_ranges.iter().filter(|_| self.complete.len() > 1);
        for (words, cells) in [
            ("Ruled out by an infinite mean at some n", &self.infinite),
            ("Not compared, for lack of a row at some n or delay", &self.incomplete),
            (
                "Not compared, as d was searched over other ranges",
                &on_other_ranges.map(|it| it.cell).collect(),
            ),
        ] {
            sentences.extend((!cells.is_empty()).then(|| format!("{words}: {}.", self.list(cells))));
        }
        sentences
    }

    fn on_lowest(&self, lowest: &SettingRows, others: &[SettingRows], tuned: &[Parameter]) -> Vec<String> {
        let name = Parameter::describe_each(&setting_parameters(lowest.cell), lowest.cell);
        let place = if lowest.rows.len() > 1 { " in its worst row" } else { "" };
        let result = format!("{}{place}, for {}", significant(lowest.ratio(), 5), lowest.describe_ranges());
        if others.is_empty() && self.infinite.is_empty() {
            return vec![format!("Only {name} has a row for every n and delay, with {result}.")];
        }
        let mut sentences = vec![format!("The lowest is {name}, with {result}.")];
        let high = lowest.interval().high;
        let ties: Vec<&Cell> =
            others.iter().filter(|it| it.interval().low <= high).map(|it| it.cell).collect();
        if !ties.is_empty() {
            let why = if high.is_finite() { "" } else { ", as its tail leaves it no upper end" };
            sentences.push(format!("The trials do not tell it from {}{why}.", self.list(&ties)));
        }
        let compared =
            others.iter().map(|it| it.cell).chain(self.infinite.iter().copied()).chain([lowest.cell]);
        let at_edge =
            at_edge(lowest.cell, compared.filter(|cell| cell.algorithm() == lowest.cell.algorithm()));
        for parameter in at_edge.iter().filter(|parameter| !tuned.contains(parameter)) {
            let name = parameter.name();
            sentences.push(format!("Its {name} is at the edge of its values: a better one may lie beyond."));
        }
        sentences
    }

    /// Names some settings by what tells them from the others: "r = 1.3, 1.4", or "msr, r = 1.3; async, r = 1.3".
    fn list(&self, settings: &[&Cell]) -> String {
        let mut settings = settings.to_vec();
        settings.sort_by_cached_key(|cell| setting_of(cell));
        let has_several_algorithms = Parameter::Algorithm.varies_among(self.cells());
        let parameters = |setting: &Cell| {
            let of_algorithm = self.cells().filter(|cell| cell.algorithm() == setting.algorithm());
            let is_named = |parameter: &Parameter| {
                parameter.varies_among(of_algorithm.clone())
                    || has_several_algorithms && *parameter == Parameter::R
            };
            let algorithm = has_several_algorithms.then_some(Parameter::Algorithm);
            algorithm.into_iter().chain(tuned(setting).into_iter().filter(is_named)).collect::<Vec<_>>()
        };
        if let [only] = parameters(settings[0])[..] {
            let values: Vec<String> = settings.iter().map(|cell| only.of(cell).to_string()).collect();
            return format!("{} = {}", only.name(), values.join(", "));
        }
        let names: Vec<String> =
            settings.iter().map(|cell| Parameter::describe_each(&parameters(cell), cell)).collect();
        names.join("; ")
    }
}

/// Returns a sentence for each question on which searches from several seeds disagree, and then the remedy.
pub fn unsettled(searches: &[&WorstHomes]) -> Vec<String> {
    let mut questions = BTreeMap::<_, Vec<&WorstHomes>>::new();
    for &found in searches {
        let key = (Parameter::all_but(&HOMES, found.cell()), found.question.id_without_seed(found.cell()));
        questions.entry(key).or_default().push(found);
    }
    let cells = searches.iter().map(|found| found.cell());
    let mut telling = Parameter::all_of(cells.clone());
    telling.retain(|parameter| !HOMES.contains(parameter) && parameter.varies_among(cells.clone()));
    let sentence = |answers: &Vec<&WorstHomes>| {
        let least = answers.iter().min_by_key(|found| Value::number(found.ratio()))?;
        let largest = answers.iter().max_by_key(|found| Value::number(found.ratio()))?;
        let noise = ERRORS_OF_NOISE * libm::hypot(least.standard_error()?, largest.standard_error()?);
        let seeds: BTreeSet<u64> = answers.iter().map(|found| found.question.seed).collect();
        let row = Parameter::describe_each(&telling, least.cell());
        let place = if row.is_empty() { row } else { format!(" at {row}") };
        let [from, to] = [least, largest].map(|found| significant(found.ratio(), 4));
        (largest.ratio() - least.ratio() > noise.max(MOST_SPREAD * least.ratio())).then(|| {
            format!("The answer is not settled{place}: {} seeds find from {from} to {to}.", seeds.len())
        })
    };
    let mut sentences: Vec<String> = questions.values().filter_map(sentence).collect();
    if sentences.len() > MOST_UNSETTLED {
        let more = sentences.split_off(MOST_UNSETTLED).len();
        sentences.push(format!("It is not settled for {} either.", counted(more, "further row")));
    }
    if !sentences.is_empty() {
        sentences.push("More seeds then help more than more effort: give --seed a list.".to_owned());
    }
    sentences
}
