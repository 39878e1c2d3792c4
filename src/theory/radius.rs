//! Which `r` is best for each `n`, judged over `d` and the placements.

use std::collections::{BTreeMap, BTreeSet};

use super::Estimate;
use crate::model::number::{compact, significant};
use crate::model::{Metric, Parameter, Statistic, Value};
use crate::stats::{Confidence, Row, Summary};

/// The ratio repeats when `d` grows by `r²`. Values of `d` that leave a wider hole in that period are thin.
const WIDEST_HOLE: f64 = 1.0 / 8.0;
/// Longer lists of values are cut short.
const MOST_LISTED: usize = 6;

/// The cells of one `n`, by `r`.
type Radii<'a> = BTreeMap<Value, Vec<&'a Row>>;

pub struct Best {
    pub r: f64,
    pub ratio: f64,
    /// The other radii whose intervals reach that of the best, at 95% over all of them.
    pub ties: Vec<f64>,
    /// It is the smallest or the largest radius that could be judged.
    is_at_edge: bool,
}

pub struct Choice {
    pub n: usize,
    /// By the worst over `d`, and by the mean. Nothing where no radius has an interval.
    pub best: [Option<Best>; 2],
    /// The radii without an interval: heavy-tailed, or short of trials.
    pub unjudged: Vec<f64>,
}

#[derive(Default)]
pub struct Advice {
    /// For each `n` that has several radii.
    pub choices: Vec<Choice>,
    pub warnings: Vec<String>,
}

pub const CRITERIA: [&str; 2] = ["worst", "mean"];

impl Advice {
    pub fn of(summary: &Summary) -> Self {
        let mut all = BTreeMap::<usize, Radii>::new();
        // Explicit homes are no sample of d.
        for row in summary.rows.iter().filter(|row| row.cell.positions().is_none()) {
            all.entry(row.cell.n()).or_default().entry(Parameter::R.of(&row.cell)).or_default().push(row);
        }
        let (mut choices, mut short, mut thin) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for (n, mut radii) in all.into_iter().filter(|(_, radii)| radii.len() > 1) {
            keep_like_cells(&mut radii);
            for (&r, rows) in &radii {
                match coverage(rows) {
                    Coverage::Short => short.insert(r),
                    Coverage::Thin => thin.insert(r),
                    Coverage::Good => false,
                };
            }
            let worst = |rows: &[&Row], confidence| {
                Estimate::largest(&rows.chunks(1).collect::<Vec<_>>(), RATIO, confidence)
            };
            let mean = |rows: &[&Row], confidence| Estimate::average(rows, RATIO, confidence);
            let lacks_interval = |rows: &&Vec<&Row>| !is_judged(rows);
            let unjudged = radii.values().filter(lacks_interval).map(|rows| rows[0].cell.r()).collect();
            choices.push(Choice { n, best: [best(&radii, worst), best(&radii, mean)], unjudged });
        }
        let warnings = warnings(&choices, [short, thin]);
        Self { choices, warnings }
    }
}

const RATIO: Statistic = Statistic::Mean(Metric::DistanceRatio);

fn is_judged(rows: &[&Row]) -> bool {
    rows.iter().all(|row| row.interval(Metric::DistanceRatio, Confidence::NINETY_FIVE).is_some())
}

/// Compares radii on the cells that all of them have, unless each spans a period of its own.
fn keep_like_cells(radii: &mut Radii) {
    let place = |row: &Row| Parameter::R.others(&row.cell);
    let places = radii.values().map(|rows| rows.iter().map(|row| place(row)).collect::<BTreeSet<_>>());
    let common = places.reduce(|a, b| &a & &b).unwrap_or_default();
    if !common.is_empty() && radii.values().any(|rows| coverage(rows) == Coverage::Short) {
        radii.values_mut().for_each(|rows| rows.retain(|row| common.contains(&place(row))));
    }
}

fn best(radii: &Radii, estimate: impl Fn(&[&Row], Confidence) -> Option<Estimate>) -> Option<Best> {
    let confidence = Confidence::NINETY_FIVE.shared_by(radii.len());
    let judge = |rows: &Vec<&Row>| {
        let estimate = estimate(rows, confidence)?;
        Some((rows[0].cell.r(), estimate.value, estimate.interval?))
    };
    let judged: Vec<_> = radii.values().filter(|rows| is_judged(rows)).filter_map(judge).collect();
    let (place, &(r, ratio, interval)) = judged.iter().enumerate().min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    let ties =
        judged.iter().filter(|other| other.0 != r && other.2.low <= interval.high).map(|other| other.0);
    Some(Best { r, ratio, ties: ties.collect(), is_at_edge: place == 0 || place == judged.len() - 1 })
}

#[derive(Debug, PartialEq)]
enum Coverage {
    Short,
    Thin,
    Good,
}

/// How well the values of `d` of some cells, which share their `r`, cover a period.
fn coverage(rows: &[&Row]) -> Coverage {
    let sorted = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let periods =
        sorted(rows.iter().map(|row| libm::log(row.cell.d()) / libm::log(row.cell.r()) / 2.0).collect());
    let span = periods[periods.len() - 1] - periods[0];
    // A period's end is its beginning, so an even grid may stop one step short.
    if span + (span / (periods.len() - 1).max(1) as f64).min(WIDEST_HOLE) < 1.0 - 1e-9 {
        return Coverage::Short;
    }
    let mut phases = sorted(periods.iter().map(|period| period.rem_euclid(1.0)).collect());
    phases.push(phases[0] + 1.0);
    if phases.array_windows().any(|[a, b]| b - a > WIDEST_HOLE + 1e-9) {
        Coverage::Thin
    } else {
        Coverage::Good
    }
}

/// "1.2, 1.28", or only the ends of a long list.
pub fn listed(values: &[f64]) -> String {
    match values {
        [] => "-".to_owned(),
        [first, .., last] if values.len() > MOST_LISTED => {
            format!("{} values from {} to {}", values.len(), compact(*first), compact(*last))
        }
        _ => values.iter().map(|&value| compact(value)).collect::<Vec<_>>().join(", "),
    }
}

fn warnings(choices: &[Choice], [short, thin]: [BTreeSet<Value>; 2]) -> Vec<String> {
    let radii = |set: &BTreeSet<Value>| listed(&set.iter().filter_map(|r| r.as_number()).collect::<Vec<_>>());
    let mut warnings = Vec::new();
    if let Some(largest) = short.last().and_then(|r| r.as_number()) {
        warnings.push(format!(
            "The values of d do not cover a period (a factor of r²) for r = {}, so this ranking may be an accident of d. \
             Let d span a factor of {}.",
            radii(&short),
            significant(largest * largest, 3)
        ));
    }
    if !thin.is_empty() {
        warnings.push(format!(
            "The values of d cover a period (a factor of r²) only thinly for r = {}, and may miss its peak. \
             Give d at least {} values a period.",
            radii(&thin),
            1.0 / WIDEST_HOLE
        ));
    }
    for (i, criterion) in CRITERIA.iter().enumerate() {
        let at_edge =
            choices.iter().filter(|choice| choice.best[i].as_ref().is_some_and(|best| best.is_at_edge));
        let robots: Vec<f64> = at_edge.map(|choice| choice.n as f64).collect();
        if !robots.is_empty() {
            warnings.push(format!(
                "By the {criterion}, the best r for n = {} is at the edge of the grid, or next to radii that are not \
                 judged. A better one may lie beyond.",
                listed(&robots)
            ));
        }
    }
    warnings
}

impl Choice {
    pub const HEADINGS: [&str; 8] =
        ["n", "r by worst", "ratio", "as good", "r by mean", "ratio", "as good", "not judged"];

    /// Its line of a table.
    pub fn texts(&self) -> Vec<String> {
        let best = |best: &Option<Best>| match best {
            Some(best) => [compact(best.r), significant(best.ratio, 4), listed(&best.ties)],
            None => ["-"; 3].map(str::to_owned),
        };
        [self.n.to_string()]
            .into_iter()
            .chain(self.best.iter().flat_map(best))
            .chain([listed(&self.unjudged)])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Cell, Placement};
    use crate::stats::Measures;

    fn advice(n: usize, spans: &[f64], radii: &[f64], ratio: impl Fn(f64, f64) -> f64) -> Advice {
        let row = |d: f64, r: f64| {
            let estimates = vec![(ratio(d, r), Some(0.01)); Metric::COUNT];
            let measures = Some(Measures { estimates, p50: 1.0, p99: 1.0, max: 1.0, worst_trial: 0 });
            Row {
                cell: Cell::new(n, d, r, Placement::Uniform).unwrap(),
                trials: 1 << 30,
                trials_planned: 1 << 30,
                measures,
            }
        };
        let rows =
            spans.iter().flat_map(|&d| radii.iter().map(move |&r| (d, r))).map(|(d, r)| row(d, r)).collect();
        Advice::of(&Summary { seed: 0, rows })
    }

    fn spans(count: i32, last: f64) -> Vec<f64> {
        (0..count).map(|i| 50.0 * (last / 50.0).powf(f64::from(i) / f64::from(count - 1))).collect()
    }

    #[test]
    fn the_worst_and_the_mean_pick_their_own_radii_with_their_ties() {
        // 1.6 is lowest but for one peak, and 1.5 is within the noise of 1.4.
        let ratio = |d: f64, r: f64| match r {
            1.4 => 7.0,
            1.5 => 7.02,
            1.6 if d > 50.0 => 4.0,
            _ => 9.0,
        };
        let advice = advice(4, &spans(40, 200.0), &[1.2, 1.4, 1.5, 1.6, 1.65, 1.8], ratio);
        assert_eq!(advice.choices[0].texts(), ["4", "1.4", "7.000", "1.5", "1.6", "4.125", "-", "1.8"]);
        assert_eq!(advice.warnings, [""; 0]);
    }

    #[test]
    fn a_short_or_thin_grid_and_a_best_at_its_edge_are_warned_of() {
        let warnings = |spans: &[f64]| advice(16, spans, &[1.2, 1.5], |_, r| 9.0 - r).warnings.join(" ");
        assert!(warnings(&spans(30, 100.0)).contains("do not cover a period (a factor of r²) for r = 1.5,"));
        assert!(warnings(&spans(4, 200.0)).contains("only thinly for r = 1.2, 1.5,"));
        let fine = warnings(&spans(40, 200.0));
        assert!(fine.contains("n = 16 is at the edge") && !fine.contains("period"));
    }
}
