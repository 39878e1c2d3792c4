//! Warns when a changed experiment no longer lists cells that its folder holds, and keeps the old experiment.

use std::collections::{HashMap, HashSet};

use super::{Observer, Stored};
use crate::error::{Result, quote_path};
use crate::experiment::Experiment;
use crate::model::Cell;
use crate::model::number::counted;
use crate::store::Folder;
use crate::sweep::count;

/// Warns of the stored cells that `experiment` lacks. It must be called before that is written to the folder.
pub fn warn_of_dropped_cells(
    folder: &Folder,
    stored: &Stored,
    experiment: &Experiment,
    observer: &dyn Observer,
) -> Result<()> {
    let last = match &stored.plan {
        Some(plan) if plan.experiment == experiment.text => return Ok(()),
        Some(plan) => Experiment::parse_among(&plan.experiment, &stored.catalog).ok(),
        None => Experiment::load_among(&folder.experiment_path(), &stored.catalog).ok(),
    };
    let staying: HashSet<&Cell> = experiment.cells().collect();
    let shown = last.iter().flat_map(Experiment::cells).chain(stored.summarised_cells());
    let dropped: HashSet<&Cell> =
        shown.filter(|cell| !staying.contains(cell) && stored.extent(cell) > 0).collect();
    if dropped.is_empty() {
        return Ok(());
    }

    // Without saved work, the summary is all that there is of those cells.
    let unsaved = dropped.iter().any(|cell| stored.ledger.account(cell).extent() < stored.extent(cell));
    let last = last.as_ref().filter(|last| last.text != experiment.text);
    let dir = folder.keep_replaced(last.map(|last| last.text.as_str()), unsaved)?;
    let cells = counted(dropped.len(), "stored cell");
    let root = folder.root();
    let mut message = format!("this experiment drops {cells} from the summary in {}. ", root.display());
    message += &if unsaved {
        format!("Their work is kept only as the old summary, in {}.", dir.display())
    } else {
        "Their work is kept.".to_owned()
    };
    message += " To get them back, add them to the grid again.";
    if let Some(last) = last {
        let file = quote_path(dir.join("experiment.toml"));
        // A run refuses to ask for fewer trials than are stored, and a report does not.
        let counts: HashMap<&Cell, u64> = last.cells.iter().map(|(cell, cap)| (cell, *cap)).collect();
        let outgrown = last.precision != experiment.precision
            || experiment.cells.iter().any(|(cell, cap)| counts.get(cell).is_some_and(|old| old < cap));
        let command = if outgrown {
            format!(
                "cp {file} {} && rendezvous report {}",
                quote_path(folder.experiment_path()),
                quote_path(root)
            )
        } else {
            format!("rendezvous run {file} --out {}", quote_path(root))
        };
        message += &format!(" Or go back to the experiment that this one replaces:\n  {command}");
    }
    observer.note(&message);

    let kept = stored.kept.coverage();
    let rows: u128 =
        dropped.iter().filter_map(|cell| kept.get(cell)).map(|trials| u128::from(count(trials))).sum();
    if rows > 0 {
        let rows = counted(rows, "kept trial");
        observer
            .note(&format!("trials/ still has {rows} of those cells, so totals there exceed the summary's"));
    }
    Ok(())
}
