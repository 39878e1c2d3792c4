//! What `worst` prints.

use serde_json::Value;

use crate::analysis::cell_table;
use crate::analysis::comparison::tuned;
use crate::cli::console::Console;
use crate::cli::listing::Listing;
use crate::cli::table;
use crate::error::{Error, Result};
use crate::model::column::{AlgorithmColumns, Column, free_name, json};
use crate::model::number::grouped;
use crate::model::{Cell, DRange, DRanges, Objective, Parameter, Tail};
use crate::search::{Ranking, WorstHomes, setting_of, unsettled};
use crate::stats::Row;
use crate::store::columns;
use crate::workflow::worst::{Listener, Study, TunedSetting};

pub fn as_json(found: &[WorstHomes]) -> Vec<Value> {
    let rows: Vec<Row> = found.iter().map(|homes| homes.row.clone()).collect();
    let parameters = Parameter::all_of(rows.iter().map(Row::cell));
    let algorithms = AlgorithmColumns::of(rows.iter().map(Row::cell));
    let columns =
        columns::picked_of_summary(&["n", "d", "r", "trials", "heavy_tail", "bound"], &rows, &algorithms);
    let entry = |homes: &WorstHomes| {
        let mut entry = json(&columns, &homes.row);
        let interval = homes.interval();
        entry["positions"] = homes.row.cell.positions().into();
        entry[free_name("exact", &parameters)] = homes.found().is_exact.into();
        entry["mean"] = homes.ratio().into();
        entry["se"] = homes.standard_error().into();
        entry["low"] = interval.low.into();
        entry["high"] = interval.upper_end().into();
        for ratio in Objective::ALL {
            entry[free_name(ratio.name(), &parameters)] = homes.row.value_of(ratio).into();
        }
        entry[free_name("score", &parameters)] = homes.score().into();
        entry["seed"] = homes.question.seed.into();
        entry["algorithm"] = homes.cell().algorithm().into();
        for (name, end) in ["d_from", "d_to"].into_iter().zip(homes.question.extent.span.unwrap_or_default())
        {
            entry[free_name(name, &parameters)] = end.into();
        }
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
    pub fn of_study(study: &Study, console: &'a Console, is_json: bool, is_stored: bool) -> Self {
        let title = format!(
            "The worst homes found for {} with d {}, and their mean ratios on fresh trials:",
            study.prototypes[0].algorithm(),
            study.terms.range
        );
        let mut keys = vec![Parameter::N, Parameter::R];
        keys.extend(Parameter::varying(&study.prototypes).into_iter().filter(Parameter::is_own));
        let has_seeds = study.terms.seeds.len() > 1 || study.has_challenge();
        let columns = row_columns(&study.prototypes, &keys, has_seeds, study.terms.objective);
        Self::new(&title, columns, console, is_json, is_stored)
    }

    fn new(
        title: &str,
        columns: Vec<SizedColumn<'a>>,
        console: &'a Console,
        is_json: bool,
        is_stored: bool,
    ) -> Self {
        let (columns, widths): (Vec<_>, Vec<usize>) = columns.into_iter().unzip();
        let headings: Vec<(&str, usize)> =
            columns.iter().map(|column| column.name.as_str()).zip(widths).collect();
        Self { listing: Listing::new(console, title, &headings, is_json, is_stored), columns }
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
            "\nSearching {} again, from the seeds {}. A row follows if they find worse homes.",
            Parameter::describe_each(&tuned(setting), setting),
            seeds.join(", ")
        ))
    }
}

/// A column of the printed table, with its width.
type SizedColumn<'a> = (Column<'a, WorstHomes, String>, usize);

/// Returns the columns of the printed table for some cells. `keys` are the parameters that tell its rows apart.
fn row_columns<'a>(
    cells: &[Cell],
    keys: &[Parameter],
    has_seeds: bool,
    objective: Objective,
) -> Vec<SizedColumn<'a>> {
    let of_key = |&key: &Parameter| {
        let width = match key {
            Parameter::N => 3,
            Parameter::Algorithm => 12,
            _ => 5,
        };
        (Column::new(key.name(), move |found: &WorstHomes| key.of(found.cell()).in_full()), width)
    };
    let mut columns: Vec<_> = keys.iter().map(of_key).collect();
    if has_seeds {
        columns.push((Column::new("seed", |found: &WorstHomes| found.question.seed.to_string()), 6));
    }
    let bound = move |found: &WorstHomes| {
        table::number(found.cell().bound().filter(|_| objective.metric().is_bounded()))
    };
    // An interval without an upper end gives the reason.
    let interval_width = if cells.iter().all(|cell| cell.tail() < Tail::Undeclared) { 16 } else { 26 };
    columns.extend([
        (Column::new("d", |found: &WorstHomes| table::number(Some(found.cell().d()))), 8),
        (Column::new(objective.name(), |found: &WorstHomes| table::number(Some(found.ratio()))), 6),
        (Column::new("95% interval", WorstHomes::describe_interval), interval_width),
        (Column::new("trials", |found: &WorstHomes| grouped(found.row.trials)), 10),
        (Column::new("bound", bound), 6),
    ]);
    let headings = ["mean robot", "worst robot", "longest walk", "time"];
    for (ratio, heading) in Objective::ALL.into_iter().zip(headings).filter(|other| other.0 != objective) {
        columns.push((
            Column::new(heading, move |found: &WorstHomes| cell_table::number(found.row.value_of(ratio), 4)),
            5,
        ));
    }
    columns.push((Column::new("homes", |found: &WorstHomes| table::positions(found.cell())), 0));
    columns
}

/// Shows the rows of the folder's table that are not among the study's `own`, since the conclusion is about all.
pub fn show_other_rows(
    study: &Study,
    own: &[WorstHomes],
    table: &[WorstHomes],
    is_json: bool,
    console: &Console,
) -> Result<()> {
    let others: Vec<&WorstHomes> =
        table.iter().filter(|row| own.iter().all(|it| it.id() != row.id())).collect();
    let mut keys = vec![Parameter::Algorithm, Parameter::N, Parameter::R];
    let cells: Vec<Cell> = others.iter().map(|row| row.cell().clone()).collect();
    keys.extend(Parameter::own_of(&cells));
    let ranges = DRanges::describe_all(others.iter().map(|row| &row.found().ranges));
    let title = format!("\nThe folder's table has these rows from other searches, with {ranges}:");
    let columns = row_columns(&cells, &keys, true, study.terms.objective);
    let mut printer = RowPrinter::new(&title, columns, console, is_json, false);
    for row in others {
        printer.row(row)?;
    }
    Ok(())
}

/// Returns the closing lines on a table. `searches` are all that it is derived from.
pub fn conclusion(study: &Study, table: &[WorstHomes], searches: &[&WorstHomes]) -> String {
    let mut lines = Ranking::of(table, &study.prototypes).conclusion(&study.tuned_parameters());
    lines.extend(unsettled(searches));
    lines.push("A search can miss a peak, so each ratio is a lower bound on the true worst case.".to_owned());
    if table.iter().any(|row| !row.found().is_exact && row.cell().has_heavy_tail()) {
        lines.push(
            "Under a heavy tail, a mean can be far too high: only the lower end, after ≥, is such a bound."
                .to_owned(),
        );
    }
    lines.join("\n")
}

/// Shows a setting that has just been tuned, as its rows may take long.
pub fn announce(setting: &TunedSetting, is_json: bool, console: &Console) -> Result<()> {
    let text = format!("Tuned to {}", setting.flags());
    if is_json {
        console.inform(text);
        return Ok(());
    }
    console.print_verbatim(text + "\n")
}

/// Prints each tuned setting's ratio and its flags. `rows` are those of all settings of the study.
pub fn show_tuned(study: &Study, rows: &[WorstHomes], console: &Console) -> Result<()> {
    let range = study.terms.range;
    for setting in &study.tuned {
        let is_its = |cell: &Cell| setting_of(cell) == setting_of(&setting.cell);
        let ratios: Vec<f64> = rows.iter().filter(|row| is_its(row.cell())).map(WorstHomes::ratio).collect();
        if ratios.len() < study.prototypes.iter().filter(|cell| is_its(cell)).count() {
            console.print("\nThe tuned setting has a row that failed, so its worst case is not known:")?;
        } else {
            let ratio = table::number(ratios.into_iter().reduce(f64::max));
            console.print(format_args!("\nThe tuned setting has {ratio} at its worst, for d {range}:"))?;
        }
        console.print_verbatim(format_args!("  {}", setting.flags()))?;
    }
    if !study.tuned.is_empty() && range != DRange::Default {
        console.print(
            "A tuning can push the worst case out of its range, so search the setting without --d too.",
        )?;
    }
    Ok(())
}

pub fn warn_of_ends(study: &Study, console: &Console) {
    for range in study.tuned.iter().flat_map(|setting| &setting.open_ranges) {
        let name = range.parameter.name();
        console.warn(format_args!(
            "the best {name} lies at or near an end of its range, {range}: a better value may lie beyond"
        ));
    }
}
