//! The claims of the paper's section "Simulations", in our words, each judged from a summary.

mod rules;
mod scope;
mod series;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use crate::model::Metric::{Distance, DistanceRatio, Rounds, Time};
use crate::model::Parameter::{D, N, R};
use crate::model::number::{counted, grouped};
use crate::stats::{Confidence, Row, Summary};
use rules::{Finding, MANY, Rule};
use scope::PaperCells::{self, OverD, OverDAndR, OverPlacement, OverR};
use series::JudgedRows;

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
            Self::Supported => "holds",
            Self::Undecided => "undecided",
            Self::PartlyContradicted => "in part",
            Self::Contradicted => "fails",
        }
    }
}

/// Each claim with the figure that it is about. At one `d`, distance and its ratio are flat together, so they
/// count as one claim.
#[rustfmt::skip]
const CLAIMS: [(&str, &str, PaperCells, Rule); 15] = [
    ("the ratio lies below the bound", "Fig. 5, left", OverD, Rule::BelowBound),
    ("the ratio is higher for small n", "Fig. 5, left", OverD, Rule::HigherForFew),
    ("the ratio is flat in n", "Figs. 5 and 9, left", OverD, Rule::Flat { metric: DistanceRatio, over: N }),
    ("the ratio is flat in d", "Fig. 5, left", OverD, Rule::Flat { metric: DistanceRatio, over: D }),
    ("r = 1.28 is best for distance", "Fig. 5, right", OverR, Rule::PaperRIsBest { metric: DistanceRatio, for_many: false }),
    ("rounds are flat in n", "Fig. 6", OverDAndR, Rule::Flat { metric: Rounds, over: N }),
    ("rounds rise with d", "Fig. 6, left", OverD, Rule::Trend { metric: Rounds, over: D, rising: true }),
    ("rounds fall with r", "Fig. 6, right", OverR, Rule::Trend { metric: Rounds, over: R, rising: false }),
    ("time rises with d", "Fig. 7, left", OverD, Rule::Trend { metric: Time, over: D, rising: true }),
    ("time is flat in n", "Fig. 7, left", OverD, Rule::Flat { metric: Time, over: N }),
    ("r = 1.28 is best for time as n grows", "Fig. 7, right", OverR, Rule::PaperRIsBest { metric: Time, for_many: true }),
    ("the time ratio exceeds the distance ratio", "Figs. 5 and 8", OverDAndR, Rule::TimeExceedsDistance),
    ("distance rises with d", "Fig. 9, left", OverD, Rule::Trend { metric: Distance, over: D, rising: true }),
    ("uniform homes need less distance", "Fig. 9, right", OverPlacement, Rule::UniformWins),
    ("the two placements converge as n grows", "Fig. 9, right", OverPlacement, Rule::PlacementsConverge),
];

/// The evidence lists where a claim fails only if it fails in at most this many comparisons.
const MOST_PLACES: usize = 3;

pub struct Claim {
    pub statement: &'static str,
    pub figure: &'static str,
    pub status: ClaimStatus,
    /// The count of the comparisons behind the verdict: "fails in 1 of 5 comparisons".
    pub extent: String,
    /// Where the claim fails, and the numbers of its least favourable comparison.
    pub evidence: String,
    /// The numbers of the least favourable comparison: "7.993 at n = 8, but 10.21 at n = 64 (d = 100)".
    pub example: String,
    /// Remarks on the cells outside the verdict: those with small `n`, and those that the paper does not
    /// speak of.
    pub asides: Vec<String>,
    pub rule: String,
}

/// Judges every claim. Returns an empty list if the summary has no cell of MSR.
pub fn judge(summary: &Summary) -> Vec<Claim> {
    if !summary.rows.iter().any(|row| row.cell.is_in_paper()) {
        return Vec::new();
    }
    let confidence = Confidence::joint(summary.rows.len());
    let judge = |&(statement, figure, scope, rule): &(&'static str, &'static str, PaperCells, Rule)| {
        let findings = |from_n: usize, takes: &dyn Fn(&Row) -> bool| {
            // The paper has no explicit homes.
            let rows = summary.rows.iter().filter(|row| {
                row.cell.is_in_paper() && row.cell.positions().is_none() && row.cell.n() >= from_n
            });
            rule.apply(&JudgedRows { rows: rows.filter(|row| takes(row)).collect(), confidence })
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
            example: least_favourable(&judged)
                .map_or(String::new(), |it| format!("{} ({})", it.numbers(), it.brief_place())),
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

fn least_favourable(findings: &[Finding]) -> Option<&Finding> {
    findings.iter().max_by(|a, b| a.compare(b))
}

fn evidence(findings: &[Finding]) -> String {
    let failures: Vec<String> = having(findings, ClaimStatus::Contradicted).map(Finding::place).collect();
    let is_local = (1..=MOST_PLACES.min(findings.len() / 2)).contains(&failures.len());
    let places = if is_local { format!("It fails only at {}. ", failures.join("; ")) } else { String::new() };
    least_favourable(findings).map_or(String::new(), |worst| {
        format!("{places}Least favourable: {} ({}).", worst.numbers(), worst.place())
    })
}

fn aside(cells: &str, findings: &[Finding]) -> Option<String> {
    (!findings.is_empty()).then(|| format!("{cells}, it {}. {}", extent(findings), evidence(findings)))
}

/// Returns the claims that the data contradicts. Those that fail in every comparison come first.
pub fn failing(claims: &[Claim]) -> Vec<&Claim> {
    let mut failing: Vec<&Claim> =
        claims.iter().filter(|claim| claim.status >= ClaimStatus::PartlyContradicted).collect();
    failing.sort_by_key(|claim| Reverse(claim.status));
    failing
}

/// Returns a sentence that counts the claims by their status, and leads to the list of those that fail.
pub fn score(claims: &[Claim]) -> String {
    let count = |status: ClaimStatus| claims.iter().filter(|claim| claim.status == status).count();
    let phrase = |count: usize, [one, several]: [&str; 2]| match count {
        0 => format!("none {one}"),
        1 => format!("1 {one}"),
        _ => format!("{count} {several}"),
    };
    let holding = phrase(count(ClaimStatus::Supported), ["holds", "hold"]);
    let mut text =
        format!("Of the paper's {} claims about its simulations, {holding} on this grid", claims.len());
    let open = [
        (ClaimStatus::Undecided, ["is undecided", "are undecided"]),
        (ClaimStatus::NotCovered, ["needs other cells", "need other cells"]),
    ];
    let present = open.into_iter().filter(|&(status, _)| count(status) > 0);
    let others: Vec<String> = present.map(|(status, verbs)| phrase(count(status), verbs)).collect();
    if !others.is_empty() {
        text += &format!(" ({})", others.join(", "));
    }
    text + match failing(claims).len() {
        0 => ". None fails.",
        1 => ". This one does not:",
        _ => ". These do not:",
    }
}
