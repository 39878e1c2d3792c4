//! The outcome of a check in a few sentences, for the terminal and the page alike.

use std::collections::{BTreeMap, BTreeSet};

use super::{BoundVerdict, Check, Judgement};
use crate::algorithms::msr::{PAPER_BOUND_FOR_MANY, PAPER_BOUND_FOR_THREE};
use crate::analysis::Caveat;
use crate::model::number::{compact, grouped, rounded, significant, some_of};
use crate::model::{MSR, Metric, PAPER_R};

impl Check<'_> {
    /// Returns the verdict on the bound, and then the sentences that qualify it.
    pub fn conclusions(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.verdict_sentence());
        lines.extend(self.unbounded_sentence());
        let on_constants = self.paper_sentences();
        // Far below the bound, one highest ratio is enough.
        let is_near = |judged: &Judgement| judged.closeness().is_some_and(|share| share > 0.5);
        if on_constants.is_empty() || self.cells.iter().any(is_near) {
            lines.extend(self.tightest_sentence());
        }
        lines.extend(on_constants);
        lines.extend(self.caveat_sentences());
        lines
    }

    fn count(&self, verdict: BoundVerdict) -> usize {
        self.cells.iter().filter(|judged| judged.verdict == verdict).count()
    }

    /// The number of cells that have a bound.
    fn bounded(&self) -> usize {
        self.cells.len() - self.count(BoundVerdict::NotApplicable)
    }

    /// Counts the verdicts: "The paper's bound holds in 43 of the 45 cells, and is undecided in 2."
    fn verdict_sentence(&self) -> Option<String> {
        let verbs = [
            (BoundVerdict::Violated, "is violated"),
            (BoundVerdict::Holds, "holds"),
            (BoundVerdict::NotViolated, "is not violated"),
            (BoundVerdict::Undecided, "is undecided"),
        ];
        let mut counts = verbs.into_iter().map(|(it, verb)| (verb, self.count(it))).filter(|it| it.1 > 0);
        let (verb, count) = counts.next()?;
        let scope = if self.bounded() < self.cells.len() { " where it applies" } else { "" };
        let mut sentence =
            format!("{} {verb} in {}{scope}", self.bound_name(), some_of(count, self.bounded(), "cell"));
        let others: Vec<String> =
            counts.map(|(verb, count)| format!("{verb} in {}", grouped(count))).collect();
        if let Some((last, middle)) = others.split_last() {
            sentence.extend(middle.iter().map(|part| format!(", {part}")));
            sentence += &format!(", and {last}");
        }
        let is_of_searches = self.cells.iter().any(|judged| judged.row.found.is_some());
        if is_of_searches {
            sentence += ". That is at the worst homes found: a search cannot show that it holds";
        }
        Some(sentence + ".")
    }

    fn bound_name(&self) -> String {
        let bounded = self.cells.iter().filter(|judged| judged.bound.is_some());
        let algorithms: BTreeSet<&str> = bounded.map(|judged| judged.row.cell.algorithm()).collect();
        let label = self.metric.label();
        let name = match (self.given_bound, Vec::from_iter(algorithms).as_slice()) {
            (Some(bound), _) => return format!("A bound of {bound} on the {label}"),
            (None, [MSR]) => "The paper's bound".to_owned(),
            (None, [only]) => format!("The bound of {only}"),
            (None, _) => "Each algorithm's own bound".to_owned(),
        };
        if self.metric.metric() == Metric::DistanceRatio {
            name
        } else {
            format!("{name}, taken for the {label},")
        }
    }

    fn unbounded_sentence(&self) -> Option<String> {
        let mut counts = BTreeMap::<&str, usize>::new();
        for judged in self.cells.iter().filter(|judged| judged.bound.is_none()) {
            *counts.entry(judged.row.cell.algorithm()).or_default() += 1;
        }
        let part = |(name, count): (&&str, &usize)| {
            let all = self.cells.iter().filter(|judged| judged.row.cell.algorithm() == *name).count();
            if *count == all {
                name.to_string()
            } else {
                format!("{} of {name}", some_of(*count, all, "cell"))
            }
        };
        let parts: Vec<String> = counts.iter().map(part).collect();
        if self.bounded() == 0 {
            let names = Vec::from_iter(counts.into_keys()).join(" and ");
            return Some(format!("No bound is known for these cells of {names}."));
        }
        (!parts.is_empty()).then(|| format!("No bound is known for {}.", parts.join(", or for ")))
    }

    fn tightest_sentence(&self) -> Option<String> {
        let shares = self.cells.iter().filter_map(|judged| Some((judged.closeness()?, judged)));
        let (share, judged) = shares.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let cell = self.labels.name(&judged.row.cell);
        if share.is_infinite() {
            return Some(format!("The mean is infinite at {cell}."));
        }
        let label = self.metric.label();
        let height = significant(judged.height()?, 4);
        let bound = compact(rounded(judged.bound?, 5));
        let percent = 100.0 * share;
        Some(format!(
            "The {label} is highest against its bound at {cell}: {height}, or {percent:.0}% of {bound}."
        ))
    }

    /// Sets the cells at the paper's `r` against the two numbers that the paper states.
    fn paper_sentences(&self) -> Vec<String> {
        let applies =
            |judged: &&Judgement| judged.against_paper.is_some() && judged.row.cell.bound().is_some();
        let cells: Vec<&Judgement> = self.cells.iter().filter(applies).collect();
        let Some(highest) = cells.iter().filter_map(|judged| judged.height()).reduce(f64::max) else {
            return Vec::new();
        };
        let is_msr_alone = self.cells.iter().all(|judged| judged.row.cell.is_in_paper());
        let subject = if is_msr_alone { "the highest ratio" } else { "the highest ratio of msr" };
        let mut lines = vec![format!(
            "At r = {PAPER_R} {subject} is {}. The paper proves {PAPER_BOUND_FOR_THREE}, and \
             {PAPER_BOUND_FOR_MANY} for many robots.",
            significant(highest, 4)
        )];
        let remarks =
            [(PAPER_BOUND_FOR_THREE, ""), (PAPER_BOUND_FOR_MANY, ", which is allowed for few robots")];
        for (index, (constant, remark)) in remarks.into_iter().enumerate() {
            let verdicts = cells.iter().filter_map(|judged| Some(judged.against_paper?[index]));
            let above = verdicts.filter(|&verdict| verdict == BoundVerdict::Violated).count();
            if above > 0 {
                let share = some_of(above, cells.len(), "cell");
                lines.push(format!("The ratio exceeds {constant} in {share} at that r{remark}."));
            }
        }
        if is_msr_alone && cells.iter().all(|judged| judged.row.cell.n() != 3) {
            lines.push(format!(
                "{PAPER_BOUND_FOR_THREE} is the bound for three robots, which these cells lack: \
                 `rendezvous exact --worst --n 3` settles that case."
            ));
        }
        lines
    }

    /// Returns a sentence for each mark that some cell has, which says what the mark means.
    fn caveat_sentences(&self) -> Vec<String> {
        let share = |applies: &dyn Fn(&Judgement) -> bool| {
            let count = self.cells.iter().filter(|judged| applies(judged)).count();
            (count > 0).then(|| some_of(count, self.cells.len(), "cell"))
        };
        let share_with = |caveat: Caveat| {
            share(&|judged| judged.row.tail_caveat() == Some(caveat) && !judged.row.has_exact(self.metric))
        };
        let mut lines = Vec::new();
        if let Some(cells) = share(&|judged| judged.is_exceeded_by_longest_walk()) {
            lines.push(format!(
                "In {cells}, the longest walk is above the bound, but the mean robot is not shown to be. That \
                 decides nothing: the bound is on the worst robot's expectation, which lies between the two."
            ));
        }
        if let Some(cells) = share_with(Caveat::InfiniteMean) {
            lines.push(format!(
                "Distance and time have an infinite mean in {cells}. The averages shown there only grow with \
                 more trials."
            ));
        }
        if let Some(cells) = share_with(Caveat::HeavyTail) {
            lines.push(format!(
                "The tail is heavy in {cells}: distance and time have infinite variance there, so their \
                 standard errors mean nothing."
            ));
        }
        lines
    }
}
