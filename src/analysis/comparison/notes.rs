//! What some entries rest on, and what they could not settle.

use super::standing::OpenSetting;
use super::table::settings;
use super::{Comparison, Entry};
use crate::analysis::Caveat;
use crate::analysis::selection::HOMES;
use crate::analysis::sentences::{Subjects, by_text, first_few};
use crate::model::period::WIDEST_GOOD_HOLE;
use crate::model::{Cell, DELAY, Parameter};

impl Comparison {
    pub fn notes(&self) -> Vec<String> {
        let shown: Vec<&Entry> = self.entries.iter().filter(|entry| entry.is_shown()).collect();
        notes(&shown, &[Parameter::N, Parameter::Algorithm, Parameter::Own(&DELAY)])
    }
}

/// Returns the notes on a table of entries. `keys` are the parameters that tell its rows apart.
pub fn notes(entries: &[&Entry], keys: &[Parameter]) -> Vec<String> {
    let row = |entry: &Entry| keys.iter().map(|&key| entry.value(key, &entry.cell)).collect::<Vec<_>>();
    let subjects = Subjects::new(keys, entries.iter().map(|entry| row(entry)));
    let mut notes = Vec::new();
    for kind in [basis, left_out, open_settings, edges, thin_grid, drift, fall] {
        let facts = entries.iter().flat_map(|entry| kind(entry).into_iter().map(|fact| (fact, row(entry))));
        notes.extend(subjects.sentences(facts));
    }
    if entries.iter().any(|entry| !entry.is_finished) {
        notes.push("Some trials are still to be done.".to_owned());
    }
    notes
}

fn basis(entry: &Entry) -> Vec<String> {
    if let Some(ranges) = &entry.homes.searched {
        return vec![format!(
            "each setting is judged at the worst homes found for {ranges}. A search can miss a peak."
        )];
    }
    let mut fact = format!("each setting is judged {}.", entry.homes.basis.describe());
    if !entry.homes.is_over_period {
        fact += " That is no period of d, so the result holds for those homes alone.";
    }
    vec![fact]
}

fn left_out(entry: &Entry) -> Vec<String> {
    let what = match entry.contest {
        _ if entry.homes.searched.is_some() => "settings that were searched over other ranges are left out",
        Some(_) => "the comparison with the baseline leaves out the homes that the two do not share",
        None => "the ranking leaves out these homes",
    };
    let homes = &entry.homes.left_out;
    Vec::from_iter((!homes.is_empty()).then(|| format!("{what}: {}.", first_few(homes))))
}

fn open_settings(entry: &Entry) -> Vec<String> {
    if entry.best.is_none() {
        return vec!["there are no trials yet.".to_owned()];
    }
    let mut open: Vec<&OpenSetting> = entry.open_settings.iter().collect();
    open.sort_by_cached_key(|open| (open.caveat, Parameter::all_but(&HOMES, &open.cell)));
    let fact = |(reason, open): (String, Vec<&OpenSetting>)| {
        let cells: Vec<&Cell> = open.iter().map(|open| &open.cell).collect();
        let settings = settings(&cells, &entry.varied);
        if open[0].caveat == Caveat::InfiniteMean {
            return format!("an infinite mean rules out {settings}.");
        }
        format!("the ratio has only a lower bound at {settings}, which {reason}.")
    };
    by_text(open.into_iter().map(|open| (open.obstacle.clone(), open))).into_iter().map(fact).collect()
}

fn edges(entry: &Entry) -> Vec<String> {
    let fact = |parameter: &Parameter| {
        format!("the best {} is at the edge of its values: a better one may lie beyond.", parameter.name())
    };
    entry.best.iter().flat_map(|best| &best.at_edge).map(fact).collect()
}

fn thin_grid(entry: &Entry) -> Vec<String> {
    if entry.thin.is_empty() {
        return Vec::new();
    }
    vec![format!(
        "the values of d cover a period only thinly for {}, and may miss its peak. Give d at least {} values a \
         period.",
        settings(&entry.thin.iter().collect::<Vec<_>>(), &entry.varied),
        1.0 / WIDEST_GOOD_HOLE
    )]
}

fn drift(entry: &Entry) -> Vec<String> {
    let fact = "the ratio does not repeat in d as its period says, so the result depends on the range of d.";
    Vec::from_iter(entry.drifts.then(|| fact.to_owned()))
}

fn fall(entry: &Entry) -> Vec<String> {
    let percent = (-100.0 * libm::expm1(-entry.fall)).ceil();
    let fact =
        format!("a larger d costs up to {percent}% less, and the intervals allow for that in each gap.");
    Vec::from_iter((entry.fall > 0.0).then_some(fact))
}
