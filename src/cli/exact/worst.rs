//! `rendezvous exact --worst`.

use serde_json::{Value, json};

use super::Args;
use crate::cli::console::Console;
use crate::cli::listing::Listing;
use crate::cli::table::{self, aligned};
use crate::error::Result;
use crate::exact::SupremumProblem;
use crate::model::number::{brief, grouped, significant};
use crate::model::{ExactRatio, SupremumRow, column};
use crate::sim::Kernel;
use crate::sweep::Pool;
use crate::workflow::Unchanged;
use crate::workflow::answers::{AnswerFolder, FolderUse};
use crate::workflow::suprema::solve_all;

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
    let unchanged = Unchanged { names: &[], threads: args.threads.count(), observer: console };
    let usage = FolderUse { appends: args.append, ..FolderUse::without_searching(&unchanged, &pool) };
    let mut folder = args.out.as_deref().map(|dir| AnswerFolder::open(dir, &note, usage)).transpose()?;
    let title = format!("The supremum of each expected ratio over all homes of {} robots:", problems[0].n);
    let mut listing = Listing::new(console, &title, &COLUMNS, args.json, folder.is_some());
    let suprema = solve_all(&problems, &pool, folder.as_mut(), console, |solved| match solved {
        Ok(supremum) => listing.show_row(&highest(supremum)),
        Err(refusal) => {
            listing.refuse(&refusal);
            Ok(())
        }
    })?;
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
fn as_json(supremum: &SupremumRow) -> Value {
    let mut json = column::json(&SupremumRow::columns(), supremum);
    json["positions"] = supremum.homes.positions().into();
    json["settling"] =
        supremum.settling.iter().map(|(d, ratio)| json!({ "d": d, "worst_robot_ratio": ratio })).collect();
    json
}

fn highest(supremum: &SupremumRow) -> Vec<String> {
    let SupremumRow { homes, span: [from, to], .. } = supremum;
    let mut texts = vec![homes.r().to_string(), format!("{}..{}", brief(*from), brief(*to))];
    texts.extend(supremum.ratios.map(|ratio| significant(ratio, 8)));
    texts.extend([table::number(supremum.bound), grouped(supremum.pieces), table::positions(homes)]);
    texts
}

/// The competitive ratio in a sentence: that of the best radius, if there are several.
fn conclusion(suprema: &[SupremumRow]) -> String {
    let ratio = |supremum: &SupremumRow| supremum.value(ExactRatio::WorstRobot);
    let best =
        suprema.iter().fold(&suprema[0], |best, other| if ratio(other) < ratio(best) { other } else { best });
    let (n, r, [from, to]) = (best.homes.n(), best.homes.r(), best.span);
    let which = if suprema.len() > 1 { ", the best of these radii" } else { "" };
    let bound = best.bound.map_or(String::new(), |bound| format!(" The paper's bound is {bound:.3}."));
    format!(
        "At r = {r}{which}, the competitive ratio of {n} robots is {} for d from {} to {}.{bound}",
        significant(ratio(best), 5),
        brief(from),
        brief(to)
    )
}

/// Returns the table of how each supremum settles, with a column for each limit on `d` that all radii have.
fn settling(suprema: &[SupremumRow]) -> String {
    let columns = suprema.iter().map(|supremum| supremum.settling.len()).min().unwrap_or(0);
    let last = |supremum: &SupremumRow| supremum.settling[supremum.settling.len() - columns..].to_vec();
    let line = |supremum: &SupremumRow| {
        let mut texts = vec![supremum.homes.r().to_string()];
        texts.extend(last(supremum).iter().map(|&(_, ratio)| significant(ratio, 8)));
        texts.push(supremum.extrapolated.map_or("-".to_owned(), |limit| significant(limit, 6)));
        texts
    };
    let milestones: Vec<String> =
        last(&suprema[0]).iter().map(|&(d, _)| format!("d ≤ {}", brief(d))).collect();
    let headings: Vec<&str> =
        ["r"].into_iter().chain(milestones.iter().map(String::as_str)).chain(["extrapolated"]).collect();
    format!("How the worst robot's supremum settles:\n\n{}", aligned(&headings, suprema.iter().map(line)))
}
