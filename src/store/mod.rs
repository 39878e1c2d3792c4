//! The results folder, whose forms `docs/outputs.md` describes. The only module that knows polars.

mod algorithms;
mod answer_tables;
mod answers;
mod atomic;
pub mod columns;
mod conclusions;
mod equal_builds;
mod exact_table;
mod figures;
mod folder;
mod footer;
mod journal;
mod kept;
mod kept_columns;
mod kept_writer;
mod marks;
mod modes;
mod origin;
mod outputs;
mod owner;
mod parquet;
mod plan;
mod provenance;
mod reading;
mod sealed;
mod stamp;
mod summary;
mod tunings;
mod withdrawn;
mod worst_table;

pub use answer_tables::AnswerTable;
pub use answers::{Answer, AnswerKind};
pub use atomic::{write as write_atomically, write_program};
pub use conclusions::Table;
pub use equal_builds::EqualBuilds;
pub use folder::{Folder, create_dir, refuse_dead_link};
pub use journal::{Journal, WorkFile};
pub use kept::{Kept, KeptFile, KeptRanges, overlay};
pub use kept_writer::{KeptRows, KeptWriter};
pub use marks::Author;
pub use origin::{Origin, OriginFilter};
pub use parquet::{Verify, is_reading_parquet};
pub use plan::Plan;
pub use provenance::Provenance;
pub use stamp::Stamp;
pub use summary::Tabulated;

use atomic::Staging;

/// The newest format. A file that needs nothing of it is written in format 1. Later versions must read both.
const FORMAT_VERSION: u32 = 2;

/// Why a stored file cannot be used.
enum Unusable {
    /// The file is cut or corrupt. What it held can be computed again.
    Damaged(String),
    /// The file may be sound, so it is left alone and the command stops.
    Refused(crate::Error),
}

impl From<crate::Error> for Unusable {
    fn from(error: crate::Error) -> Self {
        Self::Refused(error)
    }
}

fn damaged(why: impl ToString) -> Unusable {
    Unusable::Damaged(why.to_string())
}

fn check_format(version: Option<u32>, path: &std::path::Path) -> Result<u32, Unusable> {
    match version {
        Some(known @ 1..=FORMAT_VERSION) => Ok(known),
        Some(newer) if newer > FORMAT_VERSION => Err(Unusable::Refused(crate::Error::Folder(format!(
            "{} has format version {newer}, and this rendezvous reads up to {FORMAT_VERSION}: use \
             a newer rendezvous",
            path.display()
        )))),
        _ => Err(damaged("it has no format version")),
    }
}
