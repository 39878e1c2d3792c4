//! The worst homes that a search has found.

use std::collections::HashMap;

use super::question::{METHOD, Question};
use crate::analysis::selection::HOMES;
use crate::model::number::{compact, significant};
use crate::model::{Cell, DRange, DRanges, Fingerprint, Metric, Parameter, Value};
use crate::stats::{Confidence, Found, Interval, Row, WorstRobot};

#[derive(Clone)]
pub struct WorstHomes {
    pub question: Question,
    /// The trials that a run with the question's seed has, but with exact means where they are needed.
    pub row: Row,
    /// A low estimate of the ratio, from the trials that chose these homes. An exact ratio needs none, and searches
    /// from before version 0.1.7 have none.
    pub score: Option<f64>,
}

impl WorstHomes {
    /// Returns the answer to a question, which has no score yet.
    pub fn new(question: Question, row: Row, worst_robot: Option<WorstRobot>, is_exact: bool) -> Self {
        let ranges = DRanges::of(question.extent.range(row.cell.r()));
        let found =
            Found { objective: question.objective, seed: question.seed, ranges, worst_robot, is_exact };
        Self { question, row: Row { found: Some(Box::new(found)), ..row }, score: None }
    }

    pub fn found(&self) -> &Found {
        self.row.found.as_ref().expect("the row of a search says what was found")
    }

    pub fn set_ranges(&mut self, ranges: DRanges) {
        self.row.found = Some(Box::new(Found { ranges, ..self.found().clone() }));
    }

    pub fn cell(&self) -> &Cell {
        &self.row.cell
    }

    pub fn question_id(&self) -> Fingerprint {
        self.question.id(self.cell())
    }

    /// Returns a hash of the question and its answer. Versions of an algorithm that answer differently differ
    /// in it.
    pub fn id(&self) -> Fingerprint {
        let version = self.cell().signature().version.into();
        let means = Metric::all().filter_map(|metric| self.row.mean(metric)).map(f64::to_bits);
        means.fold(self.question_id().with_all(self.cell().id()).with(version), Fingerprint::with)
    }

    /// Returns the ratio that was maximised.
    pub fn ratio(&self) -> f64 {
        self.row.value_of(self.question.objective).unwrap_or_default()
    }

    /// Returns the number by which a row is chosen among searches.
    pub fn score(&self) -> f64 {
        self.score.unwrap_or(self.ratio())
    }

    /// Returns the standard error of the ratio that was maximised.
    pub fn standard_error(&self) -> Option<f64> {
        self.row.error_of(self.question.objective)
    }

    /// Returns the 95% interval of the ratio that was maximised.
    pub fn interval(&self) -> Interval {
        let interval = self.row.interval_of(self.question.objective, Confidence::NINETY_FIVE);
        interval.unwrap_or(Interval { low: 0.0, high: f64::INFINITY })
    }

    pub fn describe_interval(&self) -> String {
        let Interval { low, high } = self.interval();
        let [low, high] = [low, high].map(|end| significant(end, 5));
        match self.row.tail_caveat() {
            _ if self.found().is_exact => "exact".to_owned(),
            Some(caveat) => format!("≥ {low} ({})", caveat.words()),
            None => format!("{low} to {high}"),
        }
    }

    /// Returns the flags of `worst` that give this answer again, unless an earlier method has found it.
    pub fn flags(&self) -> Option<String> {
        let Question { objective, seed, extent } = &self.question;
        let cell = self.cell();
        let setting = cell
            .flags_of(Parameter::identifying(cell).filter(|it| !HOMES.contains(it) && *it != Parameter::N));
        let mut flags = format!("{setting} --n {} --metric {} --seed {seed}", cell.n(), objective.name());
        flags += &format!(" -e {}", compact(extent.effort?));
        if let DRange::Given([from, to]) = extent.range(cell.r()) {
            flags += &format!(" --d {}..{}", compact(from), compact(to));
        }
        for homes in &extent.starts {
            flags += &format!(
                " --positions {}",
                homes.iter().map(|&home| compact(home)).collect::<Vec<_>>().join(",")
            );
        }
        (extent.method == METHOD).then_some(flags)
    }
}

/// Returns a row for each metric, setting and `n`, in the order in which those first appear. It is the search with the highest
/// score, whatever the order. The largest of the reported means would be the luckiest, and so too high.
pub fn table_of<'a>(searches: impl IntoIterator<Item = &'a WorstHomes>) -> Vec<WorstHomes> {
    // Exact ratios can tie. The newer search then wins, as it says more of itself.
    let rank = |found: &WorstHomes| (Value::number(found.score()), found.question.extent.method, found.id());
    let mut rows = Vec::<WorstHomes>::new();
    let mut places = HashMap::new();
    for found in searches {
        let place =
            *places.entry((found.question.objective, found.cell().id_without_homes())).or_insert(rows.len());
        let Some(row) = rows.get_mut(place) else {
            rows.push(found.clone());
            continue;
        };
        let ranges = row.found().ranges.with(&found.found().ranges, found.cell().r());
        if rank(found) > rank(row) {
            *row = found.clone();
        }
        row.set_ranges(ranges);
    }
    rows
}
