//! What a comparison rests on, and what it could not settle.

use std::collections::BTreeSet;

use super::standing::OpenSetting;
use super::table::settings;
use super::{Comparison, Entry, tuned};
use crate::analysis::selection::{HOMES, Obstacle};
use crate::analysis::sentences::{by_text, first_few, joined_after};
use crate::model::number::{listed, significant};
use crate::model::{Cell, Parameter};

/// Returns the notes of one kind about an entry. Each is the rest of a sentence that begins "For n = 4, ".
type NoteKind = fn(&Comparison, &Entry) -> Vec<String>;

impl Comparison {
    pub fn notes(&self) -> Vec<String> {
        let kinds: [NoteKind; 6] = [
            Self::basis_notes,
            Self::left_out_notes,
            Self::open_setting_notes,
            Self::lower_setting_notes,
            Self::edge_notes,
            Self::drift_notes,
        ];
        let mut notes: Vec<String> = kinds.into_iter().flat_map(|kind| self.notes_of(kind)).collect();
        if self.entries.iter().any(|entry| !entry.is_finished) {
            notes.push("Some trials are still to be done.".to_owned());
        }
        let undeclared = self.entries.iter().filter(|entry| entry.has_undeclared_tail);
        for name in undeclared.map(|entry| entry.algorithm).collect::<BTreeSet<_>>() {
            notes.push(format!(
                "Intervals assume a finite variance for {name}, which does not declare its tail."
            ));
        }
        notes
    }

    /// Returns each note of one kind once, after the list of the values of `n` that it is true for.
    fn notes_of(&self, kind: NoteKind) -> Vec<String> {
        let mut sentences = Vec::new();
        for entry in self.entries.iter().filter(|entry| entry.is_shown()) {
            sentences.extend(kind(self, entry).into_iter().map(|sentence| (entry.n as f64, sentence)));
        }
        let robots = |all: &[f64]| {
            let mut distinct = all.to_vec();
            distinct.dedup();
            format!("n = {}", listed(&distinct))
        };
        joined_after(sentences.into_iter(), robots)
    }

    fn basis_notes(&self, entry: &Entry) -> Vec<String> {
        let (several, one) = match &entry.contest {
            Some(_) => {
                (format!("algorithms {}", self.pair(entry)), format!("setting of {}", self.pair(entry)))
            }
            // The note on the pair already names these homes.
            None if entry.algorithm == self.baseline && self.shares_homes_with_a_pair(entry) => {
                return Vec::new();
            }
            None => (format!("settings of {}", entry.algorithm), format!("setting of {}", entry.algorithm)),
        };
        let mut sentence = entry.homes.basis.describe(&several, &one);
        if !entry.homes.is_over_period {
            sentence += " That is no period of d, so the result holds for those homes alone.";
        }
        vec![sentence]
    }

    fn shares_homes_with_a_pair(&self, entry: &Entry) -> bool {
        let first = self.entries.partition_point(|other| other.n < entry.n);
        let mut of_this_n = self.entries[first..].iter().take_while(|other| other.n == entry.n);
        of_this_n.any(|other| other.contest.is_some() && other.homes.basis == entry.homes.basis)
    }

    fn pair(&self, entry: &Entry) -> String {
        format!("{} and {}", entry.algorithm, self.baseline)
    }

    fn left_out_notes(&self, entry: &Entry) -> Vec<String> {
        let homes = &entry.homes.left_out;
        if homes.is_empty() {
            return Vec::new();
        }
        vec![format!(
            "{} are not compared on homes that they do not share: {}.",
            self.pair(entry),
            first_few(homes)
        )]
    }

    fn open_setting_notes(&self, entry: &Entry) -> Vec<String> {
        let name = entry.algorithm;
        if entry.best.is_none() {
            return vec![format!("{name} has no trials yet.")];
        }
        let mut open: Vec<&OpenSetting> = entry.open_settings.iter().collect();
        open.sort_by_cached_key(|open| (open.obstacle, Parameter::all_but(&HOMES, &open.cell)));
        let note = |(why, open): (String, Vec<&OpenSetting>)| {
            let is_ruled_out = open[0].obstacle == Obstacle::InfiniteMean;
            let effect =
                if is_ruled_out { "so it is ruled out" } else { "so its ratio has only a lower bound" };
            let cells: Vec<&Cell> = open.iter().map(|open| &open.cell).collect();
            format!("{name} at {} {why}, {effect}.", settings(&cells, &tuned(cells[0])))
        };
        by_text(open.into_iter().map(|open| (open.predicate(), open))).into_iter().map(note).collect()
    }

    /// Names a setting without an upper end that measured lower than the best. The quotient ignores that
    /// setting, but it may be the truly best.
    fn lower_setting_notes(&self, entry: &Entry) -> Vec<String> {
        let Some(best) = &entry.best else { return Vec::new() };
        let note = |open: &OpenSetting| {
            let shown = significant(best.ratios.compared, 4);
            let by = entry.by.name();
            format!("{} is below the table's {by} of {shown}, and may be the best setting.", open.name())
        };
        Vec::from_iter(entry.lower_open_setting().map(note))
    }

    fn edge_notes(&self, entry: &Entry) -> Vec<String> {
        let note = |parameter: &Parameter| {
            let subject = format!("the best {} of {}", parameter.name(), entry.algorithm);
            format!("{subject} is at the edge of its values: a better one may lie beyond.")
        };
        entry.best.iter().flat_map(|best| &best.at_edge).map(note).collect()
    }

    fn drift_notes(&self, entry: &Entry) -> Vec<String> {
        let cause = format!("the ratio of {} does not repeat in d as its period says", entry.algorithm);
        Vec::from_iter(entry.drifts.then(|| format!("{cause}, so the result depends on the range of d.")))
    }
}

impl Entry {
    /// Returns the lowest setting without an upper end, if that measured lower than the best.
    pub(super) fn lower_open_setting(&self) -> Option<&OpenSetting> {
        let best = self.best.as_ref()?;
        let is_lower = |open: &&OpenSetting| {
            // What a setting measures on other homes says nothing of its rank.
            ![Obstacle::InfiniteMean, Obstacle::OtherCells].contains(&open.obstacle)
                && open.measured.is_some_and(|it| it < best.ratios.compared)
        };
        self.open_settings.iter().find(is_lower)
    }
}

impl OpenSetting {
    /// Names the setting and its ratio: "msr at r = 1.65 (measured 9.212)".
    pub(super) fn name(&self) -> String {
        let cell = &self.cell;
        let measured =
            self.measured.map_or("not measured".to_owned(), |it| format!("measured {}", significant(it, 4)));
        format!("{} at {} ({measured})", cell.algorithm(), Parameter::describe_each(&tuned(cell), cell))
    }

    /// Why the setting has no upper end, as the rest of a sentence about it.
    pub(super) fn predicate(&self) -> String {
        match self.obstacle {
            Obstacle::InfiniteMean => "has an infinite mean".to_owned(),
            Obstacle::HeavyTail => "has a heavy tail".to_owned(),
            Obstacle::NoPeriod => "needs more values of d to cover its period".to_owned(),
            Obstacle::FewTrials => "needs more trials".to_owned(),
            Obstacle::DoubtfulTail => "needs a declared tail or more trials".to_owned(),
            Obstacle::OtherCells => format!("lacks cells ({})", first_few(&self.lacked)),
        }
    }
}
