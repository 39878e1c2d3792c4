//! The best `r` in words and tables, for the terminal and the page alike.

use super::{Advice, COMPARED, Ranking};
use crate::analysis::comparison::{BestSetting, Entry, OpenSetting, notes};
use crate::analysis::sentences::{Subjects, by_text};
use crate::model::column::{Column, TextTable};
use crate::model::number::{compact, listed, significant};
use crate::model::{Cell, Criterion, Parameter};

impl Advice {
    /// A row for each ranking.
    pub fn table(&self) -> TextTable {
        let mut parameters = Parameter::all_of(self.rankings.iter().map(Ranking::cell));
        parameters.retain(|parameter| !COMPARED.contains(parameter));
        let key = |parameter: Parameter| {
            Column::new(parameter.name(), move |ranking: &Ranking| parameter.of(ranking.cell()).in_full())
        };
        let mut others = Vec::new();
        for (index, by) in Criterion::ALL.into_iter().enumerate() {
            let column = |heading: &str, text: fn(&BestSetting) -> String| {
                Column::new(heading, move |ranking: &Ranking| {
                    ranking.best().nth(index).map(|(_, best)| text(best)).unwrap_or_default()
                })
            };
            others.extend([
                column(&format!("r by {}", by.name()), |best| compact(best.cell.r())),
                column("ratio", |best| significant(best.ratios.compared, 4)),
                column("as good", |best| listed(&best.as_good.iter().map(Cell::r).collect::<Vec<_>>())),
            ]);
        }
        others.push(Column::new("not ranked", unranked));
        TextTable::of(parameters.into_iter().map(key).collect(), others, &self.rankings)
    }

    /// Returns notes on what the table rests on and what it leaves out. Where no radii are ranked, a note
    /// says what that needs.
    pub fn notes(&self) -> Vec<String> {
        let cells =
            || self.rankings.iter().map(Ranking::cell).chain(self.lacking.iter().map(|(cell, _)| cell));
        let own = Parameter::own_of(cells());
        let keys: Vec<Parameter> = [Parameter::N, Parameter::Algorithm].into_iter().chain(own).collect();
        let entries: Vec<&Entry> = self.rankings.iter().flat_map(|ranking| &ranking.entries).collect();

        let row = |cell: &Cell| keys.iter().map(|key| key.of(cell)).collect::<Vec<_>>();
        let fact = |(cell, need): &(Cell, String)| {
            (format!("no r is ranked: a fair ranking needs {need}."), row(cell))
        };
        let lacking = Subjects::new(&keys, cells().map(row)).sentences(self.lacking.iter().map(fact));
        [notes(&entries, &keys), lacking].concat()
    }
}

/// Lists the radii that are not ranked, and says if one of them measured lower than the best.
fn unranked(ranking: &Ranking) -> String {
    let lower = ranking.best().filter_map(|(entry, best)| {
        let open = best.lower.as_ref()?;
        let measured = format!("{} by the {}", significant(open.measured?, 4), entry.by.name());
        Some((open.name.clone(), (open, measured)))
    });
    let mut parts = vec![listed(&ranking.unranked)];
    for (_, of_radius) in by_text(lower) {
        let (open, measured): (Vec<&OpenSetting>, Vec<String>) = of_radius.into_iter().unzip();
        parts.push(open[0].remark(&measured.join(" and ")));
    }
    parts.join("; ")
}
