//! Changes the text of a valid experiment, keeping its comments and layout.

use std::collections::HashMap;

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use super::{Experiment, Overrides};
use crate::error::{Error, Result};
use crate::model::{Cell, Parameter, Value};

fn document(text: &str) -> Result<DocumentMut> {
    text.parse().map_err(|error| Error::Input(format!("cannot edit the experiment: {error}")))
}

/// Sets a key in place, so that the comments around it stay.
fn set(table: &mut Table, key: &str, new: impl Into<toml_edit::Value>) {
    let mut new = new.into();
    if let Some(old) = table.get(key).and_then(Item::as_value) {
        *new.decor_mut() = old.decor().clone();
    }
    table[key] = value(new);
}

/// Removes the tables under a key, however they were written: `[grid]`, `[[grid]]`, dotted or inline.
fn take_tables(document: &mut Table, key: &str) -> ArrayOfTables {
    let found = document.remove(key).unwrap_or_default().into_array_of_tables();
    let mut tables = found.unwrap_or_else(|item| item.into_table().into_iter().collect());
    for table in tables.iter_mut() {
        table.set_dotted(false);
    }
    tables
}

/// Returns the text of a document, followed by more tables.
fn append(document: &DocumentMut, key: &str, tables: ArrayOfTables) -> String {
    let mut tail = DocumentMut::new();
    tail[key] = Item::ArrayOfTables(tables);
    format!("{document}{tail}")
}

pub fn with_overrides(text: &str, overrides: Overrides) -> Result<String> {
    if overrides == Overrides::default() {
        return Ok(text.to_owned());
    }
    let mut document = document(text)?;
    if let Some(seed) = overrides.seed {
        set(&mut document, "seed", seed as i64);
    }
    if let Some(max_events) = overrides.max_events {
        set(&mut document, "max_events", max_events as i64);
    }
    if let Some(trials) = overrides.trials {
        set(&mut document, "trials", trials as i64);
        let mut grids = take_tables(&mut document, "grid");
        for grid in grids.iter_mut() {
            grid.remove("trials");
        }
        document["grid"] = Item::ArrayOfTables(grids);
    }
    Ok(document.to_string())
}

pub fn with_figures(text: &str, donor: &str) -> Result<String> {
    let mut ours = document(text)?;
    if let Some(title) = document(donor)?.get("title").and_then(Item::as_str) {
        set(&mut ours, "title", title);
    }
    with_figure_tables(&ours.to_string(), figures(donor)?)
}

/// The `[[figure]]` tables of a text.
pub fn figures(text: &str) -> Result<ArrayOfTables> {
    Ok(take_tables(document(text)?.as_table_mut(), "figure"))
}

/// Returns a text with these tables in place of its own `[[figure]]` tables.
pub fn with_figure_tables(text: &str, tables: ArrayOfTables) -> Result<String> {
    let mut document = document(text)?;
    document.remove("figure");
    // Tables are printed in the order of their positions in their source files, so each is appended on its
    // own.
    let figure = |table: Table| append(&DocumentMut::new(), "figure", [table].into_iter().collect());
    Ok(document.to_string() + &tables.into_iter().map(figure).collect::<String>())
}

/// Adds values to the `fixed` of each panel of a figure, for the parameters that it does not yet fix.
pub fn fix(figure: &mut Table, values: &[(Parameter, Value)]) {
    let mut panels = take_tables(figure, "panel");
    for panel in panels.iter_mut() {
        let mut fixed = panel.remove("fixed").and_then(|item| item.into_table().ok()).unwrap_or_default();
        for (parameter, only) in values {
            fixed
                .entry(parameter.name())
                .or_insert(only.as_number().map_or_else(|| value(only.to_string()), value));
        }
        let mut fixed = fixed.into_inline_table();
        fixed.set_dotted(false);
        panel["fixed"] = value(fixed);
    }
    figure["panel"] = value(panels.into_array());
}

/// Returns the text of `ours`, extended to ask for everything that `other` asks for.
pub fn with_work_of(ours: &Experiment, other: &Experiment) -> Result<String> {
    let mut joined = document(&ours.text)?;
    if other.keep_trials > ours.keep_trials {
        set(&mut joined, "keep_trials", other.keep_trials as i64);
    }
    if ours.max_events != other.max_events {
        // Each cell must get at least the events that it had, by its own file's limit or by default.
        let cells = ours.cells().chain(other.cells()).filter(|cell| cell.runs_on_event_engine());
        if cells.clone().any(|cell| cell.most_events() > cell.default_event_limit()) {
            set(&mut joined, "max_events", cells.map(Cell::most_events).max().unwrap_or_default() as i64);
        } else {
            joined.remove("max_events");
        }
    }
    match (ours.precision, other.precision) {
        (Some(loose), Some(tight)) if tight < loose => set(&mut joined, "precision", tight),
        (Some(_), None) => {
            joined.remove("precision");
        }
        _ => {}
    }
    let counts: HashMap<_, _> = ours.cells.iter().map(|(cell, trials)| (cell, trials)).collect();
    if other.cells.iter().all(|(cell, trials)| counts.get(cell).is_some_and(|&ours| ours >= trials)) {
        return Ok(joined.to_string());
    }
    let mut donor = document(&other.text)?;
    let mut grids = take_tables(&mut donor, "grid");
    for grid in grids.iter_mut().filter(|grid| !grid.contains_key("trials")) {
        grid["trials"] = donor.get("trials").cloned().unwrap_or_default();
    }
    joined["grid"] = Item::ArrayOfTables(take_tables(&mut joined, "grid"));
    Ok(append(&joined, "grid", grids))
}
