//! Judges each cell against a bound.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use super::{ASSUMED_TAIL, Caveat};
use crate::algorithms::msr::{PAPER_BOUND_FOR_MANY, PAPER_BOUND_FOR_THREE};
use crate::model::number::{counted, grouped};
use crate::model::{CellLabels, Metric, PAPER_R, algorithm_turns};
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
    caveat: Option<Caveat>,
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
        if self.caveat == Some(Caveat::InfiniteMean) {
            return Some(f64::INFINITY);
        }
        self.exact.map(|exact| exact.low).or(self.mean)
    }

    /// Whether the longest walk is above a bound on a robot's expectation, and no robot is shown to be.
    fn is_exceeded_by_longest_walk(&self) -> bool {
        let is_above = Verdict::of(self.interval, self.bound) == Verdict::Violated;
        is_above && self.caveat.is_none() && self.verdict == Verdict::Undecided
    }

    /// What a reader must know beside the verdict, or nothing.
    pub fn note(&self) -> String {
        let mut marks = self.row.marks();
        if self.is_exceeded_by_longest_walk() {
            marks.push("the longest walk is above");
        }
        marks.join(", ")
    }

    /// That as a share of the bound.
    pub fn closeness(&self) -> Option<f64> {
        Some(self.height()? / self.bound?)
    }

    /// Takes each verdict from the range of the true mean, where that lies on one side of the bound.
    pub fn settle(&mut self, exact: Interval) {
        let safe = Interval { low: exact.low * (1.0 - ROUNDING), high: exact.high * (1.0 + ROUNDING) };
        let decisive = |bound: Option<f64>| {
            let verdict = Verdict::of(Some(safe), bound);
            matches!(verdict, Verdict::Holds | Verdict::Violated).then_some(verdict)
        };
        if let Some(verdict) = decisive(self.bound) {
            self.verdict = verdict;
            self.exact = Some(exact);
        }
        if self.row.cell.bound().is_some()
            && let Some(verdicts) = &mut self.against_paper
        {
            for (verdict, constant) in verdicts.iter_mut().zip([PAPER_BOUND_FOR_THREE, PAPER_BOUND_FOR_MANY])
            {
                *verdict = decisive(Some(constant)).unwrap_or(*verdict);
            }
        }
    }
}

pub struct Check<'a> {
    pub metric: Metric,
    /// In place of the theorem's.
    pub given_bound: Option<f64>,
    pub cells: Vec<Judgement<'a>>,
    pub labels: CellLabels,
}

impl<'a> Check<'a> {
    /// With neither a metric nor a bound, it judges what an algorithm's bound is about: the worst robot's
    /// expectation, which lies between the mean robot's and the longest walk's.
    pub fn new(summary: &'a Summary, given_metric: Option<Metric>, given_bound: Option<f64>) -> Self {
        let metric = given_metric.unwrap_or(Metric::DistanceRatio);
        let is_of_worst_robot = given_metric.is_none() && given_bound.is_none();
        let metric_below = if is_of_worst_robot { Metric::RobotDistanceRatio } else { metric };
        let confidence = Confidence::joint(summary.rows.len());
        let judge = |row: &'a Row| {
            let interval = row.interval(metric, confidence);
            let caveat = row.caveat(metric);
            let range = match caveat {
                None => row
                    .interval(metric_below, confidence)
                    .zip(interval)
                    .map(|(below, above)| Interval { low: below.low, high: above.high }),
                Some(Caveat::InfiniteMean) => Some(Interval { low: f64::INFINITY, high: f64::INFINITY }),
                Some(Caveat::Incomplete | Caveat::FewTrials | Caveat::HeavyTail) => None,
            };
            let proved = row.cell.bound();
            let has_constants = row.cell.is_in_paper() && row.cell.r() == PAPER_R && metric.is_bounded();
            let against = |constant: f64| Verdict::of(range, proved.and(Some(constant)));
            let bound = given_bound.or(proved);
            Judgement {
                row,
                mean: row.mean(metric),
                interval,
                caveat,
                bound,
                verdict: Verdict::of(range, bound),
                against_paper: has_constants
                    .then(|| [PAPER_BOUND_FOR_THREE, PAPER_BOUND_FOR_MANY].map(against)),
                exact: None,
            }
        };
        let labels = CellLabels::of(summary.rows.iter().map(Row::cell));
        Self { metric, given_bound, cells: summary.rows.iter().map(judge).collect(), labels }
    }

    /// Each cell against its algorithm's own bound.
    pub fn of_theorem(summary: &'a Summary) -> Self {
        Self::new(summary, None, None)
    }

    /// 34.154 is only a limit in `n`, so exceeding it is no violation.
    pub fn has_violation(&self) -> bool {
        let violated = |cell: &Judgement| {
            cell.verdict == Verdict::Violated || matches!(cell.against_paper, Some([Verdict::Violated, _]))
        };
        self.cells.iter().any(violated)
    }

    /// The cells that most deserve a look, in the summary's order: violations, then those nearest their
    /// bound. Each algorithm gets its turn.
    pub fn tightest(&self, count: usize) -> Vec<&Judgement<'a>> {
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        let is_violated = |i: usize| self.cells[i].verdict == Verdict::Violated;
        order.sort_by_cached_key(|&i| Reverse((is_violated(i), self.cells[i].closeness().map(f64::to_bits))));
        let turns = algorithm_turns(order.iter().map(|&i| &self.cells[i].row.cell));
        let turn_of: HashMap<usize, usize> = order.iter().copied().zip(turns).collect();
        order.sort_by_key(|i| (turn_of[i] > 0, !is_violated(*i), turn_of[i]));
        order.truncate(count);
        order.sort_unstable();
        order.into_iter().map(|i| &self.cells[i]).collect()
    }

    /// The outcome in a few sentences.
    pub fn conclusions(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.has_bounds() {
            let verdicts = self.cells.iter().map(|cell| cell.verdict);
            lines.push(format!(
                "{} against {}: {}.",
                self.metric.name(),
                self.bound_in_words(),
                count(verdicts)
            ));
        }
        lines.extend(self.without_bounds());
        lines.extend(self.against_paper());
        lines.extend(self.highest());
        let open = self.cells.iter().filter(|judged| judged.is_exceeded_by_longest_walk()).count();
        if open > 0 {
            lines.push(format!(
                "In {}, the longest walk is above the bound, but the mean robot is not shown to be. That \
                 decides nothing: the bound is on the worst robot's expectation, which lies between the two.",
                counted(open, "cell")
            ));
        }
        lines.extend(self.caveats());
        lines
    }

    pub fn has_bounds(&self) -> bool {
        self.cells.iter().any(|judged| judged.bound.is_some())
    }

    fn bound_in_words(&self) -> String {
        let has_own_bound = |judged: &Judgement| judged.bound.is_some() && !judged.row.cell.is_in_paper();
        match self.given_bound {
            Some(bound) => format!("the bound {bound}"),
            None if self.cells.iter().any(has_own_bound) => "each algorithm's own bound".to_owned(),
            None => "the bound worked from the proof of Theorem 1".to_owned(),
        }
    }

    /// Names the algorithms that have no bound in any cell.
    fn without_bounds(&self) -> Option<String> {
        let algorithm = |judged: &Judgement<'a>| judged.row.cell.algorithm();
        let all: BTreeSet<&str> = self.cells.iter().map(algorithm).collect();
        let bounded: BTreeSet<&str> =
            self.cells.iter().filter(|it| it.bound.is_some()).map(algorithm).collect();
        let others: Vec<&str> = all.difference(&bounded).copied().collect();
        (!others.is_empty())
            .then(|| format!("No bound is known for these cells of {}.", others.join(" and ")))
    }

    /// The two numbers that the paper states.
    fn against_paper(&self) -> Vec<String> {
        let verdicts =
            self.cells.iter().filter(|it| it.row.cell.bound().is_some()).filter_map(|it| it.against_paper);
        if verdicts.clone().next().is_none() {
            return Vec::new();
        }
        let for_all = count(verdicts.clone().map(|[for_all, _]| for_all));
        let for_many = count(verdicts.map(|[_, for_many]| for_many));
        vec![
            format!(
                "At r = {PAPER_R}, the paper's bound for any number of robots is {PAPER_BOUND_FOR_THREE}: \
                 {for_all}."
            ),
            format!("For very many robots it is {PAPER_BOUND_FOR_MANY}, which a few may exceed: {for_many}."),
        ]
    }

    fn highest(&self) -> Option<String> {
        let shares = self.cells.iter().filter_map(|judged| Some((judged.closeness()?, judged)));
        let (share, judged) = shares.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let height = if share.is_finite() {
            format!("{:.2}, or {:.0}% of {:.3}", judged.height()?, 100.0 * share, judged.bound?)
        } else {
            "an infinite mean".to_owned()
        };
        Some(format!("Highest against its bound: {height}, at {}.", self.labels.name(&judged.row.cell)))
    }

    /// What each mark means, for those that some cell has.
    fn caveats(&self) -> Vec<String> {
        let cells_with = |caveat: Caveat| {
            let count = self.cells.iter().filter(|judged| judged.row.tail_caveat() == Some(caveat)).count();
            (count > 0).then(|| counted(count, "cell"))
        };
        let mut lines = Vec::new();
        if let Some(cells) = cells_with(Caveat::InfiniteMean) {
            lines.push(format!(
                "Distance and time have an infinite mean in {cells}. The averages shown there only grow with \
                 more trials."
            ));
        }
        if let Some(cells) = cells_with(Caveat::HeavyTail) {
            lines.push(format!(
                "Heavy tails in {cells}: distance and time have infinite variance there, so their standard \
                 errors mean nothing."
            ));
        }
        if self.cells.iter().any(|judged| judged.row.has_undeclared_tail()) {
            lines.push(ASSUMED_TAIL.to_owned());
        }
        if let Some(cells) = cells_with(Caveat::FewTrials) {
            lines.push(format!(
                "Run more trials for {cells}, where one trial makes up a quarter of the variance. If the \
                 mark stays, work out whether the variance is finite, and declare it."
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
