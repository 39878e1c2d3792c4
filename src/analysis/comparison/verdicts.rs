//! The verdicts of a comparison in a few lines: as a table, or as sentences.

use std::collections::BTreeMap;

use super::contest::{Contest, Need, Verdict};
use super::setting::Ranges;
use super::{Comparison, Entry, OpenSetting};
use crate::analysis::sentences::by_text;
use crate::model::column::{Column, TextTable};
use crate::model::number::{compact, grouped, listed, rounded, significant};
use crate::model::{Criterion, Value};

/// The entries of one algorithm, delay and criterion that have the same verdict in the same words.
struct VerdictGroup<'a> {
    /// The entries, in the order of `n`.
    entries: Vec<&'a Entry>,
    /// What would settle or overturn the verdict. It follows the verdict in a sentence.
    remark: String,
}

/// The verdicts as a table of texts.
pub struct VerdictTable {
    pub title: String,
    pub all: TextTable,
    /// The rows of `all` that there is room for.
    pub shown_rows: Vec<Vec<String>>,
}

impl Comparison {
    /// Returns the table of verdicts, of which at most `most` rows are shown, or `None` for a single
    /// algorithm.
    pub fn verdict_table(&self, most: usize) -> Option<VerdictTable> {
        let groups = self.groups();
        if groups.is_empty() {
            return None;
        }
        let place = if self.is_of_searches { ", at the worst homes found" } else { "" };
        let tally = self.tally(&groups, most).map_or(String::new(), |tally| format!(": {tally}"));
        let title = format!("Against {}{place}{tally}", self.baseline);
        let all = self.table_of(&groups);
        let shown_rows = varied(&groups, most).into_iter().map(|index| all.rows[index].clone()).collect();
        Some(VerdictTable { title, all, shown_rows })
    }

    fn table_of(&self, groups: &[VerdictGroup]) -> TextTable {
        let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
        let mut keys =
            vec![Column::new("algorithm", |group: &VerdictGroup| group.first().algorithm.to_owned())];
        if groups.iter().any(|group| group.first().delay.is_some()) {
            keys.push(Column::new("delay", move |group: &VerdictGroup| {
                or_dash(group.first().delay.map(compact))
            }));
        }
        if !self.is_of_searches {
            keys.push(Column::new("by", |group: &VerdictGroup| group.first().criterion_text()));
        }
        keys.push(Column::new("n", VerdictGroup::robots));
        let mut others = Vec::new();
        for (index, noun) in self.nouns().into_iter().enumerate() {
            others.push(Column::new(noun, move |group: &VerdictGroup| {
                or_dash(self.changes(group)[index].clone())
            }));
        }
        others.push(Column::new("verdict", |group: &VerdictGroup| {
            format!("{}{}", group.words()[0], group.remark)
        }));
        TextTable::of(keys, others, groups)
    }

    /// Returns at most `most` verdicts as sentences. If there are more, a count of them all comes first.
    pub fn conclusions(&self, most: usize) -> Vec<String> {
        let groups = self.groups();
        if groups.is_empty() {
            return vec![format!("There is no other algorithm to set against {}.", self.baseline)];
        }
        let tally = self.tally(&groups, most).map(|tally| format!("Against {}: {tally}:", self.baseline));
        tally
            .into_iter()
            .chain(varied(&groups, most).into_iter().map(|index| self.sentence(&groups[index])))
            .collect()
    }

    fn groups(&self) -> Vec<VerdictGroup<'_>> {
        let mut by_outcome = BTreeMap::<_, Vec<&Entry>>::new();
        for entry in self.entries.iter().filter(|entry| entry.algorithm != self.baseline && entry.is_shown())
        {
            let contender = (Value::algorithm(entry.algorithm), entry.delay.map(Value::number));
            let homes = (entry.homes.is_one_cell, entry.homes.is_over_period);
            let outcome = entry.contest.as_ref().map(|contest| (contest.verdict, contest.is_firm));
            by_outcome.entry((contender, entry.by, homes, outcome)).or_default().push(entry);
        }
        let has_several_n = self.entries.iter().any(|entry| entry.n != self.entries[0].n);
        let by_remark =
            |entries: Vec<_>| by_text(entries.into_iter().map(|entry| (remark(entry, has_several_n), entry)));
        by_outcome
            .into_values()
            .flat_map(by_remark)
            .map(|(remark, entries)| VerdictGroup { entries, remark })
            .collect()
    }

    /// Counts the verdicts, if there are too many lines to show.
    fn tally(&self, groups: &[VerdictGroup], most: usize) -> Option<String> {
        if groups.len() <= most {
            return None;
        }
        let total: usize = groups.iter().map(|group| group.entries.len()).sum();
        let by_verdict = by_text(groups.iter().map(|it| (it.words()[0].to_owned(), it.entries.len())));
        let part = |(words, counts): &(String, Vec<usize>)| {
            format!("{} {words}", grouped(counts.iter().sum::<usize>()))
        };
        let parts: Vec<String> = by_verdict.iter().map(part).collect();
        Some(format!("of {} verdicts, {}. Some of each kind follow", grouped(total), parts.join(", ")))
    }

    fn sentence(&self, group: &VerdictGroup) -> String {
        let entry = group.first();
        let start = match entry.by {
            _ if self.is_of_searches => "At the worst homes found",
            _ if entry.homes.is_one_cell => "On these homes",
            Criterion::Worst if entry.homes.is_over_period => "At the worst d",
            Criterion::Worst => "At the worst of these homes",
            Criterion::Mean => "On average",
        };
        let delay =
            entry.delay.filter(|&delay| delay > 0.0).map(|delay| format!(" with delay = {}", compact(delay)));
        let name = entry.algorithm.to_owned() + &delay.unwrap_or_default();
        let named = self.nouns().into_iter().zip(self.changes(group));
        let changes: Vec<String> =
            named.filter_map(|(noun, change)| Some(format!("{noun} {}", change?))).collect();
        let changes = if changes.is_empty() { String::new() } else { format!(" ({})", changes.join(", ")) };
        let verdict = group.words().join(" ");
        let robots = group.robots();
        format!("{start}, {name} is {verdict} {} for n = {robots}{changes}{}.", self.baseline, group.remark)
    }

    /// Returns by how much the two ratios differ from the baseline's, as far as that is known.
    fn changes(&self, group: &VerdictGroup) -> [Option<String>; 2] {
        let range = |quotient: &dyn Fn(&Contest) -> Option<f64>| {
            let of_entry = |entry: &&Entry| quotient(entry.contest.as_ref()?).filter(|it| it.is_normal());
            Some(change(group.entries.iter().map(of_entry).collect::<Option<_>>()?))
        };
        if group.first().contest.as_ref().is_some_and(|contest| contest.is_firm) {
            return [0, 1].map(|metric| range(&|contest| Some(self.shown(contest.quotients?)[metric])));
        }
        // The loser has no upper end, so only the least difference is known.
        let least = match group.verdict() {
            Some(Verdict::Better) => range(&|contest| Some(contest.interval.high)).map(|it| it + " or less"),
            Some(Verdict::Worse) => range(&|contest| Some(contest.interval.low)).map(|it| it + " or more"),
            _ => None,
        };
        [least, None]
    }
}

impl VerdictGroup<'_> {
    fn first(&self) -> &Entry {
        self.entries[0]
    }

    fn verdict(&self) -> Option<Verdict> {
        Some(self.first().contest.as_ref()?.verdict)
    }

    fn words(&self) -> [&'static str; 2] {
        self.first().verdict_words()
    }

    fn robots(&self) -> String {
        listed(&self.entries.iter().map(|entry| entry.n as f64).collect::<Vec<_>>())
    }
}

impl Entry {
    /// The verdict, and the word that leads from it to the baseline's name.
    pub(super) fn verdict_words(&self) -> [&'static str; 2] {
        match self.contest.as_ref().map(|contest| contest.verdict) {
            Some(Verdict::Better) => ["better", "than"],
            Some(Verdict::Worse) => ["worse", "than"],
            Some(Verdict::NotToldApart) => ["not told apart", "from"],
            None => ["not compared", "with"],
        }
    }
}

/// The rising indices of at most `most` groups. Each algorithm shows each of its verdicts before any shows more.
fn varied(groups: &[VerdictGroup], most: usize) -> Vec<usize> {
    let mut counts = BTreeMap::new();
    let mut turns = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let count = counts.entry((group.first().algorithm, group.first().by, group.verdict())).or_insert(0);
        turns.push((*count, index));
        *count += 1;
    }
    turns.sort_unstable();
    turns.truncate(most);
    turns.sort_by_key(|&(_, index)| index);
    turns.into_iter().map(|(_, index)| index).collect()
}

/// Returns what follows a verdict: what would settle it, and which setting could overturn it.
fn remark(entry: &Entry, has_several_n: bool) -> String {
    let Some(contest) = &entry.contest else {
        return match entry.homes.searched {
            Some(_) => ": the baseline has no search with that n and delay over the same ranges of d",
            None => ": the plan has no homes and delay for both",
        }
        .to_owned();
    };
    let more_trials = if entry.homes.searched.is_some() { "more effort" } else { "more trials" };
    let mut parts = needs(contest, has_several_n.then_some(entry.n), more_trials);
    let is_named = |open: &OpenSetting| {
        let names = |need: &Need| matches!(need, Need::RulingOut(other) if other.cell == open.cell);
        contest.needs.iter().any(names)
    };
    for (open, _) in contest.lower.iter().filter(|(open, _)| !is_named(open)) {
        parts.push(format!("{} is lower, but {}", name(open, contest), open.obstacle));
    }
    if contest.ranges == Ranges::Different {
        parts.push("the two are on different ranges of d".to_owned());
    }
    if let Some([with, without]) = contest.compass {
        parts.push(format!("{with} has a shared compass, and {without} has none"));
    }
    // A colon leads to the reason why a verdict is open.
    let mark = if contest.verdict == Verdict::NotToldApart { ':' } else { ';' };
    if parts.is_empty() { String::new() } else { format!("{mark} {}", parts.join("; ")) }
}

/// Says what would settle a verdict. A command that narrows the question also fixes `n`, if that is given, since
/// a tail that is heavy for this `n` may be light for another.
fn needs(contest: &Contest, n: Option<usize>, more_trials: &str) -> Vec<String> {
    let mut more = Vec::new();
    let mut parts = Vec::new();
    for need in &contest.needs {
        match need {
            Need::OneRange => parts.push("their ranges of d are disjoint, so give both one range".to_owned()),
            Need::Trials => more.push(more_trials),
            Need::ValuesOfD => more.push("more values of d"),
            Need::RisingCost => parts.push("a larger d can cost less by more than they differ".to_owned()),
            Need::UpperEnd(open) => parts.push(format!("{} {}", name(open, contest), open.obstacle)),
            Need::RulingOut(open) => {
                parts.push(format!("cannot rule out {}, which {}", name(open, contest), open.obstacle));
            }
            Need::Narrowing(fixed) => {
                let n = n.map(|n| format!("n={n},")).unwrap_or_default();
                parts.push(format!("`compare --fixed {n}{fixed}` leaves that out"));
            }
        }
    }
    if !more.is_empty() {
        parts.insert(0, format!("try {}", more.join(" and ")));
    }
    parts
}

/// Names a setting and its ratio: "msr at r = 1.65 (measured 9.212)". If that is lower than its algorithm's
/// best, it adds the difference that the verdict would show with it.
fn name(open: &OpenSetting, contest: &Contest) -> String {
    let measured =
        open.measured.map_or("not measured".to_owned(), |it| format!("measured {}", significant(it, 4)));
    let quotient = contest.lower.iter().find(|(lower, _)| lower.cell == open.cell).map(|lower| lower.1);
    let difference =
        quotient.map(|it| format!(", which would give {}", change(vec![it]))).unwrap_or_default();
    format!("{} at {} ({measured}{difference})", open.cell.algorithm(), open.name)
}

/// The range of some quotients: "-5%", "+3 to +9%", or "3.1 times".
fn change(mut quotients: Vec<f64>) -> String {
    quotients.sort_by(f64::total_cmp);
    let ends = [quotients[0], quotients[quotients.len() - 1]];
    let range = |[from, to]: [String; 2]| if from == to { from } else { format!("{from} to {to}") };
    // Adding zero turns -0 into 0.
    let percent = |quotient: f64| format!("{:+}", (100.0 * (quotient - 1.0)).round() + 0.0);
    let factor = |quotient: f64| {
        if quotient < 1000.0 { significant(quotient, 2) } else { grouped(rounded(quotient, 2)) }
    };
    if ends[1] >= 2.0 {
        format!("{} times", range(ends.map(factor)))
    } else {
        format!("{}%", range(ends.map(percent)))
    }
}
