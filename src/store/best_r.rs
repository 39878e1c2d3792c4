//! `best-r.csv`: the table of the best `r`.

use std::path::PathBuf;

use super::folder::beginning;
use super::{Folder, atomic, reading};
use crate::error::Result;
use crate::model::column::AlgorithmColumns;
use crate::model::number::compact;
use crate::theory::radius::Advice;

const HEADER: &str =
    "n,by,r,ratio,low,high,as_good,ranked,not_ranked,placements,d_from,d_to,d_values,d_shared";

/// Nothing if there is no ranking.
fn csv(advice: &Advice) -> Option<String> {
    let list = |values: &[f64]| values.iter().map(|&value| compact(value)).collect::<Vec<_>>().join(" ");
    let algorithms = AlgorithmColumns::of(advice.rankings().map(|(choice, _)| &choice.cell));
    let gained = algorithms.columns();
    let mut lines = vec![gained.iter().fold(HEADER.to_owned(), |header, column| header + "," + &column.name)];
    for (choice, ranking) in advice.rankings() {
        let (basis, spans) = (&ranking.basis, &ranking.basis.spans);
        for best in &ranking.best {
            let mut fields = vec![choice.cell.n().to_string(), best.by.name().to_owned()];
            fields.extend([best.r, best.ratio, best.interval.low, best.interval.high].map(compact));
            fields.extend([list(&best.ties), list(&ranking.radii), list(&choice.unranked_radii())]);
            fields.extend([
                basis.placement_names().join(" "),
                compact(spans[0]),
                compact(spans[spans.len() - 1]),
            ]);
            fields.extend([spans.len().to_string(), basis.is_shared.to_string()]);
            fields.extend(gained.iter().map(|column| column.of(&choice.cell).to_string()));
            lines.push(fields.join(","));
        }
    }
    (lines.len() > 1).then(|| lines.join("\n") + "\n")
}

impl Folder<'_> {
    fn best_r_path(&self) -> PathBuf {
        self.root().join("best-r.csv")
    }

    /// The table, if there is one and it is ours: users may have given that name to a file of their own.
    pub(super) fn our_best_r(&self) -> Result<Option<PathBuf>> {
        Ok(beginning(&self.best_r_path())?.starts_with(HEADER).then(|| self.best_r_path()))
    }

    pub fn write_best_r(&self, advice: &Advice) -> Result<()> {
        let (Some(csv), path) = (csv(advice), self.best_r_path()) else { return Ok(()) };
        if reading::exists(&path)? && self.our_best_r()?.is_none() {
            self.note(&format!("{} is not our table of the best r, and is left as it is", path.display()));
            return Ok(());
        }
        self.write(&path, csv.as_bytes())
    }

    pub fn remove_outdated_best_r(&self, advice: &Advice) -> Result<()> {
        match self.our_best_r()? {
            Some(path) if reading::read(&path)? != csv(advice).map(String::into_bytes) => {
                atomic::remove(&path)
            }
            _ => Ok(()),
        }
    }
}
