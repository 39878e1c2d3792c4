//! `worst --fresh`: sets aside the answers that this build does not give.

use std::collections::HashSet;

use super::AnswerFolder;
use crate::algorithms::Catalog;
use crate::error::Result;
use crate::model::Fingerprint;
use crate::model::number::counted;
use crate::store::{Answer, AnswerTable, Table};

impl AnswerFolder<'_> {
    /// Moves to `state/replaced/` the answers for this program's algorithms that this build does not give.
    pub(super) fn set_aside_other_builds(&mut self) -> Result<()> {
        let outdated = self.outdated()?;
        if outdated.is_empty() {
            return Ok(());
        }
        let is_outdated = |answer: &Answer| outdated.contains(&answer.id());
        self.folder.create_for_answers()?;
        let (leaving, staying): (Vec<_>, Vec<_>) = self.holdings.unstored().cloned().partition(is_outdated);
        for row in staying {
            self.holdings.stored.insert(self.folder.write_answer(&row)?, row);
        }
        let place = self.folder.keep_replaced_answers(&leaving)?;
        self.withdraw_derived(AnswerTable::Worst)?;
        let table = self.folder.table_path(AnswerTable::Worst.name());
        self.folder.withdraw(&[table.with_extension("csv")])?;
        self.folder.withdraw_verified(&[table])?;
        self.folder.withdraw_if_outdated(&Table::of_tunings(&[]))?;
        let stored = self.holdings.stored.extract_if(.., |_, answer| is_outdated(answer));
        self.folder.set_aside_answers(stored.map(|(path, _)| path))?;
        self.holdings.rows.retain(|row| !is_outdated(row));
        let count = counted(outdated.len(), "stored answer");
        let note = format!("--fresh has moved {count} of other builds to {}", place.display());
        self.usage.unchanged.observer.note(&note);
        Ok(())
    }

    fn outdated(&self) -> Result<HashSet<Fingerprint>> {
        let records = self.holdings.builds(&self.folder)?;
        let table = self.folder.table_path(AnswerTable::Worst.name());
        let all = || self.holdings.stored.iter().chain(self.holdings.unstored().map(|row| (&table, row)));
        let mut outdated = HashSet::new();
        for own in Catalog::default().signatures() {
            if self.usage.unchanged.names.iter().any(|name| name == own.name) {
                continue;
            }
            let files = records.files_of_other_builds(&own);
            let of_algorithm = all().filter(|(_, answer)| answer.cell().algorithm() == own.name);
            let (others, ours): (Vec<_>, Vec<_>) = of_algorithm.partition(|(path, _)| files.contains(path));
            outdated.extend(others.iter().map(|(_, answer)| answer.id()));
            // An algorithm that reads a file or a variable can change within one build.
            if self.differing(ours.iter().map(|&(_, answer)| answer))?.is_some() {
                outdated.extend(ours.iter().map(|(_, answer)| answer.id()));
            }
        }
        Ok(outdated)
    }
}
