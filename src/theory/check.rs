//! Judges each cell against a bound.

use super::ASSUMED_TAIL;
use crate::algorithms::msr::{LIMIT_FOR_MANY, LIMIT_FOR_THREE};
use crate::model::number::{counted, grouped};
use crate::model::{Metric, PAPER_R};
use crate::stats::{Confidence, Interval, Row, Summary};

/// An exact value this close to its bound decides nothing.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Violated,
    Undecided,
    NotApplicable,
}

impl Verdict {
    fn of(interval: Option<Interval>, bound: Option<f64>) -> Self {
        match (interval, bound) {
            (_, None) => Self::NotApplicable,
            (Some(interval), Some(bound)) if interval.high < bound => Self::Holds,
            (Some(interval), Some(bound)) if interval.low > bound => Self::Violated,
            _ => Self::Undecided,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Violated => "violated",
            Self::Undecided => "undecided",
            Self::NotApplicable => "not_applicable",
        }
    }
}

pub struct Judgement<'a> {
    pub row: &'a Row,
    pub mean: Option<f64>,
    pub interval: Option<Interval>,
    pub bound: Option<f64>,
    pub verdict: Verdict,
    /// Against 54.732 and 34.154, for a distance ratio at the paper's `r`.
    pub against_paper: Option<[Verdict; 2]>,
    /// Where the true mean lies, if that gave the verdict and not the trials.
    pub exact: Option<Interval>,
}

impl Judgement<'_> {
    /// The mean, or the least that it is known to be.
    fn height(&self) -> Option<f64> {
        self.exact.map(|exact| exact.low).or(self.mean)
    }

    /// That as a share of the bound.
    pub fn closeness(&self) -> Option<f64> {
        Some(self.height()? / self.bound?)
    }

    /// Takes each verdict from the range of the true mean, where that lies on one side of the bound.
    pub fn settle(&mut self, exact: Interval) {
        let safe = Interval { low: exact.low * (1.0 - ROUNDING), high: exact.high * (1.0 + ROUNDING) };
        let settle = |verdict: &mut Verdict, bound: Option<f64>| {
            let found = Verdict::of(Some(safe), bound);
            let decides = matches!(found, Verdict::Holds | Verdict::Violated);
            *verdict = if decides { found } else { *verdict };
            decides
        };
        self.exact = settle(&mut self.verdict, self.bound).then_some(exact);
        for (verdict, limit) in self.against_paper.iter_mut().flatten().zip([LIMIT_FOR_THREE, LIMIT_FOR_MANY])
        {
            settle(verdict, self.row.cell.bound().and(Some(limit)));
        }
    }
}

pub struct Check<'a> {
    pub metric: Metric,
    /// In place of the theorem's.
    pub given_bound: Option<f64>,
    pub cells: Vec<Judgement<'a>>,
}

impl<'a> Check<'a> {
    pub fn new(summary: &'a Summary, metric: Metric, given_bound: Option<f64>) -> Self {
        let confidence = Confidence::joint(summary.rows.len());
        let judge = |row: &'a Row| {
            let (interval, proved) = (row.interval(metric, confidence), row.cell.bound());
            let against_paper = (row.cell.is_in_paper() && row.cell.r() == PAPER_R && metric.is_bounded())
                .then(|| {
                    [LIMIT_FOR_THREE, LIMIT_FOR_MANY]
                        .map(|limit| Verdict::of(interval, proved.and(Some(limit))))
                });
            let bound = given_bound.or(proved);
            Judgement {
                row,
                mean: row.mean(metric),
                interval,
                bound,
                verdict: Verdict::of(interval.filter(|_| metric == Metric::Rounds || !row.is_heavy()), bound),
                against_paper,
                exact: None,
            }
        };
        Self { metric, given_bound, cells: summary.rows.iter().map(judge).collect() }
    }

    /// The distance ratio against the theorem.
    pub fn of_theorem(summary: &'a Summary) -> Self {
        Self::new(summary, Metric::DistanceRatio, None)
    }

    /// 34.154 is only a limit in `n`, so exceeding it is no violation.
    pub fn has_violation(&self) -> bool {
        let violated = |cell: &Judgement| {
            cell.verdict == Verdict::Violated || matches!(cell.against_paper, Some([Verdict::Violated, _]))
        };
        self.cells.iter().any(violated)
    }

    /// The cells that most deserve a look, in the summary's order: violations, then those nearest their bound.
    pub fn tightest(&self, count: usize) -> Vec<&Judgement<'a>> {
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        let key = |i: usize| {
            (self.cells[i].verdict == Verdict::Violated, self.cells[i].closeness().map(f64::to_bits))
        };
        order.sort_by_cached_key(|&i| std::cmp::Reverse(key(i)));
        order.truncate(count);
        order.sort_unstable();
        order.into_iter().map(|i| &self.cells[i]).collect()
    }

    /// The outcome in a few sentences.
    pub fn conclusions(&self) -> Vec<String> {
        let others = || self.cells.iter().filter(|cell| !cell.row.cell.is_in_paper());
        let against = match self.given_bound {
            Some(bound) => format!("the bound {bound}"),
            None if others().any(|cell| cell.bound.is_some()) => "each algorithm's own bound".to_owned(),
            None => "the bound worked from the proof of Theorem 1".to_owned(),
        };
        let verdicts = self.cells.iter().map(|cell| cell.verdict);
        let mut lines = vec![format!("{} against {against}: {}.", self.metric.name(), count(verdicts))];
        if others().any(|cell| cell.bound.is_none()) {
            lines.push("Theorem 1 is about MSR alone, and does not apply to other algorithms.".to_owned());
        }
        let at_paper_r = || self.cells.iter().filter_map(|cell| cell.against_paper);
        if at_paper_r().next().is_some() {
            for (i, (limit, when)) in
                [(LIMIT_FOR_THREE, "n = 3"), (LIMIT_FOR_MANY, "the limit in n")].iter().enumerate()
            {
                lines.push(format!(
                    "At r = {PAPER_R}, against {limit} ({when}): {}.",
                    count(at_paper_r().map(|v| v[i]))
                ));
            }
        }
        let shares = self
            .cells
            .iter()
            .filter_map(|cell| Some((cell.closeness()?, cell.height()?, cell.bound?, cell.row)));
        if let Some((share, mean, bound, row)) = shares.max_by(|a, b| a.0.total_cmp(&b.0)) {
            let percent = 100.0 * share;
            lines.push(format!(
                "Highest against its bound: {mean:.2}, or {percent:.0}% of {bound:.3}, at {}.",
                row.cell
            ));
        }
        let heavy = self.cells.iter().filter(|cell| cell.row.cell.has_heavy_tail()).count();
        if heavy > 0 {
            let cells = counted(heavy, "cell");
            lines.push(format!(
                "Heavy tails in {cells}: distance and time have infinite variance \
                there, so their standard errors mean nothing."
            ));
        }
        if self.cells.iter().any(|cell| cell.row.has_undeclared_tail()) {
            lines.push(ASSUMED_TAIL.to_owned());
        }
        let few = self.cells.iter().filter(|cell| cell.row.rests_on_few_trials()).count();
        if few > 0 {
            lines.push(format!(
                "In {}, the variance rests on a few trials: the tail may be heavy.",
                counted(few, "cell")
            ));
        }
        lines
    }
}

/// "holds in 43 cells, undecided in 2".
fn count(verdicts: impl Iterator<Item = Verdict> + Clone) -> String {
    let mut parts = Vec::new();
    for kind in [Verdict::Violated, Verdict::Holds, Verdict::Undecided, Verdict::NotApplicable] {
        let cells = verdicts.clone().filter(|&verdict| verdict == kind).count();
        if cells > 0 {
            let cells = if parts.is_empty() { counted(cells, "cell") } else { grouped(cells) };
            parts.push(format!("{} in {cells}", kind.name().replace('_', " ")));
        }
    }
    parts.join(", ")
}
