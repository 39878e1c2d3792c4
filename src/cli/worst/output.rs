//! What `worst` prints.

use serde_json::Value;

use crate::analysis::cell_table;
use crate::analysis::comparison::tuned;
use crate::cli::console::Console;
use crate::cli::listing::Listing;
use crate::cli::table;
use crate::error::{Error, Result};
use crate::model::column::{AlgorithmColumns, Column, free_name, json};
use crate::model::number::{compact, counted, grouped};
use crate::model::{Cell, Parameter};
use crate::search::{
    Objective, Ranking, WorstHomes, largest_of_each, setting_of, short_range_warning, unsettled,
};
use crate::stats::{Interval, Row};
use crate::store::columns;
use crate::workflow::worst::{Listener, Study};

const TITLE: &str = "The worst homes found, and their mean ratios on fresh trials:";
const CAVEAT: &str = "A search can miss a peak, so each ratio is a lower bound on the true worst case.";

pub fn as_json(found: &[&WorstHomes]) -> Vec<Value> {
    let rows: Vec<Row> = found.iter().map(|homes| homes.row.clone()).collect();
    let parameters = Parameter::all_of(rows.iter().map(Row::cell));
    let algorithms = AlgorithmColumns::of(rows.iter().map(Row::cell));
    let columns =
        columns::picked_of_summary(&["n", "d", "r", "trials", "heavy_tail", "bound"], &rows, &algorithms);
    let entry = |homes: &&WorstHomes| {
        let mut entry = json(&columns, &homes.row);
        let interval = homes.interval();
        entry["positions"] = homes.row.cell.positions().into();
        entry[free_name("exact", &parameters)] = homes.is_exact.into();
        entry["mean"] = homes.ratio().into();
        entry["se"] = homes.standard_error().into();
        entry["low"] = interval.low.into();
        entry["high"] = interval.upper_end().into();
        for ratio in Objective::ALL {
            entry[free_name(ratio.name(), &parameters)] = homes.value(ratio).into();
        }
        entry["seed"] = homes.question.seed.into();
        entry
    };
    found.iter().map(entry).collect()
}

/// Shows the rows of a study.
pub struct RowPrinter<'a> {
    pub listing: Listing<'a>,
    columns: Vec<Column<'a, WorstHomes, String>>,
}

impl<'a> RowPrinter<'a> {
    pub fn new(study: &Study, console: &'a Console, is_json: bool, is_stored: bool) -> Self {
        let (columns, widths): (Vec<_>, Vec<usize>) = row_columns(study).into_iter().unzip();
        let headings: Vec<(&str, usize)> =
            columns.iter().map(|column| column.name.as_str()).zip(widths).collect();
        Self { listing: Listing::new(console, TITLE, &headings, is_json, is_stored), columns }
    }
}

impl Listener for RowPrinter<'_> {
    fn row(&mut self, found: &WorstHomes) -> Result<()> {
        self.listing.show_row(&self.columns.iter().map(|column| column.of(found)).collect::<Vec<_>>())
    }

    fn refusal(&mut self, error: &Error) {
        self.listing.refuse(error);
    }

    fn challenge(&mut self, setting: &Cell, seeds: &[u64]) -> Result<()> {
        let seeds: Vec<String> = seeds.iter().map(u64::to_string).collect();
        self.listing.show_text(&format!(
            "\nSearching {} again, from the seeds {}. Any row that rises follows.",
            Parameter::describe_each(&tuned(setting), setting),
            seeds.join(", ")
        ))
    }
}

/// Returns the columns of the printed table, each with its width.
fn row_columns<'a>(study: &Study) -> Vec<(Column<'a, WorstHomes, String>, usize)> {
    let objective = study.terms.objective;
    let of_parameter = |parameter: Parameter| {
        Column::new(parameter.name(), move |found: &WorstHomes| parameter.of(found.cell()).in_full())
    };
    let own = Parameter::varying(&study.prototypes).into_iter().filter(Parameter::is_own);
    let mut columns = vec![(of_parameter(Parameter::N), 3), (of_parameter(Parameter::R), 4)];
    columns.extend(own.map(|parameter| (of_parameter(parameter), 5)));
    if study.terms.seeds.len() > 1 || study.has_challenge() {
        columns.push((Column::new("seed", |found: &WorstHomes| found.question.seed.to_string()), 6));
    }
    let bound = move |found: &WorstHomes| {
        table::number(found.cell().bound().filter(|_| objective.metric().is_bounded()))
    };
    columns.extend([
        (Column::new("d", |found: &WorstHomes| compact(found.cell().d())), 8),
        (Column::new(objective.name(), |found: &WorstHomes| table::number(Some(found.ratio()))), 6),
        (Column::new("95% interval", uncertainty), 16),
        (Column::new("trials", |found: &WorstHomes| grouped(found.row.trials)), 10),
        (Column::new("bound", bound), 6),
    ]);
    let headings = ["mean robot", "worst robot", "longest walk", "time"];
    for (ratio, heading) in Objective::ALL.into_iter().zip(headings).filter(|other| other.0 != objective) {
        columns.push((
            Column::new(heading, move |found: &WorstHomes| cell_table::number(found.value(ratio), 4)),
            5,
        ));
    }
    columns.push((Column::new("homes", |found: &WorstHomes| table::positions(found.cell())), 0));
    columns
}

fn uncertainty(found: &WorstHomes) -> String {
    let Interval { low, high } = found.interval();
    let [low, high] = [low, high].map(|end| table::number(Some(end)));
    match found.row.tail_caveat() {
        _ if found.is_exact => "exact".to_owned(),
        Some(caveat) => format!("≥ {low} ({})", caveat.words()),
        None => format!("{low} to {high}"),
    }
}

/// Returns the closing lines, and warns where the lowest setting may have a peak out of range. `own` are the rows of
/// the study, and `searches` all that the table is derived from.
pub fn conclusion(study: &Study, own: &[&WorstHomes], searches: &[&WorstHomes], console: &Console) -> String {
    let rows = largest_of_each(searches.iter().copied());
    let ranking = Ranking::of(&rows, &study.prototypes);
    let mut lines = Vec::from_iter(larger_rows(own, &rows));
    let on_settings = ranking.conclusion(&study.tuned);
    let is_tuned = |cell: &Cell| {
        !study.tuned.is_empty() && own.iter().any(|it| setting_of(it.cell()) == setting_of(cell))
    };
    for (rank, setting) in ranking.complete.iter().enumerate() {
        let is_named = rank == 0 && !on_settings.is_empty() || is_tuned(setting.cell);
        if let Some(warning) = short_range_warning(setting, searches).filter(|_| is_named) {
            console.warn(warning);
        }
    }
    lines.extend(on_settings);
    lines.extend(unsettled(searches));
    lines.push(CAVEAT.to_owned());
    lines.join("\n")
}

/// Says so if the table has other searches' rows in the place of some that were printed.
fn larger_rows(own: &[&WorstHomes], table: &[&WorstHomes]) -> Option<String> {
    let is_larger = |row: &&&WorstHomes| {
        let is_of_row = |found: &WorstHomes| found.cell().id_without_homes() == row.cell().id_without_homes();
        own.iter().any(|found| is_of_row(found) && found.ratio() < row.ratio())
    };
    let larger: Vec<_> = table.iter().filter(is_larger).collect();
    let example = larger.first()?;
    Some(format!(
        "In {} of the table, another search has found more, such as {} at {}.",
        counted(larger.len(), "row"),
        table::number(Some(example.ratio())),
        Parameter::describe_all_but(&[Parameter::Placement], example.cell())
    ))
}
