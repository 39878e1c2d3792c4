//! The best `r` in words and tables, for the terminal and the page alike.

use super::{Advice, COMPARED, Choice, Obstacle, Ranking};
use crate::model::number::{compact, listed, significant};
use crate::model::period::WIDEST_GOOD_HOLE;
use crate::model::{MSR, Parameter};
use crate::theory::sentences::{MOST_SENTENCES, by_text, joined_after};

impl Advice {
    /// What tells the rankings apart.
    pub fn parameters(&self) -> Vec<Parameter> {
        let mut all = Parameter::all_of(self.rankings().map(|(choice, _)| &choice.cell));
        all.retain(|parameter| !COMPARED.contains(parameter));
        all
    }

    pub fn headings(&self) -> Vec<&'static str> {
        let rest = ["r by worst", "ratio", "as good", "r by mean", "ratio", "as good", "not ranked"];
        self.parameters().into_iter().map(Parameter::name).chain(rest).collect()
    }

    /// The lines of the table.
    pub fn lines(&self) -> Vec<Vec<String>> {
        let parameters = self.parameters();
        let line = |(choice, ranking): (&Choice, &Ranking)| {
            let mut texts: Vec<String> = parameters.iter().map(|it| it.of(&choice.cell).in_full()).collect();
            for best in &ranking.best {
                texts.extend([compact(best.r), significant(best.ratio, 4), listed(&best.ties)]);
            }
            texts.push(listed(&choice.unranked_radii()));
            texts
        };
        self.rankings().map(line).collect()
    }

    /// What the table rests on, what it leaves out, and what grid would give one where there is none.
    pub fn notes(&self) -> Vec<String> {
        let bases =
            self.rankings().map(|(choice, ranking)| (choice, ranking.basis.describe("radii", "radius")));
        let unranked = self.rankings().flat_map(|(choice, _)| {
            let sentence = |(why, radii): (&Obstacle, &Vec<f64>)| {
                format!("the ranking leaves out r = {}: {}.", listed(radii), why.describe())
            };
            choice.unranked.iter().map(move |entry| (choice, sentence(entry)))
        });
        [joined(bases), joined(unranked), self.remedy().into_iter().collect()].concat()
    }

    pub fn warnings(&self) -> Vec<String> {
        let kinds =
            [Ranking::thin_warning, Ranking::drift_warning, Ranking::edge_warning, Ranking::trials_warning];
        let of_kind = |warning: fn(&Ranking) -> Option<String>| {
            joined(self.rankings().filter_map(|(choice, ranking)| Some((choice, warning(ranking)?))))
        };
        kinds.map(of_kind).concat()
    }

    /// One line for all that has no ranking.
    fn remedy(&self) -> Option<String> {
        let lacking: Vec<&Choice> = self.choices.iter().filter(|choice| choice.ranking.is_none()).collect();
        let longest = lacking.iter().map(|choice| choice.cell.period()).reduce(f64::max)?;
        let has = |why: Obstacle| lacking.iter().any(|choice| choice.unranked.contains_key(&why));
        let needs = if has(Obstacle::FewTrials) {
            "at least five trials in each cell".to_owned()
        } else if (has(Obstacle::HeavyTail) || has(Obstacle::InfiniteMean)) && !has(Obstacle::NoPeriod) {
            "two radii without a heavy tail, so add smaller ones".to_owned()
        } else {
            let radii = lacking.iter().flat_map(|choice| choice.unranked_radii());
            let shortest = radii.map(|r| r * r);
            let periods = libm::log(longest) / libm::log(shortest.fold(longest, f64::min));
            let (to, count) = ((50.0 * longest).ceil(), (2.0 * periods / WIDEST_GOOD_HOLE).ceil());
            format!(
                "a whole period of d for every r, with the same placement, such as \
                 d = {{ from = 50, to = {to}, count = {count}, log = true }}"
            )
        };
        let place = if self.rankings().next().is_some() {
            format!(" for {}", setting(&lacking))
        } else {
            String::new()
        };
        Some(format!("No r is ranked{place}: a fair ranking needs {needs}."))
    }
}

impl Ranking {
    fn thin_warning(&self) -> Option<String> {
        let wanted = 1.0 / WIDEST_GOOD_HOLE;
        (!self.thin.is_empty()).then(|| {
            format!(
                "the values of d cover a period only thinly for r = {}, and may miss its peak. Give d at least \
                 {wanted} values a period.",
                listed(&self.thin)
            )
        })
    }

    fn drift_warning(&self) -> Option<String> {
        let warning = "the ratio does not repeat from one period of d to the next, so the ranking depends on the \
                       range of d. Larger values may repeat.";
        self.drifts.then(|| warning.to_owned())
    }

    fn edge_warning(&self) -> Option<String> {
        let at_edge = self.best.iter().filter(|best| best.is_at_edge);
        let by =
            at_edge.map(|best| format!("by the {}", best.by.name())).reduce(|a, b| format!("{a} and {b}"))?;
        Some(format!("the best r {by} is at the edge of the ranked radii: a better one may lie beyond."))
    }

    fn trials_warning(&self) -> Option<String> {
        let radii = listed(&self.unsteady);
        (!self.unsteady.is_empty()).then(|| {
            format!("some cells need more trials at r = {radii}: their intervals may be too narrow.")
        })
    }
}

impl Choice {
    pub fn unranked_radii(&self) -> Vec<f64> {
        let mut radii: Vec<f64> = self.unranked.values().flatten().copied().collect();
        radii.sort_by(f64::total_cmp);
        radii
    }
}

/// "n = 4, 8", or with several algorithms "n = 4, 8 (msr); n = 4 (async, delay = 0)".
fn setting(choices: &[&Choice]) -> String {
    let groups = by_text(choices.iter().map(|choice| {
        (Parameter::describe_all_but(&Parameter::COMMON, &choice.cell), choice.cell.n() as f64)
    }));
    let part = |(rest, robots): &(String, Vec<f64>)| match rest.as_str() {
        "" if groups.len() == 1 => format!("n = {}", listed(robots)),
        "" => format!("n = {} ({MSR})", listed(robots)),
        rest => format!("n = {} ({rest})", listed(robots)),
    };
    let more = if groups.len() > MOST_SENTENCES { " and others" } else { "" };
    groups.iter().take(MOST_SENTENCES).map(part).collect::<Vec<_>>().join("; ") + more
}

/// Each sentence once, after all that it is true for.
fn joined<'a>(sentences: impl Iterator<Item = (&'a Choice, String)>) -> Vec<String> {
    joined_after(sentences, setting)
}
