//! The claims of the paper's section "Simulations", each judged from a summary.

mod rules;
mod series;
#[cfg(test)]
mod tests;

use crate::model::Metric::{Distance, DistanceRatio, Rounds, Time};
use crate::model::Parameter::{D, N, R};
use crate::model::number::{counted, grouped};
use crate::stats::Summary;
use rules::{MANY, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    NotCovered,
    Supported,
    Undecided,
    Contradicted,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::NotCovered => "not covered",
            Self::Supported => "supported",
            Self::Undecided => "undecided",
            Self::Contradicted => "contradicted",
        }
    }
}

const CLAIMS: [(&str, Rule); 16] = [
    ("The distance ratio lies below the bound", Rule::BelowBound),
    ("The distance ratio is higher for small n", Rule::HigherForFew),
    ("The distance ratio is then flat in n", Rule::Flat { metric: DistanceRatio, over: N, from_n: MANY }),
    ("The distance ratio is then flat in d", Rule::Flat { metric: DistanceRatio, over: D, from_n: MANY }),
    ("r = 1.28 is best for distance", Rule::PaperRIsBest { metric: DistanceRatio, for_many: false }),
    ("r = 1.28 is best for time as n grows", Rule::PaperRIsBest { metric: Time, for_many: true }),
    ("Rounds are flat in n", Rule::Flat { metric: Rounds, over: N, from_n: 2 }),
    ("Rounds rise with d", Rule::Trend { metric: Rounds, over: D, rising: true }),
    ("Rounds fall with r", Rule::Trend { metric: Rounds, over: R, rising: false }),
    ("Time rises with d", Rule::Trend { metric: Time, over: D, rising: true }),
    ("Time is flat in n", Rule::Flat { metric: Time, over: N, from_n: 2 }),
    ("Distance rises with d", Rule::Trend { metric: Distance, over: D, rising: true }),
    ("Distance is flat in n", Rule::Flat { metric: Distance, over: N, from_n: 2 }),
    ("The time ratio exceeds the distance ratio", Rule::TimeExceedsDistance),
    ("Uniform homes beat equidistant ones", Rule::UniformWins),
    ("The two placements converge as n grows", Rule::PlacementsConverge),
];

pub struct Claim {
    pub statement: &'static str,
    pub status: Status,
    pub rule: String,
    /// How the comparisons came out, and the numbers of the one least kind to the claim.
    pub evidence: String,
}

/// A claim is as weak as its weakest comparison.
pub fn judge(summary: &Summary) -> Vec<Claim> {
    let judge = |&(statement, rule): &(&'static str, Rule)| {
        let findings = rule.apply(summary);
        let worst = findings.iter().max_by(|a, b| a.compare(b));
        let (status, evidence) =
            worst.map_or((Status::NotCovered, "This grid has no cells to compare.".to_owned()), |worst| {
                let alike = findings.iter().filter(|finding| finding.status == worst.status).count();
                let share = format!("{} of {}", grouped(alike), counted(findings.len(), "comparison"));
                (worst.status, format!("In {share}. Least favourable: {}.", worst.numbers))
            });
        Claim { statement, status, rule: rule.describe(), evidence }
    };
    CLAIMS.iter().map(judge).collect()
}

/// "7 supported, 9 contradicted".
pub fn score(claims: &[Claim]) -> String {
    let statuses = [Status::Supported, Status::Contradicted, Status::Undecided, Status::NotCovered];
    let counts =
        statuses.map(|status| (claims.iter().filter(|claim| claim.status == status).count(), status));
    let parts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, status)| format!("{count} {}", status.name()));
    parts.collect::<Vec<_>>().join(", ")
}
