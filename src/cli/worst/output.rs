//! What `worst` prints.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::analysis::cell_table;
use crate::analysis::comparison::tuned;
use crate::cli::table;
use crate::model::Parameter;
use crate::model::column::{AlgorithmColumns, free_name, json};
use crate::model::number::{compact, grouped};
use crate::search::{Objective, WorstHomes};
use crate::stats::{Interval, Row};
use crate::store::columns;

pub fn as_json(found: &[WorstHomes], objective: Objective) -> Vec<Value> {
    let rows: Vec<Row> = found.iter().map(|homes| homes.row.clone()).collect();
    let parameters = Parameter::all_of(rows.iter().map(Row::cell));
    let algorithms = AlgorithmColumns::of(rows.iter().map(Row::cell));
    let columns =
        columns::picked_of_summary(&["n", "d", "r", "trials", "heavy_tail", "bound"], &rows, &algorithms);
    let entry = |homes: &WorstHomes| {
        let mut entry = json(&columns, &homes.row);
        let interval = homes.interval(objective);
        entry["positions"] = homes.row.cell.positions().into();
        entry[free_name("exact", &parameters)] = homes.record.is_exact.into();
        entry["mean"] = homes.value(objective).into();
        entry["se"] = homes.standard_error(objective).into();
        entry["low"] = interval.map(|interval| interval.low).into();
        entry["high"] = interval.map(|interval| interval.high).into();
        for ratio in Objective::ALL {
            entry[free_name(ratio.name(), &parameters)] = homes.value(ratio).into();
        }
        entry
    };
    found.iter().map(entry).collect()
}

/// The ratios beside the one that is maximised, each with its heading.
fn other_ratios(objective: Objective) -> impl Iterator<Item = (Objective, &'static str)> {
    let headings = ["mean robot", "worst robot", "longest walk", "time"];
    Objective::ALL.into_iter().zip(headings).filter(move |other| other.0 != objective)
}

/// Returns the table's headings with their widths. `own` are the algorithm's parameters that vary.
pub fn headings(objective: Objective, own: &[Parameter]) -> Vec<(&'static str, usize)> {
    // A standard error would not allow for picking the worst robot.
    let error = if objective == Objective::WorstRobot { ("95% interval", 16) } else { ("s.e.", 7) };
    let mut headings = vec![("n", 3), ("r", 4)];
    headings.extend(own.iter().map(|parameter| (parameter.name(), 5)));
    headings.extend([("d", 8), (objective.name(), 6), error, ("trials", 10), ("bound", 6)]);
    headings.extend(other_ratios(objective).map(|(_, heading)| (heading, 5)));
    headings.push(("homes", 0));
    headings
}

pub fn as_text(homes: &WorstHomes, objective: Objective, own: &[Parameter]) -> Vec<String> {
    let cell = &homes.row.cell;
    let error = match (homes.row.tail_caveat(), homes.interval(objective)) {
        _ if homes.record.is_exact => "exact".to_owned(),
        (Some(caveat), _) => caveat.words().to_owned(),
        (None, Some(Interval { low, high })) if objective == Objective::WorstRobot => {
            format!("{} to {}", table::number(Some(low)), table::number(Some(high)))
        }
        (None, _) => cell_table::number(homes.standard_error(objective), 2),
    };
    let mut texts = vec![cell.n().to_string(), cell.r().to_string()];
    texts.extend(own.iter().map(|parameter| parameter.of(cell).in_full()));
    texts.extend([
        compact(cell.d()),
        table::number(homes.value(objective)),
        error,
        grouped(homes.row.trials),
        table::number(cell.bound().filter(|_| objective.metric().is_bounded())),
    ]);
    texts.extend(other_ratios(objective).map(|(ratio, _)| cell_table::number(homes.value(ratio), 4)));
    texts.push(table::positions(cell));
    texts
}

/// Names the setting whose worst case is lowest, if there is a choice. A setting is as bad as its worst row,
/// as a designer chooses neither `n` nor the delay.
pub fn lowest(found: &[WorstHomes], objective: Objective) -> Option<String> {
    let mut chosen = Parameter::varying(found.iter().map(|homes| &homes.row.cell));
    chosen.retain(|parameter| tuned(&found[0].row.cell).contains(parameter));
    let mut worst = BTreeMap::<String, (f64, &WorstHomes)>::new();
    for homes in found {
        let value = homes.value(objective)?;
        let so_far =
            worst.entry(Parameter::describe_each(&chosen, &homes.row.cell)).or_insert((value, homes));
        if value > so_far.0 {
            *so_far = (value, homes);
        }
    }
    let mut ranking: Vec<_> = worst.iter().collect();
    ranking.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    let [(best, (value, homes)), (next, (_, rival)), ..] = ranking[..] else { return None };
    let doubt = match homes.interval(objective).zip(rival.interval(objective)) {
        Some((best, rival)) if best.high < rival.low => String::new(),
        Some(_) => format!(" The trials do not tell it from {next}."),
        None => format!(" Without intervals, it cannot be told from {next}."),
    };
    let over = if worst.len() < found.len() { " in its worst row" } else { "" };
    Some(format!("The lowest is {best}, with {}{over}.{doubt}", table::number(Some(*value))))
}
