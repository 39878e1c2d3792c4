//! One row of a comparison: an algorithm at its best setting, and all that the notes say of it.

use super::contest::Contest;
use super::question::{Contender, HomesReport, Question};
use super::setting::Setting;
use super::standing::{BestSetting, OpenSetting, Standing};
use crate::analysis::series::{Series, largest_fall};
use crate::model::{Cell, Criterion, DELAY, Metric, Objective, Parameter, Value};
use crate::stats::{Confidence, Interval};

/// An algorithm for one `n` and one delay, by one criterion.
pub struct Entry {
    /// A cell that stands for the parameters that the settings share.
    pub cell: Cell,
    pub n: usize,
    pub by: Criterion,
    pub algorithm: &'static str,
    /// The algorithm's delay. One that has none takes that of the baseline which it is set against.
    pub delay: Option<f64>,
    pub homes: HomesReport,
    /// The parameters by which the settings are named.
    pub varied: Vec<Parameter>,
    /// The best setting, or `None` before the first trial.
    pub best: Option<BestSetting>,
    /// An interval for the ratio of the truly best setting, whichever that is.
    pub interval: Interval,
    pub open_settings: Vec<OpenSetting>,
    /// The settings that have an upper end, but whose values of `d` may miss the peak.
    pub thin: Vec<Cell>,
    /// Whether the cells of some setting contradict the algorithm's period.
    pub drifts: bool,
    /// The most by which the logarithm of the cost falls from one value of `d` to the next.
    pub fall: f64,
    pub is_finished: bool,
    /// The outcome against the baseline. It is `None` for the baseline, and if the plan has none on the same
    /// homes.
    pub contest: Option<Contest>,
}

impl Entry {
    /// Returns an entry for each criterion: on the homes of the pair, or else on the contender's own.
    pub fn all_of<'a>(
        contender: &Contender<'a>,
        baseline: Option<&Contender<'a>>,
        metric: Objective,
    ) -> Vec<Self> {
        let delay = contender.delay().or(baseline.and_then(Contender::delay));
        let of_pair = baseline.and_then(|baseline| Question::of(&[contender, baseline]));
        let baseline = baseline.filter(|_| of_pair.is_some());
        let Some(question) = of_pair.or_else(|| Question::of(&[contender])) else { return Vec::new() };

        let settings = |contender: &Contender<'a>| -> Vec<Setting> {
            contender
                .settings()
                .filter(|rows| question.takes(rows))
                .map(|rows| Setting::of(&rows, &question, metric))
                .collect()
        };
        let mut ours = settings(contender);
        let mut theirs = baseline.map(settings);
        let fall = allow_for_falls(ours.iter_mut().chain(theirs.iter_mut().flatten()), metric.metric());
        // The interval of each algorithm's best setting, and that of their quotient, rest on all intervals
        // together.
        let confidence = Confidence::NINETY_FIVE.shared_by(ours.len() + theirs.as_ref().map_or(0, Vec::len));
        let entry = |by: Criterion| {
            let standing = Standing::of(&ours, by, metric, confidence);
            let opposed = theirs.as_ref().map(|theirs| Standing::of(theirs, by, metric, confidence));
            Self {
                cell: contender.cell().clone(),
                n: contender.cell().n(),
                by,
                algorithm: contender.algorithm(),
                delay,
                homes: question.homes.clone(),
                varied: standing.varied.clone(),
                best: standing.best(),
                interval: standing.interval,
                open_settings: standing.ratings.iter().filter_map(|rating| standing.open(rating)).collect(),
                thin: ours
                    .iter()
                    .filter(|it| it.obstacle.is_none() && it.is_thin())
                    .map(|it| it.cell.clone())
                    .collect(),
                drifts: ours.iter().any(|setting| setting.drifts),
                fall,
                is_finished: ours.iter().all(Setting::is_finished),
                contest: opposed.map(|opposed| Contest::of(&standing, &opposed, fall)),
            }
        };
        // A search has no mean over homes.
        let criteria =
            if question.homes.searched.is_some() { &[Criterion::Worst][..] } else { &Criterion::ALL };
        criteria.iter().copied().map(entry).collect()
    }

    /// Returns the value that the entry's row shows of a parameter, given a cell of its setting.
    pub fn value(&self, parameter: Parameter, setting: &Cell) -> Value {
        match self.delay {
            Some(delay) if parameter == Parameter::Own(&DELAY) => Value::number(delay),
            _ => parameter.of(setting),
        }
    }

    /// Whether tables and sentences show this entry. On one cell, the mean would only repeat the worst.
    pub fn is_shown(&self) -> bool {
        self.by == Criterion::Worst || !self.homes.is_one_cell
    }
}

/// Lets all settings allow for the largest fall of the cost that any of them shows, and returns that. A fall that
/// one grid happens to hit may lie in a gap of another.
fn allow_for_falls<'a, 'b: 'a>(settings: impl Iterator<Item = &'a mut Setting<'b>>, metric: Metric) -> f64 {
    let all: Vec<&mut Series> = settings.flat_map(|setting| &mut setting.series).collect();
    let fall = largest_fall(&all.iter().map(|series| &**series).collect::<Vec<_>>(), metric);
    for series in all {
        series.allow_for(fall);
    }
    fall
}
