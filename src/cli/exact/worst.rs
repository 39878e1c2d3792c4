//! `rendezvous exact --worst`.

use serde_json::{Value, json};

use super::Args;
use crate::cli::console::Console;
use crate::cli::listing::Listing;
use crate::cli::table::{self, aligned};
use crate::error::Result;
use crate::exact::{Supremum, SupremumProblem};
use crate::model::column;
use crate::model::number::{brief, grouped, significant};
use crate::sim::Kernel;
use crate::sweep::Pool;
use crate::workflow::Place;
use crate::workflow::suprema::{SupremaFolder, solve};

const COMPUTED: &str = "The homes fall into pieces, on each of which the robots meet in the same order. The \
    suprema over all pieces in this range of d, ties included, are exact up to rounding.\nThe extrapolated value \
    is the limit for long d, if the last steps go on shrinking as they did.";

const COLUMNS: [(&str, usize); 8] = [
    ("r", 4),
    ("d", 14),
    ("worst robot", 9),
    ("mean robot", 9),
    ("time", 9),
    ("bound", 6),
    ("pieces", 10),
    ("homes near the worst robot's", 0),
];

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let problem = |&r: &f64| SupremumProblem::new(args.n.unwrap_or_default(), r, args.d);
    let problems: Vec<SupremumProblem> = args.r.iter().map(problem).collect::<Result<_>>()?;
    let pool = Pool::new(args.threads.count(), Kernel::Auto)?;
    let note = |message: &str| console.warn(message);
    let folder = args.out.as_deref().map(|dir| SupremaFolder::create(dir, &note)).transpose()?;
    let title = format!("The supremum of each expected ratio over all homes of {} robots:", problems[0].n);
    let mut listing = Listing::new(console, &title, &COLUMNS, args.json, folder.is_some());
    let mut suprema = Vec::new();
    for (index, problem) in problems.iter().enumerate() {
        match solve(problem, Place { index, count: problems.len() }, &pool, console) {
            Err(refusal) => listing.refuse(&refusal),
            Ok(supremum) => {
                let row = highest(&supremum);
                suprema.push(supremum);
                let stored = folder.as_ref().map_or(Ok(()), |folder| folder.store(&suprema, &pool));
                // A row is shown even if it could not be stored, so that it is not lost.
                let shown = listing.show_row(&row);
                stored?;
                shown?;
            }
        }
    }
    let status = listing.exit_status()?;
    if suprema.is_empty() {
        return Ok(status);
    }
    if args.json {
        console.print_verbatim(json!({ "results": suprema.iter().map(as_json).collect::<Vec<_>>() }))?;
        console.inform(COMPUTED);
    } else {
        console.print(format_args!("\n{}\n\n{COMPUTED}\n\n{}", settling(&suprema), conclusion(&suprema)))?;
    }
    if let Some(dir) = &args.out {
        console.inform(format_args!("Wrote {} and two figures.", dir.join("exact.csv").display()));
    }
    Ok(status)
}

/// Returns the stored columns as JSON, but with the homes as numbers, and with how the supremum settles.
fn as_json(supremum: &Supremum) -> Value {
    let mut json = column::json(&Supremum::columns(), supremum);
    json["positions"] = supremum.homes.positions().into();
    json["settling"] =
        supremum.settling().map(|(d, ratio)| json!({ "d": d, "worst_robot_ratio": ratio })).collect();
    json
}

fn highest(supremum: &Supremum) -> Vec<String> {
    let Supremum { problem, highest, homes, .. } = supremum;
    let ratios = [highest.worst_robot.ratio, highest.robot_distance_ratio, highest.time_ratio];
    let mut texts = vec![problem.r.to_string(), format!("{}..{}", brief(problem.from), brief(problem.to))];
    texts.extend(ratios.map(|ratio| significant(ratio, 8)));
    texts.extend([table::number(problem.bound()), grouped(supremum.pieces()), table::positions(homes)]);
    texts
}

/// The competitive ratio in a sentence: that of the best radius, if there are several.
fn conclusion(suprema: &[Supremum]) -> String {
    let ratio = |supremum: &Supremum| supremum.highest.worst_robot.ratio;
    let best =
        suprema.iter().fold(&suprema[0], |best, other| if ratio(other) < ratio(best) { other } else { best });
    let SupremumProblem { n, r, from, to, .. } = best.problem;
    let which = if suprema.len() > 1 { ", the best of these radii" } else { "" };
    let bound =
        best.problem.bound().map_or(String::new(), |bound| format!(" The paper's bound is {bound:.3}."));
    format!(
        "At r = {r}{which}, the competitive ratio of {n} robots is {} for d from {} to {}.{bound}",
        significant(ratio(best), 5),
        brief(from),
        brief(to)
    )
}

/// Returns the table of how each supremum settles, with a column for each limit on `d` that all radii have.
fn settling(suprema: &[Supremum]) -> String {
    let columns = suprema.iter().map(|supremum| supremum.settling().count()).min().unwrap_or(0);
    let last = |supremum: &Supremum| {
        let mut all: Vec<(f64, f64)> = supremum.settling().collect();
        all.split_off(all.len() - columns)
    };
    let line = |supremum: &Supremum| {
        let mut texts = vec![supremum.problem.r.to_string()];
        texts.extend(last(supremum).iter().map(|&(_, ratio)| significant(ratio, 8)));
        texts.push(supremum.extrapolated().map_or("-".to_owned(), |limit| significant(limit, 6)));
        texts
    };
    let milestones: Vec<String> =
        last(&suprema[0]).iter().map(|&(d, _)| format!("d ≤ {}", brief(d))).collect();
    let headings: Vec<&str> =
        ["r"].into_iter().chain(milestones.iter().map(String::as_str)).chain(["extrapolated"]).collect();
    format!("How the worst robot's supremum settles:\n\n{}", aligned(&headings, suprema.iter().map(line)))
}
