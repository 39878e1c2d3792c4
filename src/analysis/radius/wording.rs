//! The best `r` in words and tables, for the terminal and the page alike.

use super::{Advice, COMPARED, Obstacle, RadiusChoice, Ranking};
use crate::analysis::sentences::{by_text, first_few, joined_after};
use crate::model::column::{Column, TextTable};
use crate::model::number::{compact, listed, significant};
use crate::model::period::WIDEST_GOOD_HOLE;
use crate::model::{Criterion, Parameter};

/// The most characters with which a note lists what it is about. A longer list is only counted.
const LONGEST_SUBJECT: usize = 70;

impl Advice {
    /// A row for each ranking.
    pub fn table(&self) -> TextTable {
        type Line<'a> = (&'a RadiusChoice, &'a Ranking);
        let mut parameters = Parameter::all_of(self.rankings().map(|(choice, _)| &choice.cell));
        parameters.retain(|parameter| !COMPARED.contains(parameter));
        let key = |parameter: Parameter| {
            Column::new(parameter.name(), move |(choice, _): &Line| parameter.of(&choice.cell).in_full())
        };
        let mut others = Vec::new();
        for (index, by) in Criterion::ALL.into_iter().enumerate() {
            others.extend([
                Column::new(format!("r by {}", by.name()), move |(_, ranking): &Line| {
                    compact(ranking.best[index].r)
                }),
                Column::new("ratio", move |(_, ranking): &Line| significant(ranking.best[index].ratio, 4)),
                Column::new("as good", move |(_, ranking): &Line| listed(&ranking.best[index].ties)),
            ]);
        }
        others.push(Column::new("not ranked", |(choice, _): &Line| listed(&choice.unranked_radii())));
        TextTable::of(parameters.into_iter().map(key).collect(), others, self.rankings())
    }

    /// Returns notes on what the table rests on and what it leaves out. Where no radii are ranked, a note
    /// names a grid that would do.
    pub fn notes(&self) -> Vec<String> {
        let bases =
            self.rankings().map(|(choice, ranking)| (choice, ranking.basis.describe("radii", "radius")));
        let unranked = self.rankings().flat_map(|(choice, _)| {
            let sentence = |(why, radii): (&Obstacle, &Vec<f64>)| {
                format!("the ranking leaves out r = {}: {}.", listed(radii), why.describe())
            };
            choice.unranked.iter().map(move |entry| (choice, sentence(entry)))
        });
        let homes = self.rankings().filter_map(|(choice, ranking)| Some((choice, ranking.homes_note()?)));
        let lower = self.rankings().filter_map(|(choice, ranking)| Some((choice, ranking.lower_note()?)));
        let remedy = Vec::from_iter(self.remedy());
        [self.joined(bases), self.joined(unranked), self.joined(homes), self.joined(lower), remedy].concat()
    }

    /// Returns at most one warning of each kind, which names all the rankings that it is true of.
    pub fn warnings(&self) -> Vec<String> {
        let kinds = [Self::thin_warning, Self::drift_warning, Self::edge_warning, Self::trials_warning];
        kinds.iter().filter_map(|warning| warning(self)).collect()
    }

    /// Returns the text after a list of the rankings that it applies to, or `None` if there are none.
    fn warning(&self, applies: impl Fn(&Ranking) -> bool, text: &str) -> Option<String> {
        let choices: Vec<&RadiusChoice> = self.rankings().filter(|it| applies(it.1)).map(|it| it.0).collect();
        (!choices.is_empty()).then(|| format!("For {}, {text}", self.subject(&choices)))
    }

    /// Lists the radii that `of` picks from any ranking.
    fn radii(&self, of: fn(&Ranking) -> &[f64]) -> String {
        let mut radii: Vec<f64> = self.rankings().flat_map(|(_, ranking)| of(ranking)).copied().collect();
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        listed(&radii)
    }

    fn thin_warning(&self) -> Option<String> {
        let text = format!(
            "the values of d cover a period only thinly for r = {}, and may miss its peak. Give d at least \
             {} values a period.",
            self.radii(|ranking| &ranking.thin),
            1.0 / WIDEST_GOOD_HOLE
        );
        self.warning(|ranking| !ranking.thin.is_empty(), &text)
    }

    fn drift_warning(&self) -> Option<String> {
        let text = "the ratio does not repeat in d as its period says, so the ranking depends on the range of \
            d. Larger values may repeat.";
        self.warning(|ranking| ranking.drifts, text)
    }

    fn edge_warning(&self) -> Option<String> {
        let is_at_edge =
            |ranking: &Ranking, by: Criterion| ranking.best.iter().any(|it| it.by == by && it.is_at_edge);
        let criteria =
            Criterion::ALL.into_iter().filter(|&by| self.rankings().any(|it| is_at_edge(it.1, by)));
        let criteria: Vec<String> = criteria.map(|by| format!("by the {}", by.name())).collect();
        let by = criteria.join(" or ");
        let text =
            format!("the best r {by} is at the edge of the ranked radii: a better one may lie beyond.");
        self.warning(|ranking| ranking.best.iter().any(|best| best.is_at_edge), &text)
    }

    fn trials_warning(&self) -> Option<String> {
        let radii = self.radii(|ranking| &ranking.unsteady);
        let text = format!("some cells need more trials at r = {radii}: their intervals may be too narrow.");
        self.warning(|ranking| !ranking.unsteady.is_empty(), &text)
    }

    /// Returns each sentence once, after a list of the choices that it is true for.
    fn joined<'a>(&self, sentences: impl Iterator<Item = (&'a RadiusChoice, String)>) -> Vec<String> {
        joined_after(sentences, |choices| self.subject(choices))
    }

    /// Names some choices by what tells them from the others: "n = 4, 8", or "msr with n = 4; async,
    /// delay = 0 with n = 4".
    fn subject(&self, choices: &[&RadiusChoice]) -> String {
        let mut robots: Vec<f64> = choices.iter().map(|choice| choice.cell.n() as f64).collect();
        robots.sort_by(f64::total_cmp);
        robots.dedup();
        let with_these_robots =
            self.choices.iter().filter(|choice| robots.contains(&(choice.cell.n() as f64)));
        if with_these_robots.count() == choices.len() {
            return format!("n = {}", listed(&robots));
        }
        let cells = self.choices.iter().map(|choice| &choice.cell);
        let mut telling = Parameter::all_of(cells.clone());
        telling.retain(|parameter| {
            !Parameter::COMMON.contains(parameter) && parameter.varies_among(cells.clone())
        });
        let values = |choice: &RadiusChoice| Parameter::describe_each(&telling, &choice.cell);
        let groups = by_text(choices.iter().map(|choice| (values(choice), choice.cell.n() as f64)));
        let parts: Vec<String> =
            groups.iter().map(|(values, robots)| format!("{values} with n = {}", listed(robots))).collect();
        let in_full = parts.join("; ");
        if in_full.len() <= LONGEST_SUBJECT {
            return in_full;
        }
        format!("{} of the {} choices of r, with n = {}", choices.len(), self.choices.len(), listed(&robots))
    }

    /// Returns one sentence on what the choices without a ranking need, or `None` if all have one.
    fn remedy(&self) -> Option<String> {
        let lacking: Vec<&RadiusChoice> =
            self.choices.iter().filter(|choice| choice.ranking.is_none()).collect();
        let longest = lacking.iter().map(|choice| choice.cell.round_growth()).reduce(f64::max)?;
        let has = |why: Obstacle| lacking.iter().any(|choice| choice.unranked.contains_key(&why));
        let needs = if has(Obstacle::FewTrials) {
            "at least five trials in each cell".to_owned()
        } else if (has(Obstacle::HeavyTail) || has(Obstacle::InfiniteMean)) && !has(Obstacle::NoPeriod) {
            "two radii without a heavy tail, so add smaller ones".to_owned()
        } else {
            let radii = lacking.iter().flat_map(|choice| choice.unranked_radii());
            let shortest = radii.map(|r| r * r);
            let periods = libm::log(longest) / libm::log(shortest.fold(longest, f64::min));
            let to = (50.0 * longest).ceil();
            let count = (2.0 * periods / WIDEST_GOOD_HOLE).ceil();
            format!(
                "a whole period of d for every r, with the same placement, such as \
                 d = {{ from = 50, to = {to}, count = {count}, log = true }}"
            )
        };
        let place = if self.rankings().next().is_some() {
            format!(" for {}", self.subject(&lacking))
        } else {
            String::new()
        };
        Some(format!("No r is ranked{place}: a fair ranking needs {needs}."))
    }
}

impl Ranking {
    fn homes_note(&self) -> Option<String> {
        let names = &self.homes_left_out;
        (!names.is_empty()).then(|| format!("the ranking leaves out these homes: {}.", first_few(names)))
    }

    fn lower_note(&self) -> Option<String> {
        let mut parts = Vec::new();
        for best in self.best.iter().filter(|best| !best.lower_unranked.is_empty()) {
            let radius = |&(r, ratio): &(f64, f64)| format!("r = {} ({})", compact(r), significant(ratio, 4));
            let radii: Vec<String> = best.lower_unranked.iter().map(radius).collect();
            parts.push(format!("by the {}, {}", best.by.name(), first_few(&radii)));
        }
        (!parts.is_empty())
            .then(|| format!("radii that are not ranked measured lower than the best: {}.", parts.join("; ")))
    }
}

impl RadiusChoice {
    pub fn unranked_radii(&self) -> Vec<f64> {
        let mut radii: Vec<f64> = self.unranked.values().flatten().copied().collect();
        radii.sort_by(f64::total_cmp);
        radii
    }
}
