//! Records of one folder that no one algorithm can have given together. Their builds may agree, since an algorithm
//! can read a file or a variable, and earlier releases recorded none.

use std::path::Path;

use crate::error::{Error, Result, quote_path};
use crate::stats::Row;
use crate::store::Folder;
use crate::sweep::{Account, Ledger, first};

/// Refuses a summary with a row that the saved work of its cell contradicts.
pub fn refuse_contradicted_rows(rows: &[Row], ledger: &Ledger, folder: &Folder) -> Result<()> {
    let mut editable = rows.iter().filter(|row| !row.cell.is_built_in());
    let Some(row) = editable.find(|row| contradicts(row, ledger.account(&row.cell))) else { return Ok(()) };
    let path = |name: &str| quote_path(folder.root().join(name));
    // The kept trials may be of either version, and a run keeps them again.
    let kept =
        if folder.root().join("trials").exists() { format!(" {}", path("trials")) } else { String::new() };
    Err(Error::Folder(format!(
        "the summary and the saved work in {} are from two versions of the algorithm `{}`, as after a copy without \
         state/. Nothing is changed: drop one of the two.\n  to keep the saved work:  rm -r {} {}{kept}\n  to keep \
         the summary:     rm -r {}{kept}",
        folder.root().display(),
        row.cell.algorithm(),
        path("summary.parquet"),
        path("summary.csv"),
        path("state")
    )))
}

fn contradicts(row: &Row, account: &Account) -> bool {
    if row.witness.zip(account.witness).is_some_and(|(theirs, ours)| theirs.contradicts(&ours)) {
        return true;
    }
    let (Some(theirs), Some(ours)) = (&row.measures, &account.total().measures(row.cell.d())) else {
        return false;
    };
    if row.is_finished() && account.done() == first(row.trials) {
        return theirs != ours;
    }
    // A record that includes the other's worst trial must have a worst trial that is at least as bad.
    let we_have_theirs = account.done().contains(&theirs.worst_trial);
    let they_have_ours =
        ours.worst_trial == theirs.worst_trial || row.is_finished() && ours.worst_trial < row.trials;
    we_have_theirs && theirs.max > ours.max || they_have_ours && ours.max > theirs.max
}

/// The error for a file of saved work whose witness of some cell differs from that of another file.
pub fn differing_witnesses(algorithm: &str, path: &Path) -> Error {
    Error::Folder(format!(
        "{} was made by another version of the algorithm `{algorithm}` than the rest of this work: the same trials \
         came out differently. Keep each version's work in a folder of its own, or start again with `run --fresh`",
        path.display()
    ))
}
