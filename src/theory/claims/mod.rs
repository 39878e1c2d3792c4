//! The claims of the paper's section "Simulations", in our words, each judged from a summary.

mod rules;
mod scope;
mod series;
#[cfg(test)]
mod tests;

use crate::model::Metric::{Distance, DistanceRatio, Rounds, Time};
use crate::model::Parameter::{D, N, R};
use crate::model::number::{counted, grouped};
use crate::stats::{Confidence, Row, Summary};
use rules::{Finding, MANY, Rule};
use scope::Scope::{self, OverD, OverDAndR, OverPlacement, OverR};
use series::Sample;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClaimStatus {
    NotCovered,
    Supported,
    Undecided,
    /// Some comparisons support the claim, and others contradict it.
    PartlyContradicted,
    Contradicted,
}

impl ClaimStatus {
    pub fn name(self) -> &'static str {
        match self {
            Self::NotCovered => "not covered",
            Self::Supported => "supported",
            Self::Undecided => "undecided",
            Self::PartlyContradicted => "partly contradicted",
            Self::Contradicted => "contradicted",
        }
    }
}

/// Each with the figure that it is about. At one `d`, distance and its ratio are flat together, and count
/// once.
#[rustfmt::skip]
const CLAIMS: [(&str, &str, Scope, Rule); 15] = [
    ("The distance ratio lies below the bound", "Fig. 5, left", OverD, Rule::BelowBound),
    ("The distance ratio is higher for small n", "Fig. 5, left", OverD, Rule::HigherForFew),
    ("Distance and its ratio are flat in n", "Figs. 5 and 9, left", OverD, Rule::Flat { metric: DistanceRatio, over: N }),
    ("The distance ratio is flat in d", "Fig. 5, left", OverD, Rule::Flat { metric: DistanceRatio, over: D }),
    ("r = 1.28 is best for distance", "Fig. 5, right", OverR, Rule::PaperRIsBest { metric: DistanceRatio, for_many: false }),
    ("Rounds are flat in n", "Fig. 6", OverDAndR, Rule::Flat { metric: Rounds, over: N }),
    ("Rounds rise with d", "Fig. 6, left", OverD, Rule::Trend { metric: Rounds, over: D, rising: true }),
    ("Rounds fall with r", "Fig. 6, right", OverR, Rule::Trend { metric: Rounds, over: R, rising: false }),
    ("Time rises with d", "Fig. 7, left", OverD, Rule::Trend { metric: Time, over: D, rising: true }),
    ("Time is flat in n", "Fig. 7, left", OverD, Rule::Flat { metric: Time, over: N }),
    ("r = 1.28 is best for time as n grows", "Fig. 7, right", OverR, Rule::PaperRIsBest { metric: Time, for_many: true }),
    ("The time ratio exceeds the distance ratio", "Figs. 5 and 8", OverDAndR, Rule::TimeExceedsDistance),
    ("Distance rises with d", "Fig. 9, left", OverD, Rule::Trend { metric: Distance, over: D, rising: true }),
    ("Uniform homes beat equidistant ones", "Fig. 9, right", OverPlacement, Rule::UniformWins),
    ("The two placements converge as n grows", "Fig. 9, right", OverPlacement, Rule::PlacementsConverge),
];

/// The settings of more failures than this are not listed.
const MOST_PLACES: usize = 3;

pub struct Claim {
    pub statement: &'static str,
    pub figure: &'static str,
    pub status: ClaimStatus,
    /// The comparisons behind the verdict: "fails in 1 of 5 comparisons".
    pub extent: String,
    /// Where it fails, and the numbers of the comparison least kind to it.
    pub evidence: String,
    /// What cells outside the verdict show: those with small `n`, and those that the paper does not speak of.
    pub asides: Vec<String>,
    pub rule: String,
}

/// There are none without a cell of MSR.
pub fn judge(summary: &Summary) -> Vec<Claim> {
    if !summary.rows.iter().any(|row| row.cell.is_in_paper()) {
        return Vec::new();
    }
    let confidence = Confidence::joint(summary.rows.len());
    let judge = |&(statement, figure, scope, rule): &(&'static str, &'static str, Scope, Rule)| {
        let findings = |from_n: usize, takes: &dyn Fn(&Row) -> bool| {
            // The paper has no explicit homes.
            let rows = summary.rows.iter().filter(|row| {
                row.cell.is_in_paper() && row.cell.positions().is_none() && row.cell.n() >= from_n
            });
            rule.apply(&Sample { rows: rows.filter(|row| takes(row)).collect(), confidence })
        };
        let in_scope = |row: &Row| scope.covers(&row.cell);
        let judged = findings(rule.fewest_robots(), &in_scope);
        let mut asides = Vec::new();
        if rule.fewest_robots() == MANY && summary.rows.iter().any(|row| in_scope(row) && row.cell.n() < MANY)
        {
            asides.extend(aside(&format!("With n under {MANY} too"), &findings(0, &in_scope)));
        }
        let found = findings(rule.fewest_robots(), &|_| true);
        if found.len() != judged.len() || extent(&found) != extent(&judged) {
            asides.extend(aside("Over this whole grid, which goes beyond the paper's cells", &found));
        }
        let rule = format!("{} The paper's cells: {}.", rule.describe(), scope.describe());
        Claim {
            statement,
            figure,
            status: status(&judged),
            extent: extent(&judged),
            evidence: evidence(&judged),
            asides,
            rule,
        }
    };
    CLAIMS.iter().map(judge).collect()
}

fn having(findings: &[Finding], status: ClaimStatus) -> impl Iterator<Item = &Finding> {
    findings.iter().filter(move |finding| finding.status == status)
}

fn status(findings: &[Finding]) -> ClaimStatus {
    match findings.iter().map(|finding| finding.status).max() {
        Some(ClaimStatus::Contradicted) if having(findings, ClaimStatus::Supported).next().is_some() => {
            ClaimStatus::PartlyContradicted
        }
        weakest => weakest.unwrap_or(ClaimStatus::NotCovered),
    }
}

fn extent(findings: &[Finding]) -> String {
    let verbs = [
        (ClaimStatus::Contradicted, "fails"),
        (ClaimStatus::Supported, "holds"),
        (ClaimStatus::Undecided, "is undecided"),
    ];
    let counts = verbs.into_iter().map(|(status, verb)| (verb, having(findings, status).count()));
    let parts: Vec<String> = counts
        .filter(|&(_, count)| count > 0)
        .map(|(verb, count)| format!("{verb} in {}", grouped(count)))
        .collect();
    if parts.is_empty() {
        return "has no cells to compare in this grid".to_owned();
    }
    format!("{} of {}", parts.join(" and "), counted(findings.len(), "comparison"))
}

fn evidence(findings: &[Finding]) -> String {
    let failures: Vec<&str> =
        having(findings, ClaimStatus::Contradicted).map(|finding| finding.setting.as_str()).collect();
    let is_local = (1..=MOST_PLACES.min(findings.len() / 2)).contains(&failures.len());
    let places = if is_local { format!("It fails only at {}. ", failures.join("; ")) } else { String::new() };
    let worst = findings.iter().max_by(|a, b| a.compare(b));
    worst.map_or(String::new(), |worst| {
        format!("{places}Least favourable: {} ({}).", worst.numbers, worst.setting)
    })
}

fn aside(cells: &str, findings: &[Finding]) -> Option<String> {
    (!findings.is_empty()).then(|| format!("{cells}, it {}. {}", extent(findings), evidence(findings)))
}

/// "7 supported, 8 contradicted".
pub fn score(claims: &[Claim]) -> String {
    let statuses = [
        ClaimStatus::Supported,
        ClaimStatus::PartlyContradicted,
        ClaimStatus::Contradicted,
        ClaimStatus::Undecided,
        ClaimStatus::NotCovered,
    ];
    let counts =
        statuses.map(|status| (claims.iter().filter(|claim| claim.status == status).count(), status));
    let parts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, status)| format!("{count} {}", status.name()));
    parts.collect::<Vec<_>>().join(", ")
}
